import { InputError, quote, suggest } from "../../model/errors";
import { checkLink, type Link, type PairChoice } from "../../model/links";
import type { Params } from "../../model/parameters";
import { checkRange, type Range } from "../../model/range";
import type { Side } from "../../model/side";
import { radioOf } from "../../problem/problem";
import {
  channelOf,
  choiceAtLevel,
  firstLevel,
  floorSnrDb,
  lastLevel,
  NO_LEVEL,
  powerIndex,
  relaxedTermW,
} from "../../solver/pair/channel";
import { newtonLevel } from "../../solver/pair/newton";

const THETA: Range = { min: 0, max: 1 };
const SAFEGUARDS = ["ends", "descent"];

/**
 * Eqs. (8) and (9): the lowest power levels that meet both QoS at `theta`, or null if p_max is too little.
 * @param primary The link that owns the block.
 * @param secondary The link that shares it.
 * @param theta The primary's share, on the grid or not.
 * @param params From `parameters`.
 * @param secondaryShare Under `idle = "allowed"`, a share below 1 − θ.
 * @returns A choice that a pair rule can return, or null.
 * @throws InputError if a share is not from 0 to 1.
 */
export function lowestPowers(
  primary: Link,
  secondary: Link,
  theta: number,
  params: Params,
  secondaryShare?: number,
): PairChoice | null {
  if (!(theta > 0 && theta < 1)) checkRange("theta", theta, THETA);
  if (secondaryShare !== undefined) checkRange("secondaryShare", secondaryShare, THETA);
  const radio = radioOf(params);
  const lowestDbm = (link: Link, side: Side, share: number): number | undefined =>
    radio.powersDbm[powerIndex(radio.rate.snrDb(link.qos / share), floorSnrDb(link, side, radio), radio)];
  const primaryPowerDbm = lowestDbm(primary, radio.primary, theta);
  const secondaryPowerDbm = lowestDbm(secondary, radio.secondary, secondaryShare ?? 1 - theta);
  if (primaryPowerDbm === undefined || secondaryPowerDbm === undefined) return null;
  const choice = { theta, primaryPowerDbm, secondaryPowerDbm };
  return secondaryShare === undefined ? choice : { ...choice, secondaryShare };
}

/**
 * The levels of θ at which both links can meet their QoS within p_max.
 * @param primary The link that sends for the share θ.
 * @param secondary The link that sends for the rest.
 * @param params From `parameters`.
 * @returns The levels, ascending; none for an infeasible pair.
 */
export function feasibleThetas(primary: Link, secondary: Link, params: Params): number[] {
  const radio = radioOf(params);
  const last = lastLevel(channelOf(secondary, radio.secondary, radio), radio);
  const thetas: number[] = [];
  for (let level = firstLevel(channelOf(primary, radio.primary, radio), radio); level <= last; level++)
    thetas.push(radio.thetas[level]);
  return thetas;
}

/**
 * Eq. (10) at `theta`: the cost with powers free of their grid and of p_max, on the smooth curve of the rate model.
 * @param primary The link that owns the block.
 * @param secondary The link that shares it.
 * @param theta The primary's share.
 * @param params From `parameters`.
 * @returns The WSP in W; Infinity at 0 and 1.
 * @throws InputError if `theta` is not from 0 to 1.
 */
export function relaxedWspW(primary: Link, secondary: Link, theta: number, params: Params): number {
  checkRange("theta", theta, THETA);
  const radio = radioOf(params);
  const termW = (link: Link, side: Side, share: number): number => {
    const channel = channelOf(link, side, radio);
    return share > 0
      ? relaxedTermW(channel, share, Math.expm1((channel.smoothQos * Math.LN2) / share), radio)
      : Infinity;
  };
  return termW(primary, radio.primary, theta) + termW(secondary, radio.secondary, 1 - theta);
}

