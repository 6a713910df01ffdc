// Every scheme is scored here, so none reports on itself.
import { onBlock } from "../model/blocks";
import { InputError } from "../model/errors";
import { ROUNDING_DB, ROUNDING_SHARE } from "../model/grids";
import { linkId, type Link, type Network, type Role } from "../model/links";
import type { Choice } from "../model/parts";
import type { Radio } from "../model/radio";
import { Sending } from "../model/sending";
import type { CheckedMode, Sendings } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import type { Solo } from "../solver/pair/link-tables";
import type { FullScore, PairScore } from "./results";

/** A checked choice, in one of the problem's modes. */
export interface Answer {
  readonly mode: CheckedMode;
  readonly choice: Choice;
  /** The choice comes from another program, which may have worked in float32. */
  readonly mayBeRounded?: boolean;
}

/** `secondary` is on the block of `primary`. The result lasts until the mode's next evaluation. */
export function evaluate(primary: Link, secondary: Link, answer: Answer): Sendings {
  const { mode, choice } = answer;
  const sendings = mode.evaluate(choice, mode.pair(primary, secondary));
  if (sendings[0].meetsQos(primary) && sendings[1].meetsQos(secondary)) return sendings;
  const mayBeRounded = answer.mayBeRounded || (mode.isRoundingVisible && mode.isOffGrid(choice));
  return mayBeRounded ? withoutRoundingMisses(primary, secondary, answer, sendings) : sendings;
}

/** A continuous answer aims at its QoS exactly, so rounding makes half of its links miss. Such a miss is no outage. */
function withoutRoundingMisses(
  primary: Link,
  secondary: Link,
  { mode, choice }: Answer,
  exact: Sendings,
): Sendings {
  const links = [primary, secondary];
  const misses = links.map((link, i) => !exact[i].meetsQos(link));
  const raised = mode.evaluate(choice, mode.pair(primary, secondary, -ROUNDING_DB));
  const isRescued = links.map((link, i) => misses[i] && raised[i].se >= link.qos * (1 - ROUNDING_SHARE));
  // The second evaluation may have overwritten the first.
  if (!isRescued.includes(true)) return mode.evaluate(choice, mode.pair(primary, secondary));
  links.forEach((link, i) => {
    if (isRescued[i]) raised[i].se = Math.max(raised[i].se, link.qos);
  });
  return raised;
}

/** An unmatched primary on its own block. */
export function sendingAlone(primary: Link, share: number, powerDbm: number, radio: Radio): Sending {
  return new Sending().setDirect(radio.primary, primary.gainDb, powerDbm, share, 0, radio);
}

/** Eq. (5). */
function pairWspW(primary: Link, secondary: Link, sendings: Sendings, radio: Radio): number {
  return sendings[0].wspW(primary, radio) + sendings[1].wspW(secondary, radio);
}

function pairWseeBitPerJ(primary: Link, secondary: Link, sendings: Sendings, radio: Radio): number {
  return (
    radio.params.bandwidthHz *
    (sendings[0].efficiency(primary.weight, radio) + sendings[1].efficiency(secondary.weight, radio))
  );
}

/** Sums of Eqs. (1) to (5), and the objective, over the links that send. */
export class Totals {
  wspW = NaN;
  wseeBitPerJ = NaN;
  primarySe = NaN;
  secondarySe = NaN;
  pairs = 0;
  /** Pairs in which both links meet their QoS. */
  servedPairs = 0;
  qosViolations = 0;
  /** The objective's value as a cost. */
  private cost = NaN;
  private isSilent = true;
  private problem!: Problem;

  clear(problem: Problem): this {
    this.problem = problem;
    this.wspW = this.wseeBitPerJ = this.primarySe = this.secondarySe = 0;
    this.pairs = this.servedPairs = this.qosViolations = 0;
    this.cost = problem.countsWorstLink ? -Infinity : 0;
    this.isSilent = true;
    return this;
  }

