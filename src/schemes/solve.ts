import { TRIAL } from "../channel/drop";
import { countExtrapolated, rangeWarnings } from "../channel/ranges";
import { checkPairGains, isSeparable } from "../model/blocks";
import { InputError, quote, unknownOptions } from "../model/errors";
import { needlessWarnings } from "../model/needless";
import { checkLink, checkNetwork, type Link, type Network } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams, isOverridden, parameters } from "../model/presets";
import { radioOf } from "../model/radio";
import { checkRange, inRange } from "../model/range";
import { scorePair, withCqis, type FullScore } from "../model/score";
import { allocationOf, type SolvedAllocation } from "./allocation";
import { choicesOf } from "./answers";
import { askScheme, checkChoice } from "./choices";
import { SchemeRun } from "./context";
import { decide } from "./decide";
import { checkScheme, checkSharing } from "./define";
import { Table } from "./pair-table";
import { explainUnderlay } from "./pairwise-reasons";
import { explainPair } from "./reasons";
import { newtonExact } from "./rules/newton";
import type { MatchingMethod, PairTable, Scheme } from "./scheme";

/** What `solve` takes beside its network. */
export interface SolveOptions {
  /** Forces a matching, to compare the two. Without it the size decides. */
  readonly method?: MatchingMethod;
  /** The trial whose random numbers the scheme gets. The default is that of a drop, and 0 for a copy of one or any other network. */
  readonly trial?: number;
}

/** Checks all the arguments, and readies the scheme for this network. */
function runFor(network: Network, params: Params, scheme: Scheme, options: SolveOptions): SchemeRun {
  const { method, trial } = options;
  const checked = checkParams(params);
  if (method !== undefined && method !== "dense" && method !== "flow") {
    throw new InputError(`method = ${quote(method)} must be "dense" or "flow".`);
  }
  checkNetwork(network);
  checkPairGains(network, checked);
  if (method === "flow" && !isSeparable(network, checked))
    throw new InputError(
      "The flow matching needs costs that separate, and those of underlay or of a gain for each block do not.",
    );
  const warnings = new Set([
    ...checkScheme(scheme),
    ...unknownOptions("solve", options, ["method", "trial"]),
    ...needlessWarnings([checked], (name) => isOverridden(checked, name)),
    ...rangeWarnings(countExtrapolated(network)),
  ]);
  checkSharing(scheme, checked);
  const own = (value: unknown): number => (value !== undefined && inRange(value, TRIAL) ? value : 0);
  const start = trial === undefined ? own(network.trial) : checkRange("trial", trial, TRIAL);
  return new SchemeRun(scheme, checked, warnings).start(start, own(network.frame));
}

/**
 * Eq. (6) for one network: as many feasible pairs as possible, then the least WSP, or what `scheme` prefers.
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
  const run = runFor(network, params, scheme, options);
  return allocationOf(
    decide(network, choicesOf(network, scheme, run.rule), run, options.method),
    network,
    run.warnings,
  );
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
  const run = runFor(network, params, scheme, {});
  return new Table(network, choicesOf(network, scheme, run.rule), run);
}

/** A pair's score, or the reason why it has none. */
export type PairResult = { readonly warnings: string[] } & (
  ({ readonly feasible: true } & FullScore) | { readonly feasible: false; readonly reason: string }
);

/**
 * Eq. (7) for one pair.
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
  const checked = checkParams(params);
  checkLink(primary, "The primary");
  checkLink(secondary, "The secondary");
  const warnings = new Set(checkScheme(scheme));
  checkSharing(scheme, checked);
  const { byPrimary } = secondary;
  if (byPrimary?.gainDb || (byPrimary && checked.sharing !== "overlay"))
    throw new InputError(
      "The secondary's gains depend on its primary. Give onBlock(secondary, m), with the primary's place m.",
    );
  if (checked.sharing !== "overlay")
    checkPairGains(
      { primaries: [primary], secondaries: [secondary] },
      { ...checked, fadingAcrossBlocks: "same" },
    );
  const radio = radioOf(checked);
  const choice = askScheme(scheme, primary, secondary, new SchemeRun(scheme, checked, warnings).rule);
  if (choice !== null) {
    const score = scorePair(primary, secondary, checkChoice(choice, scheme, radio.params), radio);
    return { feasible: true, ...withCqis(score, primary, secondary, radio), warnings: [...warnings] };
  }
  return {
    feasible: false,
    reason: (checked.sharing === "overlay" ? explainPair : explainUnderlay)(
      primary,
      secondary,
      scheme.name,
      radio,
    ),
    warnings: [...warnings],
  };
}
