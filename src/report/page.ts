import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { asset } from "../display/assets";
import { escapeHtml } from "../display/format";
import { seal } from "./seal";

/** Marks the pages that `wsp report` may replace. */
export const GENERATOR = '<meta name="generator" content="wsp-lab">';

/** KaTeX's style sheet with its fonts inside. */
function mathStyle(): string {
  const file = require.resolve("katex/dist/katex.min.css");
  return readFileSync(file, "utf8").replace(/src:url\((fonts\/[\w-]+\.woff2)\)[^;}]*/g, (_, font: string) => {
    const base64 = readFileSync(join(dirname(file), font)).toString("base64");
    return `src:url(data:font/woff2;base64,${base64}) format("woff2")`;
  });
}

/** A whole HTML document that refers to no other file. `scripts` names assets. */
export function page({
  title,
  head = "",
  body,
  scripts,
}: {
  title: string;
  head?: string;
  body: string;
  scripts: string[];
}): string {
  return seal(
    (mark) => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${GENERATOR}
<meta name="wsp-seal" content="${mark}">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
${head}
<style>${asset("outputs.css")}${asset("report.css")}${body.includes('class="katex') ? mathStyle() : ""}</style>
</head>
<body>
${body}
${scripts.map((name) => `<script>${asset(name)}</script>`).join("\n")}
</body>
</html>
`,
  );
}
