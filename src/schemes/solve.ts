import { TRIAL } from "../channel/drop";
import { knownNetwork } from "../channel/observe";
import { countExtrapolated, rangeWarnings } from "../channel/ranges";
import { NO_PAIR_RULE, startScheme } from "../compat/scheme-rules";
import { allocationOf } from "../engine/allocation";
import { answerFor, answersOf } from "../engine/answers";
import { allocatorOf } from "../engine/batch/allocator";
import { decideNow } from "../engine/batch/ask";
import { AnswerReview } from "../engine/batch/review";
import type { SchemeRun } from "../engine/context";
import { decide } from "../engine/decide";
import { reviewPairMargin } from "../engine/margin";
import { Table } from "../engine/pair-table";
import { explainPair, separableTables } from "../engine/reasons";
import type { FullScore, SolvedAllocation } from "../engine/results";
import type { MatchingMethod, PairTable, Scheme, SchemeContext } from "../engine/scheme";
import { scorePair } from "../engine/score";
import { InputError, quote, unknownOptions } from "../model/errors";
import { checkLink, checkNetwork, type Link, type Network } from "../model/links";
import type { Needs } from "../model/needless";
import type { CheckedParams, Params } from "../model/parameters";
import { checkRange, inRange } from "../model/range";
import { checkParams } from "../problem/check-params";
import { parameters, withSchemeParameters } from "../problem/presets";
import { problemOf, type Problem } from "../problem/problem";
import { checkScheme } from "./define";
import { needlessInRun } from "./needless";
import { newtonExact } from "./rules/newton-exact";

/** What `solve` takes beside its network. */
export interface SolveOptions {
  /** Forces a matching, to compare the two. Without it the size decides. */
  readonly method?: MatchingMethod;
  /** The trial whose random numbers the scheme gets. The default is that of a drop, and 0 for a copy of one or any other network. */
  readonly trial?: number;
}

const OF_ESTIMATE = [
  "a sweep, or knowledge = estimated. Otherwise the gains that are given count as the estimate",
  (params: CheckedParams) => params.knowledge !== "" || problemOf(params).knowledge.length > 1,
] as const;
const NEEDS_OF_SOLVE: Needs = { estimationError: OF_ESTIMATE, dopplerHz: OF_ESTIMATE };

/** Checks all the arguments, readies the scheme for this network, and gives the network as the scheme sees it. */
function prepare(
  network: Network,
  params: Params,
  scheme: Scheme,
  options: SolveOptions,
): { run: SchemeRun; known: Network } {
  const { method } = options;
  const ofScheme = checkScheme(scheme);
  const checked = withSchemeParameters(checkParams(params), [scheme]);
  const problem = problemOf(checked);
  if (method !== undefined && method !== "dense" && method !== "flow") {
    throw new InputError(`method = ${quote(method)} must be "dense" or "flow".`);
  }
  checkNetwork(network);
  problem.checkGains(network);
  if (method === "flow" && (!separableTables(network, problem) || problem.countsWorstLink))
    throw new InputError(
      "The flow matching needs costs that separate: one mode with perLink, an objective that sums, and one gain for all blocks.",
    );
  const warnings = new Set([
    ...ofScheme,
    ...unknownOptions("solve", options, ["method", "trial"]),
    ...needlessInRun(checked, [scheme], NEEDS_OF_SOLVE),
    ...rangeWarnings(countExtrapolated(network)),
  ]);
  const own = (value: unknown): number => (value !== undefined && inRange(value, TRIAL) ? value : 0);
  const trial = options.trial === undefined ? own(network.trial) : checkRange("trial", options.trial, TRIAL);
  const frame = own(network.frame);
  const run = startScheme(scheme, checked, warnings).start(trial, frame);
  return { run, known: seenBySchemes(network, problem, trial, frame) };
}

/**
 * The gains given are the true ones if the parameter `knowledge` is set. Otherwise they are the base station's estimate,
 * and only the steps after the estimate apply.
 */
function seenBySchemes(network: Network, problem: Problem, trial: number, frame: number): Network {
  const firstStep = problem.params.knowledge ? 0 : 1;
  return firstStep < problem.knowledge.length
    ? knownNetwork(network, problem, trial, frame, firstStep)
    : network;
}

