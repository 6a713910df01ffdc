import { parse } from "csv-parse/sync";
import { InputError } from "../model/errors";
import { parseNumber } from "./numbers";

export interface CsvRow {
  readonly line: number;
  readonly cells: string[];
  /** The row's first cell is in quotation marks. */
  readonly quoted: boolean;
}

export interface CsvTable {
  /** A space stands for any run of spaces and tabs. */
  readonly delimiter: string;
  readonly header: CsvRow;
  /** The rows below the header that are neither blank nor a comment. */
  readonly rows: CsvRow[];
  /** The comments with as many cells as the header. They may be rows that start with a comment's mark. */
  readonly marked: CsvRow[];
  /** The file has no header row, and `header` was made up for it. */
  readonly isHeaderless?: boolean;
}

const DELIMITERS = [",", ";", "\t", "|", " "];
/** The header is looked for in this many lines of text, and in this many comments among them. */
const HEAD_LINES = 100;
const HEAD_COMMENTS = 2000;
/** The shell's and R's mark, MATLAB's, and C's. */
export const COMMENT = /^[^\S\t]*(#|%|\/\/)/;

/** A number, perhaps in quotes, after a bound's sign, or before a unit or a comment. */
export function looksNumeric(cell: string): boolean {
  const bare = cell
    .replaceAll('"', "")
    .replace(/\s#.*/, "")
    .trim()
    .replace(/^[<>≤≥]=?|(dBm?|k?m|°)$/gi, "")
    .trim();
  return typeof parseNumber(bare, undefined, false) === "number";
}

/**
 * Reads a table as people save it. The header is the line, under any delimiter, with the most cells that
 * `isHeading` knows; what stands above it is a title. If it knows none, the first row stands in. Returns null if the text is blank.
 */
export function parseTable(
  text: string,
  source: string,
  isHeading: (cell: string) => boolean,
  maxRows: number,
): CsvTable | null {
  if (text.startsWith("PK\u0003\u0004") || text.includes("\u0000")) {
    throw new InputError(`${source} is not a text file. If it is a spreadsheet, save it as CSV.`);
  }
  text = text.replace(/\r\n?/g, "\n");
  const found = findHeader(text, isHeading);
  if (!found) return null;
  const { delimiter, start } = found;

  const blank = new RegExp(`^(?:[\\s${delimiter}]|"")*$`);
  const [records, marked]: Line[][] = [[], []];
  let width = 0;
  let line = 1 + count(text.slice(0, start), "\n");
  for (let from = start, to; from < text.length; from = to + 1, line++) {
    to = lineEnd(text, from);
    let record = text.slice(from, to);
    if (record === "" || blank.test(record)) continue;
    if (records.length > 0 && COMMENT.test(delimiter === "\t" ? record : record.trimStart())) {
      if (split(record, delimiter).length >= width && recordEnd(record, 0, delimiter) >= 0)
        marked.push({ line, text: record });
    } else if (record.includes('"')) {
      to = recordEnd(text, from, delimiter);
      if (to < 0) throw new InputError(`${source}, line ${line}: a quotation mark is never closed.`);
      records.push({ line, text: (record = text.slice(from, to)) });
      line += count(record, "\n");
    } else records.push({ line, text: record });
    width ||= split(record, delimiter).findLastIndex((cell) => cell.trim() !== "") + 1;
    if (records.length + marked.length > maxRows + HEAD_LINES)
      throw new InputError(`${source} is too long at line ${line}: the limit is ${maxRows} rows.`);
  }
  const head = records.shift()!;
  const [header] = toRows([{ ...head, text: headerText(head.text, delimiter) }], delimiter);
  return header
    ? { delimiter, header, rows: toRows(records, delimiter), marked: toRows(marked, delimiter) }
    : null;
}

interface Line {
  readonly line: number;
  readonly text: string;
}

function lineEnd(text: string, from: number): number {
  const end = text.indexOf("\n", from);
  return end < 0 ? text.length : end;
}

function count(text: string, character: string): number {
  let found = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) found++;
  return found;
}

/** Where the record that starts at `from` ends, past the line breaks in its quoted cells; −1 if one stays open. */
function recordEnd(text: string, from: number, delimiter: string): number {
  let opensCell = true;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === "\n") return at;
    if (character === '"' && opensCell) {
      while ((at = text.indexOf('"', at + 1)) >= 0 && text[at + 1] === '"') at++;
      if (at < 0) return -1;
    }
    const isSpace = character <= " " || character > "~" ? /\s/.test(character) : false;
    opensCell =
      character === delimiter || (isSpace && (delimiter === " " || (opensCell && delimiter !== "\t")));
  }
  return text.length;
}

