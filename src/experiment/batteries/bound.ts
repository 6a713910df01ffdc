// No policy can outlive this. docs/model.md has the proof.
import { frames } from "../../channel/frames";
import { startScheme } from "../../compat/scheme-rules";
import { InputError } from "../../model/errors";
import type { Network } from "../../model/links";
import { checkRange } from "../../model/range";
import { PAPER } from "../../problem/built-ins";
import { checkParams } from "../../problem/check-params";
import { problemOf } from "../../problem/problem";
import { exhaustive } from "../../schemes/rules/search";
import { checkBatteries, decideFrame, drawnW, membersNetwork, membersOf, type Batteries } from "./drain";

/** The latest frame in which a first battery can run out. */
export interface LifetimeBound {
  /** From 1. Null if no weights were found that prove an end within the frames. */
  readonly firstEmptyFrame: number | null;
  /** The proof: under these weights, the least WSP of the frames up to that one adds up to all weighted batteries. */
  readonly weights: number[];
}

/** Rounding must not make the bound too short. */
const SURE = 1 + 1e-12;
/** A weight stays within this share of the largest. */
const LEAST_WEIGHT = 1e-9;

/**
 * An upper bound on `firstEmptyFrame` of `lifetime`, for any policy that serves the most pairs in each frame on the
 * grids, even one that knows the future.
 * @param options The parameters, the battery and the number of frames, as for `lifetime`; and how many `steps` the
 * search for weights takes, 30 by default. More can only tighten the bound.
 * @param trial Which trial, from 0.
 * @returns The frame, and the weights that prove it.
 * @throws InputError for an option out of its range, imperfect CSI, or more power asleep than in the circuit.
 */
export function lifetimeBound(
  options: Batteries & { readonly steps?: number },
  trial: number = 0,
): LifetimeBound {
  const { params, batteryJ, frameCount, frameS } = checkBatteries(options);
  const steps = checkRange("steps", options.steps ?? 30, { min: 1, max: 100_000, integer: true });
  const { circuitPowerW, sleepPowerW } = params;
  if (problemOf(params).knowledge.length > 0)
    throw new InputError(
      "The bound assumes perfect CSI: set estimationError and dopplerHz to 0, and name no knowledge.",
    );
  if (sleepPowerW > circuitPowerW)
    throw new InputError(
      `The bound needs sleepPowerW = ${sleepPowerW} to be at most circuitPowerW = ${circuitPowerW}.`,
    );
  // Every link pays its sleep power, matched or not. So the solver weighs what sending adds to that.
  const run = startScheme(
    exhaustive,
    checkParams({
      ...params,
      objective: PAPER.objective,
      circuitPowerW: circuitPowerW - sleepPowerW,
      sleepPowerW: 0,
    }),
  );
  const count = params.primaryCount + params.secondaryCount;
  let weights = new Array<number>(count).fill(1);
  const members = membersOf(weights, params.primaryCount);
  const [channels, seen]: [Iterator<Network>, Network[]] = [frames(params, trial, options), []];
  const weighted = (values: number[]): number =>
    values.reduce((sum, value, i) => sum + weights[i] * value, 0);

  const strides = weights.map(() => -0.8);
  let best: LifetimeBound = { firstEmptyFrame: null, weights };
  for (let step = 0; step < steps && best.firstEmptyFrame !== 1; step++) {
    // Only a bound below the best one so far matters.
    const last = (best.firstEmptyFrame ?? frameCount + 1) - 1;
    const shares = weights.map(() => 0);
    const whole = weighted(weights.map(() => SURE));
    for (let frame = 1; frame <= last; frame++) {
      const network = (seen[frame - 1] ??= channels.next().value);
      const links = membersNetwork(network, members, weights);
      drawnW(decideFrame(links, run), links, members, count).forEach(
        (watts, i) => (shares[i] += ((watts + sleepPowerW) * frameS) / batteryJ),
      );
      if (weighted(shares) < whole) continue;
      best = { firstEmptyFrame: frame, weights };
      break;
    }
    if (Math.max(...shares) < 1) break; // These weights reach the best end themselves.
    // The shares are a supergradient. Weights span decades, so each follows its sign alone, with a stride of its own.
    const level = weighted(shares) / whole;
    const moved = weights.map((weight, i) => {
      const sign = shares[i] > level ? 1 : -1;
      strides[i] = sign * Math.min(2, Math.abs(strides[i]) * (sign * strides[i] > 0 ? 1.25 : 0.6));
      return weight * Math.exp(strides[i]);
    });
    const largest = Math.max(...moved);
    weights = moved.map((weight) => Math.max(LEAST_WEIGHT, weight / largest));
  }
  return best;
}
