// Where a trial's network comes from.
import { withDeepFades, type Sample } from "../channel/deep-fades";
import { drawDrop, LazyDrop, type Drop, type DropOptions } from "../channel/drop";
import { knownNetwork, observedNetwork } from "../channel/observe";
import { stream } from "../channel/streams";
import { blamed, InputError } from "../model/errors";
import type { Random } from "../model/fading";
import { checkNetwork, type Network, type PlacedLink } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import { dbToLinear } from "../model/units";
import { gaussianEstimateOf } from "../model/written-for";
import { problemOf, type Problem } from "../problem/problem";

/**
 * Draws the true network of one trial, for the parameters at one point of a sweep. `random` is the trial's own
 * stream, the same at every point. Under imperfect CSI each link also needs `meanGainDb`, its gain without fading.
 * Importance sampling needs that too, and `fading: "rayleigh"` beside the two lists.
 */
export type NetworkGenerator = (params: Params, trial: number, random: Random) => Network;

/** What replaces our drops, or a part of them. */
export interface NetworkOptions extends DropOptions {
  readonly networks?: NetworkGenerator;
}

export function checkNetworkOptions({ networks, pathLossDb }: NetworkOptions): void {
  if (networks !== undefined && typeof networks !== "function")
    throw new InputError("networks must be a function (params, trial, random).");
  if (networks && pathLossDb)
    throw new InputError("pathLossDb would do nothing beside networks. Pass it to drop in your generator.");
}

/** The true network of a trial. It may overwrite `spent`, an earlier one for the same parameters. */
export function drawNetwork(
  problem: Problem,
  trial: number,
  options: NetworkOptions,
  spent?: Network,
): Network {
  const { networks, pathLossDb } = options;
  const { params } = problem;
  if (!networks) {
    // A part of the user's may keep a link.
    if (problem.hasOwnCode || problem.knowledge.length > 0) return drawDrop(problem, trial, pathLossDb);
    if (pathLossDb || problem.pairwiseSetting)
      return drawDrop(problem, trial, pathLossDb, spent as Drop | undefined);
    return (spent instanceof LazyDrop ? spent : new LazyDrop(params)).draw(trial);
  }
  try {
    const network = networks(params, trial, stream(params.seed, trial, "networks"));
    checkNetwork(network);
    problem.checkGains(network);
    const isDeep = params.sampling !== "plain";
    if (isDeep && network.fading !== "rayleigh")
      throw new InputError(`sampling = "${params.sampling}" ${UNKNOWN_FADING}`);
    if (
      (isDeep || problem.knowledge[0]?.gaussianEstimate) &&
      !linksOf(network).every((link) => Number.isFinite(link.meanGainDb))
    )
      throw new InputError(
        `under ${isDeep ? `${params.sampling} sampling` : "imperfect CSI"} each link needs meanGainDb, its gain without fading, to tell the fading from it.`,
      );
    return network;
  } catch (error) {
    throw blamed(error, `networks, in trial ${trial}`);
  }
}

const UNKNOWN_FADING =
  "redraws the fading, and so must know its distribution. If each gainDb is the link's meanGainDb plus " +
  'Rayleigh fading, on which nothing else depends, return { primaries, secondaries, fading: "rayleigh" }. If not, ' +
  'set sampling to "plain".';

const linksOf = (network: Network): PlacedLink[] => [
  ...(network as Drop).primaries,
  ...(network as Drop).secondaries,
];

/** The network with what the base station knows of it, as the parameters sample it. */
export function weighAndObserve(
  truth: Network,
  problem: Problem,
  trial: number,
  { networks }: NetworkOptions,
): Sample {
  if (problem.params.sampling === "plain") return { truth, known: knownNetwork(truth, problem, trial) };
  // Forcing the truth and then observing it is unbiased for any knowledge. Forcing a Gaussian estimate is more precise.
  const estimate = problem.knowledge[0] && gaussianEstimateOf(problem.knowledge[0]);
  const known = estimate ? observedNetwork(truth, problem, 0, trial) : truth;
  const faded = withDeepFades({ truth, known }, problem.radio, trial, !networks, estimate);
  if (problem.knowledge.length === 0) return faded;
  return { ...faded, known: knownNetwork(faded.known, problem, trial, 0, estimate ? 1 : 0) };
}

const CHECKED_LINKS = 20_000;
/** Rayleigh fading passes this value of √n·D in all but one Kolmogorov–Smirnov test in ten million. */
const MOST_DISTANCE = 2.9;

/** Refuses a generator whose first networks break its promise of Rayleigh fading. */
export function checkFading(paramsAt: CheckedParams[], options: NetworkOptions): void {
  if (!options.networks) return;
  for (const params of paramsAt.filter(({ sampling }) => sampling !== "plain")) {
    const shares: number[] = [];
    for (let trial = 0; trial < params.trials && shares.length < CHECKED_LINKS / paramsAt.length; trial++)
      for (const { gainDb, meanGainDb, rician } of linksOf(drawNetwork(problemOf(params), trial, options)))
        if (gainDb > -Infinity && !rician) shares.push(-Math.expm1(-dbToLinear(gainDb - meanGainDb)));
    const { length } = shares.sort((a, b) => a - b);
    const distance = shares.reduce(
      (most, share, i) => Math.max(most, Math.abs(share - (i + 0.5) / length)),
      0,
    );
    if (distance * Math.sqrt(length) > MOST_DISTANCE)
      throw new InputError(
        `networks returns fading: "rayleigh", but gainDb − meanGainDb of its first ${length} links is not: its CDF is ` +
          `up to ${distance.toFixed(2)} off. |h|² must be exponential with the mean 1. For other fading, set sampling to "plain".`,
      );
  }
}