/** A line's cells, roughly: it ignores quotation marks. */
function split(line: string, delimiter: string): string[] {
  return delimiter === " " ? line.trim().split(/\s+(?![([\s])/) : line.split(delimiter);
}

/** Without the mark that NumPy and gnuplot put before a header. Under spaces, "Gain (dB)" stays one cell. */
function headerText(line: string, delimiter: string): string {
  if (split(line, delimiter)[0].trim() !== "#" || delimiter === " ") line = line.replace(COMMENT, "");
  return delimiter === " " ? line.replace(/(?<=[^\s"])\s+(?=[([])/g, "") : line;
}

/** csv-parse builds an Error for each record of another length than its first, which takes longer than reading it. */
function toRows(records: Line[], delimiter: string): CsvRow[] {
  const texts = records.map(({ text }) =>
    delimiter === " "
      ? text.trim().replace(/("[^"]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? " ")
      : text,
  );
  const byLength = new Map<number, number[]>();
  texts.forEach((text, index) => {
    const length = count(text.replace(/"[^"]*"/g, ""), delimiter);
    if (!byLength.get(length)?.push(index)) byLength.set(length, [index]);
  });
  const rows = new Array<CsvRow>(records.length);
  const ltrim = delimiter !== "\t" && delimiter !== " ";
  for (const indices of byLength.values()) {
    const options = {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim,
    };
    const parsed: string[][] = parse(indices.map((index) => texts[index]).join("\n"), options);
    indices.forEach((index, i) => {
      const cells = parsed[i].map((cell) => cell.trim());
      rows[index] = { line: records[index].line, cells, quoted: texts[index].trimStart()[0] === '"' };
    });
  }
  return rows.filter(({ cells }) => cells.some((cell) => cell !== ""));
}

function findHeader(
  text: string,
  isHeading: (cell: string) => boolean,
): { start: number; delimiter: string } | undefined {
  let best: { score: number; start: number; delimiter: string; isSure: boolean } | undefined;
  let [lines, comments] = [0, 0];
  const plainLines: { start: number; text: string }[] = [];
  for (const { 0: whole, index: start } of text.matchAll(/^.*[^\s,;|"].*$/gm)) {
    const isComment = COMMENT.test(whole);
    if (isComment ? ++comments > HEAD_COMMENTS : ++lines > HEAD_LINES) break;
    if (!isComment) plainLines.push({ start, text: whole.slice(0, 10_000) });
    for (const delimiter of DELIMITERS) {
      const cells = split(headerText(whole.slice(0, 10_000), delimiter), delimiter);
      const known = cells.filter(isHeading).length;
      // Prose has spaces too, and a comment may name the columns. So the plainer kind of line comes first.
      const plainness = 2 * +(delimiter !== " ") + +!isComment;
      let score: number;
      if (known > 1) score = 1e6 * (1 + plainness) + known;
      else if (known === 1)
        score = 1e3 * (1 + +!isComment) + (delimiter === " " ? 1 : Math.min(cells.length, 2));
      else score = isComment ? 0 : 1 + (cells.length === 1 ? 0 : delimiter === " " ? 1 : 2);
      // One known word among others may be prose.
      const isSure = known > 1 || (known === 1 && (delimiter !== " " || cells.length === 1));
      if (!best || score > best.score) best = { score, start, delimiter, isSure };
    }
  }
  if (best?.isSure) return best;
  const delimiter = delimiterOfNumbers(plainLines.map(({ text }) => text));
  if (!delimiter || (delimiter === " " && best!.score >= 1e3)) return best;
  return { delimiter, start: plainLines.find(({ text }) => split(text, delimiter).length > 1)!.start };
}

/** The delimiter that makes the largest share of the cells numbers. Undefined if none yields a number. */
function delimiterOfNumbers(lines: readonly string[]): string | undefined {
  // Under a wrong delimiter, a cell keeps the right one.
  const isBareNumber = (cell: string): boolean => looksNumeric(cell) && !/,$|\d\s+\d/.test(cell);
  const shares = DELIMITERS.map((delimiter) =>
    lines
      .map((line) => split(line, delimiter))
      .filter((cells) => cells.length > 1)
      .reduce((sum, cells) => sum + cells.filter(isBareNumber).length / cells.length, 0),
  );
  const most = Math.max(...shares);
  return most > 0 ? DELIMITERS[shares.indexOf(most)] : undefined;
}
