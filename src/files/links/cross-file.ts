// A file of cross gains: a row for each transmitter and receiver of different links.
import { InputError, quote, suggest } from "../../model/errors";
import type { CrossGain, Link, Role } from "../../model/links";
import type { Params } from "../../model/parameters";
import { findChannelColumns } from "./channel";
import { columnForHeader, plain } from "./columns";
import { checkSentPower, measuredGainDb, MEASUREMENTS } from "./measured";
import { LinkRow } from "./row";
import { openAll, readRows } from "./source";

/** For each secondary, a gain for each primary; NaN where there is none yet. */
export type CrossGains = Record<CrossGain, Float64Array[]>;

const NEEDED = "A file of cross gains has the columns from, to and gain_db.";
const ENDS = { from: /^(from|tx|transmitter)(id|link)?$/, to: /^(to|rx|receiver)(id|link)?$/ };

/** Writes the file's gains into `gains`, and returns its notes. `*` stands for all links of the other side. */
export function readCrossFile(
  path: string,
  sides: Record<Role, Link[]>,
  gains: CrossGains,
  params: Params,
  encoding?: string,
): string[] {
  const [source] = openAll([path], { encoding }, NEEDED);
  const { header } = source.table;
  const columnIndices = Object.entries(ENDS).map(([name, spelling]) => {
    const place = header.cells.findIndex((cell) => spelling.test(plain(cell)));
    if (place < 0)
      throw new InputError(`${path}, line ${header.line}: the header has no column ${name}. ${NEEDED}`);
    return place;
  });
  // The reader of link files takes the rest. To it, "from" is the id.
  if (!header.cells.some((cell) => MEASUREMENTS.some(({ column }) => column === columnForHeader(cell))))
    throw new InputError(`${path}, line ${header.line}: the header has no gain. ${NEEDED}`);
  const { rows, layout } = readRows(
    { ...source, columns: [["id", header.cells[columnIndices[0]]]] },
    params,
    { role: "primary" },
  );
  const { measurements } = findChannelColumns(layout);

  const links = new Map(
    (["primary", "secondary"] as const).flatMap((role) =>
      sides[role].map(({ id }, index) => [id!, { role, index }] as const),
    ),
  );
  const lineOf = new Map<string, number>();
  const given = rows.map((csvRow) => {
    const refuse = (cause: string): never => {
      throw new InputError(`${path}, line ${csvRow.line}: ${cause}`);
    };
    const ids = columnIndices.map((place) => csvRow.cells[place] ?? "");
    const [from, to] = ids.map((id) =>
      id === "*"
        ? undefined
        : (links.get(id) ??
          refuse(`no link has the id ${quote(id)}. ${suggest(id, [...links.keys()].slice(0, 50))}`)),
    );
    if (from?.role === to?.role)
      refuse(`${quote(ids[0])} and ${quote(ids[1])} must be a primary and a secondary.`);
    const key = JSON.stringify(ids);
    if (lineOf.has(key))
      refuse(`the gain from ${quote(ids[0])} to ${quote(ids[1])} is on line ${lineOf.get(key)} too.`);
    lineOf.set(key, csvRow.line);
    const row = new LinkRow(csvRow, layout);
    const gainDb = measuredGainDb(row, measurements);
    if (gainDb === undefined) checkSentPower(row);
    const isOutward = from ? from.role === "secondary" : to!.role === "primary";
    const [secondary, primary] = isOutward ? [from, to] : [to, from];
    return {
      lists: isOutward ? gains.toPrimaryDb : gains.fromPrimaryDb,
      n: secondary?.index,
      m: primary?.index,
      gainDb: gainDb ?? refuse("the gain is missing; for no interference, write a gain of -inf dB."),
      rank: +Boolean(from) * 2 + +Boolean(to),
    };
  });
  // A row that names both links wins over one that names the transmitter, and that over one that names the receiver.
  for (const { lists, n, m, gainDb } of given.sort((a, b) => a.rank - b.rank))
    for (const list of n === undefined ? lists : [lists[n]])
      list.fill(gainDb, m ?? 0, m === undefined ? undefined : m + 1);
  return source.remarks
    .list()
    .filter((note) => !note.startsWith(`The column ${quote(header.cells[columnIndices[1]])}`));
}
