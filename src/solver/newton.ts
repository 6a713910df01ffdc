import type { Radio } from "../model/radio";
import { firstLevel, lastLevel, NO_LEVEL, type Channel } from "./channel";

export interface NewtonSettings {
  /** "paper" is Eq. (18) after the start rule of Section 3.3; "log" is Newton on ln(f2′ / −f1′). */
  readonly step: "paper" | "log";
  readonly tolerance: number;
  /** Where to start, such as the previous frame's θ. */
  readonly warmStart?: number;
  /** Receives the start and every later iterate. */
  readonly iterates?: number[];
}

/** Never reached: the bracket or the step halves at least every second iteration. */
const MAX_ITERATIONS = 200;

const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));

/**
 * The θ that minimises the relaxed cost, Eq. (10), within the p_max limits and the ends of the grid.
 * The pair must be feasible.
 *
 * Left of both kinks (Case 3) the cost falls, and right of both (Case 2) it rises. The minimum is
 * therefore between them, where both links are above the floor (Case 1) or both are on it (Case 4).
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
  if (secondaryKink < primaryKink) return findRoot(primary, secondary, secondaryKink, primaryKink, settings);

  // Eq. (23) is linear. With equal weights any θ will do, and the middle is safest to round.
  const theta =
    primary.weight === secondary.weight
      ? (primaryKink + secondaryKink) / 2
      : primary.weight > secondary.weight
        ? primaryKink
        : secondaryKink;
  settings.iterates?.push(theta);
  return theta;
}

/** The bracketed term of Eqs. (14) and (15), e^u·(u − 1) + 1, by its series where it would cancel. */
function slopeFactor(u: number, expU: number): number {
  return u < 1e-3 ? u * u * (1 / 2 + u / 3 + (u * u) / 8) : expU * (u - 1) + 1;
}

/** Case 1: the root of w′ in [left, right], or the end that w′ points to. */
function findRoot(
  primary: Channel,
  secondary: Channel,
  left: number,
  right: number,
  { step: rule, tolerance, warmStart, iterates }: NewtonSettings,
): number {
  const scaleP = primary.weight * primary.unitSnrPowerW;
  const scaleS = secondary.weight * secondary.unitSnrPowerW;
  let low = left;
  let high = right;
  let leftUntried = true;
  let rightUntried = true;
  let needsStart = rule === "paper" && warmStart === undefined;
  let lastStep = Infinity;
  let stepBeforeLast = Infinity;
  // At this share both links need the same SNR, which is the root when their channels are alike.
  let x = clamp(warmStart ?? primary.qos / (primary.qos + secondary.qos), left, right);

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    iterates?.push(x);
    const y = 1 - x;
    const u = (primary.qos * Math.LN2) / x;
    const v = (secondary.qos * Math.LN2) / y;
    const expU = Math.exp(u);
    const expV = Math.exp(v);
    const fall = scaleP * slopeFactor(u, expU); // −f1′, Eq. (14)
    const rise = scaleS * slopeFactor(v, expV); // f2′, Eq. (15)
    const bendP = (scaleP * u * u * expU) / x; // Eq. (16)
    const bendS = (scaleS * v * v * expV) / y; // Eq. (17)

    if (x === left) leftUntried = false;
    if (x === right) rightUntried = false;
    if (rise > fall) high = x;
    else low = x;
    if (low >= high) return x; // On a kink or a limit.

    const newtonStep =
      rule === "paper"
        ? (rise - fall) / (bendP + bendS) // Eq. (18)
        : Math.log(rise / fall) / (bendP / fall + bendS / rise);
    if (needsStart) {
      // Section 3.3: w″² > |w′·w‴|/2, divided by w″². We bisect until it holds.
      const third = (bendS * (v + 3)) / y - (bendP * (u + 3)) / x;
      needsStart = !(Math.abs((newtonStep * third) / (bendP + bendS)) < 2);
    }

    let next = x - newtonStep;
    const crawls = Math.abs(newtonStep) > stepBeforeLast / 2;
    let onEnd = true;
    if (low === left && leftUntried && (next <= left || crawls)) next = left;
    else if (high === right && rightUntried && (next >= right || crawls)) next = right;
    else {
      onEnd = false;
      if (needsStart || crawls || !(next >= low && next <= high)) next = (low + high) / 2;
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
  const first = firstLevel(primary.minShare, radio);
  const last = lastLevel(secondary.minShare, radio);
  if (first > last) return NO_LEVEL;
  const theta = relaxedOptimum(primary, secondary, radio, settings);
  return clamp(Math.round(theta / radio.params.thetaStep) - 1, first, last);
}