  /** The sums of pairs that all meet their QoS, under the WSP. */
  setServed(
    problem: Problem,
    pairs: number,
    wspW: number,
    wseeBitPerJ: number,
    primarySe: number,
    secondarySe: number,
  ): void {
    this.problem = problem;
    this.pairs = this.servedPairs = pairs;
    this.wspW = this.cost = wspW;
    this.wseeBitPerJ = wseeBitPerJ;
    this.primarySe = primarySe;
    this.secondarySe = secondarySe;
    this.qosViolations = 0;
    this.isSilent = pairs === 0;
  }

  /** Null if no link sends. */
  get objectiveValue(): number | null {
    return this.isSilent ? null : this.problem.sign * this.cost + 0;
  }

  addPair(primary: Link, secondary: Link, sendings: Sendings): this {
    const { problem } = this;
    const { radio } = problem;
    const ofPrimary = sendings[0];
    const ofSecondary = sendings[1];
    const violations = +!ofPrimary.meetsQos(primary) + +!ofSecondary.meetsQos(secondary);
    this.primarySe += ofPrimary.se;
    this.secondarySe += ofSecondary.se;
    const wspW = pairWspW(primary, secondary, sendings, radio);
    const wseeBitPerJ = pairWseeBitPerJ(primary, secondary, sendings, radio);
    this.wspW += wspW;
    this.wseeBitPerJ += wseeBitPerJ;
    const cost = problem.metric
      ? problem.sign * (problem.metric === "wspW" ? wspW : wseeBitPerJ)
      : pairCost(primary, secondary, sendings, problem);
    this.countPair(cost, violations);
    return this;
  }

  /** `addPair` for a pair that is scored already. */
  addScore(score: PairScore): void {
    const { problem } = this;
    this.wspW += score.wspW;
    this.wseeBitPerJ += score.wseeBitPerJ;
    this.primarySe += score.primarySe;
    this.secondarySe += score.secondarySe;
    this.countPair(problem.sign * score[problem.metric ?? "objectiveValue"]!, score.qosViolations);
  }

  addAlone(primary: Link, { share, index }: Solo): void {
    const { problem } = this;
    const { radio } = problem;
    const sending = sendingAlone(primary, share, radio.powersDbm[index], radio);
    this.primarySe += sending.se;
    const sums = {
      wspW: sending.wspW(primary, radio),
      wseeBitPerJ: sending.efficiency(radio.params.bandwidthHz * primary.weight, radio),
    };
    this.wspW += sums.wspW;
    this.wseeBitPerJ += sums.wseeBitPerJ;
    const cost = problem.metric
      ? problem.sign * sums[problem.metric]
      : problem.linkCost("primary", primary, sending);
    this.addCost(cost, +!sending.meetsQos(primary));
  }

  private countPair(cost: number, violations: number): void {
    this.pairs++;
    this.servedPairs += +(violations === 0);
    this.addCost(cost, violations);
  }

  /** A pair that misses a QoS can make the objective worse, and never better. Else a scheme would gain by such pairs. */
  private addCost(cost: number, violations: number): void {
    const { problem } = this;
    this.cost = problem.combine(
      this.cost,
      violations > 0 && !problem.countsWorstLink ? Math.max(0, cost) : cost,
    );
    this.qosViolations += violations;
    this.isSilent = false;
  }
}

/** What the objective makes of a pair's two links. */
export function pairCost(primary: Link, secondary: Link, sendings: Sendings, problem: Problem): number {
  return problem.combine(
    problem.linkCost("primary", primary, sendings[0]),
    problem.linkCost("secondary", secondary, sendings[1]),
  );
}

/** Scores single pairs, in memory of its own. */
export class PairScorer {
  private readonly totals = new Totals();
  /** The fields of a score beyond those of `FullScore` that every score has. */
  readonly furtherFields: readonly string[];

  constructor(readonly problem: Problem) {
    this.furtherFields = [
      ...(problem.radio.rate.steps ? ["primaryCqi", "secondaryCqi"] : []),
      ...problem.ownFields,
      ...(problem.metric ? [] : ["objectiveValue"]),
    ];
  }

