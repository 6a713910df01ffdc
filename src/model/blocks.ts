// Gains that depend on both links of a pair.
import { InputError, quote } from "./errors";
import type { Link, Network, PairGain } from "./links";

/**
 * A secondary as it is on the block of one primary, which is how a pair rule sees it.
 * @param secondary A link of a network.
 * @param primaryIndex The primary's index in that network.
 * @returns The link with that primary's gains from `byPrimary` as its own; the link itself if it has no `byPrimary`.
 * @throws InputError if there is no such primary.
 * @example solvePair(primaries[2], onBlock(secondaries[0], 2), params)
 */
export function onBlock<L extends Link>(secondary: L, primaryIndex: number): L {
  const { byPrimary } = secondary;
  if (!byPrimary) return secondary;
  // In Node 20, a spread with further fields takes twenty times as long.
  const link: { -readonly [Name in keyof Link]: Link[Name] } = Object.assign({}, secondary);
  const { gainDb, toPrimaryDb, fromPrimaryDb, betweenTransmittersDb, betweenReceiversDb } = byPrimary;
  link.byPrimary = undefined;
  if (gainDb) link.gainDb = gainAt(gainDb, primaryIndex);
  if (toPrimaryDb) link.toPrimaryDb = gainAt(toPrimaryDb, primaryIndex);
  if (fromPrimaryDb) link.fromPrimaryDb = gainAt(fromPrimaryDb, primaryIndex);
  if (betweenTransmittersDb) link.betweenTransmittersDb = gainAt(betweenTransmittersDb, primaryIndex);
  if (betweenReceiversDb) link.betweenReceiversDb = gainAt(betweenReceiversDb, primaryIndex);
  return link as L;
}

/** `onBlock` without the link's other fields, such as its position, which take several times as long to copy. */
export function gainsOnBlock(secondary: Link, primaryIndex: number): Link {
  const { byPrimary, id, qos, weight } = secondary;
  if (!byPrimary) return secondary;
  return {
    id,
    gainDb: byPrimary.gainDb?.[primaryIndex] ?? secondary.gainDb,
    qos,
    weight,
    toPrimaryDb: byPrimary.toPrimaryDb?.[primaryIndex] ?? secondary.toPrimaryDb,
    fromPrimaryDb: byPrimary.fromPrimaryDb?.[primaryIndex] ?? secondary.fromPrimaryDb,
    betweenTransmittersDb: byPrimary.betweenTransmittersDb?.[primaryIndex] ?? secondary.betweenTransmittersDb,
    betweenReceiversDb: byPrimary.betweenReceiversDb?.[primaryIndex] ?? secondary.betweenReceiversDb,
  };
}

/** `gains[name]`. V8 reads a field by its written name several times faster. */
export function gainNamed<Value>(
  gains: { readonly [Name in PairGain]?: Value },
  name: PairGain,
): Value | undefined {
  if (name === "toPrimaryDb") return gains.toPrimaryDb;
  if (name === "fromPrimaryDb") return gains.fromPrimaryDb;
  if (name === "betweenTransmittersDb") return gains.betweenTransmittersDb;
  return name === "gainDb" ? gains.gainDb : gains.betweenReceiversDb;
}

function gainAt(gainsDb: ArrayLike<number>, primaryIndex: number): number {
  const gainDb = gainsDb[primaryIndex];
  if (gainDb === undefined)
    throw new InputError(`byPrimary has no gain for primaryIndex = ${quote(primaryIndex)}.`);
  return gainDb;
}

/** Whether some secondary's own gain depends on its block. */
export function hasBlockGains({ secondaries }: Network): boolean {
  for (let n = 0; n < secondaries.length; n++) if (secondaries[n].byPrimary?.gainDb) return true;
  return false;
}

/** The secondary for a network of just these primaries. */
export function forPrimaries(secondary: Link, primaryIndices: readonly number[]): Link {
  if (!secondary.byPrimary) return secondary;
  const lists = Object.entries(secondary.byPrimary).map(([name, list]) => [
    name,
    list && primaryIndices.map((m) => list[m]),
  ]);
  return { ...secondary, byPrimary: Object.fromEntries(lists) };
}

/** One gain for each of `count` primaries. For a short list, `fill` takes several times as long. */
export function repeated(gainDb: number, count: number): number[] {
  const gainsDb = new Array<number>(count);
  for (let m = 0; m < count; m++) gainsDb[m] = gainDb;
  return gainsDb;
}
