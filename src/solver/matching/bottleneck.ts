// The matching for an objective in which the worst link counts.
import { cheapestPairs, minCostMatching, type CostTable, type IndexPair } from "./dense";

/** The first of ascending `limits` that `suffices`. The last one must. */
export function leastSufficient(limits: Float64Array, suffices: (limit: number) => boolean): number {
  let [low, high] = [0, limits.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (suffices(limits[middle])) high = middle;
    else low = middle + 1;
  }
  return limits[low];
}

/**
 * The most pairs up to `pairsWanted`, then the least costly worst pair or lone primary, then the least total cost of
 * the pairs. `aloneCosts[m]` counts if primary m is unmatched, and is −Infinity for a primary that is then silent.
 */
export function bottleneckMatching(
  table: CostTable,
  aloneCosts: readonly number[],
  pairsWanted: number = Infinity,
): IndexPair[] {
  const { primaryCount, secondaryCount } = table;
  const costs = Float64Array.from({ length: primaryCount * secondaryCount }, (_, at) =>
    table.cost(at % primaryCount, Math.floor(at / primaryCount)),
  );
  const within = (limit: number, price: (cost: number, m: number) => number): CostTable => ({
    primaryCount,
    secondaryCount,
    cost: (m, n) => (costs[n * primaryCount + m] <= limit ? price(costs[n * primaryCount + m], m) : Infinity),
  });
  const count = Math.min(pairsWanted, minCostMatching(within(Number.MAX_VALUE, () => 0)).length);
  if (count === 0) return [];

  const limits = Float64Array.from([...costs, ...aloneCosts])
    .filter(Number.isFinite)
    .sort();
  const limit = leastSufficient(limits, (tried) => {
    const mustPair = (m: number): boolean => aloneCosts[m] > tried;
    const pairs = cheapestPairs(
      within(tried, (_, m) => (mustPair(m) ? -1 : 0)),
      count,
    );
    const mustCount = aloneCosts.filter((_, m) => mustPair(m)).length;
    return pairs.length === count && pairs.filter(([m]) => mustPair(m)).length === mustCount;
  });
  // A primary that would be the worst link alone earns more for a partner than any other saving can be.
  const bonus = 2 * count * (limit - limits[0]) + Math.abs(limit) || 1;
  return cheapestPairs(
    within(limit, (cost, m) => (aloneCosts[m] > limit ? cost - bonus : cost)),
    count,
  );
}
