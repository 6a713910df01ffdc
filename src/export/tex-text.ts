// Text for pdflatex. What comes out is ASCII, and holds no command but ours and those of tex-maths.ts.
import { splitAtFormulas, type Formula } from "../display/formula";
import { LINE_BREAK, splitLabel, unescaped, withoutTags } from "../display/paper/labels";
import { typedMaths } from "./tex-maths";

const words = (text: string): string[] => text.trim().split(/\s+/);
/** From "αalpha βbeta". */
const table = (text: string, wrap: (name: string) => string): [string, string][] =>
  words(text).map(([character, ...name]) => [character, wrap(name.join(""))]);

const CHARACTERS = new Map([
  ...[..."#$%&_"].map((character): [string, string] => [character, `\\${character}`]),
  ...table(
    String.raw`\textbackslash {textbraceleft }textbraceright ~textasciitilde ^textasciicircum <textless >textgreater
    |textbar …dots †dag ‡ddag §S ¶P ©copyright £pounds ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi •textbullet €texteuro
    ¡textexclamdown ¿textquestiondown ®textregistered ™texttrademark 'textquotesingle ‰textperthousand`,
    (name) => `{\\${name}}`,
  ),
  ...table(
    `αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi
    πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda
    ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ×times ±pm ∓mp ÷div ·cdot ⋅cdot ∗ast ⋆star ∘circ ≤leq ≥geq ≠neq ≈approx
    ∼sim ≃simeq ≡equiv ∝propto ≪ll ≫gg ∞infty ∈in ∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ∑sum ∏prod ∫int √surd
    ∂partial ∇nabla →rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow ↑uparrow ↓downarrow ∣vert ∥Vert ⟨langle ⟩rangle
    ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor ℓell ∀forall ∃exists ⊤top ⊥perp ⊗otimes ⊕oplus ⋯cdots ✓surd ✗times ⚠triangle`,
    (name) => `\\ensuremath{\\${name}}`,
  ),
  ...table(String.raw`−- °{}^\circ ′{}' οo`, (maths) => `\\ensuremath{${maths}}`),
  ...table(
    "–{--} —{---} ‘{`} ’{'} “{``} ”{''} [{[} ]{]} *{*} `{\\textasciigrave} \"{\\ttfamily\\char34}",
    String,
  ),
  ["\u00a0", "~"],
  ...[..."\u2009\u200a\u2005\u202f"].map((space): [string, string] => [space, "\\,"]),
]);
const ACCENTS = new Map(
  Object.entries({
    0: "`",
    1: "'",
    2: "^",
    3: "~",
    4: "=",
    5: "=",
    6: "u",
    7: ".",
    8: '"',
    10: "r",
    11: "H",
    12: "v",
    35: "d",
    39: "c",
  }).map(([offset, command]) => [String.fromCharCode(0x300 + Number(offset)), command]),
);
/** Over a symbol, an accent is one of maths. */
const MATHS_ACCENTS = new Map(
  table("\u0302hat \u0303tilde \u0304bar \u0305bar \u0307dot \u0308ddot \u20d7vec", String),
);
const TAGS = new Map(table("btextbf itextit etextit uunderline", (name) => `\\${name}{`));
const RAISED = /[⁰¹²³⁴-⁹⁺⁻]+/;
const LOWERED = /[₀-₉₊₋]+/;
const PARTS = new RegExp(`${RAISED.source}|${LOWERED.source}|-(?=-)|,(?=,)|[^]\\p{M}*`, "gu");

/** Writes text for one file, and keeps the characters that pdflatex has no glyph for. */
export class TexWriter {
  private readonly lacking = new Set<string>();
  private readonly refusedFormulas = new Set<string>();
  /** The packages that its formulas need. */
  readonly packages = new Set<string>();

  /** A line of plain text. */
  text(text: string): string {
    return text.replace(/[\t\n\r]+/g, " ").replace(PARTS, (part, at: number, all: string) => {
      if (RAISED.test(part[0])) return `\\textsuperscript{${this.text(part.normalize("NFKC"))}}`;
      if (LOWERED.test(part[0])) return `\\textsubscript{${this.text(part.normalize("NFKC"))}}`;
      // Two of these would join into another sign.
      if (/^[-,]$/.test(part) && all[at + 1] === part) return `${part}{}`;
      return this.character(part);
    });
  }