/**
 * Eq. (6) for one network: as many feasible pairs as possible, then the best objective, or what `scheme` prefers.
 * If the parameter `knowledge` is set, the scheme sees what that gives it, and is scored on the network itself.
 * @param network The links, from `drop`, from `readLinks` or written by hand.
 * @param params From `parameters`. The default is Table 4 as printed.
 * @param scheme The default is `newtonExact`.
 * @param options The method of the matching, and the trial.
 * @returns The pairs with their scores, and the reason for each unmatched link.
 * @throws InputError for a bad link or parameter, a network past `LIMITS`, or a choice that no radio could make.
 * @example
 * const { wspW, pairs } = solve({
 *   primaries: [{ gainDb: -125, qos: 10, weight: 1 }],
 *   secondaries: [{ gainDb: -130, qos: 5, weight: 1 }],
 * });
 */
export function solve(
  network: Network,
  params: Params = parameters(),
  scheme: Scheme = newtonExact,
  options: SolveOptions = {},
): SolvedAllocation {
  const { run, known } = prepare(network, params, scheme, options);
  const allocator = allocatorOf(scheme);
  if (allocator) {
    const decision = decideNow(known, allocator, run);
    const review = new AnswerReview(scheme.name);
    review.add(decision, true);
    return allocationOf(decision, network, [...run.warnings, ...review.warnings]);
  }
  return allocationOf(decide(known, answersOf(known, run), run, options.method), network, run.warnings);
}

/**
 * Every possible pair of a network, as the scheme's matching sees it in `solve`.
 * @param network The links.
 * @param params From `parameters`.
 * @param scheme Gives the pair rule and the cost. The default is `newtonExact`.
 * @returns The table, to plot or to try a matching on.
 * @throws InputError as `solve` does.
 * @example greedyMatching(pairTable(drop(params), params))
 */
export function pairTable(
  network: Network,
  params: Params = parameters(),
  scheme: Scheme = newtonExact,
): PairTable {
  const { run, known } = prepare(network, params, scheme, {});
  return new Table(known, answersOf(known, run), run);
}

/** A pair's score, or the reason why it has none. */
export type PairResult = { readonly warnings: string[] } & (
  ({ readonly feasible: true } & FullScore) | { readonly feasible: false; readonly reason: string }
);

/**
 * Eq. (7) for one pair, scored. This is no pair rule: a scheme that wants the optimum calls `newtonExact.solvePair`.
 * @param primary The link that owns the block.
 * @param secondary The link that shares it.
 * @param params From `parameters`.
 * @param scheme Gives the pair rule. The default is `newtonExact`. Its random numbers are those of trial 0.
 * @returns θ, the powers and what they achieve, or why the scheme cannot serve the pair.
 * @throws InputError for a bad link or parameter, or a choice that no radio could make.
 */
export function solvePair(
  primary: Link,
  secondary: Link,
  params: Params = parameters(),
  scheme: Scheme = newtonExact,
): PairResult {
  // The library gives a pair rule a context where this function takes parameters.
  if (typeof (params as Partial<SchemeContext> | null)?.random === "function")
    throw new InputError(NO_PAIR_RULE);
  const warnings = new Set(checkScheme(scheme));
  const run = startScheme(scheme, withSchemeParameters(checkParams(params), [scheme]), warnings);
  const { problem } = run.scorer;
  checkLink(primary, "The primary");
  checkLink(secondary, "The secondary");
  const { byPrimary } = secondary;
  if (byPrimary?.gainDb || (byPrimary && problem.crossGains.length > 0))
    throw new InputError(
      "The secondary's gains depend on its primary. Give onBlock(secondary, m), with the primary's index m.",
    );
  problem.checkCrossGains(secondary, "the secondary");
  const known = seenBySchemes({ primaries: [primary], secondaries: [secondary] }, problem, 0, 0);
  const [knownPrimary, knownSecondary] = [known.primaries[0], known.secondaries[0]];
  const answer = answerFor(knownPrimary, knownSecondary, run);
  if (answer) {
    reviewPairMargin(knownPrimary, knownSecondary, answer, run);
    return { feasible: true, ...scorePair(primary, secondary, answer, problem), warnings: [...warnings] };
  }
  const reason = explainPair(knownPrimary, knownSecondary, scheme.name, problem);
  return { feasible: false, reason, warnings: [...warnings] };
}
