import type { LaterFields } from "./later-fields";
import type { Link, PairChoice, Role } from "./links";
import { drawnPerSendingW, hasOverhead, linkWspW } from "./power";
import { powerW, snrDb, type Radio } from "./radio";
import { cqiAt } from "./rates";
import { noiseRiseDb, secondaryShareOf, type Sender } from "./senders";
import type { Side } from "./side";

/** A choice with what it achieves and costs, as the library scores it. */
export interface FullScore extends PairChoice {
  readonly secondaryShare: number;
  readonly mode: "overlay" | "underlay";
  /** Eq. (1), in bps/Hz. */
  readonly primarySe: number;
  /** Eq. (2), in bps/Hz. */
  readonly secondarySe: number;
  /** Eq. (5). */
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  /** How many of the two links miss their QoS. */
  readonly qosViolations: number;
  /** Under a rate table: the step that each link reaches, from 1; or 0 for none. */
  readonly primaryCqi?: number;
  readonly secondaryCqi?: number;
}

type LaterScoreField = "secondaryShare" | "mode";

/** A choice with what it achieves and costs. One that you build may leave out `secondaryShare` and `mode`. */
export interface PairScore
  extends Omit<FullScore, LaterScoreField>, LaterFields<Pick<FullScore, LaterScoreField>> {}

/** How one link sends: for a share of the subframe, at a power index. */
export interface Solo {
  readonly share: number;
  readonly index: number;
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

  /** `secondary` is as it is on the block of `primary`. */
  add(primary: Link, secondary: Link, choice: PairChoice, radio: Radio): this {
    const { theta, primaryPowerDbm: primaryDbm, secondaryPowerDbm: secondaryDbm } = choice;
    let primaryW = powerW(primaryDbm, radio);
    let secondaryW = powerW(secondaryDbm, radio);
    const { params } = radio;
    const rest = secondaryShareOf(choice, params);
    let primaryDb = primary.gainDb;
    let secondaryDb = secondary.gainDb;
    if (choice.mode === "underlay") {
      primaryDb -= noiseRiseDb("primary", secondary, choice, radio);
      secondaryDb -= noiseRiseDb("secondary", secondary, choice, radio);
    }
    const primaryRate = radio.rate.se(snrDb(primaryDb, primaryDbm, radio.primary, radio));
    const secondaryRate = radio.rate.se(snrDb(secondaryDb, secondaryDbm, radio.secondary, radio));
    const primarySe = theta * primaryRate;
    const secondarySe = rest * secondaryRate;
    const violations = +(primarySe < primary.qos * QOS_SHARE) + +(secondarySe < secondary.qos * QOS_SHARE);
    this.primarySe += primarySe;
    this.secondarySe += secondarySe;
    let costW = primary.weight * theta * primaryW + secondary.weight * rest * secondaryW;
    // A branch, although the general form gives the same: this is the innermost loop of a sweep.
    if (hasOverhead(params)) {
      costW =
        linkWspW(primary.weight, theta, primaryW, params) +
        linkWspW(secondary.weight, rest, secondaryW, params);
      primaryW = drawnPerSendingW(theta, primaryW, params);
      secondaryW = drawnPerSendingW(rest, secondaryW, params);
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

  /** An unmatched primary that sends on its own. */
  addAlone(primary: Link, { share, index }: Solo, radio: Radio): this {
    const { params, powersDbm, powersW } = radio;
    const rate = radio.rate.se(snrDb(primary.gainDb, powersDbm[index], radio.primary, radio));
    const se = share * rate;
    this.primarySe += se;
    this.wspW += linkWspW(primary.weight, share, powersW[index], params);
    this.wseeBitPerJ +=
      (params.bandwidthHz * primary.weight * rate) / drawnPerSendingW(share, powersW[index], params);
    this.qosViolations += +(se < primary.qos * QOS_SHARE);
    return this;
  }
}

/** How far a link's gain may fall before it misses its QoS. −Infinity if its share is too small even at the peak rate. */
export function marginDb({ link, share, powerDbm, riseDb }: Sender, side: Side, radio: Radio): number {
  return snrDb(link.gainDb - riseDb, powerDbm, side, radio) - radio.rate.snrDb(link.qos / share);
}

/** Under a rate table alone. */
export function cqiOf(gainDb: number, powerDbm: number, side: Side, radio: Radio): number {
  return cqiAt(radio.rate.steps!, snrDb(gainDb, powerDbm, side, radio));
}

/** Gives a pair's score its CQIs, if the rates come from a table. */
export function withCqis<Score extends FullScore>(
  score: Score,
  primary: Link,
  secondary: Link,
  radio: Radio,
): Score {
  if (!radio.rate.steps) return score;
  const riseDb = (role: Role): number => noiseRiseDb(role, secondary, score, radio);
  return Object.assign(score, {
    primaryCqi: cqiOf(primary.gainDb - riseDb("primary"), score.primaryPowerDbm, radio.primary, radio),
    secondaryCqi: cqiOf(
      secondary.gainDb - riseDb("secondary"),
      score.secondaryPowerDbm,
      radio.secondary,
      radio,
    ),
  });
}

/** A secondary's share without the binary noise of 1 − θ, for readers. */
export const tidyShare = (share: number): number => Number(share.toPrecision(12));

const one = new Totals();

export function scorePair(primary: Link, secondary: Link, choice: PairChoice, radio: Radio): FullScore {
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
    secondaryShare: Math.round(secondaryShareOf(choice, radio.params) * 1e15) / 1e15, // 0.3, not 0.30000000000000004.
    mode: choice.mode === "underlay" ? "underlay" : "overlay",
  };
}
