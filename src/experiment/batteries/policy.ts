import { mean } from "../statistics";

/** What a policy knows when it sets the weights of a frame. Lists hold the primaries, then the secondaries. */
export interface FramesSoFar {
  /** The present frame, from 1. Its gains are known, and those of later ones are not. */
  readonly frame: number;
  readonly batteryJ: number;
  readonly residualJ: readonly number[];
  /** The weights of the frame before; in the first frame, the weights of the parameters. */
  readonly weights: readonly number[];
  /** What each link would pay under these weights in the present frame, or in an earlier one. */
  costJ(weights: readonly number[], frame?: number): number[];
}

/** Gives every link its weight for a frame. Those of empty links are not used. */
export type WeightPolicy = (soFar: FramesSoFar) => readonly number[];

/** A link that has spent little so far is still taken to spend this share of the mean. */
const PRIOR = 0.1;
const TRIES = 6;
/** Below this share of each battery, a frame is too small to change the weights. */
const SMALL_SHARE = 0.05;
/** A link that a frame would empty counts as having this share left. */
const LEAST_LEFT = 0.02;

function scaled(weights: number[]): number[] {
  const largest = weights.reduce((a, b) => Math.max(a, b));
  return weights.map((weight) => weight / largest);
}

/**
 * Our policy for `lifetime`. It learns each link's demand a from what the link has spent, and seeks the weights that
 * leave the least Σ a/E after the present frame, where E is a link's residual energy.
 * @param soFar What `lifetime` knows at this frame.
 * @returns A weight for each link.
 * @example lifetime({ params, batteryJ, frames: 300, policy: learnedWeights })
 */
export function learnedWeights(soFar: FramesSoFar): number[] {
  const { batteryJ, costJ } = soFar;
  const left = soFar.residualJ.map((joules) => joules / batteryJ);
  const meanSpent = 1 - mean(left) || 1;
  const demands = left.map((share) => (1 - share) / meanSpent + PRIOR);
  /** The slopes of the sum, after a frame that takes these shares. */
  const slopes = (taken: number[]): number[] =>
    left.map((share, i) =>
      share > 0 ? demands[i] / Math.max(share - taken[i], LEAST_LEFT * share) ** 2 : 1,
    );

  let weights = scaled(slopes(left.map(() => 0)));
  let best = { weights, overdrawn: Infinity, risk: Infinity };
  for (let tried = 0; tried < TRIES; tried++) {
    const taken = costJ(weights).map((joules, i) => (left[i] > 0 ? joules / batteryJ : 0));
    let [overdrawn, risk] = [0, 0];
    left.forEach((share, i) => {
      if (taken[i] < share) risk += demands[i] / (share - taken[i]);
      else if (share > 0) overdrawn += taken[i] / share;
    });
    if (overdrawn < best.overdrawn || (overdrawn === best.overdrawn && risk < best.risk))
      best = { weights, overdrawn, risk };
    if (taken.every((share, i) => share <= SMALL_SHARE * left[i])) break;
    // Half-way in the logarithm, or the weights would swing.
    weights = scaled(slopes(taken).map((slope, i) => Math.sqrt(slope * weights[i])));
  }
  return best.weights;
}
