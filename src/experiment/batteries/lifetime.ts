import { frames } from "../../channel/frames";
import { knownNetwork } from "../../channel/observe";
import { countExtrapolated, rangeWarnings } from "../../channel/ranges";
import { startScheme } from "../../compat/scheme-rules";
import { allocationOf } from "../../engine/allocation";
import type { Allocation } from "../../engine/results";
import type { Scheme } from "../../engine/scheme";
import { InputError, quote, unknownOptions } from "../../model/errors";
import type { Network } from "../../model/links";
import { neverMet } from "../../model/needless";
import { checkRange } from "../../model/range";
import { withSchemeParameters } from "../../problem/presets";
import { checkScheme } from "../../schemes/define";
import { needlessInRun } from "../../schemes/needless";
import { newtonExact } from "../../schemes/rules/newton-exact";
import { UNMATCHED } from "../../solver/matching/dense";
import { checkBatteries, decideFrame, drawnW, membersNetwork, membersOf, type Batteries } from "./drain";
import type { WeightPolicy } from "./policy";

/** What `lifetime` takes. */
export interface LifetimeOptions extends Batteries {
  readonly scheme?: Scheme;
  /** Multiplies a link's weight, from the share of its battery that is left. The paper's heuristic is (left) => 1 / left. */
  readonly weighting?: (shareLeft: number) => number;
  /** In place of `weighting`: all weights at once, from the frames so far, as `learnedWeights` gives them. */
  readonly policy?: WeightPolicy;
  /** Sees each frame's allocation. Ids are PL1, … and SL1, … as in the first frame. */
  readonly onFrame?: (allocation: Allocation) => void;
}

/** One network's batteries over time. Lists of links hold the primaries, then the secondaries. */
export interface Lifetime {
  /** The frame, from 1, in which the first battery ran out; null if none did. */
  readonly firstEmptyFrame: number | null;
  readonly residualJ: number[];
  readonly spentJ: number[];
  /** After each frame: the share of links with energy left, and Jain's index of the residual energies. */
  readonly aliveShare: number[];
  readonly fairness: number[];
  /** Pairs, summed over the frames. */
  readonly pairFrames: number;
  readonly warnings: string[];
}

const OPTIONS = [
  "params",
  "batteryJ",
  "frames",
  "scheme",
  "weighting",
  "policy",
  "subframeS",
  "onFrame",
  "pathLossDb",
];

/**
 * Jain's index: 1 if all values are equal, 1/n if one has everything.
 * @param values Numbers of at least 0.
 * @returns The index; 1 if there are none, or all are 0.
 */
export function jainIndex(values: readonly number[]): number {
  let sum = 0;
  let squares = 0;
  for (const value of values) {
    sum += value;
    squares += value * value;
  }
  return squares > 0 ? (sum * sum) / (values.length * squares) : 1;
}

/**
 * Drains the batteries of one trial, solving the network anew for each frame of ten subframes. A link that cannot
 * pay for a frame spends what it has and leaves; a primary takes its block with it. Under imperfect CSI the scheme
 * and the policy see each frame's known gains, and `onFrame` is scored on the true ones.
 * @param options The parameters, the battery, the number of frames and the policy.
 * @param trial Which trial, from 0.
 * @returns The batteries over time.
 * @throws InputError for an option out of its range.
 */
export function lifetime(options: LifetimeOptions, trial: number = 0): Lifetime {
  const { scheme = newtonExact, weighting = () => 1, policy, onFrame } = options;
  const { params: given, batteryJ, frameCount, frameS } = checkBatteries(options);
  const ofScheme = checkScheme(scheme);
  const params = withSchemeParameters(given, [scheme]);
  const warnings = new Set([
    ...ofScheme,
    ...unknownOptions("lifetime", options, OPTIONS),
    ...needlessInRun(params, [scheme], neverMet("a sweep", ["sampling", "precisionShare"])),
  ]);
  if (policy && options.weighting) throw new InputError("Give either weighting or policy.");
  const count = params.primaryCount + params.secondaryCount;
  const residualJ = new Array<number>(count).fill(batteryJ);
  const spentJ = residualJ.map(() => 0);
  const result = {
    firstEmptyFrame: null as number | null,
    aliveShare: [] as number[],
    fairness: [] as number[],
    pairFrames: 0,
  };
  const channels = frames(params, trial, options);
  const run = startScheme(scheme, params, warnings).start(trial); // The scheme's random streams go on from frame to frame.
  const seen: Network[] = [];
  const own = residualJ.map((_, i) =>
    i < params.primaryCount ? params.primaryWeight : params.secondaryWeight,
  );
  let weights: readonly number[] = own;

  const checked = (source: string, values: readonly number[]): readonly number[] => {
    if (values?.length !== count)
      throw new InputError(`${source} gave ${quote(values)}: it must list ${count} weights.`);
    const wrong = values.findIndex((value, i) => residualJ[i] > 0 && !(value > 0));
    if (wrong >= 0) throw new InputError(`${source} returned ${quote(values[wrong])}: it must be above 0.`);
    return values;
  };

  for (let frame = 1; frame <= frameCount; frame++) {
    const network = channels.next().value;
    if (frame === 1) for (const warning of rangeWarnings(countExtrapolated(network))) warnings.add(warning);
    const members = membersOf(residualJ, params.primaryCount);
    const known = knownNetwork(network, run.problem, trial, frame - 1);
    if (policy) {
      seen.push(known);
      const costJ = (tried: readonly number[], at: number = frame): number[] => {
        const then = seen[checkRange("frame", at, { min: 1, max: frame, integer: true }) - 1];
        const links = membersNetwork(then, members, checked("policy", tried));
        return drawnW(decideFrame(links, run), links, members, count).map((watts) => watts * frameS);
      };
      weights = checked("policy", policy({ frame, batteryJ, residualJ: [...residualJ], weights, costJ }));
    } else {
      const factors = residualJ.map((joules) => (joules > 0 ? weighting(joules / batteryJ) : 1));
      weights = checked("weighting", factors).map((factor, i) => own[i] * factor);
    }
    const decision = decideFrame(membersNetwork(known, members, weights), run);
    const truth = known === network ? decision.known : membersNetwork(network, members, weights);
    onFrame?.(allocationOf(decision, truth, warnings));

    drawnW(decision, truth, members, count).forEach((watts, i) => {
      const paidJ = Math.min(residualJ[i], watts * frameS);
      residualJ[i] -= paidJ;
      spentJ[i] += paidJ;
      if (residualJ[i] === 0) result.firstEmptyFrame ??= frame;
    });
    result.pairFrames += decision.primaryOf.filter((m) => m !== UNMATCHED).length;
    result.aliveShare.push(residualJ.filter((joules) => joules > 0).length / count);
    result.fairness.push(jainIndex(residualJ));
  }
  return { ...result, residualJ, spentJ, warnings: [...warnings] };
}
