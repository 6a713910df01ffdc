import { stringify } from "csv-stringify/sync";

const FORMULA = /^\s*[=+\-@＝＋－＠]|^['\t\r\n]/;
const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
/** What a spreadsheet would turn into a number, a date or a truth value. */
const CONVERTED = new RegExp(
  `^([$€£(]?[\\d\\s.,:/-]*\\d[\\d\\s.,:/-]*(e[+-]?\\d+|\\)|[ap]m)?|true|false|${MONTH}[\\s/-]?\\d+|\\d+[\\s/-]?${MONTH}([\\s/-]?\\d+)?)$`,
  "i",
);
/** A plain whole number reads back as it was written. */
const SURVIVES = /^(0|[1-9]\d{0,10})$/;

/** Puts an apostrophe before text that a spreadsheet would run or rewrite. */
function asText(text: string): string {
  const changes = FORMULA.test(text) || (text.length < 64 && CONVERTED.test(text) && !SURVIVES.test(text));
  return changes ? `'${text}` : text;
}

/** CSV in which numbers keep all their digits, text stays text and a missing value is an empty cell. */
export function toCsv(columns: readonly string[], rows: readonly (readonly unknown[])[]): string {
  const csv = csvLines([columns, ...rows]);
  return /[^\0-\x7f]/.test(csv) ? BYTE_ORDER_MARK + csv : csv;
}

/** Without it, Excel reads UTF-8 as a local code page. */
const BYTE_ORDER_MARK = "\ufeff";

/** Some rows of `toCsv`. */
export function csvLines(rows: readonly (readonly unknown[])[]): string {
  return stringify(rows as unknown[][], {
    quoted_match: /[;\t\r]|^\s*(#|%|\/\/)/, // Other countries' delimiters, and the marks of a comment.
    quoted_empty: rows[0].length === 1 || undefined, // Readers skip a blank line.
    cast: { string: asText, boolean: String, number: (x) => (Number.isNaN(x) ? "" : String(x)) },
  });
}