  private character(part: string): string {
    const known = CHARACTERS.get(part);
    if (known !== undefined || /^[ -~]$/.test(part)) return known ?? part;
    if (/^[\p{Cc}\p{Cf}]$/u.test(part)) return "";
    const [base, ...marks] = part.normalize("NFD");
    const isLatin = /^[a-z]$/i.test(base) && marks.every((mark) => ACCENTS.has(mark));
    if (marks.length > 0 && isLatin)
      return marks.reduce((tex, mark) => `\\${ACCENTS.get(mark)}{${tex}}`, base);
    if (
      marks.length === 1 &&
      MATHS_ACCENTS.has(marks[0]) &&
      /^([a-z]|\\ensuremath.*)$/i.test(CHARACTERS.get(base) ?? base)
    )
      return `\\ensuremath{\\${MATHS_ACCENTS.get(marks[0])}{${this.character(base)}}}`;
    this.lacking.add(part);
    const codes = Array.from(part, (each) =>
      each.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0"),
    );
    return codes.map((code) => `{\\ifdefined\\Umathcode\\char"${code}\\else[U+${code}]\\fi}`).join("");
  }

  /** A label of Plotly, with its tags as commands. Several lines are stacked; in a legend, on the left. */
  label(label: string, side: "c" | "l" = "c"): string {
    const lines = label.split(LINE_BREAK).map((line) => {
      let depth = 0;
      const written = (piece: string, i: number): string => {
        if (i % 2 === 0) return this.text(unescaped(piece));
        const [, closes, tag] = /^<(\/?)(\w+)/.exec(piece.toLowerCase())!;
        if (closes) return depth > 0 ? (depth--, "}") : "";
        depth++;
        return tag === "sup"
          ? "\\textsuperscript{"
          : tag === "sub"
            ? "\\textsubscript{"
            : (TAGS.get(tag[0]) ?? "{");
      };
      const pieces = splitAtFormulas(line).flatMap((part) =>
        typeof part === "string" ? splitLabel(part).map(written) : this.formula(part),
      );
      return pieces.join("") + "}".repeat(depth);
    });
    return stacked(lines, side, side === "l" ? "[b]" : "");
  }

  /** A formula as it was typed, or else its source as text. */
  private formula({ tex, shown }: Formula): string {
    const maths = typedMaths(tex, (sign) => /^\\ensuremath\{(.*)\}$/.exec(CHARACTERS.get(sign) ?? "")?.[1]);
    if (!maths) {
      this.refusedFormulas.add(`$${tex}$`);
      return this.text(`$${tex}$`);
    }
    // The braces hide its commas and brackets from PGFPlots' keys.
    const typed = `{$${maths.tex}$}`;
    if (maths.packages.size === 0) return typed;
    for (const name of maths.packages.values()) this.packages.add(name);
    const lacksOne = [...maths.packages.keys()].map((command) => `\\ifdefined${command}\\else1\\fi`).join("");
    const fallback = new TexWriter();
    const asShown = fallback.label(shown);
    const withoutPackage = fallback.lacking.size > 0 ? this.text(`$${tex}$`) : asShown;
    return `{\\ifnum0${lacksOne}=0 ${typed}\\else ${withoutPackage}\\fi}`;
  }

  get notes(): string[] {
    const some = [...this.lacking].slice(0, 10).join(" ");
    const packages = [...this.packages].sort().join(",");
    return [
      some &&
        `pdflatex has no glyph for ${some}, and prints its code. XeLaTeX and LuaLaTeX need a font that has it.`,
      packages && `Its maths needs \\usepackage{${packages}}, and is otherwise printed as text.`,
      ...Array.from(
        this.refusedFormulas,
        (formula) => `${formula} is not maths that LaTeX can be given, and is printed as its source.`,
      ),
    ].filter(Boolean);
  }
}

export function stacked(lines: string[], side: string, alignment: string = ""): string {
  return lines.length === 1
    ? lines[0]
    : `\\begin{tabular}${alignment}{@{}${side}@{}}${lines.join("\\\\")}\\end{tabular}`;
}

/** About how wide a label is, in ems. It errs on the wide side for Times, and is near for Computer Modern. */
export function widthEm(label: string): number {
  const ofCharacter = (character: string): number => {
    if (/[ iljtfr.,:;()[\]'!|\-⁰¹²³⁴-⁹₀-₉]/.test(character)) return 0.35;
    if (/[a-ln-vx-z\d/?]/.test(character)) return 0.53;
    return character < "\u2e80" ? 0.8 : 4.5;
  };
  const ofLine = (line: string): number =>
    [...withoutTags(line)].reduce((sum, each) => sum + ofCharacter(each), 0);
  return Math.max(...label.split(LINE_BREAK).map(ofLine));
}
