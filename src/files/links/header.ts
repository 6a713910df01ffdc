import { InputError, quote } from "../../model/errors";
import type { CsvRow, CsvTable } from "../csv-table";
import { CHANNEL_COLUMNS } from "./channel";
import {
  columnForHeader,
  COLUMNS,
  hintFor,
  plain,
  stemAndUnit,
  unitName,
  parseUnit,
  unitOfColumn,
  type LinkColumn,
  type Places,
} from "./columns";
import { asWarning, type Remarks } from "./remarks";

/** The user's word on which header is which column: its name or its number from 1, as in "3"; those in several files; or "" for none. */
export type ColumnNames = Partial<Record<LinkColumn, string | readonly string[]>>;

export const NEEDED =
  "A link file needs a role, and a channel such as gain_db, path_loss_db, gain, rx_power_dbm, distance_m, distance_km or positions.";

/** Refuses an option that is not an object keyed by columns. */
export function checkColumns(option: string, given: object, isOwnColumn?: (name: string) => boolean): void {
  if (typeof given !== "object" || given === null || Array.isArray(given))
    throw new InputError(`${option} = ${quote(given)} must be an object with a column as each key.`);
  const unknown = Object.keys(given).find(
    (name) => !COLUMNS.includes(name as LinkColumn) && !isOwnColumn?.(name),
  );
  // The nearest name may be in another unit, so all are listed.
  if (unknown !== undefined)
    throw new InputError(
      `${option}: there is no column ${quote(unknown)}. Ours comes first, and is one of ${COLUMNS.join(", ")}.`,
    );
}

/** A column's name, and what the user calls it in the file. */
export type NamedColumn = readonly [column: string, name: string];

export function listColumnNames(names: ColumnNames): NamedColumn[] {
  return (Object.keys(names) as LinkColumn[]).flatMap((column) =>
    [names[column] ?? []].flat().map((name): NamedColumn => [column, String(name)]),
  );
}

/** The number in a name such as "3" or "#3". */
export const columnNumber = (name: string): number | undefined =>
  /^#?-?\d+$/.test(name) ? Number(name.replace("#", "")) : undefined;

/** The index of the header that the user calls `name`, or −1. "#3" is the third column, unless that is a header. */
export function findHeaderIndex(name: string, headers: readonly string[]): number {
  if (name === "" || headers.includes(name)) return name === "" ? -1 : headers.indexOf(name);
  const number = columnNumber(name);
  if (number !== undefined && !/^\d/.test(name)) return name.startsWith("#") ? number - 1 : -1;
  return headers.findIndex((header) => plain(header) !== "" && plain(header) === plain(name));
}

/** Refuses a name that is the header of none of the files. */
export function checkNamesFound(
  named: readonly NamedColumn[],
  source: string,
  tables: readonly CsvTable[],
): void {
  const headers = tables.flatMap(({ header }) => header.cells);
  const [column, name] =
    named.find(
      ([, each]) => each !== "" && columnNumber(each) === undefined && findHeaderIndex(each, headers) < 0,
    ) ?? [];
  if (name === undefined) return;
  throw new InputError(
    `${source}: ${column} is to be the column ${quote(name)}, but there is none. ${tables.map(describeColumns).join(" ")}`,
  );
}

const LISTED_COLUMNS = 40;

/** The headers, or else the first row's cells by number. */
export function describeColumns({ header, rows, isHeaderless }: CsvTable): string {
  const items = isHeaderless
    ? rows[0].cells.map((cell, i) => `${quote(cell)} in column ${i + 1}`)
    : header.cells.filter(Boolean).map(quote);
  const list = `${items.slice(0, LISTED_COLUMNS).join(", ")}${items.length > LISTED_COLUMNS ? ", …" : ""}`;
  return isHeaderless
    ? `The file has no header row: line ${header.line} has ${list}.`
    : `The headers are ${list}.`;
}

/** The refusal of a file without a header row, in which the user has not numbered the columns that are needed. */
export function numbersNeeded(source: string, table: CsvTable, lacking: string): InputError {
  const lines = [
    `${source}: ${lacking}. ${describeColumns(table)}`,
    "Give each column by its number, under a name that states its unit, as in --column distance_km=2 --column path_loss_db=3.",
    `The names are ${COLUMNS.join(", ")}.`,
  ];
  return new InputError(lines.join("\n  "));
}

/** A row below the header that holds units and no value. */
export function isUnitsRow({ cells }: CsvRow): boolean {
  // "s" alone is a role.
  const named = cells.filter((cell) => parseUnit(cell) && plain(cell) !== "s");
  const hasUnits = named.length > 0 || cells.every((cell) => /^[([]?-?[)\]]?$/.test(cell));
  return hasUnits && cells.every((cell) => !/\d/.test(cell) || /^[([]?1[)\]]?$/.test(cell));
}

