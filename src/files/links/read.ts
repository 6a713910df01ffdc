import { join } from "node:path";
import type { DropOptions } from "../../channel/drop";
import { noneExtrapolated, rangeWarnings, type Extrapolated } from "../../channel/ranges";
import { InputError, quote, unknownOptions } from "../../model/errors";
import { linkId, type Link, type Network, type Role } from "../../model/links";
import type { CheckedParams, Params } from "../../model/parameters";
import { checkParams } from "../../problem/check-params";
import { parameters } from "../../problem/presets";
import { problemOf } from "../../problem/problem";
import { isMissing } from "../numbers";
import { PACKAGE_ROOT } from "../package";
import { gainReader } from "./channel";
import { readCrossGains, type Located } from "./cross";
import { readEnds } from "./lengths";
import { aboutFile, asWarning } from "./remarks";
import { LinkRow } from "./row";
import { openAll, readRows, type FileOptions, type Source } from "./source";

type FileLink = Link & { readonly id: string };

/** A network from a file. */
export interface LinkFile extends Network {
  readonly primaries: FileLink[];
  readonly secondaries: FileLink[];
  /** What was ignored or assumed. A note that doubts the numbers starts with "Warning: ". */
  readonly notes: string[];
}

/** How to read a link file that has its own ways. */
export interface ReadLinksOptions extends DropOptions, FileOptions {
  /** For modes with cross gains: a file with the columns from, to and gain_db. What it leaves out comes from the positions. */
  readonly crossFile?: string;
}

/** A small link file that ships with the package. */
export const EXAMPLE_LINK_FILE: string = join(PACKAGE_ROOT, "data", "example-links.csv");

type Sides = Record<Role, FileLink[]>;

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
  const checked = checkParams(params);
  if (checked.fadingAcrossBlocks === "independent")
    throw new InputError(
      "fadingAcrossBlocks = independent does not go with a link file, which has one gain for each link and no fading.",
    );
  const paths = listPaths(files);
  const sources = openAll(paths, options);
  const sides: Sides = { primary: [], secondary: [] };
  const located: Record<Role, Located[]> = { primary: [], secondary: [] };
  const extrapolated = noneExtrapolated();
  const notes = sources.flatMap((source, i) => {
    const side = paths.length > 1 ? (["primary", "secondary"] as const)[i] : undefined;
    addLinks(source, side, checked, options, { sides, located, extrapolated });
    return side ? source.remarks.list().map((note) => aboutFile(source.path, note)) : source.remarks.list();
  });
  notes.push(
    ...unknownOptions("readLinks", options, ["columns", "fill", "encoding", "pathLossDb", "crossFile"]).map(
      asWarning,
    ),
  );
  if (sources.length > 1 && shareIds(sides)) {
    sides.primary = sides.primary.map((link) => ({ ...link, id: `PL:${link.id}` }));
    sides.secondary = sides.secondary.map((link) => ({ ...link, id: `SL:${link.id}` }));
    notes.push('The two files share ids, so each id gets "PL:" or "SL:" in front.');
  }
  if (problemOf(checked).crossGains.length > 0) {
    const { gains, notes: ofCross } = readCrossGains(sides, located, checked, options, extrapolated);
    sides.secondary = sides.secondary.map((link, n) => ({
      ...link,
      byPrimary: Object.fromEntries(problemOf(checked).crossGains.map((name) => [name, gains[name][n]])),
    }));
    notes.push(...ofCross);
  } else if (options.crossFile)
    notes.push(
      asWarning(
        `${options.crossFile} is not read: cross gains count only in a mode that has such paths, as under sharing = underlay.`,
      ),
    );
  notes.push(...rangeWarnings(extrapolated).map(asWarning));
  return { primaries: sides.primary, secondaries: sides.secondary, notes };
}

function listPaths(files: Parameters<typeof readLinks>[0]): string[] {
  if (typeof files !== "object" || files instanceof URL || Buffer.isBuffer(files)) return [files as string];
  if (!files?.primaries || !files.secondaries)
    throw new InputError(`${quote(files)} must name a file for the primaries and one for the secondaries.`);
  return [files.primaries, files.secondaries];
}

/** `side` is set if the file holds one side. */
function addLinks(
  source: Source,
  side: Role | undefined,
  params: CheckedParams,
  options: ReadLinksOptions,
  {
    sides,
    located,
    extrapolated,
  }: { sides: Sides; located: Record<Role, Located[]>; extrapolated: Extrapolated },
): void {
  const { rows, layout } = readRows(source, params, { ...options.fill, ...(side && { role: side }) });
  const gainDbOf = gainReader(layout, params, options.pathLossDb, extrapolated);
  // One NA may be a name, but a second one is a missing id.
  const blanks = rows
    .map(({ cells }) => cells[layout.columnIndices.id ?? -1])
    .filter((id) => id && isMissing(id));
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
    if (problemOf(params).crossGains.length > 0)
      located[role].push({ ends: readEnds(row, role), where: `${source.path}, line ${csvRow.line}` });
  }
}

function shareIds({ primary, secondary }: Sides): boolean {
  const ids = new Set(primary.map(({ id }) => id));
  return secondary.some(({ id }) => ids.has(id));
}
