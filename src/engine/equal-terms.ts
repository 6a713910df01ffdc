import { onBlock } from "../model/blocks";
import { LIMITS } from "../model/limits";
import { checkNetwork, type Network } from "../model/links";
import type { Params } from "../model/parameters";
import { checkRange, type Range } from "../model/range";
import { PAPER } from "../problem/built-ins";
import { problemOf, type Problem } from "../problem/problem";
import { bottleneckMatching } from "../solver/matching/bottleneck";
import { cheapestPairs, type IndexPair } from "../solver/matching/dense";
import { aloneCost, aloneSolo, worstAloneCosts } from "./alone";
import { answersOf, type SearchMemo } from "./answers";
import { SummedPairs } from "./optimal-pairs";
import { exactRule, type Answers } from "./rules";
import { evaluate, PairScorer, Totals } from "./score";

const PAIRS: Range = { min: 0, max: LIMITS.linksPerSide, integer: true };

/**
 * The optimum on equal terms: the least WSP with which any choice on the grids serves this many pairs. It keeps no
 * fade margin, so no scheme that meets the QoS on the grids can spend less.
 * @param network The links, with their true gains.
 * @param params From `parameters`.
 * @param pairs How many to serve. If that is more than the grids allow, it serves the most that they do.
 * @returns The WSP in W.
 * @throws InputError for a bad link, parameter or number of pairs.
 * @example allocation.wspW / leastWspW(network, params, allocation.pairs.length)
 */
export function leastWspW(network: Network, params: Params, pairs: number): number {
  return checkedOptimum(network, problemOf(params).under(PAPER.objective), pairs).wspW;
}

/**
 * `leastWspW` for the objective of the parameters.
 * @param network The links, with their true gains.
 * @param params From `parameters`.
 * @param pairs How many to serve. If that is more than the grids allow, it serves the most that they do.
 * @returns The best value that the objective can have; null if no link sends.
 * @throws InputError for a bad link, parameter or number of pairs.
 */
export function optimumValue(network: Network, params: Params, pairs: number): number | null {
  return checkedOptimum(network, problemOf(params), pairs).objectiveValue;
}

function checkedOptimum(network: Network, problem: Problem, pairs: number): Totals {
  checkNetwork(network);
  problem.checkGains(network);
  return optimumForPairs(network, problem, checkRange("pairs", pairs, PAIRS));
}

function bestPairs(
  network: Network,
  problem: Problem,
  count: number,
  memo?: SearchMemo,
): [Answers, IndexPair[]] {
  const rules = problem.modes.map((mode) => exactRule(mode, problem));
  const answers = answersOf(network, { rules, pricer: new PairScorer(problem) }, memo);
  const { priced } = answers;
  const found = priced instanceof SummedPairs && priced.cheapest(count);
  if (found) return [answers, found];

  const sizes = { primaryCount: network.primaries.length, secondaryCount: network.secondaries.length };
  if (problem.countsWorstLink) {
    const table = { ...sizes, cost: (m: number, n: number) => priced!.cost!(m, n) };
    return [answers, bottleneckMatching(table, worstAloneCosts(network, problem), count)];
  }
  const spared = network.primaries.map((primary) => aloneCost(primary, problem));
  return [answers, cheapestPairs({ ...sizes, cost: (m, n) => priced!.cost!(m, n) - spared[m] }, count)];
}

/** The totals of the best allocation with `count` pairs, with no fade margin. */
export function optimumForPairs(
  network: Network,
  { planning: problem }: Problem,
  count: number,
  memo?: SearchMemo,
): Totals {
  const { primaries, secondaries } = network;
  const [answers, pairs] = bestPairs(network, problem, count, memo);
  const totals = new Totals().clear(problem);
  const isMatched = new Uint8Array(primaries.length);
  for (const [m, n] of pairs) {
    const secondary = onBlock(secondaries[n], m);
    totals.addPair(primaries[m], secondary, evaluate(primaries[m], secondary, answers.answer(m, n)!));
    isMatched[m] = 1;
  }
  primaries.forEach((primary, m) => {
    const solo = isMatched[m] ? undefined : aloneSolo(primary, problem);
    if (solo) totals.addAlone(primary, solo);
  });
  return totals;
}
