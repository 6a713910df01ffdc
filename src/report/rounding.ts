// Tells a change of a result from the rounding of another Node or another processor.

/** Last-bit changes of exp, log and pow move an ordinary result by under 1e-12 of its value. See environment.md. */
const RELATIVE_TOLERANCE = 1e-11;
/**
 * A difference of near-equal numbers keeps their absolute error, however small it is itself. In the shipped results that
 * error is under 2e-14 of the largest value in the column.
 */
const COLUMN_TOLERANCE = 1e-13;
/** A column may mix units, and its values in bit/J must not excuse a change of those in W. */
const MAX_COLUMN_SCALE = 10;
/** Two whole numbers below this are counts or names, and too far apart for rounding. */
const MAX_COUNT = 1e14;

/** A value in the report, and the same in the rerun. */
export type Pair<T = unknown> = readonly [report: T, rerun: T];

export interface Agreement {
  /** "near-zero" is rounding that is small against the column, though not against the value. */
  readonly kind: "identical" | "rounding" | "near-zero" | "different";
  /** Relative for "rounding", and absolute for "near-zero". */
  readonly gap: number;
}

const KINDS_BY_SEVERITY: Agreement["kind"][] = ["identical", "rounding", "near-zero", "different"];
const IDENTICAL: Agreement = { kind: "identical", gap: 0 };
const DIFFERENT: Agreement = { kind: "different", gap: Infinity };

/** How each pair of one column agrees. A value may be a number, or a text or a list with numbers in it. */
export function judgeColumn(pairs: readonly Pair[]): Agreement[] {
  const areIdentical = pairs.map(
    ([a, b]) => a === b || (typeof a === "object" && typeof b === "object" && textOf(a) === textOf(b)),
  );
  if (!areIdentical.includes(false)) return pairs.map(() => IDENTICAL);
  const numbers = pairs.map(pairNumbers);
  // The first numbers of all texts form a column of their own, and so do the second ones.
  const columns: Pair<number>[][] = [];
  for (const row of numbers) row?.forEach((pair, index) => (columns[index] ??= []).push(pair));
  const floors = columns.map(noiseFloor);
  return numbers.map((row, r) => {
    if (areIdentical[r]) return IDENTICAL;
    const worst = row?.map((pair, index) => judgeNumbers(pair, floors[index])).reduce(worse, IDENTICAL);
    // Texts such as "01" and "1" differ although their numbers do not.
    return !worst || worst.kind === "identical" ? DIFFERENT : worst;
  });
}

function worse(first: Agreement, second: Agreement): Agreement {
  const order = KINDS_BY_SEVERITY.indexOf(first.kind) - KINDS_BY_SEVERITY.indexOf(second.kind);
  return order > 0 || (order === 0 && first.gap >= second.gap) ? first : second;
}

function judgeNumbers([a, b]: Pair<number>, floor: number): Agreement {
  if (a === b) return IDENTICAL;
  const [gap, size] = [Math.abs(a - b), Math.max(Math.abs(a), Math.abs(b))];
  const areCounts = Number.isInteger(a) && Number.isInteger(b) && size < MAX_COUNT;
  if (areCounts || !Number.isFinite(gap)) return DIFFERENT;
  if (gap <= RELATIVE_TOLERANCE * size) return { kind: "rounding", gap: gap / size };
  return gap <= floor ? { kind: "near-zero", gap } : DIFFERENT;
}

/** The absolute difference that rounding explains in this column. */
function noiseFloor(column: Pair<number>[]): number {
  const largest = column
    .flat()
    .reduce((most, x) => (Number.isFinite(x) ? Math.max(most, Math.abs(x)) : most), 0);
  // A column of nothing but residues has no scale of its own. A column of noise powers in W is as small, and has one.
  if (largest <= COLUMN_TOLERANCE && column.every(looksLikeResidue)) return COLUMN_TOLERANCE;
  return COLUMN_TOLERANCE * Math.min(largest, MAX_COLUMN_SCALE);
}

/** What is left when equal quantities are subtracted is zero, has either sign, or has only a few binary digits. */
function looksLikeResidue([a, b]: Pair<number>): boolean {
  const hasFewDigits = (x: number): boolean => Math.fround(x) === x;
  return Math.sign(a) * Math.sign(b) <= 0 || (hasFewDigits(a) && hasFewDigits(b));
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** A number as JavaScript or `formatNumber` writes it. */
const NUMBER = new RegExp(`[-−]?\\d+(?:\\.\\d+)?(?:e[-+]?\\d+|×10⁻?[${SUPERSCRIPTS}]+)?`, "g");

function parseNumber(text: string): number {
  const plain = text.replace("×10", "e").replace(/[−⁻]/g, "-");
  return Number(
    [...plain].map((each) => (SUPERSCRIPTS.includes(each) ? SUPERSCRIPTS.indexOf(each) : each)).join(""),
  );
}

function textOf(value: unknown): string {
  return JSON.stringify(value) ?? "";
}

/** The numbers in the two values, side by side. Undefined if the values differ in more than their numbers. */
function pairNumbers([a, b]: Pair): Pair<number>[] | undefined {
  if (typeof a === "number" || typeof b === "number")
    return typeof a === typeof b ? [[a as number, b as number]] : undefined;
  const [first, second] = [textOf(a), textOf(b)];
  if (first.replace(NUMBER, "\0") !== second.replace(NUMBER, "\0")) return undefined;
  const [inFirst, inSecond] = [first, second].map((text): string[] => text.match(NUMBER) ?? []);
  // A long row of digits is a name, and a double would drop its end.
  const isOtherName = (text: string, index: number): boolean =>
    text !== inSecond[index] && /^\d+,\d+$/.test(`${text},${inSecond[index]}`);
  if (inFirst.some(isOtherName)) return undefined;
  return inFirst.map((text, index) => [parseNumber(text), parseNumber(inSecond[index])]);
}