  /** What a matching minimises for an answer: the objective on the gains that are planned for, less the fade margin. */
  cost(primary: Link, secondary: Link, answer: Answer): number {
    const { problem } = this;
    const { mode, choice } = answer;
    const { fadeMarginDb } = problem.params;
    if (!problem.metric) {
      const pair = mode.pair(primary, secondary, fadeMarginDb);
      return pairCost(pair.primary, pair.secondary, mode.evaluate(choice, pair), problem);
    }
    const sendings =
      fadeMarginDb === 0
        ? evaluate(primary, secondary, answer)
        : mode.evaluate(choice, mode.pair(primary, secondary, fadeMarginDb));
    const sum = problem.metric === "wspW" ? pairWspW : pairWseeBitPerJ;
    const value = sum(primary, secondary, sendings, problem.radio);
    if (Number.isFinite(value)) return problem.sign * value;
    throw new InputError(
      `Objective "${problem.objective.name}" is ${value} for ${JSON.stringify(choice)}: it must be finite.`,
    );
  }

  /** `sendings` are the answer's. A common field that the mode's choice lacks comes from them. */
  score(primary: Link, secondary: Link, { mode, choice }: Answer, sendings: Sendings): FullScore {
    const { problem } = this;
    const { radio } = problem;
    const totals = this.totals.clear(problem).addPair(primary, secondary, sendings);
    const ofPrimary = sendings[0];
    const ofSecondary = sendings[1];
    const score: FullScore = {
      theta: choice.theta ?? ofPrimary.airtime,
      primaryPowerDbm: choice.primaryPowerDbm ?? ofPrimary.sendingDbm(radio),
      secondaryPowerDbm: choice.secondaryPowerDbm ?? ofSecondary.sendingDbm(radio),
      primarySe: totals.primarySe,
      secondarySe: totals.secondarySe,
      wspW: totals.wspW,
      wseeBitPerJ: totals.wseeBitPerJ,
      qosViolations: totals.qosViolations,
      // 0.3, not 0.30000000000000004.
      secondaryShare: Math.round((choice.secondaryShare ?? ofSecondary.airtime) * 1e15) / 1e15,
      mode: mode.name as FullScore["mode"],
    };
    if (this.furtherFields.length === 0) return score;
    const further = score as unknown as Record<string, number | null | undefined>;
    if (radio.rate.steps) {
      further.primaryCqi = ofPrimary.cqi(radio);
      further.secondaryCqi = ofSecondary.cqi(radio);
    }
    // Every pair has every mode's fields, because danfo fills a frame by position.
    for (const field of problem.ownFields)
      further[field] = mode.fields.includes(field) ? (choice[field] ?? null) : null;
    if (!problem.metric) further.objectiveValue = totals.objectiveValue;
    return score;
  }

  /** Gives `target` the further fields of a score. */
  extend<Target extends object>(target: Target, score: FullScore): Target {
    for (const field of this.furtherFields) Reflect.set(target, field, Reflect.get(score, field));
    return target;
  }
}

export function scorePair(primary: Link, secondary: Link, answer: Answer, problem: Problem): FullScore {
  return new PairScorer(problem).score(primary, secondary, answer, evaluate(primary, secondary, answer));
}

/** An error from a user's code, which now says which pair that code was working on. */
export function aboutPair(
  error: unknown,
  { primaries, secondaries }: Network,
  m: number,
  n: number,
): unknown {
  if (!(error instanceof InputError) || error.message.includes(" The pair is ")) return error;
  const [primary, secondary] = [primaries[m], onBlock(secondaries[n], m)];
  const named = (link: Link, role: Role, index: number): string =>
    `${linkId(link, role, index)} (${Number(link.gainDb.toFixed(2))} dB)`;
  const sentence = ` The pair is ${named(primary, "primary", m)} and ${named(secondary, "secondary", n)}.`;
  error.stack = error.stack?.replace(error.message, (message) => message + sentence);
  error.message += sentence;
  return error;
}
