// Scoring a decision. Under imperfect CSI, `truth` has other gains than the scheme saw.
import { feedbackBitsPerFrame } from "../channel/observe";
import { linkId, type Link, type Network } from "../model/links";
import type { Radio } from "../model/radio";
import { UNMATCHED } from "../solver/matching/dense";
import type { Solo } from "../solver/pair/link-tables";
import type { Decision } from "./decide";
import { explainer } from "./reasons";
import type {
  Allocation,
  FullScore,
  MatchedPair,
  SolvedAllocation,
  SolvedPair,
  UnmatchedLink,
} from "./results";
import { aboutPair, evaluate, sendingAlone, Totals } from "./score";

/** Sets `totals` to the sums of a decision, secondary by secondary. `scored` are its pairs, if they are at hand. */
export function addUp(decision: Decision, truth: Network, totals: Totals, scored?: MatchedPair[]): void {
  const { primaryOf, answers } = decision;
  const { problem } = decision.scorer;
  totals.clear(problem);
  for (let n = 0; n < primaryOf.length; n++) {
    const m = primaryOf[n];
    if (m === UNMATCHED) continue;
    if (scored) {
      totals.addScore(scored[m]);
      continue;
    }
    const primary = truth.primaries[m];
    const secondary = problem.onBlock(truth.secondaries[n], m);
    try {
      totals.addPair(primary, secondary, evaluate(primary, secondary, answers[n]));
    } catch (error) {
      throw aboutPair(error, truth, m, n);
    }
  }
  addAlone(decision, truth, totals);
}

function addAlone({ alone }: Decision, truth: Network, totals: Totals): void {
  if (!alone) return;
  for (const [m, solo] of alone.entries()) if (solo) totals.addAlone(truth.primaries[m], solo);
}

function scoredPair({ answers, scorer }: Decision, truth: Network, m: number, n: number): SolvedPair {
  const primary = truth.primaries[m];
  const secondary = scorer.problem.onBlock(truth.secondaries[n], m);
  let score: FullScore;
  try {
    score = scorer.score(primary, secondary, answers[n], evaluate(primary, secondary, answers[n]));
  } catch (error) {
    throw aboutPair(error, truth, m, n);
  }
  // Field by field, because a spread here would take a third of a trial. Users' frames rely on this order of fields.
  const pair = {
    primary: linkId(primary, "primary", m),
    secondary: linkId(secondary, "secondary", n),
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
  return scorer.extend(pair, score);
}

/** Each primary's pair at that primary's index, and a hole where it has none. */
function scoredPairs(decision: Decision, truth: Network): SolvedPair[] {
  const { secondaryOf } = decision;
  const pairs = new Array<SolvedPair>(secondaryOf.length);
  for (let m = 0; m < secondaryOf.length; m++)
    if (secondaryOf[m] !== UNMATCHED) pairs[m] = scoredPair(decision, truth, m, secondaryOf[m]);
  return pairs;
}

function aloneResult(primary: Link, { share, index }: Solo, radio: Radio): UnmatchedLink["alone"] {
  const powerDbm = radio.powersDbm[index];
  const sending = sendingAlone(primary, share, powerDbm, radio);
  return {
    powerDbm,
    se: sending.se,
    wspW: sending.wspW(primary, radio),
    ...(radio.params.idle === "allowed" && { share }),
    ...(radio.rate.steps && { cqi: sending.cqi(radio) }),
  };
}

function unmatchedLinks(decision: Decision, truth: Network): UnmatchedLink[] {
  const { known, primaryOf, secondaryOf, alone } = decision;
  const { problem } = decision.scorer;
  const unmatched: UnmatchedLink[] = [];
  for (const [role, links, partnerOf, othersPartner] of [
    ["primary", known.primaries, secondaryOf, primaryOf],
    ["secondary", known.secondaries, primaryOf, secondaryOf],
  ] as const) {
    if (!partnerOf.includes(UNMATCHED)) continue;
    const explain = explainer(role, known, othersPartner, decision.scheme, problem);
    links.forEach((link, index) => {
      if (partnerOf[index] !== UNMATCHED) return;
      const { cause, reason, shortfallDb } = explain(link, index);
      // Every row has the same keys in the same order, because danfo fills a frame by position.
      const row = { id: linkId(link, role, index), cause, reason, shortfallDb, role, index };
      const solo = role === "primary" ? alone?.[index] : undefined;
      unmatched.push(
        alone ? { ...row, alone: solo && aloneResult(truth.primaries[index], solo, problem.radio) } : row,
      );
    });
  }
  return unmatched;
}

export function allocationOf(
  decision: Decision,
  truth: Network,
  warnings: Iterable<string>,
): SolvedAllocation {
  const { problem } = decision.scorer;
  const pairs = scoredPairs(decision, truth).filter(Boolean);
  const totals = new Totals().clear(problem);
  for (const pair of pairs) totals.addScore(pair);
  addAlone(decision, truth, totals);
  const bits = feedbackBitsPerFrame(truth, problem);
  return {
    scheme: decision.scheme,
    wspW: totals.wspW,
    wseeBitPerJ: totals.wseeBitPerJ,
    objective: problem.objective.name,
    objectiveValue: totals.objectiveValue,
    qosViolations: totals.qosViolations,
    noiseDbm: problem.radio.primary.noiseDbm,
    secondaryNoiseDbm: problem.radio.secondary.noiseDbm,
    pairs,
    unmatched: unmatchedLinks(decision, truth),
    warnings: [...warnings],
    ...(bits !== null && { feedbackBitsPerFrame: bits }),
    ...(decision.certificate && { certificate: decision.certificate }),
  };
}

/** The allocation of a trial, for metrics. Few read the unmatched links, so those are explained on demand. */
export class TrialAllocation implements Allocation {
  readonly scheme: string;
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  readonly objective: string;
  readonly objectiveValue: number | null;
  readonly qosViolations: number;
  readonly noiseDbm: number;
  readonly secondaryNoiseDbm: number;
  readonly pairs: MatchedPair[];
  readonly warnings: string[] = [];
  readonly #decision: Decision;
  readonly #truth: Network;
  #unmatched?: UnmatchedLink[];

  /** Sets `totals` too. */
  constructor(decision: Decision, truth: Network, totals: Totals) {
    const { objective, radio } = decision.scorer.problem;
    const scored = scoredPairs(decision, truth);
    addUp(decision, truth, totals, scored);
    this.scheme = decision.scheme;
    this.wspW = totals.wspW;
    this.wseeBitPerJ = totals.wseeBitPerJ;
    this.objective = objective.name;
    this.objectiveValue = totals.objectiveValue;
    this.qosViolations = totals.qosViolations;
    this.noiseDbm = radio.primary.noiseDbm;
    this.secondaryNoiseDbm = radio.secondary.noiseDbm;
    this.pairs = totals.pairs === scored.length ? scored : scored.filter(Boolean);
    this.#decision = decision;
    this.#truth = truth;
  }

  get unmatched(): UnmatchedLink[] {
    return (this.#unmatched ??= unmatchedLinks(this.#decision, this.#truth));
  }
}
