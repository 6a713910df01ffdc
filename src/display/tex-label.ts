// Plotly typesets maths only with MathJax from the network. This writes it in the few tags that Plotly has itself.
import { createRequire } from "node:module";
import { escapeLabel } from "./format";
import { formulaHtml, type Formula } from "./formula";
import { inAlphabet } from "./maths-alphabets";

interface Element {
  readonly tag: string;
  readonly attributes: string;
  readonly children: (Element | string)[];
}

/** "$5 to $10" are prices. */
const FORMULA = /\$\$([^$]+)\$\$|\$([^$]+)(?:(?<!\s)\$|\$(?!\d))/g;
const SPACED = /^(=|&lt;|&gt;|[≤≥≈≠∈→])$/;
/** The elements that only hold others. */
const GROUP = /^(|span|math|semantics|mrow|mstyle|m[ino]|mtext)$/;
const PART_COUNTS = new Map(
  Object.entries({ msub: 2, msup: 2, munder: 2, mover: 2, mfrac: 2, mroot: 2, msubsup: 3, munderover: 3 }),
);
/** The invisible operator after a name such as \max. KaTeX makes it a child of its own, even in a script. */
const FUNCTION_APPLICATION = "\u2061";
const SIGN_OR_TAG = /<[^>]*>|&#?\w+;|.\p{M}*/gu;
/** KaTeX's accents, and the marks that combine with a letter. */
const ACCENTS: Record<string, string> = {
  "^": "\u0302",
  "~": "\u0303",
  ˉ: "\u0304",
  "‾": "\u0305",
  "˘": "\u0306",
  ˇ: "\u030c",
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

/** Thrown for maths that has no clear form on one line, such as a matrix. */
class NoInlineForm extends Error {}

const isElement = (node: Element | string): node is Element => typeof node !== "string";
const textOf = (node: Element | string): string =>
  isElement(node) ? node.children.map(textOf).join("") : node;

/** Whether a part of a fraction needs no brackets: one symbol, number or word, with its scripts. */
function isOneFactor(node: Element): boolean {
  const children = node.children.filter(isElement);
  if (/^(m[ino]|mtext)$/.test(node.tag)) return !/[\s\-+/]/.test(textOf(node));
  if (/^(msu[bp]|msubsup|mover)$/.test(node.tag)) return isOneFactor(children[0]);
  const isWord = children.every(({ tag, attributes }) => tag === "mi" && attributes.includes("normal"));
  return (
    node.tag === "mrow" &&
    (children.length === 1 ? isOneFactor(children[0]) : isWord && /^\p{L}+$/u.test(textOf(node)))
  );
}

function tokenLabel(token: Element): string {
  const text = textOf(token).replaceAll("&quot;", '"').replaceAll("&#x27;", "'").replaceAll("$", "&#36;");
  // KaTeX marks a negative space, such as \!, with an invisible separator.
  if (text.includes("\u2063")) return "";
  if (token.tag === "mo" && SPACED.test(text)) return ` ${text} `;
  const isVariable = token.tag === "mi" && /^\p{L}$/u.test(text);
  const variant = /mathvariant="([^"]*)"/.exec(token.attributes)?.[1] ?? (isVariable ? "italic" : "normal");
  const label = inAlphabet(text, variant);
  if (label === undefined) throw new NoInlineForm();
  return label;
}

/** A bar goes over each letter. Another accent over several letters would seem to belong to the last. */
function accented(base: string, accent: string): string {
  if (accent === "‾" && base.includes("\u0305")) throw new NoInlineForm();
  const mark = ACCENTS[accent];
  const signs = base.replace(/<sub>.*?<\/sub>/g, "").match(SIGN_OR_TAG) ?? [];
  if (!mark || (accent !== "‾" && signs.filter((sign) => sign[0] !== "<").length !== 1))
    throw new NoInlineForm();
  let count = 0;
  return base.replace(SIGN_OR_TAG, (sign) =>
    sign[0] !== "<" && (accent === "‾" || count++ === 0) ? sign + mark : sign,
  );
}

/**
 * MathML as a Plotly label. `onRearranged` is called if a part that TeX stacks is put on one line. A
 * fraction needs no outer brackets if it `isWhole`: all of the label.
 */
