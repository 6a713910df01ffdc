import type { Radio } from "../../model/radio";
import { firstLevel, lastLevel, NO_LEVEL, type Channel } from "./channel";
import { Slopes } from "./slopes";

export interface NewtonSettings {
  /** "paper" is Eq. (18) after the start rule of Section 3.3; "log" is Newton on ln(f2′ / −f1′). */
  readonly step: "paper" | "log";
  readonly tolerance: number;
  /**
   * The relaxed cost, for a descent. A step is then halved until the cost does not rise, and moves to an end of the
   * bracket only if the minimum is there.
   */
  readonly descentCostW?: (theta: number) => number;
  /** Where to start, such as the previous frame's θ. */
  readonly warmStart?: number;
  /** Receives the start and every later iterate. */
  readonly iterates?: number[];
}

/** Never reached: the bracket or the step halves at least every second iteration. */
const MAX_ITERATIONS = 200;
/** Two costs that differ by a smaller fraction may differ by rounding alone. */
const COST_ROUNDING = 1e-12;

const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));

/**
 * The θ that minimises the relaxed cost, Eq. (10), within the p_max limits and the ends of the grid.
 * The pair must be feasible.
 *
 * Left of both kinks (Case 3) the cost falls, and right of both (Case 2) it rises. The minimum is
 * therefore between them, where both links are above the floor (Case 1) or both are on it (Case 4). Only circuit
 * power with unequal weights can tilt the cost enough to move it into Case 2 or 3.
 */
export function relaxedOptimum(
  primary: Channel,
  secondary: Channel,
  radio: Radio,
  settings: NewtonSettings,
): number {
  const { thetas } = radio;
  const low = Math.max(primary.minShare, thetas[0]);
  const high = Math.min(1 - secondary.minShare, thetas[thetas.length - 1]);
  const primaryKink = clamp(primary.floorShare, low, high);
  const secondaryKink = clamp(1 - secondary.floorShare, low, high);
  const left = Math.min(primaryKink, secondaryKink);
  const right = Math.max(primaryKink, secondaryKink);
  const bias = overheadSlope(primary, secondary, radio);
  const primaryFloor = primary.weight * radio.powersW[0];
  const secondaryFloor = secondary.weight * radio.powersW[0];

  let theta: number;
  if (secondaryKink < primaryKink) theta = findRoot(primary, secondary, 1, bias, left, right, settings);
  else {
    // Eq. (23) is linear. Where it is flat any θ will do, and the middle is safest to round.
    const slope = primaryFloor - secondaryFloor + bias;
    theta = slope === 0 ? (left + right) / 2 : slope > 0 ? left : right;
    settings.iterates?.push(theta);
  }
  if (theta === left && low < left && bias > secondaryFloor) {
    return findRoot(primary, secondary, 3, bias - secondaryFloor, low, left, settings);
  }
  if (theta === right && right < high && bias < -primaryFloor) {
    return findRoot(primary, secondary, 2, bias + primaryFloor, right, high, settings);
  }
  return theta;
}

/** The slope in θ of both links' circuit and sleep power. */
export function overheadSlope(primary: Channel, secondary: Channel, { params }: Radio): number {
  return (primary.weight - secondary.weight) * (params.circuitPowerW - params.sleepPowerW);
}

const slopes = new Slopes();

/**
 * The root of w′ in [left, right], where `paperCase` holds, or the end that w′ points to.
 *
 * The minimum is often on an end, which bisection would only approach. So a step that passes an untried end, or is over
 * half the step before last, moves to that end, and the iteration goes on from there. With no such end it bisects.
 */
function findRoot(
  primary: Channel,
  secondary: Channel,
  paperCase: 1 | 2 | 3,
  bias: number,
  left: number,
  right: number,
  { step: rule, tolerance, descentCostW, warmStart, iterates }: NewtonSettings,
): number {
  let low = left;
  let high = right;
  let leftUntried = !descentCostW;
  let rightUntried = leftUntried;
  let needsStart = rule === "paper" && warmStart === undefined;
  let lastStep = Infinity;
  let stepBeforeLast = Infinity;
  // At this share both links need the same SNR, which is the root when their channels are alike.
  let x = clamp(warmStart ?? primary.qos / (primary.qos + secondary.qos), left, right);

  if (descentCostW) {
    // An earlier search only showed that the minimum lies in this case, so its points are no iterates.
    iterates?.splice(0);
    const risesAtLeft = slopes.at(left, primary, secondary, paperCase, bias).isRising;
    if (risesAtLeft || !slopes.at(right, primary, secondary, paperCase, bias).isRising) {
      const end = risesAtLeft ? left : right;
      iterates?.push(...(x === end ? [end] : [x, end]));
      return end;
    }
  }

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    iterates?.push(x);
    slopes.at(x, primary, secondary, paperCase, bias);

    if (x === left) leftUntried = false;
    if (x === right) rightUntried = false;
    if (slopes.isRising) high = x;
    else low = x;
    if (low >= high) return x; // On a kink or a limit.

    const newtonStep = rule === "paper" ? slopes.paperStep : slopes.logStep;
    needsStart &&= !slopes.meetsStartRule; // We bisect until it holds.

    let next = x - newtonStep;
    const crawls = Math.abs(newtonStep) > stepBeforeLast / 2;
    let onEnd = true;
    if (low === left && leftUntried && (next <= left || crawls)) next = left;
    else if (high === right && rightUntried && (next >= right || crawls)) next = right;
    else {
      onEnd = false;
      if (needsStart || crawls || !(next >= low && next <= high)) next = (low + high) / 2;
    }
    while (descentCostW && descentCostW(next) > descentCostW(x) * (1 + COST_ROUNDING)) {
      // The cost is convex, so the minimum lies between x and the rejected point.
      if (next > x) high = next;
      else low = next;
      next = (x + next) / 2;
    }

    stepBeforeLast = lastStep;
    lastStep = Math.abs(next - x);
    x = next;
    if (lastStep <= tolerance && !onEnd) {
      iterates?.push(x);
      return x;
    }
  }
  throw new Error(`Newton's method did not converge in [${left}, ${right}].`);
}

/** Table 3 for one pair: the feasible level nearest to the relaxed optimum, or NO_LEVEL. */
export function newtonLevel(
  primary: Channel,
  secondary: Channel,
  radio: Radio,
  settings: NewtonSettings,
): number {
  const first = firstLevel(primary, radio);
  const last = lastLevel(secondary, radio);
  if (first > last) return NO_LEVEL;
  const theta = relaxedOptimum(primary, secondary, radio, settings);
  return clamp(Math.round(theta / radio.params.thetaStep) - 1, first, last);
}
