// Columns that the user gives by their number, and files that have no header row.
import { InputError, quote } from "../../model/errors";
import { looksNumeric, type CsvRow, type CsvTable } from "../csv-table";
import { isMissing } from "../numbers";
import { filledCellCount } from "./body";
import { columnNumber, describeColumns, findHeaderIndex, type NamedColumn } from "./header";
import { asWarning, type Remarks } from "./remarks";

/** The rows that show what a column holds. */
const SAMPLE_ROWS = 200;

/** The count of cells that most rows have. */
function usualWidth(rows: readonly CsvRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].reduce((most, each) => (each[1] > most[1] ? each : most))[0];
}

/** Whether the row has a number, and no word of its own above a column of numbers. */
function isData({ cells }: CsvRow, below: readonly CsvRow[]): boolean {
  const headsNumbers = (cell: string, place: number): boolean => {
    if (isMissing(cell) || looksNumeric(cell)) return false;
    const column = below.map((row) => row.cells[place] ?? "").filter((each) => !isMissing(each));
    return !column.includes(cell) && column.filter(looksNumeric).length > column.length / 2;
  };
  return cells.some(looksNumeric) && !cells.some(headsNumbers);
}

/** pandas heads unnamed columns with 0, 1, 2 and so on, and leaves the header of its index empty. */
function countsColumns({ cells }: CsvRow): boolean {
  const names = cells[0] === "" ? cells.slice(1) : cells;
  return names.length > 1 && [0, 1].some((first) => names.every((name, i) => name === String(first + i)));
}

/**
 * For a table in which no header is known by name. If its first row is data, that row stays, and the columns are
 * headed #1, #2 and so on.
 * @param names What the user calls the columns. One that can be no column's number shows a header of numbers.
 */
export function withFirstRowSettled(table: CsvTable, names: readonly string[], remarks: Remarks): CsvTable {
  const all = [table.header, ...table.rows];
  const sample = all.slice(0, SAMPLE_ROWS);
  const width = usualWidth(sample);
  const isTitle = (row: CsvRow, i: number): boolean => {
    const { length } = row.cells;
    const hasOtherWidth =
      length < width ||
      (table.delimiter === " " && length > width) ||
      (width > 1 && filledCellCount(row.cells) === 1);
    return hasOtherWidth && !isData(row, sample.slice(i + 1));
  };
  const start = Math.max(
    0,
    sample.findIndex((row, i) => !isTitle(row, i)),
  );
  const [first, ...rows] = all.slice(start);
  if (countsColumns(first) || !isData(first, sample.slice(start + 1)))
    return { ...table, header: first, rows };
  const numericHeader = names.find((name) => Number(name) > width && first.cells.includes(name));
  if (numericHeader) {
    remarks.note(
      asWarning(
        `Line ${first.line} is taken for the header, since it has ${numericHeader}, and there is no column of that number.`,
      ),
    );
    return { ...table, header: first, rows };
  }
  const above = all[start - 1];
  if (above && table.delimiter === "," && filledCellCount(above.cells) > 1)
    remarks.note(
      asWarning(
        `Line ${above.line} has fewer cells than the rows, and is taken for a title. If it is the header, the rows may have decimal commas, which need quotes or semicolons.`,
      ),
    );
  remarks.note(`The file has no header row: its data start on line ${first.line}.`);
  const cells = Array.from({ length: width }, (_, i) => `#${i + 1}`);
  return { ...table, header: { ...first, cells }, rows: [first, ...rows], isHeaderless: true };
}

/** A file's part of what the user has named. */
interface File {
  readonly path: string;
  readonly table: CsvTable;
  readonly remarks: Remarks;
}

/**
 * The names that hold for `files[index]`, with each column's number written as "#3". A header goes before a number.
 * As many numbers as files are one for each file.
 */
export function withNumbersSettled(
  named: readonly NamedColumn[],
  files: readonly File[],
  index: number,
): NamedColumn[] {
  const file = files[index];
  const isHeaderIn = ({ table }: File, name: string): boolean =>
    !table.isHeaderless && !name.startsWith("#") && findHeaderIndex(name, table.header.cells) >= 0;
  return named.flatMap(([column, name]): NamedColumn[] => {
    const number = columnNumber(name);
    if (number === undefined) return [[column, name]];
    if (isHeaderIn(file, name)) {
      warnIfNumberToo(file, column, name, number);
      return [[column, name]];
    }
    const names = named.flatMap(([other, each]) => (other === column ? each : []));
    const isForOtherFile =
      files.length > 1 &&
      (names.some((each) => isHeaderIn(file, each)) ||
        (names.length === files.length && names.every(isNumber) && names[index] !== name));
    if (isForOtherFile) return [];
    checkNumber(file, column, name, number);
    return [[column, `#${number}`]];
  });
}

const isNumber = (name: string): boolean => columnNumber(name) !== undefined;

function warnIfNumberToo({ table, remarks }: File, column: string, name: string, number: number): void {
  const place = findHeaderIndex(name, table.header.cells);
  if (number >= 1 && number <= table.header.cells.length && number !== place + 1)
    remarks.note(
      asWarning(
        `${column} is read from column ${place + 1}, whose header is ${quote(table.header.cells[place])}. For column ${number}, give --column "${column}=#${number}".`,
      ),
    );
}

/** Refuses a number that is no column's, and says which header a number has chosen. */
function checkNumber({ path, table, remarks }: File, column: string, name: string, number: number): void {
  const { cells, line } = table.header;
  if (number < 1 || number > cells.length)
    throw new InputError(
      `${path}: ${column} is to be the column ${name}, but there is none. The columns are counted from 1 to ${cells.length}. ${describeColumns(table)}`,
    );
  if (table.isHeaderless) return;
  const note = `${column} is read from column ${number}, whose header on line ${line} is ${quote(cells[number - 1])}.`;
  const mayBeData = cells.some(looksNumeric) && !countsColumns(table.header);
  remarks.note(mayBeData ? asWarning(`${note} If that line is data, put a header row above it.`) : note);
}
