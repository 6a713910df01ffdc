// Matchings that papers compare with. Ties go to the lower index.
import { leastSufficient } from "./bottleneck";
import { minCostMatching, UNMATCHED, type CostTable, type IndexPair } from "./dense";

const indices = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** The cheapest pair first, then the cheapest of the links that are left, and so on. */
export function cheapestFirst(table: CostTable): IndexPair[] {
  const { primaryCount, secondaryCount } = table;
  const costs = new Float64Array(primaryCount * secondaryCount);
  const order: number[] = [];
  for (let m = 0, at = 0; m < primaryCount; m++)
    for (let n = 0; n < secondaryCount; n++, at++)
      if ((costs[at] = table.cost(m, n)) < Infinity) order.push(at);
  order.sort((a, b) => costs[a] - costs[b]);
  const taken = new Uint8Array(primaryCount + secondaryCount);
  const pairs: IndexPair[] = [];
  for (const at of order) {
    const [m, n] = [Math.floor(at / secondaryCount), at % secondaryCount];
    if (taken[m] || taken[primaryCount + n]) continue;
    taken[m] = taken[primaryCount + n] = 1;
    pairs.push([m, n]);
  }
  return pairs;
}

/** Gale–Shapley, with the primaries proposing. Each side prefers a lower cost in its own table to a higher one. */
export function deferredAcceptance(ofPrimary: CostTable, ofSecondary: CostTable): IndexPair[] {
  const { primaryCount, secondaryCount } = ofPrimary;
  // The best comes last, to be popped.
  const wishes = indices(primaryCount).map((m) => {
    const costs = indices(secondaryCount).map((n) => ofPrimary.cost(m, n));
    return indices(secondaryCount)
      .filter((n) => costs[n] < Infinity)
      .sort((a, b) => costs[b] - costs[a] || b - a);
  });
  const held = new Array<number>(secondaryCount).fill(UNMATCHED);
  const free = indices(primaryCount);
  for (let m = free.pop(); m !== undefined; m = free.pop()) {
    const n = wishes[m].pop();
    if (n === undefined) continue;
    const rival = held[n];
    const wins =
      rival === UNMATCHED || (ofSecondary.cost(m, n) - ofSecondary.cost(rival, n) || m - rival) < 0;
    if (wins) held[n] = m;
    if (rival !== UNMATCHED) free.push(wins ? rival : m);
  }
  return held.flatMap((m, n): IndexPair[] => (m === UNMATCHED ? [] : [[m, n]]));
}

/** The least cost that the costliest pair can have in a matching with the most pairs. */
export function bottleneck(table: CostTable): number {
  const { primaryCount, secondaryCount } = table;
  const pairsUpTo = (limit: number): number =>
    minCostMatching({
      primaryCount,
      secondaryCount,
      cost: (m, n) => (table.cost(m, n) <= limit ? 0 : Infinity),
    }).length;
  const costs = Float64Array.from({ length: primaryCount * secondaryCount }, (_, at) =>
    table.cost(at % primaryCount, Math.floor(at / primaryCount)),
  )
    .filter(Number.isFinite)
    .sort();
  if (costs.length === 0) return -Infinity;
  const most = pairsUpTo(costs[costs.length - 1]);
  return leastSufficient(costs, (limit) => pairsUpTo(limit) === most);
}
