import { minCostMatching } from "../solver/matching";
import type { PairTable, Scheme } from "./scheme";

/**
 * The primary of each of the first `secondaryCount` secondaries, or UNMATCHED.
 * `random` is drawn from only by a scheme with random matching.
 */
export function matchPairs(
  table: PairTable,
  primaryCount: number,
  secondaryCount: number,
  scheme: Scheme,
  random: () => number,
): Int32Array {
  // Under independent random costs, every full matching is equally likely to be the cheapest.
  const costs =
    scheme.matching === "random"
      ? table.costs
          .subarray(0, primaryCount * secondaryCount)
          .map((cost) => (cost < Infinity ? random() : cost))
      : table.costs;
  return minCostMatching(costs, secondaryCount, primaryCount);
}
