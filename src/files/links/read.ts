import { join } from "node:path";
import { InputError, quote, unknownOptions } from "../../model/errors";
import { LIMITS } from "../../model/limits";
import { linkId, type Link, type Network, type Role } from "../../model/links";
import type { Params } from "../../model/parameters";
import { ownPathLossDb, pathLossDb, type PathLoss } from "../../channel/path-loss";
import { checkParams, parameters } from "../../model/presets";
import type { DropOptions } from "../../channel/drop";
import { parseTable, type CsvRow, type CsvTable } from "../csv-table";
import { decodeText } from "../encoding";
import { readBytes } from "../read";
import { decimalMarkOf, isMissing } from "../numbers";
import { PACKAGE_ROOT } from "../package";
import { linkRows, withRowNames } from "./body";
import { gainReader } from "./channel";
import { columnOf, plain, type LinkColumn } from "./columns";
import {
  checkColumns,
  checkNamesFound,
  isUnitsRow,
  namesOf,
  NEEDED,
  readHeader,
  type ColumnNames,
  type Places,
} from "./header";
import { asWarning, isWarning, Remarks, withoutLabel } from "./remarks";
import { LinkRow, type Layout } from "./row";

/** A network from a file. */
export interface LinkFile extends Network {
  readonly primaries: Required<Link>[];
  readonly secondaries: Required<Link>[];
  /** What was ignored or assumed. A note that doubts the numbers starts with "Warning: ". */
  readonly notes: string[];
}

/** How to read a link file that has its own ways. */
export interface ReadLinksOptions extends DropOptions {
  /** The header of each column that has a name of its own, as in `{ path_loss_db: "PL" }`; "" leaves a column out. */
  readonly columns?: ColumnNames;
  /** A value for each link that has none in this column, as in `{ tx_power_dbm: 23 }`. */
  readonly fill?: Partial<Record<LinkColumn, string | number>>;
  /** Such as "gbk" or "cp1251". Without one it is detected. */
  readonly encoding?: string;
}

/** A small link file that ships with the package. */
export const EXAMPLE_LINK_FILE: string = join(PACKAGE_ROOT, "data", "example-links.csv");

interface Source {
  readonly path: string;
  /** Set if the file holds one side. */
  readonly side?: Role;
  readonly table: CsvTable;
  readonly remarks: Remarks;
}

type Sides = Record<Role, Required<Link>[]>;

/**
 * Reads a network from link files (docs/files.md).
 * @param files One file with a role for each link, or a file for each side.
 * @param params Gives the default QoS and weights, and the path-loss model.
 * @param options Your own headers, values for empty cells, the encoding, and a path loss of your own.
 * @returns The links, and notes that the user should see.
 * @throws InputError with the file, line, column and cause.
 * @example const allocation = solve(readLinks("links.csv", params), params);
 * @example readLinks({ primaries: "a.csv", secondaries: "b.csv" }, params, { columns: { path_loss_db: "PL" } });
 */
export function readLinks(
  files: string | { readonly primaries: string; readonly secondaries: string },
  params: Params = parameters(),
  options: ReadLinksOptions = {},
): LinkFile {
  params = checkParams(params);
  const { columns = {}, fill = {} } = options;
  checkColumns("columns", columns);
  checkColumns("fill", fill);
  const sources = pathsOf(files).map(([path, side]) => open(path, side, options));
  checkNamesFound(
    columns,
    sources.map(({ path }) => path).join(" and "),
    sources.flatMap(({ table }) => table.header.cells),
  );

  const sides: Sides = { primary: [], secondary: [] };
  const notes = sources.flatMap((source) => {
    addLinks(source, params, options, sides);
    const named = (note: string): string =>
      isWarning(note) ? asWarning(`${source.path}: ${withoutLabel(note)}`) : `${source.path}: ${note}`;
    return source.side ? source.remarks.list().map(named) : source.remarks.list();
  });
  notes.push(
    ...unknownOptions("readLinks", options, ["columns", "fill", "encoding", "pathLossDb"]).map(asWarning),
  );
  if (sources.length > 1 && shareIds(sides)) {
    sides.primary = sides.primary.map((link) => ({ ...link, id: `PL:${link.id}` }));
    sides.secondary = sides.secondary.map((link) => ({ ...link, id: `SL:${link.id}` }));
    notes.push('The two files share ids, so each id gets "PL:" or "SL:" in front.');
  }
  return { primaries: sides.primary, secondaries: sides.secondary, notes };
}

