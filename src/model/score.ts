import type { Link, PairChoice } from "./links";
import { powerW, snrDb, type Radio } from "./radio";
import { capacity } from "./units";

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

/** Eqs. (1) to (5). Every scheme is scored here, so none reports on itself. */
export function scorePair(primary: Link, secondary: Link, choice: PairChoice, radio: Radio): PairScore {
  const { theta, primaryPowerDbm, secondaryPowerDbm } = choice;
  const primaryW = powerW(primaryPowerDbm, radio);
  const secondaryW = powerW(secondaryPowerDbm, radio);
  const primaryRate = capacity(snrDb(primary.gainDb, primaryPowerDbm, radio));
  const secondaryRate = capacity(snrDb(secondary.gainDb, secondaryPowerDbm, radio));
  const primarySe = theta * primaryRate;
  const secondarySe = (1 - theta) * secondaryRate;
  return {
    theta,
    primaryPowerDbm,
    secondaryPowerDbm,
    primarySe,
    secondarySe,
    wspW: primary.weight * theta * primaryW + secondary.weight * (1 - theta) * secondaryW,
    // In S/P the time share cancels.
    wseeBitPerJ:
      radio.params.bandwidthHz *
      ((primary.weight * primaryRate) / primaryW + (secondary.weight * secondaryRate) / secondaryW),
    qosViolations: +(primarySe < primary.qos * QOS_SHARE) + +(secondarySe < secondary.qos * QOS_SHARE),
  };
}
