import type { Estimate } from "../experiment/statistics";

/** A sweep calls its estimate `mean`. */
export type MeanRow = Readonly<Record<"mean" | "low" | "high", number | null>>;

export const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function superscript(whole: number): string {
  return String(whole)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
}

/**
 * A number for readers: `digits` significant digits, and a power of ten when it is very large or small.
 * @param value Any number.
 * @param digits Significant digits.
 * @returns The text; "none" for null or NaN.
 */
export function formatNumber(value: number | null | undefined, digits: number = 3): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "none";
  if (value < 0) return `−${formatNumber(-value, digits)}`;
  if (value === Infinity) return "∞";
  if (Number.isInteger(value) && value < 1e6) return String(value);
  if (value >= 1e-3 && value < 1e5)
    return value >= 10 ** digits ? value.toFixed(0) : String(Number(value.toPrecision(digits)));
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return `${Number(mantissa)}×10${superscript(Number(exponent))}`;
}

/**
 * A share as a percentage: 0.0215 is "2.15%".
 * @param share 1 is 100%.
 * @param digits Significant digits.
 * @returns The text; "none" for null or NaN.
 */
export function formatPercent(share: number | null | undefined, digits: number = 3): string {
  if (share === null || share === undefined || Number.isNaN(share)) return "none";
  return `${formatNumber(Math.abs(share) < 1e-12 ? 0 : 100 * share, digits)}%`;
}

/**
 * An estimate and its interval: "2.15% (2.01% to 2.3%)".
 * @param estimate A value with its interval, or a row of a sweep's `summary` or `table`.
 * @param format Writes each of the three numbers.
 * @returns The text; "none" for null.
 */
export function formatEstimate(
  estimate: Estimate | MeanRow | null,
  format: (value: number) => string = formatNumber,
): string {
  const centre = estimate && ("value" in estimate ? estimate.value : estimate.mean);
  if (!estimate || centre === null) return "none";
  const [value, low, high] = [centre, estimate.low!, estimate.high!].map((x) => format(x));
  return low === high ? value : `${value} (${low} to ${high})`;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * Makes a user's text, such as an id or a file name, safe inside `showText`.
 * @param text Any text.
 * @returns Markdown that shows just that text, on one line.
 */
export function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>&$|~#!]|(?<=\\)[()]/g, "\\$&").replace(/\s+/g, " ");
}

/**
 * Makes a user's text safe in a Plotly label, which reads a few HTML tags.
 * @param text Any text.
 * @returns A label that shows just that text.
 */
export function escapeLabel(text: string): string {
  return text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;").replace(/\$/g, "&#36;");
}

/** JSON that cannot end the script element that holds it. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replace(/</g, "\\u003c");
}
