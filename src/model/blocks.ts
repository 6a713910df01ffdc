// Gains that depend on both links of a pair.
import { checkPairCount, pairwiseSetting } from "./combinations";
import { InputError, quote } from "./errors";
import { linkId, type Link, type Network } from "./links";
import type { CheckedParams } from "./parameters";

/**
 * A secondary as it is on the block of one primary, which is how a pair rule sees it.
 * @param secondary A link of a network.
 * @param primaryIndex The primary's place in that network.
 * @returns The link with the values of `byPrimary` in their places; itself if it has none.
 * @throws InputError if there is no such primary.
 * @example solvePair(primaries[2], onBlock(secondaries[0], 2), params)
 */
export function onBlock<L extends Link>(secondary: L, primaryIndex: number): L {
  const { byPrimary } = secondary;
  if (!byPrimary) return secondary;
  // In Node 20, a spread with further fields takes twenty times as long.
  const link: { -readonly [Name in keyof Link]: Link[Name] } = Object.assign({}, secondary);
  const { gainDb, toPrimaryDb, fromPrimaryDb } = byPrimary;
  link.byPrimary = undefined;
  if (gainDb) link.gainDb = gainAt(gainDb, primaryIndex);
  if (toPrimaryDb) link.toPrimaryDb = gainAt(toPrimaryDb, primaryIndex);
  if (fromPrimaryDb) link.fromPrimaryDb = gainAt(fromPrimaryDb, primaryIndex);
  return link as L;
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

/** Whether a pair's cost is the sum of two terms that each depend on one link and θ. */
export function isSeparable(network: Network, params: CheckedParams): boolean {
  return params.sharing === "overlay" && !hasBlockGains(network);
}

/** Refuses a network that lacks gains which the parameters need. */
export function checkPairGains({ primaries, secondaries }: Network, params: CheckedParams): void {
  const setting = pairwiseSetting(params);
  if (!setting) return;
  checkPairCount(primaries.length, secondaries.length, setting);
  secondaries.forEach((link, n) => {
    const refuse = (needs: string): never => {
      throw new InputError(
        `${needs}, and link ${quote(linkId(link, "secondary", n))} has none. drop gives them under these parameters.`,
      );
    };
    for (const field of ["toPrimaryDb", "fromPrimaryDb"] as const)
      if (params.sharing !== "overlay" && link[field] === undefined && !link.byPrimary?.[field])
        refuse(`${setting} needs cross gains in ${field} or byPrimary.${field}`);
    if (params.fadingAcrossBlocks === "independent" && !link.byPrimary?.gainDb)
      refuse("fadingAcrossBlocks = independent needs a gain for each block in byPrimary.gainDb");
  });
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
