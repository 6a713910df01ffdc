// Scoring a decision. Under imperfect CSI, `truth` has other gains than the scheme saw.
import { isSeparable, onBlock } from "../model/blocks";
import { linkId, type Link, type Network, type Role } from "../model/links";
import { cqiOf, scorePair, Totals, withCqis, type FullScore, type PairScore } from "../model/score";
import { UNMATCHED } from "../solver/matching/dense";
import type { Certificate } from "../solver/matching/flow/flow";
import type { Decision } from "./decide";
import { pairwiseExplainer } from "./pairwise-reasons";
import { explainer, type Reason } from "./reasons";

interface PairLinks {
  /** The ids of the two links. */
  readonly primary: string;
  readonly secondary: string;
  /** Their places in the network's lists. */
  readonly primaryIndex: number;
  readonly secondaryIndex: number;
}

/** A pair of an allocation. */
export interface MatchedPair extends PairScore, PairLinks {}

/** A pair that the library matched, which has every field. */
export interface SolvedPair extends FullScore, PairLinks {}

/** A link with no partner, and why. */
export interface UnmatchedLink extends Reason {
  readonly id: string;
  readonly role: Role;
  readonly index: number;
  /** Set for a primary that sends on its own: see the parameter `unmatchedPrimary`. */
  readonly alone?: {
    readonly powerDbm: number;
    readonly se: number;
    readonly wspW: number;
    /** Under `idle = "allowed"`. Otherwise it is 1. */
    readonly share?: number;
    readonly cqi?: number;
  };
}

/** A solved network. Unmatched links add nothing to the sums, unless they send alone. */
export interface Allocation {
  readonly scheme: string;
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  /** Matched links that miss their QoS. */
  readonly qosViolations: number;
  /** The noise power in one block, at the base station and at a secondary's receiver. */
  readonly noiseDbm: number;
  readonly secondaryNoiseDbm?: number;
  /** In the order of the primaries. */
  readonly pairs: MatchedPair[];
  readonly unmatched: UnmatchedLink[];
  readonly warnings: string[];
  /** The proof of optimality that the flow matching of a large network gives. */
  readonly certificate?: Certificate;
}

/** An allocation that the library made. */
export interface SolvedAllocation extends Allocation {
  readonly pairs: SolvedPair[];
}

/** Sets `totals` to the sums of a decision, secondary by secondary. `scored` are its pairs, if they are at hand. */
export function addUp(decision: Decision, truth: Network, totals: Totals, scored?: MatchedPair[]): void {
  const { primaryOf, choices, radio } = decision;
  totals.clear();
  for (let n = 0; n < primaryOf.length; n++) {
    const m = primaryOf[n];
    if (m === UNMATCHED) continue;
    if (scored) totals.addScore(scored[m]);
    else totals.add(truth.primaries[m], onBlock(truth.secondaries[n], m), choices[n], radio);
  }
  addAlone(decision, truth, totals);
}

function addAlone({ alone, radio }: Decision, truth: Network, totals: Totals): void {
  if (!alone) return;
  for (const [m, solo] of alone.entries()) if (solo) totals.addAlone(truth.primaries[m], solo, radio);
}

/** Each primary's pair at its place, and a hole where it has none. */
function scoredPairs(
  { secondaryOf, choices, radio }: Decision,
  { primaries, secondaries }: Network,
): SolvedPair[] {
  const pairs = new Array<SolvedPair>(secondaryOf.length);
  for (let m = 0; m < secondaryOf.length; m++) {
    const n = secondaryOf[m];
    if (n === UNMATCHED) continue;
    const secondary = onBlock(secondaries[n], m);
    const score = scorePair(primaries[m], secondary, choices[n], radio);
    // Field by field, because a spread here would take a third of a trial.
    pairs[m] = {
      primary: linkId(primaries[m], "primary", m),
      secondary: linkId(secondaries[n], "secondary", n),
      theta: score.theta,
      primaryPowerDbm: score.primaryPowerDbm,
      secondaryPowerDbm: score.secondaryPowerDbm,
      primarySe: score.primarySe,
      secondarySe: score.secondarySe,
      wspW: score.wspW,
      wseeBitPerJ: score.wseeBitPerJ,
      qosViolations: score.qosViolations,
      primaryIndex: m,
      secondaryIndex: n,
      secondaryShare: score.secondaryShare,
      mode: score.mode,
    };
    withCqis(pairs[m], primaries[m], secondary, radio);
  }
  return pairs;
}

