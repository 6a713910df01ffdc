import { asset } from "../display/assets";
import { escapeHtml } from "../display/format";
import { seal } from "../files/seal";
import { mathsStyle } from "./maths-style";

/** Marks the pages that `wsp report` may replace. */
export const GENERATOR = '<meta name="generator" content="wsp-lab">';

function scriptHtml(name: string): string {
  return name === "plotly"
    ? `<script type="text/plain">${asset("plotly.min.js.zst", "base64")}</script>${scriptHtml("unpack.js")}`
    : `<script>{${asset(name)}\n}</script>`; // The braces keep its names from the scripts of a notebook.
}

/** A whole HTML document that refers to no other file. `scripts` names assets, or "plotly". */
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
<style>${asset("outputs.css")}${asset("report.css")}${mathsStyle(body)}</style>
</head>
<body>
${body}
${scripts.map(scriptHtml).join("\n")}
</body>
</html>
`,
  );
}