function pathsOf(files: Parameters<typeof readLinks>[0]): [string, Role?][] {
  if (typeof files !== "object" || files instanceof URL || Buffer.isBuffer(files)) return [[files as string]];
  if (!files?.primaries || !files.secondaries)
    throw new InputError(`${quote(files)} must name a file for the primaries and one for the secondaries.`);
  return [
    [files.primaries, "primary"],
    [files.secondaries, "secondary"],
  ];
}

function open(path: string, side: Role | undefined, { columns = {}, encoding }: ReadLinksOptions): Source {
  const { text, note } = decodeText(readBytes(path), encoding);
  const named = new Set(namesOf(columns).map(([, name]) => plain(name)));
  named.delete("");
  const isHeading = (cell: string): boolean => columnOf(cell) !== undefined || named.has(plain(cell));
  const table = parseTable(text, path, isHeading, 2 * LIMITS.linksPerSide);
  if (!table) throw new InputError(`${path} is empty. ${NEEDED}`);
  const remarks = new Remarks();
  if (note) remarks.note(note);
  return { path, side, table: withRowNames(table), remarks };
}

function addLinks(
  { path, side, table, remarks }: Source,
  params: Params,
  options: ReadLinksOptions,
  sides: Sides,
): void {
  const { columns: names = {}, pathLossDb: own } = options;
  const fill = { ...options.fill, ...(side && { role: side }) };
  const units = table.rows.length > 0 && isUnitsRow(table.rows[0]) ? table.rows.shift() : undefined;
  const places = readHeader(table, { source: path, names, filled: Object.keys(fill), units, remarks });
  const rows = linkRows(table, places, path, remarks);
  if (rows.length === 0) throw new InputError(`${path} has a header but no links.`);

  const decimalMark = decimalMarkOf(numberCells(rows, places), table.delimiter);
  const layout: Layout = {
    source: path,
    headers: table.header.cells,
    places,
    fill,
    decimalMark,
    params,
    remarks,
  };
  const model: PathLoss = (distanceM, role) =>
    own ? ownPathLossDb(own, distanceM, role, params) : pathLossDb(distanceM, params);
  const gainDbOf = gainReader(layout, model);
  // One NA may be a name, but a second one is a missing id.
  const blanks = rows.map(({ cells }) => cells[places.id ?? -1]).filter((id) => id && isMissing(id));
  const lacksIds = new Set(blanks).size < blanks.length;
  const lineOfId = new Map<string, number>();
  for (const csvRow of rows) {
    const row = new LinkRow(csvRow, layout);
    const role = row.role();
    if (side && role !== side) row.refuse("role", `this is a ${role} link in the file of the other side`);
    const given = row.text("id");
    const id = given && !(lacksIds && isMissing(given)) ? given : linkId({}, role, sides[role].length);
    if (lineOfId.has(id)) row.refuse("id", `the id ${quote(id)} is a duplicate of line ${lineOfId.get(id)}`);
    lineOfId.set(id, csvRow.line);
    sides[role].push({
      id,
      gainDb: gainDbOf(row, role),
      qos: row.setting("qos", role),
      weight: row.setting("weight", role),
    });
  }
}

function shareIds({ primary, secondary }: Sides): boolean {
  const ids = new Set(primary.map(({ id }) => id));
  return secondary.some(({ id }) => ids.has(id));
}

function* numberCells(rows: CsvRow[], places: Places): Iterable<string> {
  const numeric = (Object.keys(places) as LinkColumn[]).filter(
    (column) => column !== "id" && column !== "role",
  );
  for (const { cells } of rows) for (const column of numeric) yield cells[places[column]!];
}
