// Which formulas go into a .tex file as they were typed. Only the commands listed here do, so a label can run no other.
import { isValidTex } from "../display/tex-label";

const commands = (names: string): string[] => names.match(/\S+/g)!.map((name) => `\\${name}`);

/** LaTeX's own commands that take arguments. */
const LATEX_FUNCTIONS =
  commands(`frac sqrt stackrel mathrm mathbf mathit mathsf mathtt mathcal mathnormal mathop mathrel
  mathbin mathord textrm textbf textit textsf texttt hat widehat tilde widetilde bar overline underline vec dot ddot check
  breve acute grave mathring overrightarrow overleftarrow overbrace underbrace pmod phantom left right middle big Big bigg
  Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr`);
const LATEX_SYMBOLS =
  commands(`alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu
  xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon
  Phi Psi Omega aleph hbar imath jmath ell wp Re Im partial infty prime emptyset nabla surd top bot angle triangle forall
  exists neg lnot flat natural sharp backslash sum prod coprod int oint bigcap bigcup bigvee bigwedge bigodot bigotimes
  bigoplus pm mp times div cdot ast star circ bullet diamond cap cup uplus sqcap sqcup vee wedge lor land setminus oplus
  ominus otimes oslash odot dagger ddagger bigtriangleup bigtriangledown triangleleft triangleright leq le geq ge neq ne
  ll gg prec succ preceq succeq sim simeq approx asymp cong equiv doteq propto subset supset subseteq supseteq in ni notin
  not mid parallel perp models vdash dashv to gets mapsto leftarrow rightarrow leftrightarrow Leftarrow Rightarrow
  Leftrightarrow longleftarrow longrightarrow longleftrightarrow Longleftarrow Longrightarrow Longleftrightarrow iff uparrow
  downarrow updownarrow Uparrow Downarrow nearrow searrow swarrow nwarrow langle rangle lceil rceil lfloor rfloor lbrace
  rbrace lbrack rbrack vert Vert colon dots ldots cdots vdots ddots arccos arcsin arctan arg cos cosh cot coth csc deg det
  dim exp gcd hom inf ker lg lim liminf limsup ln log max min Pr sec sin sinh sup tan tanh bmod limits nolimits quad qquad
  displaystyle textstyle scriptstyle scriptscriptstyle rm bf it sf tt cal , ; : ! | { } % # & _ $`);
const AMSMATH_FUNCTIONS = commands(
  "text operatorname boldsymbol tfrac dfrac binom tbinom dbinom overset underset boxed xrightarrow xleftarrow mod",
);
const AMSMATH_SYMBOLS = commands("lvert rvert lVert rVert iint iiint implies impliedby");
const AMSSYMB_FUNCTIONS = commands("mathbb mathfrak");
const AMSSYMB_SYMBOLS =
  commands(`triangleq leqslant geqslant lesssim gtrsim lessgtr gtrless nleq ngeq nmid subsetneq
  varnothing varkappa intercal square blacksquare blacktriangle lozenge checkmark therefore because`);
const MATRIX = /^\\(begin|end)\{([pbvBV]?matrix|cases)\}$/;

const FUNCTIONS = new Set([...LATEX_FUNCTIONS, ...AMSMATH_FUNCTIONS, ...AMSSYMB_FUNCTIONS]);
const SYMBOLS = new Set([...LATEX_SYMBOLS, ...AMSMATH_SYMBOLS, ...AMSSYMB_SYMBOLS, "\\ "]);
const PACKAGES = new Map([
  ...[...AMSMATH_FUNCTIONS, ...AMSMATH_SYMBOLS].map((name) => [name, "amsmath"] as const),
  ...[...AMSSYMB_FUNCTIONS, ...AMSSYMB_SYMBOLS].map((name) => [name, "amssymb"] as const),
]);

const TOKEN = /\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\?./gu;
const PLAIN_SIGN = /^[a-zA-Z\d +\-*/=<>()[\]|.,;:!?'@~^_{}]$/;

/** What KaTeX takes, and TeX would read in another way. */
const MISREAD = [
  // TeX reads ^^5c as a backslash.
  /\^\^/,
  // These alphabets have only capitals: \mathbb{1} prints a crossed turnstile.
  /\\(mathcal|mathbb|cal)(?![a-zA-Z])(?! ?(\{[A-Z ]+\}|[A-Z]))/,
  // The default text font has other signs in these places.
  /\\text[a-z]{0,2} ?\{[^}]*[<>|]/,
];

export interface TypedMaths {
  /** For maths mode. */
  readonly tex: string;
  /** Each package that it needs, by a command that the package defines. */
  readonly packages: Map<string, string>;
}

/**
 * A formula for LaTeX, or undefined if LaTeX cannot be given it.
 * @param character The maths of a character beyond ASCII, if there is one.
 */
export function typedMaths(
  typed: string,
  character: (sign: string) => string | undefined,
): TypedMaths | undefined {
  const source = typed.replace(/\s+/g, " ");
  if (MISREAD.some((pattern) => pattern.test(source)) || !isValidTex(source)) return undefined;
  const packages = new Map<string, string>();
  let tex = "";
  let openMatrices = 0;
  for (const token of source.match(TOKEN) ?? []) {
    const matrix = MATRIX.exec(token);
    if (matrix) {
      openMatrices += matrix[1] === "begin" ? 1 : -1;
      packages.set("\\tfrac", "amsmath");
    }
    if (PACKAGES.has(token)) packages.set(token, PACKAGES.get(token)!);
    const separatesCells = openMatrices > 0 && (token === "&" || token === "\\\\");
    if (matrix || separatesCells || FUNCTIONS.has(token) || PLAIN_SIGN.test(token)) tex += token;
    else {
      const symbol = SYMBOLS.has(token) ? token : character(token);
      if (!symbol) return undefined;
      // A symbol may expand to several tokens, of which a script would take only the first.
      if (/(?<!\\)[_^] ?$/.test(tex)) tex += `{${symbol}}`;
      else tex += symbol === token ? symbol : ` ${symbol} `;
    }
  }
  return { tex, packages };
}
