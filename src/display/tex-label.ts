// Plotly typesets maths only with MathJax from the network. This writes it in the few tags that Plotly has itself.
import { createRequire } from "node:module";

interface Element {
  readonly tag: string;
  readonly attributes: string;
  readonly children: (Element | string)[];
}

/** "$5 to $10" are prices. */
const FORMULA = /\$\$([^$]+)\$\$|\$([^$]+)(?:(?<!\s)\$|\$(?!\d))/g;
const SPACED = /^(=|&lt;|&gt;|[≤≥≈≠∈→])$/;
/** KaTeX's accents, and the marks that combine with a letter. */
const ACCENTS: Record<string, string> = {
  "^": "\u0302",
  "~": "\u0303",
  ˉ: "\u0304",
  "‾": "\u0305",
  "˙": "\u0307",
  "¨": "\u0308",
  "\u20d7": "\u20d7",
};

/** KaTeX's MathML, which is well formed and has nothing but elements and text. */
function parse(mathml: string): Element {
  const open: Element[] = [{ tag: "", attributes: "", children: [] }];
  for (const [whole, closes, tag, attributes] of mathml.matchAll(/<(\/?)(\w+)([^>]*)>|[^<]+/g)) {
    const element = { tag, attributes, children: [] };
    if (closes) open.pop();
    else open.at(-1)!.children.push(tag ? element : whole);
    if (tag && !closes && !attributes.endsWith("/")) open.push(element);
  }
  return open[0];
}

function written(node: Element | string): string {
  if (typeof node === "string") return node.replaceAll("&quot;", '"');
  // KaTeX puts an invisible operator after a name such as \max, as a child of its own.
  const isInvisible = (child: Element | string): boolean =>
    typeof child !== "string" && child.children[0] === "\u2061";
  const parts = node.children.filter((child) => !isInvisible(child)).map(written);
  const [first, second, third] = parts;
  const all = parts.join("");
  const grouped = (part: string): string =>
    /^[\p{L}\p{N}.]*$/u.test(part.replace(/<[^>]*>/g, "")) ? part : `(${part})`;
  switch (node.tag) {
    case "annotation":
      return "";
    case "mi":
      if (node.attributes.includes("bold")) return `<b>${all}</b>`;
      return /^\p{L}$/u.test(all) && !node.attributes.includes("normal") ? `<i>${all}</i>` : all;
    case "mo":
      return SPACED.test(all) ? ` ${all} ` : all;
    case "mspace":
      return " ";
    case "msub":
    case "munder":
      return `${first}<sub>${second}</sub>`;
    case "msup":
    case "mover":
      if (second === "′") return all;
      return node.tag === "mover" && second in ACCENTS
        ? first.replace(/(<\/\w+>)*$/, (ends) => ACCENTS[second] + ends)
        : `${first}<sup>${second}</sup>`;
    case "msubsup":
    case "munderover":
      return `${first}<sub>${second}</sub><sup>${third}</sup>`;
    case "mfrac":
      return `(${grouped(first)}/${grouped(second)})`;
    case "msqrt":
      return `√(${all})`;
    case "mroot":
      return `<sup>${second}</sup>√(${first})`;
    default:
      return all;
  }
}

/** A label with each $formula$ as symbols, subscripts and superscripts. One that is not valid TeX stays. */
export function labelWithMaths(label: string): string {
  return label.replace(FORMULA, (whole, display?: string, inline?: string) => {
    const katex = createRequire(__filename)("katex") as typeof import("katex"); // Few figures need it.
    try {
      return written(parse(katex.renderToString((display ?? inline)!, { output: "mathml", strict: false })));
    } catch {
      return whole;
    }
  });
}
