import { InputError } from "../../../model/errors";
import { LIMITS } from "../../../model/limits";
import type { Link, Network } from "../../../model/links";
import { NO_LEVEL } from "../../pair/channel";
import { SCATTERED, type LinkTables } from "../../pair/link-tables";
import { bestLevel } from "../../pair/ties";
import type { IndexPair } from "../dense";
import { balance } from "./balance";

/**
 * Prices that prove a matching optimal (docs/performance.md). No matching with as many pairs costs less than
 * Σ over primaries of min(cost + price) + Σ over secondaries of min(cost − price)
 * − unmatched primaries × their price + unmatched secondaries × theirs,
 * where a link's minimum is over the levels of θ and being unmatched, at its cost alone or 0. The matching found costs just that.
 */
export interface Certificate {
  /** In the unit of the costs: that of the objective, whose values are negative costs if it is maximised. */
  readonly levelPrices: number[];
  readonly unmatchedPrimaryPrice: number;
  readonly unmatchedSecondaryPrice: number;
}

export interface FlowMatching {
  readonly pairs: IndexPair[];
  readonly certificate: Certificate;
  /** The best level of θ for a pair, or NO_LEVEL. */
  level(primary: number, secondary: number): number;
}

/** Each stage starts from the prices of one with this many times fewer links. */
const GROWTH = 4;
const FIRST_STAGE_LINKS = 64;

/**
 * The most pairs up to `pairsWanted`, then the least cost, as a min-cost flow primary → level of θ → secondary. A
 * pair's cost is the sum of two terms at a shared level, so any primary and secondary on one level make a pair: there
 * is no M × N matrix, and time and memory grow with M + N. Undefined if some link's feasible levels are scattered.
 */
export function flowMatching(
  { primaries, secondaries }: Network,
  tables: LinkTables,
  aloneCost: (primary: Link) => number,
  pairsWanted: number = Infinity,
): FlowMatching | undefined {
  const levels = tables.radio.thetas.length;
  const nodes = levels + 2;
  const primaryCount = primaries.length;
  const count = primaryCount + secondaries.length;
  if (count * levels > LIMITS.tableEntries) {
    throw new InputError(
      `${count} links × ${levels} levels of θ are too many: the limit is ${LIMITS.tableEntries}. Raise thetaStep.`,
    );
  }
  const costs = new Float64Array(count * nodes);
  const feasibleLevels = new Int32Array(count);
  for (let link = 0; link < count; link++) {
    const isPrimary = link < primaryCount;
    const source = isPrimary ? primaries[link] : secondaries[link - primaryCount];
    feasibleLevels[link] = tables.writeCosts(
      source,
      isPrimary ? "primary" : "secondary",
      costs,
      link * nodes,
    );
    if (feasibleLevels[link] === SCATTERED) return undefined;
    costs[link * nodes + (isPrimary ? levels + 1 : levels)] = Infinity; // The other side's node.
    if (isPrimary) costs[link * nodes + levels] = aloneCost(source);
  }

  const table = { costs, nodes, primaryCount };
  const prices = new Float64Array(nodes);
  const solveStage = (stride: number): ReturnType<typeof balance> => {
    if (count / stride > FIRST_STAGE_LINKS) solveStage(stride * GROWTH);
    const links = sample(primaryCount, secondaries.length, stride);
    const possible = mostPairs(links, feasibleLevels, primaryCount, levels);
    return balance(table, links, Math.min(possible, Math.round(pairsWanted / stride)), prices);
  };
  const placement = solveStage(1);

  const pairs: IndexPair[] = [];
  for (let level = 0; level < levels; level++) {
    const partners = placement.linksAt(level, true);
    placement.linksAt(level, false).forEach((link, i) => pairs.push([partners[i], link - primaryCount]));
  }
  return {
    pairs,
    certificate: {
      levelPrices: [...prices.subarray(0, levels)],
      unmatchedPrimaryPrice: prices[levels],
      unmatchedSecondaryPrice: prices[levels + 1],
    },
    level(m, n) {
      const a = m * nodes;
      const b = (primaryCount + n) * nodes;
      let least = Infinity;
      for (let k = 0; k < levels; k++)
        if (costs[a + k] + costs[b + k] < least) least = costs[a + k] + costs[b + k];
      return least === Infinity ? NO_LEVEL : bestLevel(costs, a, b, 0, levels - 1, least);
    },
  };
}

/** One link in `stride` of each side, with the sides interleaved so that ties can balance as they are placed. */
function sample(primaryCount: number, secondaryCount: number, stride: number): Int32Array {
  const primaries = Math.ceil(primaryCount / stride);
  const secondaries = Math.ceil(secondaryCount / stride);
  // An irregular offset, so that a file whose rows repeat in a cycle is still sampled fairly.
  const pick = (i: number, count: number): number =>
    Math.min(count - 1, i * stride + Math.floor(((i * Math.SQRT2) % 1) * stride));
  const links = new Int32Array(primaries + secondaries);
  for (let m = 0, n = 0; m + n < links.length;) {
    if (m < primaries && m * secondaries <= n * primaries) links[m + n] = pick(m++, primaryCount);
    else links[m + n] = primaryCount + pick(n++, secondaryCount);
  }
  return links;
}

/** A primary can use the levels from some level up, a secondary those up to some level, so greed is optimal. */
function mostPairs(
  links: Int32Array,
  feasibleLevels: Int32Array,
  primaryCount: number,
  levels: number,
): number {
  const starting = new Int32Array(levels);
  const ending = new Int32Array(levels);
  for (const link of links) {
    if (feasibleLevels[link] === 0) continue;
    if (link < primaryCount) starting[levels - feasibleLevels[link]]++;
    else ending[feasibleLevels[link] - 1]++;
  }
  let pairs = 0;
  for (let level = 0, started = 0; level < levels; level++) {
    started += starting[level];
    pairs = Math.min(started, pairs + ending[level]);
  }
  return pairs;
}
