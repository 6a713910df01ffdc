import type { Link, PairChoice } from "./links";
import { drawnPerSendingW, hasOverhead, linkWspW } from "./power";
import { powerW, snrDb, type Radio } from "./radio";
import { capacity, requiredSnrDb } from "./units";

/** A choice with what it achieves and costs. */
export interface PairScore extends PairChoice {
  /** Eq. (1), in bps/Hz. */
  readonly primarySe: number;
  /** Eq. (2), in bps/Hz. */
  readonly secondarySe: number;
  /** Eq. (5). */
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  /** How many of the two links miss their QoS. */
  readonly qosViolations: number;
}

/** A link meets its QoS when it reaches this share of it; the rest is rounding. */
const QOS_SHARE = 1 - 1e-9;

/** Sums of Eqs. (1) to (5) over pairs. Every scheme is scored here, so none reports on itself. */
export class Totals {
  wspW = NaN;
  wseeBitPerJ = NaN;
  primarySe = NaN;
  secondarySe = NaN;
  pairs = 0;
  /** Pairs in which both links meet their QoS. */
  servedPairs = 0;
  qosViolations = 0;

  clear(): this {
    this.wspW = this.wseeBitPerJ = this.primarySe = this.secondarySe = 0;
    this.pairs = this.servedPairs = this.qosViolations = 0;
    return this;
  }

  add(primary: Link, secondary: Link, choice: PairChoice, radio: Radio): this {
    const { theta, primaryPowerDbm: primaryDbm, secondaryPowerDbm: secondaryDbm } = choice;
    let primaryW = powerW(primaryDbm, radio);
    let secondaryW = powerW(secondaryDbm, radio);
    const primaryRate = capacity(snrDb(primary.gainDb, primaryDbm, radio));
    const secondaryRate = capacity(snrDb(secondary.gainDb, secondaryDbm, radio));
    const primarySe = theta * primaryRate;
    const secondarySe = (1 - theta) * secondaryRate;
    const violations = +(primarySe < primary.qos * QOS_SHARE) + +(secondarySe < secondary.qos * QOS_SHARE);
    this.primarySe += primarySe;
    this.secondarySe += secondarySe;
    const { params } = radio;
    let costW = primary.weight * theta * primaryW + secondary.weight * (1 - theta) * secondaryW;
    // A branch, although the general form gives the same: this is the innermost loop of a sweep.
    if (hasOverhead(params)) {
      costW =
        linkWspW(primary.weight, theta, primaryW, params) +
        linkWspW(secondary.weight, 1 - theta, secondaryW, params);
      primaryW = drawnPerSendingW(theta, primaryW, params);
      secondaryW = drawnPerSendingW(1 - theta, secondaryW, params);
    }
    this.wspW += costW;
    // In S/P the time share cancels.
    this.wseeBitPerJ +=
      params.bandwidthHz *
      ((primary.weight * primaryRate) / primaryW + (secondary.weight * secondaryRate) / secondaryW);
    this.pairs++;
    this.servedPairs += +(violations === 0);
    this.qosViolations += violations;
    return this;
  }

  /** `add` for a pair that is scored already. */
  addScore(score: PairScore): void {
    this.wspW += score.wspW;
    this.wseeBitPerJ += score.wseeBitPerJ;
    this.primarySe += score.primarySe;
    this.secondarySe += score.secondarySe;
    this.pairs++;
    this.servedPairs += +(score.qosViolations === 0);
    this.qosViolations += score.qosViolations;
  }

  /** An unmatched primary that sends on its whole block, at a power index. */
  addAlone(primary: Link, index: number, radio: Radio): this {
    const { params, powersDbm, powersW } = radio;
    const se = capacity(snrDb(primary.gainDb, powersDbm[index], radio));
    this.primarySe += se;
    this.wspW += linkWspW(primary.weight, 1, powersW[index], params);
    this.wseeBitPerJ +=
      (params.bandwidthHz * primary.weight * se) / drawnPerSendingW(1, powersW[index], params);
    this.qosViolations += +(se < primary.qos * QOS_SHARE);
    return this;
  }
}

/** How far a link's gain may fall before it misses its QoS. */
export function marginDb({ gainDb, qos }: Link, share: number, powerDbm: number, radio: Radio): number {
  return snrDb(gainDb, powerDbm, radio) - requiredSnrDb(qos / share);
}

/** 1 − θ without its binary noise, for readers. */
export const secondaryShare = (theta: number): number => Number((1 - theta).toPrecision(12));

const one = new Totals();

export function scorePair(primary: Link, secondary: Link, choice: PairChoice, radio: Radio): PairScore {
  const { theta, primaryPowerDbm, secondaryPowerDbm } = choice;
  const { primarySe, secondarySe, wspW, wseeBitPerJ, qosViolations } = one
    .clear()
    .add(primary, secondary, choice, radio);
  return {
    theta,
    primaryPowerDbm,
    secondaryPowerDbm,
    primarySe,
    secondarySe,
    wspW,
    wseeBitPerJ,
    qosViolations,
  };
}
