import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../model/errors";

export interface CsvRow {
  readonly line: number;
  readonly cells: string[];
}

export interface CsvTable {
  readonly delimiter: string;
  readonly header: CsvRow;
  /** The rows below the header that are neither blank nor a comment. */
  readonly rows: CsvRow[];
}

const DELIMITERS = [",", ";", "\t", "|"];
/** The header is looked for in this many lines. */
const HEAD_LINES = 100;

/**
 * Reads CSV as people save it. The header is the first line, under any delimiter, with the most cells that
 * `isHeading` knows; what stands above it is a title. Returns null if no line has any.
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
  const head = text.split("\n", HEAD_LINES);
  let best = { known: 0, skipped: 0, delimiter: "," };
  head.forEach((line, skipped) => {
    for (const delimiter of DELIMITERS) {
      const known = line.slice(0, 10_000).split(delimiter).filter(isHeading).length;
      if (known > best.known) best = { known, skipped, delimiter };
    }
  });
  if (best.known === 0) return null;

  const { delimiter, skipped } = best;
  let newlines = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1))
    if (text[at + 1] > "\n") newlines++;
  if (newlines > maxRows + HEAD_LINES) {
    throw new InputError(`${source} has ${newlines + 1} lines, and the limit is ${maxRows} rows.`);
  }

  const rows: CsvRow[] = [];
  let line = skipped + 1;
  try {
    parse(text.slice(head.slice(0, skipped).reduce((length, title) => length + title.length + 1, 0)), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record: (record: string[], { lines }) => {
        const cells = record.map((cell) => cell.trim());
        const filled = cells.filter((cell) => cell !== "");
        const isComment = filled.length === 1 && filled[0].startsWith("#") && rows.length > 0;
        if (filled.length > 0 && !isComment) rows.push({ line, cells });
        line = skipped + lines + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === "CSV_QUOTE_NOT_CLOSED" ? "a quotation mark is never closed" : error.message;
    throw new InputError(`${source}, line ${line}: ${cause}.`);
  }
  return { delimiter, header: rows[0], rows: rows.slice(1) };
}
