import { LIMITS } from "../model/limits";
import { checkRange, type Range } from "../model/range";
import { bottleneck, cheapestFirst, deferredAcceptance } from "../solver/matching/baselines";
import { minCostMatching, type CostTable, type IndexPair } from "../solver/matching/dense";
import { checkCost, Table } from "./pair-table";
import type { Candidate, PairTable, SchemeContext } from "./scheme";

const SIZE: Range = { min: 0, max: LIMITS.densePairs, integer: true };

/** A table of the same size with other costs. */
function withCost({ primaryCount, secondaryCount }: CostTable, cost: CostTable["cost"]): CostTable {
  return { primaryCount, secondaryCount, cost };
}

/** What each pair adds to the total: a pair spares its primary the cost of sending alone. */
function netCosts(table: PairTable): CostTable["cost"] {
  const spared = Array.from({ length: table.primaryCount }, (_, m) => table.unmatchedCost(m));
  return (m, n) => table.cost(m, n) - spared[m];
}

/**
 * The most pairs, then the least total cost, or the best worst link if the objective asks for that. It is the matching of every scheme that names no other.
 * @param table What a matching was given, or the same with a cost of your own. Only the former counts what an
 * unmatched primary costs.
 * @returns The pairs, as [m, n].
 * @throws InputError for a cost that is not a number, or more than `LIMITS.densePairs` pairs.
 * @example optimalMatching({ ...table, cost: (m, n) => table.cost(m, n) ** 2 })
 */
export function optimalMatching(table: CostTable): IndexPair[] {
  if (table instanceof Table) {
    const sendsAlone = table.problem.params.unmatchedPrimary === "alone";
    return table.optimum() ?? minCostMatching(sendsAlone ? withCost(table, netCosts(table)) : table);
  }
  const pairs =
    checkRange("primaryCount", table?.primaryCount, SIZE) *
    checkRange("secondaryCount", table.secondaryCount, SIZE);
  checkRange("primaryCount × secondaryCount", pairs, SIZE);
  return minCostMatching(withCost(table, (m, n) => checkCost(table.cost(m, n), "cost", m, n)));
}

/**
 * The most pairs, drawn at random. Where all links can be matched, each such matching is equally likely.
 * @param table The pairs to choose from.
 * @param context Gives the random numbers.
 * @returns The pairs, as [m, n].
 */
export function randomMatching(table: CostTable, context: SchemeContext): IndexPair[] {
  return minCostMatching(
    withCost(table, (m, n) => (table.cost(m, n) < Infinity ? context.random() : Infinity)),
  );
}

/**
 * The cheapest pair first, then the cheapest of the links that are left. It may find fewer pairs than there can be.
 * @param table The pairs to choose from.
 * @returns The pairs, as [m, n].
 */
export function greedyMatching(table: CostTable): IndexPair[] {
  return cheapestFirst(table);
}

/**
 * Gale–Shapley, with the primaries proposing. Each link ranks its partners by its own cost in that pair:
 * its weighted power, unless another objective was asked for.
 * @param table The pairs to choose from.
 * @returns The pairs, as [m, n]. No two links would both rather be with each other.
 */
export function stableMatching(table: PairTable): IndexPair[] {
  const ranking = (ownCost: (pair: Candidate) => number): CostTable =>
    withCost(table, (m, n) => (table.cost(m, n) < Infinity ? ownCost(table.pair(m, n)!) : Infinity));
  return deferredAcceptance(
    ranking((pair) => pair.primaryCost ?? pair.primaryWspW),
    ranking((pair) => pair.secondaryCost ?? pair.secondaryWspW),
  );
}

/**
 * The most pairs, then the least costly worst pair, then the least total cost.
 * @param table The pairs to choose from.
 * @returns The pairs, as [m, n].
 */
export function minMaxMatching(table: PairTable): IndexPair[] {
  const [limit, netCost] = [bottleneck(table), netCosts(table)];
  return optimalMatching(withCost(table, (m, n) => (table.cost(m, n) <= limit ? netCost(m, n) : Infinity)));
}
