// From a file to its rows, with their columns found.
import { InputError } from "../../model/errors";
import { LIMITS } from "../../model/limits";
import type { Params } from "../../model/parameters";
import { parseTable, type CsvRow, type CsvTable } from "../csv-table";
import { decodeText } from "../encoding";
import { detectDecimalMark } from "../numbers";
import { readBytes } from "../read";
import { linkRows, withRowNames, type OnRaggedRow } from "./body";
import { columnForHeader, plain, type LinkColumn, type Places } from "./columns";
import {
  checkColumns,
  checkNamesFound,
  isUnitsRow,
  listColumnNames,
  NEEDED,
  readHeader,
  type ColumnNames,
} from "./header";
import { Remarks } from "./remarks";
import type { Layout } from "./row";

/** How to read a file that has its own ways. */
export interface FileOptions {
  /** The header of each column that has a name of its own, as in `{ path_loss_db: "PL" }`; "" leaves a column out. */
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
}

/** Opens the files, and checks the options against their headers. `needed` is the advice for an empty file. */
export function openAll(paths: string[], options: FileOptions, needed: string = NEEDED): Source[] {
  const { columns = {}, fill = {} } = options;
  checkColumns("columns", columns);
  checkColumns("fill", fill);
  const sources = paths.map((path) => open(path, options, needed));
  checkNamesFound(
    columns,
    paths.join(" and "),
    sources.flatMap(({ table }) => table.header.cells),
  );
  return sources;
}

function open(path: string, { columns = {}, encoding }: FileOptions, needed: string): Source {
  const { text, note } = decodeText(readBytes(path), encoding);
  const named = new Set(listColumnNames(columns).map(([, name]) => plain(name)));
  named.delete("");
  const isHeading = (cell: string): boolean => columnForHeader(cell) !== undefined || named.has(plain(cell));
  const table = parseTable(text, path, isHeading, 2 * LIMITS.linksPerSide);
  if (!table) throw new InputError(`${path} is empty. ${needed}`);
  const remarks = new Remarks();
  if (note) remarks.note(note);
  return { path, table: withRowNames(table), remarks };
}

/** For a reader that takes more from a file than links. */
interface RowOptions {
  /** The indices of columns that the caller reads itself. */
  readonly ownPlaces?: readonly number[];
  /** The default refuses the file. */
  readonly onRaggedRow?: OnRaggedRow;
}

export function readRows(
  { path, table, remarks }: Source,
  params: Params,
  { columns: names = {}, fill = {} }: FileOptions,
  { ownPlaces = [], onRaggedRow }: RowOptions = {},
): { rows: CsvRow[]; layout: Layout } {
  const units = table.rows.length > 0 && isUnitsRow(table.rows[0]) ? table.rows.shift() : undefined;
  const columnIndices = readHeader(table, {
    source: path,
    names,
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
