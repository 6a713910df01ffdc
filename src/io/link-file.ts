import { join } from "node:path";
import { InputError, quote, suggest } from "../model/errors";
import { LIMITS } from "../model/limits";
import { linkId, type Link, type Network } from "../model/links";
import type { Params } from "../model/parameters";
import { ownPathLossDb, pathLossDb } from "../model/path-loss";
import { checkParams, parameters } from "../model/presets";
import type { DropOptions } from "../simulation/drop";
import { parseTable, type CsvTable } from "./csv-table";
import { readText } from "./files";
import { columnOf, COLUMNS, GAINS, type Column } from "./link-columns";
import { LinkRow, type Layout } from "./link-row";
import { decimalMarkOf } from "./numbers";
import { PACKAGE_ROOT } from "./package";

/** A network from a file. */
export interface LinkFile extends Network {
  readonly primaries: Required<Link>[];
  readonly secondaries: Required<Link>[];
  /** What was ignored or assumed. */
  readonly notes: string[];
}

/** A small link file that ships with the package. */
export const EXAMPLE_LINK_FILE: string = join(PACKAGE_ROOT, "data", "example-links.csv");

const NEEDED =
  "A link file needs a column role, and one of gain_db, path_loss_db, gain, distance_m or tx_x_m, tx_y_m, rx_x_m, rx_y_m.";

/**
 * Reads a link file (docs/files.md). `params` gives the default QoS and weights, and the path-loss model.
 * @example const allocation = solve(readLinks("links.csv", params), params);
 */
export function readLinks(
  path: string,
  params: Params = parameters(),
  { pathLossDb: own }: DropOptions = {},
): LinkFile {
  params = checkParams(params);
  let isGuess = false;
  const text = readText(path, () => (isGuess = true));
  const table = parseTable(text, path, (cell) => columnOf(cell) !== undefined, 2 * LIMITS.linksPerSide);
  if (!table) throw new InputError(`${path} ${text.trim() ? "has no header row" : "is empty"}. ${NEEDED}`);
  const { places, notes } = readHeader(table, path);
  if (isGuess)
    notes.push("The file is not UTF-8, so it is read as Windows-1252. If ids look wrong, save it as UTF-8.");
  if (table.rows.length === 0) throw new InputError(`${path} has a header but no links.`);

  const assumed = new Map<string, number>();
  const layout: Layout = {
    source: path,
    headers: table.header.cells,
    places,
    decimalMark: decimalMarkOf(numberCells(table, places), table.delimiter),
    params,
    pathLossDb: (distanceM, role) =>
      own ? ownPathLossDb(own, distanceM, role, params) : pathLossDb(distanceM, params),
    assume: (what) => void assumed.set(what, (assumed.get(what) ?? 0) + 1),
  };
  const sides = { primary: [] as Required<Link>[], secondary: [] as Required<Link>[] };
  const lineOfId = new Map<string, number>();
  const neededCells = Math.max(...Object.values(places)) + 1;
  const headerCells = table.header.cells.findLastIndex((cell) => cell !== "") + 1;
  for (const csvRow of table.rows) {
    const { line, cells } = csvRow;
    const filled = cells.findLastIndex((cell) => cell !== "") + 1;
    if (cells.length < neededCells || filled > headerCells) {
      const hint =
        filled > headerCells && table.delimiter === "," ? " Decimal commas need quotes or semicolons." : "";
      throw new InputError(
        `${path}, line ${line}, column ${Math.min(cells.length, headerCells) + 1}: ` +
          `the row has ${cells.length} cells, but the header has ${headerCells}.${hint}`,
      );
    }
    const row = new LinkRow(csvRow, layout);
    const role = row.role();
    const id = row.text("id") || linkId({}, role, sides[role].length);
    if (lineOfId.has(id)) row.refuse("id", `the id ${quote(id)} is a duplicate of line ${lineOfId.get(id)}`);
    lineOfId.set(id, line);
    sides[role].push({
      id,
      gainDb: row.gainDb(role),
      qos: row.setting("qos", role),
      weight: row.setting("weight", role),
    });
  }
  for (const [what, count] of assumed)
    notes.push(`${count} ${count === 1 ? "link has" : "links have"} ${what}.`);
  return { primaries: sides.primary, secondaries: sides.secondary, notes };
}

function readHeader({ header }: CsvTable, path: string): Pick<Layout, "places"> & { notes: string[] } {
  const places: Layout["places"] = {};
  const ignored: string[] = [];
  header.cells.forEach((cell, place) => {
    const column = columnOf(cell);
    if (!column) {
      if (cell) ignored.push(cell);
    } else if (places[column] !== undefined) {
      throw new InputError(
        `${path}, line ${header.line}, column ${place + 1} (${cell}): column ${places[column] + 1} is ${column} too.`,
      );
    } else places[column] = place;
  });
  const absent = COLUMNS.filter((column) => !(column in places));
  const notes = ignored.map((cell) => {
    const hint = suggest(cell, absent);
    return `The column ${quote(cell)} is ignored.${hint.startsWith("Did") ? ` ${hint}` : ""}`;
  });
  const hasChannel = [...GAINS, "tx_x_m"].some((column) => column in places);
  if (!("role" in places) || !hasChannel) {
    const missing = hasChannel ? "role" : "channel";
    throw new InputError(
      [`${path}, line ${header.line}: the header has no ${missing} column.`, NEEDED, ...notes].join(" "),
    );
  }
  return { places, notes };
}

function* numberCells({ rows }: CsvTable, places: Layout["places"]): Iterable<string> {
  const numeric = (Object.keys(places) as Column[]).filter((column) => column !== "id" && column !== "role");
  for (const { cells } of rows) for (const column of numeric) yield cells[places[column]!] ?? "";
}