function inlineLabel(node: Element, onRearranged: () => void, isWhole: boolean): string {
  if (/^(m[ino]|mtext)$/.test(node.tag) && !node.children.some(isElement)) return tokenLabel(node);
  const siblings = node.children.filter(isElement).filter(({ tag }) => tag !== "annotation");
  const children = siblings.filter((child) => textOf(child) !== FUNCTION_APPLICATION);
  // With a part too many, a script or a denominator would be lost.
  if (children.length !== (PART_COUNTS.get(node.tag) ?? children.length)) throw new NoInlineForm();
  const isOnlyChild = children.length === 1 && node.tag !== "msqrt";
  const labels = children.map((child) => {
    const [next, afterNext] = [1, 2].map((offset) =>
      textOf(siblings[siblings.indexOf(child) + offset] ?? ""),
    );
    const isApplied =
      !PART_COUNTS.has(node.tag) && next === FUNCTION_APPLICATION && /^[\p{L}\p{N}]/u.test(afterNext);
    return inlineLabel(child, onRearranged, isWhole && isOnlyChild) + (isApplied ? "\u2009" : "");
  });
  const [first, second, third] = labels;
  const all = labels.join("");
  const isAccent = /accent(under)?="true"/.test(node.attributes);
  if (/^(mfrac|msqrt|mroot|munder|mover|munderover)$/.test(node.tag) && !isAccent) onRearranged();
  switch (node.tag) {
    case "mspace":
      return /width="-/.test(node.attributes) ? "" : " ";
    case "munder":
    case "msub":
      if (!isAccent) return `${first}<sub>${second}</sub>`;
      if (second === "‾") return `<u>${first}</u>`;
      throw new NoInlineForm();
    case "mover":
    case "msup":
      if (isAccent) return accented(first, textOf(children[1]));
      return /^′+$/.test(second) ? all : `${first}<sup>${second}</sup>`;
    case "msubsup":
    case "munderover":
      return `${first}<sub>${second}</sub><sup>${third}</sup>`;
    case "mfrac": {
      // A binomial coefficient is a fraction with no rule.
      if (node.attributes.includes('linethickness="0')) throw new NoInlineForm();
      const quotient = labels.map((label, i) => (isOneFactor(children[i]) ? label : `(${label})`)).join("/");
      return isWhole ? quotient : `(${quotient})`;
    }
    case "msqrt":
      return `√(${all})`;
    case "mroot":
      return `<sup>${second}</sup>√(${first})`;
    default:
      if (!GROUP.test(node.tag) || /mathcolor|text-shadow/.test(node.attributes)) throw new NoInlineForm();
      return all;
  }
}

/** Undefined if KaTeX does not take the formula. */
function toMathml(tex: string): string | undefined {
  const katex = createRequire(__filename)("katex") as typeof import("katex"); // Few figures need it.
  try {
    return katex.renderToString(tex, { output: "mathml", strict: false });
  } catch {
    return undefined;
  }
}

/** Whether KaTeX takes the formula, so that its braces and arguments are complete. */
export const isValidTex = (tex: string): boolean => toMathml(tex) !== undefined;

function parseFormula(tex: string, isWholeLabel: boolean): Formula {
  const source: Formula = { tex, form: "source", shown: escapeLabel(`$${tex}$`.replace(/\s+/g, " ")) };
  const mathml = toMathml(tex);
  // TeX would take the rest of "5% of" for a comment.
  if (!mathml || /(?<!\\)%/.test(tex)) return source;
  try {
    let form: Formula["form"] = "exact";
    const shown = inlineLabel(parse(mathml), () => (form = "inline"), isWholeLabel);
    return { tex, shown, form };
  } catch (error) {
    if (error instanceof NoInlineForm) return source;
    throw error;
  }
}

/** A label with each $formula$ as symbols, subscripts and superscripts. A formula keeps its TeX for `wsp export`. */
export function labelWithMaths(label: string): string {
  return label.replace(FORMULA, (whole, display?: string, inline?: string) => {
    const formula = parseFormula((display ?? inline)!, whole === label);
    // With no command or script, two dollar signs may be plain text.
    return formula.form === "source" && !/[\\_^]/.test(formula.tex) ? whole : formulaHtml(formula);
  });
}
