import { LIMITS } from "../../model/limits";
import type { Link } from "../../model/links";
import type { Choice } from "../../model/parts";
import { linkWspW } from "../../model/power";
import { snrDb, type Radio } from "../../model/radio";
import { THRESHOLD_DB } from "../../model/rates";
import type { Side } from "../../model/side";
import { DB_PER_LN, dbToLinear, linearToDb } from "../../model/units";

// In the solver, a "level" is an index of θ, and a "power index" one of the powers.

/** Stands for a level of θ where a pair has none. */
export const NO_LEVEL = -1;

/** A link that meets its QoS exactly must not be pushed a power level up by rounding. */
const SLACK_DB = 1e-10;

/** The SNR of a link at p_min, less the fade margin, from which all solvers count power levels. */
export function floorSnrDb(link: Link, side: Side, radio: Radio): number {
  return snrDb(link.gainDb - radio.params.fadeMarginDb, radio.params.minPowerDbm, side, radio) + SLACK_DB;
}

/** What the pair solvers need to know of a link, computed once for all its partners. */
export interface Channel {
  readonly qos: number;
  readonly weight: number;
  readonly floorSnrDb: number;
  /** The least share of the subframe that meets the QoS, at p_max. */
  readonly minShare: number;
  /** The rest describe a link with Shannon's rate that stands for it on the smooth curve. */
  readonly smoothQos: number;
  readonly smoothSnrDb: number;
  /** n0/g: the power that gives an SNR of 1. */
  readonly unitSnrPowerW: number;
  /** From this share on, p_min is enough: the kink of Eqs. (8) and (9). */
  readonly floorShare: number;
}

export function channelOf(link: Link, side: Side, radio: Radio): Channel {
  const { powersW, powersDbm, rate } = radio;
  const top = powersW.length - 1;
  const floorDb = floorSnrDb(link, side, radio);
  const smoothQos = link.qos / rate.slope;
  const smoothSnrDb = floorDb - rate.gapDb;
  const floorSnr = dbToLinear(smoothSnrDb);
  const unitSnrPowerW = powersW[0] / floorSnr;
  const nats = smoothQos * Math.LN2;
  return {
    qos: link.qos,
    weight: link.weight,
    floorSnrDb: floorDb,
    // The floor has its slack already, so the curve must not add its own.
    minShare: radio.isShannon
      ? nats / Math.log1p(powersW[top] / unitSnrPowerW)
      : link.qos / rate.se(floorDb + powersDbm[top] - powersDbm[0] - THRESHOLD_DB),
    smoothQos,
    smoothSnrDb,
    unitSnrPowerW,
    floorShare: nats / Math.log1p(floorSnr),
  };
}

/**
 * Eqs. (8) and (9): the index of the lowest power that gives the SNR. It is past the grid if p_max is too little,
 * and that is the one test of feasibility. wasm/kernels/uniform.ts has the same operations in the same order.
 */
export function powerIndex(neededSnrDb: number, floorDb: number, radio: Radio): number {
  const steps = (neededSnrDb - floorDb) * radio.stepsPerDb;
  if (!(Math.abs(steps) < LIMITS.powerLevels)) return steps < 0 ? 0 : LIMITS.powerLevels;
  const index = Math.ceil(steps) | 0;
  return index & ~(index >> 31); // At least 0, without a branch that half of all links would mispredict.
}

/** `powerIndex` at a level of θ. */
export function powerIndexAt(qos: number, floorDb: number, side: Side, level: number, radio: Radio): number {
  return powerIndex(side.snrDb(qos, level), floorDb, radio);
}

/** How far the SNR that carries i/16 nats is below e^(i/16), in dB. */
const SHORTFALLS_DB = Float64Array.from({ length: 16 * 40 }, (_, i) => -linearToDb(-Math.expm1(-i / 16)));

/** `powerIndexAt` for Shannon's rate and a QoS that no other link has. Two bounds on the SNR mostly agree, and spare its logarithm. */
export function powerIndexOnce(
  qos: number,
  floorDb: number,
  side: Side,
  level: number,
  radio: Radio,
): number {
  const nats = (qos * Math.LN2) / side.shares[level];
  const i = Math.min(16 * nats, SHORTFALLS_DB.length - 2) | 0;
  const low = powerIndex(DB_PER_LN * nats - SHORTFALLS_DB[i] - SLACK_DB, floorDb, radio);
  const high = powerIndex(DB_PER_LN * nats - SHORTFALLS_DB[i + 1] + SLACK_DB, floorDb, radio);
  return low === high ? low : powerIndexAt(qos, floorDb, side, level, radio);
}

