import markdownKatex from "@vscode/markdown-it-katex";
import hljs from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import MarkdownIt from "markdown-it";

hljs.registerLanguage("typescript", typescript);

export function highlight(code: string): string {
  return hljs.highlight(code, { language: "typescript" }).value;
}

// Raw HTML is off, so text stays text.
const markdown = new MarkdownIt({
  highlight: (code, language) => (["ts", "typescript", "js"].includes(language) ? highlight(code) : ""),
}).use(markdownKatex);

/** Markdown with $maths$, typeset now so that the page needs no script for it. */
export function renderMarkdown(text: string): string {
  return markdown.render(text);
}
