// Reads back the numbers that formatNumber, formatPercent and formatEstimate have written.
import { SUPERSCRIPTS, superscript } from "../display/format";

export interface ShownNumber {
  /** In the unit that is shown, so 2.15 for "2.15%". */
  readonly value: number;
  /** False if only the digits of the text are known. */
  readonly isExact: boolean;
  /** True if the number is known to have more digits than its text. */
  readonly isRounded: boolean;
  /** True if the text has no decimals and no power of ten. */
  readonly isWhole: boolean;
  /** The significant digits in the text. */
  readonly digits: number;
  /** "%" or nothing. */
  readonly suffix: string;
}

const NUMBER = new RegExp(`^([−-]?)(\\d+(?:\\.\\d+)?)(?:×10(⁻?[${SUPERSCRIPTS}]+))?(%?)$`);

/** `exact` is the number behind the text, if the report has kept it. */
export function parseNumber(text: string, exact?: number): ShownNumber | undefined {
  const [, sign, mantissa, raised = "⁰", suffix] = NUMBER.exec(text) ?? [];
  if (!mantissa) return undefined;
  const exponent = [...raised].map((each) => (each === "⁻" ? "-" : SUPERSCRIPTS.indexOf(each))).join("");
  const shown = Number(`${sign ? "-" : ""}${mantissa}e${exponent}`);
  const digits = mantissa.replace(".", "").replace(/^0+/, "").length;
  const kept = (exact ?? NaN) * (suffix ? 100 : 1);
  // A text that someone has edited counts for more than the number behind it.
  const lastDigit = 10 ** (Number(exponent) - (mantissa.split(".")[1]?.length ?? 0));
  const isExact = shown !== 0 && Math.abs(kept - shown) <= 0.501 * lastDigit;
  const value = isExact ? kept : shown;
  const isRounded = Math.abs(value - shown) > 1e-12 * Math.abs(shown);
  return { value, isExact, isRounded, isWhole: !/[.×]/.test(text), digits, suffix };
}

/** From "2.15% (2.01% to 2.3%)": the value and both ends. */
export function parseEstimate(text: string): ShownNumber[] | undefined {
  const numbers = /^(\S+) \((\S+) to (\S+)\)(?: †)?$/
    .exec(text)
    ?.slice(1)
    .map((part) => parseNumber(part));
  return numbers?.every((number) => number !== undefined) ? numbers : undefined;
}

export const powerOfTenText = (exponent: number): string =>
  exponent === 0 ? "" : `×10${superscript(exponent)}`;