/** The closed form of a limit is this many steps of θ from the truth at most. Nearer a level, `powerIndex` decides. */
const NEAR_LEVEL = 1e-6;

/** Whether the link meets its QoS at a level with p_max, or with p_min if `onFloor`. */
function fits(
  { qos, floorSnrDb }: Channel,
  side: Side,
  level: number,
  onFloor: boolean,
  radio: Radio,
): boolean {
  return powerIndexAt(qos, floorSnrDb, side, level, radio) < (onFloor ? 1 : radio.powersW.length);
}

/** The first level of θ at which the primary is feasible, or on the floor; past the grid if there is none. */
export function firstLevel(primary: Channel, radio: Radio, onFloor: boolean = false): number {
  const at = Math.min(onFloor ? primary.floorShare : primary.minShare, 2) / radio.params.thetaStep - 1;
  const level = Math.max(0, Math.ceil(at - NEAR_LEVEL));
  const isDoubtful = level < at + NEAR_LEVEL && level < radio.thetas.length;
  return isDoubtful && !fits(primary, radio.primary, level, onFloor, radio) ? level + 1 : level;
}

/** The last level of θ at which the secondary is feasible, or on the floor; negative if there is none. */
export function lastLevel(secondary: Channel, radio: Radio, onFloor: boolean = false): number {
  const at =
    (1 - Math.min(onFloor ? secondary.floorShare : secondary.minShare, 2)) / radio.params.thetaStep - 1;
  const level = Math.min(radio.thetas.length - 1, Math.floor(at + NEAR_LEVEL));
  const isDoubtful = level > at - NEAR_LEVEL && level >= 0;
  return isDoubtful && !fits(secondary, radio.secondary, level, onFloor, radio) ? level - 1 : level;
}

/** Eq. (5) at a feasible level of θ, with the lowest power levels that meet the QoS. */
export function gridCostW(primary: Channel, secondary: Channel, level: number, radio: Radio): number {
  const { powersW } = radio;
  const p = powerIndexAt(primary.qos, primary.floorSnrDb, radio.primary, level, radio);
  const s = powerIndexAt(secondary.qos, secondary.floorSnrDb, radio.secondary, level, radio);
  return (
    linkWspW(primary.weight, radio.primary.shares[level], powersW[p], radio.params) +
    linkWspW(secondary.weight, radio.secondary.shares[level], powersW[s], radio.params)
  );
}

/** A split of the whole subframe, with both powers. */
export type Split = Choice<"theta" | "primaryPowerDbm" | "secondaryPowerDbm">;

/** The choice behind `gridCostW`. */
export function choiceAtLevel(primary: Link, secondary: Link, level: number, radio: Radio): Split {
  const { thetas, powersDbm } = radio;
  return {
    theta: thetas[level],
    primaryPowerDbm:
      powersDbm[
        powerIndexAt(primary.qos, floorSnrDb(primary, radio.primary, radio), radio.primary, level, radio)
      ],
    secondaryPowerDbm:
      powersDbm[
        powerIndexAt(
          secondary.qos,
          floorSnrDb(secondary, radio.secondary, radio),
          radio.secondary,
          level,
          radio,
        )
      ],
  };
}

/** One link's part of Eq. (10), where `snr` meets its QoS: its cost with the power free of its grid. */
export function relaxedTermW(channel: Channel, share: number, snr: number, radio: Radio): number {
  const powerW = channel.unitSnrPowerW * snr;
  return linkWspW(channel.weight, share, powerW > radio.powersW[0] ? powerW : radio.powersW[0], radio.params);
}

/** Eq. (10) at a level of θ, for Shannon's rate. It is convex, and never above `gridCostW`. */
export function relaxedCostW(primary: Channel, secondary: Channel, level: number, radio: Radio): number {
  return (
    relaxedTermW(primary, radio.primary.shares[level], radio.primary.snr(primary.qos, level), radio) +
    relaxedTermW(secondary, radio.secondary.shares[level], radio.secondary.snr(secondary.qos, level), radio)
  );
}
