import { LIMITS } from "../../model/limits";
import type { Link, PairChoice } from "../../model/links";
import type { Needs } from "../../model/needs";
import { linkWspW } from "../../model/power";
import { snrDb, type Radio } from "../../model/radio";
import { dbToLinear } from "../../model/units";

/** Stands for a level of θ where a pair has none. */
export const NO_LEVEL = -1;

/** A link that meets its QoS exactly must not be pushed a power level up by rounding. */
const SLACK_DB = 1e-10;

/** The SNR of a link at p_min, less the fade margin, from which all solvers count power levels. */
export function floorSnrDb(link: Link, radio: Radio): number {
  return snrDb(link.gainDb - radio.params.fadeMarginDb, radio.params.minPowerDbm, radio) + SLACK_DB;
}

/** What the pair solvers need to know of a link, computed once for all its partners. */
export interface Channel {
  readonly qos: number;
  readonly weight: number;
  readonly floorSnrDb: number;
  /** n0/g: the power that gives an SNR of 1. */
  readonly unitSnrPowerW: number;
  /** The least share of the subframe that meets the QoS, at p_max. */
  readonly minShare: number;
  /** From this share on, p_min is enough: the kink of Eqs. (8) and (9). */
  readonly floorShare: number;
}

export function channelOf(link: Link, radio: Radio): Channel {
  const { powersW } = radio;
  const floorDb = floorSnrDb(link, radio);
  const floorSnr = dbToLinear(floorDb);
  const unitSnrPowerW = powersW[0] / floorSnr;
  const nats = link.qos * Math.LN2;
  return {
    qos: link.qos,
    weight: link.weight,
    floorSnrDb: floorDb,
    unitSnrPowerW,
    minShare: nats / Math.log1p(powersW[powersW.length - 1] / unitSnrPowerW),
    floorShare: nats / Math.log1p(floorSnr),
  };
}

/** The first level of θ that gives the primary at least `share`; past the grid if there is none. */
export function firstLevel(share: number, radio: Radio): number {
  return Math.max(0, Math.ceil(Math.min(share, 2) / radio.params.thetaStep) - 1);
}

/** The last level of θ that leaves the secondary at least `share`; negative if there is none. */
export function lastLevel(share: number, radio: Radio): number {
  return Math.min(radio.thetas.length, Math.floor((1 - Math.min(share, 2)) / radio.params.thetaStep)) - 1;
}

/** Eqs. (8) and (9), rounded up to a power level. The result is past the grid if p_max is too little. */
export function powerLevel(neededSnrDb: number, floorDb: number, radio: Radio): number {
  const levels = (neededSnrDb - floorDb) / radio.params.powerStepDb;
  if (!(Math.abs(levels) < LIMITS.powerLevels)) return levels < 0 ? 0 : LIMITS.powerLevels;
  const level = Math.ceil(levels) | 0;
  return level & ~(level >> 31); // At least 0, without a branch that half of all links would mispredict.
}

/** `powerLevel` at a level of θ that is known to be feasible, so that rounding cannot put it past the grid. */
export function feasiblePower(
  qos: number,
  floorDb: number,
  needs: Needs,
  level: number,
  radio: Radio,
): number {
  return Math.min(radio.powersW.length - 1, powerLevel(needs.snrDb(qos, level), floorDb, radio));
}

/** Eq. (5) at a feasible level of θ, with the lowest power levels that meet the QoS. */
export function gridCostW(primary: Channel, secondary: Channel, level: number, radio: Radio): number {
  const { powersW, primaryNeeds, secondaryNeeds } = radio;
  const p = feasiblePower(primary.qos, primary.floorSnrDb, primaryNeeds, level, radio);
  const s = feasiblePower(secondary.qos, secondary.floorSnrDb, secondaryNeeds, level, radio);
  return (
    linkWspW(primary.weight, primaryNeeds.shares[level], powersW[p], radio.params) +
    linkWspW(secondary.weight, secondaryNeeds.shares[level], powersW[s], radio.params)
  );
}

/** The choice behind `gridCostW`. */
export function choiceAtLevel(primary: Link, secondary: Link, level: number, radio: Radio): PairChoice {
  const { thetas, powersDbm, primaryNeeds, secondaryNeeds } = radio;
  return {
    theta: thetas[level],
    primaryPowerDbm:
      powersDbm[feasiblePower(primary.qos, floorSnrDb(primary, radio), primaryNeeds, level, radio)],
    secondaryPowerDbm:
      powersDbm[feasiblePower(secondary.qos, floorSnrDb(secondary, radio), secondaryNeeds, level, radio)],
  };
}

/** One link's part of Eq. (10), where `snr` meets its QoS: its cost with the power free of its grid. */
export function relaxedTermW(channel: Channel, share: number, snr: number, radio: Radio): number {
  const powerW = channel.unitSnrPowerW * snr;
  return linkWspW(channel.weight, share, powerW > radio.powersW[0] ? powerW : radio.powersW[0], radio.params);
}

/** Eq. (10) at a level of θ. It is convex, and never above `gridCostW`. */
export function relaxedCostW(primary: Channel, secondary: Channel, level: number, radio: Radio): number {
  const { primaryNeeds, secondaryNeeds } = radio;
  return (
    relaxedTermW(primary, primaryNeeds.shares[level], primaryNeeds.snr(primary.qos, level), radio) +
    relaxedTermW(secondary, secondaryNeeds.shares[level], secondaryNeeds.snr(secondary.qos, level), radio)
  );
}
