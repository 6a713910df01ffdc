// Unicode's Mathematical Alphanumeric Symbols, which keep \mathcal{R} and \mathbb{R} apart from R.

interface Alphabet {
  /** The code of its A. The small letters follow the capitals. */
  readonly capitalA: number;
  readonly zero?: number;
  /** The letters that Unicode has in the block Letterlike Symbols. */
  readonly elsewhere?: string;
}

/** By MathML's `mathvariant`. */
const ALPHABETS = new Map<string, Alphabet>([
  ["script", { capitalA: 0x1d49c, elsewhere: "ℬℰℱℋℐℒℳℛℯℊℴ" }],
  ["fraktur", { capitalA: 0x1d504, elsewhere: "ℭℌℑℜℨ" }],
  ["double-struck", { capitalA: 0x1d538, zero: 0x1d7d8, elsewhere: "ℂℍℕℙℚℝℤ" }],
  ["sans-serif", { capitalA: 0x1d5a0, zero: 0x1d7e2 }],
  ["monospace", { capitalA: 0x1d670, zero: 0x1d7f6 }],
]);

/** The text in a MathML variant, as a Plotly label; undefined if there is no such alphabet. */
export function inAlphabet(text: string, variant: string): string | undefined {
  if (variant === "normal") return text;
  if (variant === "italic") return `<i>${text}</i>`;
  if (variant === "bold") return `<b>${text}</b>`;
  if (variant === "bold-italic") return `<b><i>${text}</i></b>`;
  const alphabet = ALPHABETS.get(variant);
  if (!alphabet) return undefined;
  const { capitalA, zero, elsewhere = "" } = alphabet;
  return text.replace(/&#?\w+;|[a-z\d]/gi, (sign) => {
    if (sign.length > 1) return sign;
    const index = parseInt(sign, 36);
    if (index < 10) return zero ? String.fromCodePoint(zero + index) : sign;
    const letterlike = [...elsewhere].find((letter) => letter.normalize("NFKC") === sign);
    return letterlike ?? String.fromCodePoint(capitalA + index - 10 + (sign >= "a" ? 26 : 0));
  });
}