function unmatchedLinks(decision: Decision, truth: Network): UnmatchedLink[] {
  const { known, radio, primaryOf, secondaryOf, alone } = decision;
  const sendAlone = (m: number): UnmatchedLink["alone"] => {
    const solo = alone![m];
    if (!solo) return undefined;
    const { primarySe, wspW } = new Totals().clear().addAlone(truth.primaries[m], solo, radio);
    const powerDbm = radio.powersDbm[solo.index];
    return {
      powerDbm,
      se: primarySe,
      wspW,
      ...(radio.params.idle === "allowed" && { share: solo.share }),
      ...(radio.rate.steps && { cqi: cqiOf(truth.primaries[m].gainDb, powerDbm, radio.primary, radio) }),
    };
  };
  const unmatched: UnmatchedLink[] = [];
  for (const [role, links, others, partnerOf, othersPartner] of [
    ["primary", known.primaries, known.secondaries, secondaryOf, primaryOf],
    ["secondary", known.secondaries, known.primaries, primaryOf, secondaryOf],
  ] as const) {
    if (!partnerOf.includes(UNMATCHED)) continue;
    const explain: (link: Link, index: number) => Reason = isSeparable(known, radio.params)
      ? explainer(role, others, othersPartner, decision.scheme, radio)
      : pairwiseExplainer(role, known, othersPartner, decision.scheme, radio);
    links.forEach((link, index) => {
      if (partnerOf[index] !== UNMATCHED) return;
      const { cause, reason, shortfallDb } = explain(link, index);
      // Every row has the same keys in the same order, because danfo fills a frame by position.
      const row = { id: linkId(link, role, index), cause, reason, shortfallDb, role, index };
      unmatched.push(alone ? { ...row, alone: role === "primary" ? sendAlone(index) : undefined } : row);
    });
  }
  return unmatched;
}

export function allocationOf(
  decision: Decision,
  network: Network,
  warnings: Iterable<string>,
): SolvedAllocation {
  const pairs = scoredPairs(decision, network).filter(Boolean);
  const totals = new Totals().clear();
  for (const pair of pairs) totals.addScore(pair);
  addAlone(decision, network, totals);
  return {
    scheme: decision.scheme,
    wspW: totals.wspW,
    wseeBitPerJ: totals.wseeBitPerJ,
    qosViolations: totals.qosViolations,
    noiseDbm: decision.radio.primary.noiseDbm,
    secondaryNoiseDbm: decision.radio.secondary.noiseDbm,
    pairs,
    unmatched: unmatchedLinks(decision, network),
    warnings: [...warnings],
    ...(decision.certificate && { certificate: decision.certificate }),
  };
}

/** The allocation of a trial, for metrics. Few read the unmatched links, so those are explained on demand. */
export class TrialAllocation implements Allocation {
  readonly scheme: string;
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  readonly qosViolations: number;
  readonly noiseDbm: number;
  readonly secondaryNoiseDbm: number;
  readonly pairs: MatchedPair[];
  readonly warnings: string[] = [];
  readonly #decision: Decision;
  readonly #truth: Network;
  #unmatched?: UnmatchedLink[];

  /** It also sets `totals`. */
  constructor(decision: Decision, truth: Network, totals: Totals) {
    const scored = scoredPairs(decision, truth);
    addUp(decision, truth, totals, scored);
    this.scheme = decision.scheme;
    this.wspW = totals.wspW;
    this.wseeBitPerJ = totals.wseeBitPerJ;
    this.qosViolations = totals.qosViolations;
    this.noiseDbm = decision.radio.primary.noiseDbm;
    this.secondaryNoiseDbm = decision.radio.secondary.noiseDbm;
    this.pairs = totals.pairs === scored.length ? scored : scored.filter(Boolean);
    this.#decision = decision;
    this.#truth = truth;
  }

  get unmatched(): UnmatchedLink[] {
    return (this.#unmatched ??= unmatchedLinks(this.#decision, this.#truth));
  }
}
