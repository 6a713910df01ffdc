import { InputError, quote } from "../model/errors";
import { checkLink, checkNetwork, linkId, type Link, type Network, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams, parameters } from "../model/presets";
import { radioOf } from "../model/radio";
import { scorePair, Totals, type PairScore } from "../model/score";
import { Matcher, type MatchingMethod } from "./match";
import { newtonExact } from "./rules/newton";
import { askScheme, checkChoice, checkScheme } from "./pair-table";
import { explainer, explainPair, type Reason } from "./reasons";
import type { Scheme } from "./scheme";
import type { Certificate } from "../solver/matching/flow/flow";
import { UNMATCHED } from "../solver/matching/dense";
import { TrialContext } from "./context";

export interface MatchedPair extends PairScore {
  /** The ids of the two links. */
  readonly primary: string;
  readonly secondary: string;
  /** Their places in the network's lists. */
  readonly primaryIndex: number;
  readonly secondaryIndex: number;
}

export interface UnmatchedLink extends Reason {
  readonly id: string;
  readonly role: Role;
  readonly index: number;
  /** Set for a primary that sends on its whole block: see the parameter `unmatchedPrimary`. */
  readonly alone?: { readonly powerDbm: number; readonly se: number; readonly wspW: number };
}

/** A solved network. Unmatched links add nothing to the sums, unless they send alone. */
export interface Allocation {
  readonly scheme: string;
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  /** Matched links that miss their QoS. */
  readonly qosViolations: number;
  /** The noise power in one block. */
  readonly noiseDbm: number;
  /** In the order of the primaries. */
  readonly pairs: MatchedPair[];
  readonly unmatched: UnmatchedLink[];
  readonly warnings: string[];
  /** The proof of optimality that the flow matching of a large network gives. */
  readonly certificate?: Certificate;
}

export interface SolveOptions {
  /** Forces a matching, to compare the two. Without it the size decides. */
  readonly method?: MatchingMethod;
}

/**
 * Eq. (6) for one network: as many feasible pairs as possible, then the least WSP (or what `scheme` prefers).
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
  { method }: SolveOptions = {},
): Allocation {
  params = checkParams(params);
  if (method !== undefined && method !== "dense" && method !== "flow") {
    throw new InputError(`method = ${quote(method)} must be "dense" or "flow".`);
  }
  checkNetwork(network);
  checkScheme(scheme);
  return solveChecked(network, scheme, new TrialContext(scheme, params, new Set()), method);
}

/** `solve` for input that is known to be valid. */
export function solveChecked(
  network: Network,
  scheme: Scheme,
  context: TrialContext,
  method?: MatchingMethod,
): Allocation {
  const { primaries, secondaries } = network;
  const radio = radioOf(context.params);
  const matcher = new Matcher(network, scheme, context);
  const primaryOf = matcher.match(secondaries.length, context.matchingStream(), method);
  const secondaryOf = new Int32Array(primaries.length).fill(UNMATCHED);
  for (let n = 0; n < secondaries.length; n++) if (primaryOf[n] !== UNMATCHED) secondaryOf[primaryOf[n]] = n;

  const pairs: MatchedPair[] = [];
  secondaryOf.forEach((n, m) => {
    if (n === UNMATCHED) return;
    pairs.push({
      primary: linkId(primaries[m], "primary", m),
      secondary: linkId(secondaries[n], "secondary", n),
      ...scorePair(primaries[m], secondaries[n], matcher.choose(m, n), radio),
      primaryIndex: m,
      secondaryIndex: n,
    });
  });

  const unmatched: UnmatchedLink[] = [];
  const totals = new Totals().clear();
  for (const pair of pairs)
    totals.add(primaries[pair.primaryIndex], secondaries[pair.secondaryIndex], pair, radio);
  const sendAlone = (m: number): UnmatchedLink["alone"] => {
    const level = matcher.aloneLevel(m);
    if (level === undefined) return undefined;
    totals.addAlone(primaries[m], level, radio);
    const { primarySe, wspW } = new Totals().clear().addAlone(primaries[m], level, radio);
    return { powerDbm: radio.powersDbm[level], se: primarySe, wspW };
  };
  for (const [role, links, others, partnerOf, othersPartner] of [
    ["primary", primaries, secondaries, secondaryOf, primaryOf],
    ["secondary", secondaries, primaries, primaryOf, secondaryOf],
  ] as const) {
    if (links.length === pairs.length) continue;
    const explain = explainer(role, others, othersPartner, scheme.name, radio);
    links.forEach((link, index) => {
      if (partnerOf[index] !== UNMATCHED) return;
      const { cause, reason, shortfallDb } = explain(link);
      // Every row has the same keys in the same order, because danfo fills a frame by position.
      unmatched.push({
        id: linkId(link, role, index),
        cause,
        reason,
        shortfallDb,
        role,
        index,
        ...(radio.params.unmatchedPrimary === "alone" && {
          alone: role === "primary" ? sendAlone(index) : undefined,
        }),
      });
    });
  }

  return {
    scheme: scheme.name,
    wspW: totals.wspW,
    wseeBitPerJ: totals.wseeBitPerJ,
    qosViolations: totals.qosViolations,
    noiseDbm: radio.noiseDbm,
    pairs,
    unmatched,
    warnings: [...context.warnings],
    ...(matcher.certificate && { certificate: matcher.certificate }),
  };
}

export type PairResult = { readonly warnings: string[] } & (
  ({ readonly feasible: true } & PairScore) | { readonly feasible: false; readonly reason: string }
);

/** Eq. (7) for one pair, with the reason if the scheme cannot serve it. */
export function solvePair(
  primary: Link,
  secondary: Link,
  params: Params = parameters(),
  scheme: Scheme = newtonExact,
): PairResult {
  params = checkParams(params);
  checkLink(primary, "The primary");
  checkLink(secondary, "The secondary");
  checkScheme(scheme);
  const radio = radioOf(params);
  const warnings = new Set<string>();
  const choice = askScheme(scheme, primary, secondary, new TrialContext(scheme, params, warnings));
  if (choice !== null) {
    const score = scorePair(primary, secondary, checkChoice(choice, scheme, params), radio);
    return { feasible: true, ...score, warnings: [...warnings] };
  }
  return {
    feasible: false,
    reason: explainPair(primary, secondary, scheme.name, radio),
    warnings: [...warnings],
  };
}
