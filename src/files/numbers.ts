const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Could be a decimal or a thousand: 1,234 or 1.234. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Thousands that cannot be a decimal: by spaces or apostrophes, twice, or beside another mark. */
const GROUPED =
  /^[+-]?[1-9]\d{0,2}(?:([\s'’])\d{3}(?:\1\d{3})*(?:[.,]\d+)?|([.,])\d{3}(?:(?:\2\d{3})+|(?:\2\d{3})*(?!\2)[.,]\d+))$/;

/** What R, pandas, MATLAB, Excel, SQL and people put in a cell that has no value. */
const MISSING = /^(|<?n\/?a>?|#n\/a|#nv|-?nan|null|none|nil|missing|[-–—.?]|--)$/i;
const INFINITE = /^([+-]?)(inf(inity)?|∞)$/i;

export const isMissing = (cell: string): boolean => MISSING.test(cell);

export type DecimalMark = "." | ",";

function tidy(cell: string): string {
  return cell
    .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[−–‐‑‒]/g, "-")
    .replace(/^([+-])\s+/, "$1");
}

/**
 * The decimal mark of a file: the only one that its clear numbers use, or else the one that its delimiter
 * implies. Undefined if it uses both.
 */
export function detectDecimalMark(cells: Iterable<string>, delimiter: string): DecimalMark | undefined {
  const seen = new Set<DecimalMark>();
  for (const cell of cells) {
    const mark = cell.lastIndexOf(",") > cell.lastIndexOf(".") ? "," : ".";
    if (seen.has(mark) || !cell.includes(mark) || !/\d/.test(cell)) continue;
    const text = tidy(cell);
    // A negative number in the hundreds is a gain, never a thousand.
    const isClear = !AMBIGUOUS.test(text) || /^-\d{2}/.test(text);
    if (isClear && text.indexOf(mark) === text.lastIndexOf(mark)) seen.add(mark);
  }
  if (seen.size === 0) return delimiter === ";" ? "," : ".";
  return seen.size === 1 ? [...seen][0] : undefined;
}

/**
 * A number as people write it, or why it cannot be read. `mayBeThousands` says whether 1,234 could mean
 * 1234 in this column.
 */
export function parseNumber(
  cell: string,
  mark: DecimalMark | undefined,
  mayBeThousands: boolean,
): number | "ambiguous" | "not a number" {
  let text = tidy(cell);
  if (INFINITE.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (mayBeThousands && AMBIGUOUS.test(text) && !(mark && text.includes(mark))) return "ambiguous";
  const grouped = GROUPED.exec(text);
  if (grouped) text = text.replaceAll(grouped[1] ?? grouped[2], "");
  text = text.replace(",", ".");
  return PLAIN.test(text) && Number.isFinite(Number(text)) ? Number(text) : "not a number";
}