/** The cells of the row of units, if the table has one. */
export const unitCells = ({ rows }: CsvTable): string[] =>
  rows.length > 0 && isUnitsRow(rows[0]) ? rows[0].cells : [];

export interface HeaderOptions {
  readonly source: string;
  readonly names: readonly NamedColumn[];
  /** The columns that get their value from elsewhere. */
  readonly filled: readonly string[];
  /** The indices of columns that the caller reads itself. */
  readonly ownPlaces: readonly number[];
  readonly units?: CsvRow;
  readonly remarks: Remarks;
}

/** Finds the columns, by the user's names first, and checks their units. */
export function readHeader(
  table: CsvTable,
  { source, names, filled, ownPlaces, units, remarks }: HeaderOptions,
): Places {
  const { cells, line } = table.header;
  const refuse = (at: number, place: number, cause: string): never => {
    throw new InputError(`${source}, line ${at}, column ${place + 1} (${cells[place]}): ${cause}.`);
  };
  const columnIndices: Places = {};
  const claim = (column: LinkColumn, place: number): void => {
    if (column in columnIndices) refuse(line, place, `column ${columnIndices[column]! + 1} is ${column} too`);
    columnIndices[column] = place;
  };
  const settled = new Set<LinkColumn>();
  for (const [column, name] of names as readonly [LinkColumn, string][]) {
    const place = findHeaderIndex(name, cells);
    if (place >= 0 || name === "") settled.add(column);
    if (place < 0 || columnIndices[column] === place) continue;
    if (!name.startsWith("#") && cells.lastIndexOf(cells[place]) > place)
      refuse(line, cells.lastIndexOf(cells[place]), `column ${place + 1} has this header too`);
    if (Object.values(columnIndices).includes(place))
      refuse(line, place, `it is named as ${column} and as another column`);
    claim(column, place);
    const unit = stemAndUnit(cells[place]).unit ?? parseUnit(cells[place]);
    if (unit && unitOfColumn(column) && unit !== unitOfColumn(column))
      remarks.note(
        asWarning(
          `The column ${quote(cells[place])} is read as ${column}, although its header says ${unitName(unit)}.`,
        ),
      );
  }

  const named = new Set([...Object.values(columnIndices), ...ownPlaces]);
  const ignored: string[] = [];
  cells.forEach((cell, place) => {
    if (named.has(place)) return;
    const unit = parseUnit(units?.cells[place] ?? "");
    const column = columnForHeader(cell + (unit ?? "")) ?? columnForHeader(cell);
    if (column && !settled.has(column)) claim(column, place);
    else if (cell) ignored.push(cell);
  });
  for (const [column, place] of Object.entries(columnIndices) as [LinkColumn, number][]) {
    const [text, wanted] = [units?.cells[place] ?? "", unitOfColumn(column)];
    if (wanted && /[\p{L}°%]/u.test(text) && !/^(na|none)$/.test(plain(text)) && parseUnit(text) !== wanted)
      refuse(
        units!.line,
        place,
        `its unit is ${quote(text)}, but ${column} is read ${wanted === "linear" ? "as" : "in"} ${unitName(wanted)}`,
      );
  }

  const absent = COLUMNS.filter((column) => !(column in columnIndices) && !settled.has(column));
  const hints = ignored.map((cell) => hintFor(cell, absent));
  const has = (column: string): boolean => column in columnIndices || filled.includes(column);
  const lacking = [...(has("role") ? [] : ["role"]), ...(CHANNEL_COLUMNS.some(has) ? [] : ["channel"])];
  if (lacking.length === 0) {
    ignored.forEach((cell, i) =>
      remarks.note(`The column ${table.isHeaderless ? cell : quote(cell)} is ignored. ${hints[i]}`.trim()),
    );
    return columnIndices;
  }
  if (table.isHeaderless)
    throw numbersNeeded(source, table, `no column is named as the ${lacking.join(" or the ")}`);
  const lines = [
    `${source}, line ${line}: the header has no ${lacking.join(" and no ")} column. ${describeColumns(table)}`,
    has("role")
      ? ""
      : "Name the roles' column with --column role=HEADER, or give a file for each side with --primaries and --secondaries.",
    lacking.includes("channel")
      ? `${NEEDED} Say which header is which, as in --column path_loss_db=HEADER.`
      : "",
    ...ignored.map((cell, i) => hints[i] && `${quote(cell)}: ${hints[i]}`),
  ];
  throw new InputError(lines.filter(Boolean).join("\n  "));
}
