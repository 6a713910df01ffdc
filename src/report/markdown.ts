import hljs from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import MarkdownIt from "markdown-it";
import sanitize from "sanitize-html";
import { InputError } from "../model/errors";
import type { Cell } from "../notebook/document";
import { embedImage } from "./images";
import { withMaths, type Macros } from "./maths";

hljs.registerLanguage("typescript", typescript);

export function highlight(code: string): string {
  return hljs.highlight(code, { language: "typescript" }).value;
}

/** Where a piece of Markdown stands. */
export interface Surroundings {
  /** The notebook's folder. */
  readonly folder: string;
  readonly attachments?: Cell["attachments"];
  readonly macros: Macros;
  warn(warning: string): void;
}

const markdown = new MarkdownIt({
  html: true,
  linkify: true,
  highlight: (code, language) => (["ts", "typescript", "js"].includes(language) ? highlight(code) : ""),
});
markdown.linkify.set({ fuzzyLink: false }); // "results.md" is no address.
markdown.validateLink = () => true; // The sanitiser judges links.
markdown.core.ruler.push("jupyter", ({ tokens }) =>
  tokens.forEach((token, i) => {
    // The anchors that a table of contents links to, and the boxes of a task list.
    if (token.type === "heading_open")
      token.attrSet("id", tokens[i + 1].content.replace(/[*`]/g, "").replaceAll(" ", "-"));
    const first = token.type === "list_item_open" && tokens[i + 2]?.children?.[0];
    if (first)
      first.content = first.content.replace(/^\[([ xX])\] /, (_, mark) => (mark === " " ? "☐ " : "☑ "));
  }),
);

/** Values that load nothing: words, numbers and colours. */
const PLAIN_VALUE = [/^(?:[\w\s.,%#'"-]|(?:rgb|hsl)a?\([\d\s.,%/]*\))*$/];
const STYLES =
  `color background background-color text-align text-decoration vertical-align font-size font-weight font-style
  font-family line-height width height max-width display float margin margin-left margin-right margin-top margin-bottom
  padding border border-left border-radius`.split(/\s+/);

const HARMLESS: sanitize.IOptions = {
  allowedTags: [
    ...sanitize.defaults.allowedTags.filter((tag) => !["main", "header", "footer"].includes(tag)),
    ...["img", "details", "summary", "center", "font", "del", "ins", "strike", "tt", "big"],
  ],
  allowedAttributes: {
    "*": ["id", "class", "style", "title", "align", "dir", "lang"],
    a: ["href", "name"],
    img: ["src", "alt", "width", "height"],
    font: ["color", "size", "face"],
    ol: ["start", "type"],
    td: ["colspan", "rowspan"],
    th: ["colspan", "rowspan"],
    details: ["open"],
  },
  allowedStyles: { "*": Object.fromEntries(STYLES.map((name) => [name, PLAIN_VALUE])) },
  allowedSchemesByTag: { img: ["data", "http", "https"] },
};

/** Frames and players cannot work in a file that is sent. */
const LEFT_OUT = ["iframe", "video", "audio", "object", "embed", "svg"];

/**
 * Markdown as JupyterLab shows it, with its images inside and its maths typeset. Without `around`, as for a summary
 * on the front page, it has no images.
 */
export function renderMarkdown(text: string, around?: Surroundings): string {
  const missing = (note: string): sanitize.Tag => {
    around?.warn(note);
    return { tagName: "span", attribs: around ? { class: "missing" } : {}, text: around ? note : "" };
  };
  const img: sanitize.Transformer = (tagName, attribs) => {
    const { src = "" } = attribs;
    if (!around) return missing("");
    if (/^(https?:)?\/\//i.test(src))
      around.warn(`The image ${src} is not inside the report, and needs the network.`);
    if (/^(data:|(https?:)?\/\/)/i.test(src)) return { tagName, attribs };
    try {
      return { tagName, attribs: { ...attribs, src: embedImage(src, around.folder, around.attachments) } };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return missing(`The image ${src} is left out: ${error.message}.`);
    }
  };
  const transformTags = {
    img,
    ...Object.fromEntries(LEFT_OUT.map((tag) => [tag, () => missing(`The element <${tag}> is left out.`)])),
  };
  return withMaths(text.replaceAll("\r\n", "\n"), around?.macros ?? {}, (masked) =>
    sanitize(markdown.render(masked), { ...HARMLESS, transformTags }),
  );
}