/** What Newton's method did for one pair. */
export interface NewtonTrace {
  /**
   * The start and every later iterate. There is one where Section 3.1 has a closed form. Unless the safeguard is
   * "descent", an iterate may be an end of the bracket that is far from the optimum.
   */
  readonly iterates: number[];
  /** The continuous optimum of θ. */
  readonly theta: number;
  /** The WSP at the continuous optimum. Under Shannon's rate that is a lower bound for every choice on the grids. */
  readonly relaxedWspW: number;
  /** The case of Section 3.1 at `theta`. A link on its kink counts as on the floor. */
  readonly paperCase: 1 | 2 | 3 | 4;
  /** The values of θ that p_max allows. */
  readonly feasibleTheta: [number, number];
  /** `theta` at the nearest feasible level, with the powers rounded up: the answer of the scheme `newton`. */
  readonly choice: PairChoice;
}

/**
 * Newton's method on one pair, step by step; null if the pair is infeasible (`solvePair` says why).
 *
 * For a plot of convergence, pass `safeguard: "descent"`, under which no step raises the cost. The default, "ends", is
 * the scheme `newton`, which also steps onto the ends of its bracket, where the cost may be far higher. Both reach the
 * same optimum, to `newtonTolerance`.
 * @param primaryLink The link that owns the block.
 * @param secondaryLink The link that shares it.
 * @param params From `parameters`.
 * @param options A θ to start from, and the safeguard.
 * @returns The iterates and the result, or null.
 * @throws InputError for a bad link, start or safeguard.
 * @example traceNewton(primary, secondary, params, { safeguard: "descent" })
 */
export function traceNewton(
  primaryLink: Link,
  secondaryLink: Link,
  params: Params,
  { warmStart, safeguard = "ends" }: { warmStart?: number; safeguard?: "ends" | "descent" } = {},
): NewtonTrace | null {
  checkLink(primaryLink, "The primary");
  checkLink(secondaryLink, "The secondary");
  if (warmStart !== undefined) checkRange("warmStart", warmStart, THETA);
  if (!SAFEGUARDS.includes(safeguard))
    throw new InputError(
      `There is no safeguard ${quote(safeguard)}. ${suggest(String(safeguard), SAFEGUARDS)}`,
    );
  const radio = radioOf(params);
  const primary = channelOf(primaryLink, radio.primary, radio);
  const secondary = channelOf(secondaryLink, radio.secondary, radio);
  const iterates: number[] = [];
  const tolerance = radio.params.newtonTolerance;
  const costW = (theta: number): number => relaxedWspW(primaryLink, secondaryLink, theta, params);
  const descentCostW = safeguard === "descent" ? costW : undefined;
  const level = newtonLevel(primary, secondary, radio, {
    step: "paper",
    tolerance,
    descentCostW,
    warmStart,
    iterates,
  });
  if (level === NO_LEVEL) return null;
  const theta = iterates[iterates.length - 1];
  const primaryOnFloor = theta >= primary.floorShare;
  const secondaryOnFloor = theta <= 1 - secondary.floorShare;
  return {
    iterates,
    theta,
    relaxedWspW: costW(theta),
    paperCase: primaryOnFloor ? (secondaryOnFloor ? 4 : 2) : secondaryOnFloor ? 3 : 1,
    feasibleTheta: [primary.minShare, 1 - secondary.minShare],
    choice: choiceAtLevel(primaryLink, secondaryLink, level, radio),
  };
}

/**
 * The levels of θ and of power, and the noise power in one block.
 * @param params From `parameters`.
 * @returns Copies of both grids, ascending, and the noise in dBm: at the base station, and at a secondary's receiver.
 * @throws InputError for a parameter out of its range.
 */
export function gridsOf(params: Params): {
  thetas: number[];
  powersDbm: number[];
  noiseDbm: number;
  secondaryNoiseDbm: number;
} {
  const { thetas, powersDbm, primary, secondary } = radioOf(params);
  return {
    thetas: [...thetas],
    powersDbm: [...powersDbm],
    noiseDbm: primary.noiseDbm,
    secondaryNoiseDbm: secondary.noiseDbm,
  };
}
