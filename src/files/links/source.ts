// From a file to its rows, with their columns found.
import { InputError } from "../../model/errors";
import { LIMITS } from "../../model/limits";
import type { Params } from "../../model/parameters";
import { parseTable, type CsvRow, type CsvTable } from "../csv-table";
import { decodeText } from "../encoding";
import { detectDecimalMark } from "../numbers";
import { readBytes } from "../read";
import { linkRows, withRowNames, type OnRaggedRow } from "./body";
import { columnForHeader, COLUMNS, plain, type LinkColumn, type Places } from "./columns";
import {
  checkColumns,
  checkNamesFound,
  columnNumber,
  isUnitsRow,
  listColumnNames,
  NEEDED,
  readHeader,
  type ColumnNames,
  type NamedColumn,
} from "./header";
import { withFirstRowSettled, withNumbersSettled } from "./numbered";
import { Remarks } from "./remarks";
import type { Layout } from "./row";

/** How to read a file that has its own ways. */
export interface FileOptions {
  /** The header of each column that has a name of its own, as in `{ path_loss_db: "PL" }`, or its number from 1, as in "3"; "" leaves a column out. */
  readonly columns?: ColumnNames;
  /** A value for each link that has none in this column, as in `{ tx_power_dbm: 23 }`. */
  readonly fill?: Partial<Record<LinkColumn, string | number>>;
  /** Such as "gbk" or "cp1251". Without one it is detected. */
  readonly encoding?: string;
}

export interface Source {
  readonly path: string;
  readonly table: CsvTable;
  readonly remarks: Remarks;
  /** What the user has named in this file. */
  readonly columns: readonly NamedColumn[];
}

/**
 * Opens the files, and checks the options against their headers.
 * @param needed The advice for an empty file.
 * @param isOwnColumn Whether a name in `columns` is one that the caller reads itself, and no column of a link file.
 */
export function openAll(
  paths: string[],
  { columns = {}, fill = {}, encoding }: FileOptions,
  needed: string = NEEDED,
  isOwnColumn?: (name: string) => boolean,
): Source[] {
  checkColumns("columns", columns, isOwnColumn);
  checkColumns("fill", fill);
  const named = listColumnNames(columns);
  const files = paths.map((path) =>
    open(
      path,
      named.map(([, name]) => name),
      encoding,
      needed,
    ),
  );
  checkNamesFound(
    named,
    paths.join(" and "),
    files.map(({ table }) => table),
  );
  return files.map((file, i) => ({ ...file, columns: withNumbersSettled(named, files, i) }));
}

function open(
  path: string,
  names: string[],
  encoding: string | undefined,
  needed: string,
): Omit<Source, "columns"> {
  const { text, note } = decodeText(readBytes(path), encoding);
  // A number may stand in any row of data, so it shows no header.
  const headings = new Set(names.filter((name) => columnNumber(name) === undefined).map(plain));
  headings.delete("");
  const isHeading = (cell: string): boolean =>
    columnForHeader(cell) !== undefined || headings.has(plain(cell));
  const table = parseTable(text, path, isHeading, 2 * LIMITS.linksPerSide);
  if (!table) throw new InputError(`${path} is empty. ${needed}`);
  const remarks = new Remarks();
  if (note) remarks.note(note);
  const named = withRowNames(table);
  const isHeaded = table.header.cells.some(isHeading) || named !== table;
  return { path, table: isHeaded ? named : withFirstRowSettled(table, names, remarks), remarks };
}

/** For a reader that takes more from a file than links. */
interface RowOptions {
  /** The indices of columns that the caller reads itself. */
  readonly ownPlaces?: readonly number[];
  /** The default refuses the file. */
  readonly onRaggedRow?: OnRaggedRow;
}

export function readRows(
  { path, table, remarks, columns }: Source,
  params: Params,
  fill: NonNullable<FileOptions["fill"]>,
  { ownPlaces = [], onRaggedRow }: RowOptions = {},
): { rows: CsvRow[]; layout: Layout } {
  const units = table.rows.length > 0 && isUnitsRow(table.rows[0]) ? table.rows.shift() : undefined;
  const columnIndices = readHeader(table, {
    source: path,
    names: columns.filter(([column]) => COLUMNS.includes(column as LinkColumn)),
    filled: Object.keys(fill),
    ownPlaces,
    units,
    remarks,
  });
  const rows = linkRows(table, columnIndices, path, remarks, onRaggedRow);
  if (rows.length === 0) {
    linkRows(table, columnIndices, path, remarks); // If all rows are ragged, the first one is refused with its cause.
    throw new InputError(`${path} has a header but no links.`);
  }

  const decimalMark = detectDecimalMark(numberCells(rows, columnIndices), table.delimiter);
  return {
    rows,
    layout: { source: path, headers: table.header.cells, columnIndices, fill, decimalMark, params, remarks },
  };
}

function* numberCells(rows: CsvRow[], columnIndices: Places): Iterable<string> {
  const numeric = (Object.keys(columnIndices) as LinkColumn[]).filter(
    (column) => column !== "id" && column !== "role",
  );
  for (const { cells } of rows) for (const column of numeric) yield cells[columnIndices[column]!];
}
