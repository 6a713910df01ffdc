import type { Link, PairChoice } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { dbToLinear, requiredSnrDb } from "../model/units";

/** Stands for a level of θ where a pair has none. */
export const NO_LEVEL = -1;

/** A link that meets its QoS exactly must not be pushed a power level up by rounding. */
const SLACK_DB = 1e-10;

/** The SNR of a link at p_min, from which all solvers count power levels. */
export function floorSnrDb(link: Link, radio: Radio): number {
  return snrDb(link.gainDb, radio.params.minPowerDbm, radio) + SLACK_DB;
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
export function powerLevel(channel: Channel, share: number, radio: Radio): number {
  const missingDb = requiredSnrDb(channel.qos / share) - channel.floorSnrDb;
  return missingDb <= 0 ? 0 : Math.ceil(missingDb / radio.params.powerStepDb);
}

/** Eq. (5) with the lowest power levels that meet the QoS; Infinity if there are none. */
export function gridCostW(primary: Channel, secondary: Channel, theta: number, radio: Radio): number {
  const { powersW } = radio;
  const p = powerLevel(primary, theta, radio);
  const s = powerLevel(secondary, 1 - theta, radio);
  if (p >= powersW.length || s >= powersW.length) return Infinity;
  return primary.weight * theta * powersW[p] + secondary.weight * (1 - theta) * powersW[s];
}

/** The lowest power levels that meet both QoS at `theta`, or null if p_max is too little. */
export function choiceAt(
  primary: Channel,
  secondary: Channel,
  theta: number,
  radio: Radio,
): PairChoice | null {
  const { powersDbm } = radio;
  const p = powerLevel(primary, theta, radio);
  const s = powerLevel(secondary, 1 - theta, radio);
  if (p >= powersDbm.length || s >= powersDbm.length) return null;
  return { theta, primaryPowerDbm: powersDbm[p], secondaryPowerDbm: powersDbm[s] };
}

/** Eq. (10): the cost with powers free of their grid. It is convex, and never above `gridCostW`. */
export function relaxedCostW(primary: Channel, secondary: Channel, theta: number, radio: Radio): number {
  const floorW = radio.powersW[0];
  return relaxedTermW(primary, theta, floorW) + relaxedTermW(secondary, 1 - theta, floorW);
}

function relaxedTermW(channel: Channel, share: number, floorW: number): number {
  const powerW =
    share >= channel.floorShare
      ? floorW
      : channel.unitSnrPowerW * Math.expm1((channel.qos * Math.LN2) / share);
  return channel.weight * share * powerW;
}
