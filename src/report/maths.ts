// Finds maths where JupyterLab does, before Markdown can take its _ and \\ for its own, and typesets it.
import katex from "katex";
import { escapeHtml } from "../display/format";

/** What \newcommand has defined so far in a notebook. */
export type Macros = Record<string, string>;

const IN_PARAGRAPH = String.raw`(?!\n[ \t]*\n)`;
const PARTS = new RegExp(
  [
    // Code, comments and escapes hold no maths.
    String.raw`^[ \t>]*(?<fence>\x60{3,}(?=[^\x60\n]*$)|~{3,})[^]*?(?:^[ \t>]*\k<fence>|(?![^]))`,
    String.raw`(?<ticks>\x60+)(?:${IN_PARAGRAPH}[^])+?\k<ticks>`,
    String.raw`<!--[^]*?-->`,
    String.raw`\$\$(?<display>(?:\\[^]|[^\\])+?)\$\$`,
    String.raw`\\\\\[(?<bracket>(?:${IN_PARAGRAPH}[^])+?)\\\\\]`,
    String.raw`\\\\\((?<paren>(?:${IN_PARAGRAPH}[^])+?)\\\\\)`,
    String.raw`(?<bare>\\begin\{(?<name>[a-zA-Z]+\*?)\}[^]*?\\end\{\k<name>\})`,
    String.raw`\\[^]`,
    // "$5 and $10" are prices.
    String.raw`\$(?<inline>(?:\\[^]|${IN_PARAGRAPH}[^\\$\x60])+)(?:(?<!\s)\$|\$(?!\d))`,
  ].join("|"),
  "gm",
);

/** What MathJax knows and KaTeX does not. JupyterLab numbers no equation, so a reference shows its label. */
const MATHJAX: Macros = {
  "\\label": "\\@firstoftwo{}{#1}",
  "\\ref": "\\text{#1}",
  "\\eqref": "(\\text{#1})",
  "\\mbox": "\\text{#1}",
  "\\DeclareMathOperator": "\\def#1{\\operatorname{#2}}",
};

function forKatex(tex: string): string {
  return tex
    .replace(/\\(begin|end)\{(equation|align|alignat|gather)\}/g, "\\$1{$2*}")
    .replace(/\\(begin|end)\{multline\*?\}/g, "\\$1{gather*}")
    .replace(/\\begin\{eqnarray\*?\}/g, "\\begin{darray}{rcl}")
    .replace(/\\end\{eqnarray\*?\}/g, "\\end{darray}")
    .replace(/\\(?:re)?newcommand\s*\{?(\\[a-zA-Z]+)\}?/g, "\\def$1{}\\renewcommand{$1}");
}

function typeset(tex: string, isDisplay: boolean, macros: Macros): string {
  for (const [name, body] of Object.entries(MATHJAX)) macros[name] ??= body;
  const displayMode = isDisplay || /\\begin\{(equation|align|alignat|gather|multline)\*?\}|\\tag\b/.test(tex);
  return katex.renderToString(forKatex(tex), {
    displayMode,
    macros,
    globalGroup: true,
    throwOnError: false,
    strict: false,
  });
}

/** `toHtml(markdown)`, which sees a plain word in place of each formula, with the formulas typeset. */
export function withMaths(markdown: string, macros: Macros, toHtml: (markdown: string) => string): string {
  let word = "maths";
  while (markdown.includes(word)) word += "x";
  const formulas: { written: string; tex: string; isDisplay: boolean }[] = [];
  const masked = markdown.replace(PARTS, (written: string, ...rest: unknown[]) => {
    const { display, bracket, bare, paren, inline } = rest.at(-1) as Record<string, string | undefined>;
    let tex = display ?? bracket ?? bare ?? paren ?? inline;
    if (tex === undefined) return written;
    const at = rest.at(-3) as number;
    if (markdown[markdown.lastIndexOf("\n", at) + 1] === ">") tex = tex.replace(/\n>+/g, "\n");
    return `${word}${formulas.push({ written, tex, isDisplay: (paren ?? inline) === undefined }) - 1}${word}`;
  });
  const mask = new RegExp(`${word}(\\d+)${word}`, "g");
  // In code and in attributes a formula stays as it was written.
  return toHtml(masked).replace(/<(pre|code)\b[^]*?<\/\1>|<[^>]*>|[^<]+/g, (part) =>
    part.replace(mask, (whole, index) => {
      const formula = formulas[Number(index)];
      if (!formula) return whole;
      return part.startsWith("<")
        ? escapeHtml(formula.written)
        : typeset(formula.tex, formula.isDisplay, macros);
    }),
  );
}
