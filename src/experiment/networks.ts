// Where a trial's network comes from.
import { estimateOf, hasPerfectCsi } from "../channel/csi";
import { withDeepFades, type Sample } from "../channel/deep-fades";
import { drop, LazyDrop, type Drop, type DropOptions } from "../channel/drop";
import { stream, type Random } from "../channel/streams";
import { checkPairGains, hasBlockGains } from "../model/blocks";
import { pairwiseSetting } from "../model/combinations";
import { blamed, InputError } from "../model/errors";
import { checkNetwork, type Network, type PlacedLink } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import { radioOf } from "../model/radio";
import { dbToLinear } from "../model/units";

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
  params: CheckedParams,
  trial: number,
  options: NetworkOptions,
  spent?: Network,
): Network {
  const { networks, pathLossDb } = options;
  if (!networks)
    return pathLossDb || !hasPerfectCsi(params) || pairwiseSetting(params)
      ? drop(params, trial, options)
      : (spent instanceof LazyDrop ? spent : new LazyDrop(params)).draw(trial);
  try {
    const network = networks(params, trial, stream(params.seed, trial, "networks"));
    checkNetwork(network);
    checkPairGains(network, params);
    if (!hasPerfectCsi(params) && hasBlockGains(network))
      throw new InputError("imperfect CSI is not modelled for a gain on each block.");
    const isDeep = params.sampling !== "plain";
    if (isDeep && network.fading !== "rayleigh")
      throw new InputError(`sampling = "${params.sampling}" ${UNKNOWN_FADING}`);
    if (
      (isDeep || !hasPerfectCsi(params)) &&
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
  "redraws the fading, and so must know its law. If each gainDb is the link's meanGainDb plus " +
  'Rayleigh fading, on which nothing else depends, return { primaries, secondaries, fading: "rayleigh" }. If not, ' +
  'set sampling to "plain".';

const linksOf = (network: Network): PlacedLink[] => [
  ...(network as Drop).primaries,
  ...(network as Drop).secondaries,
];

/** The network with what the base station knows of it, as the parameters sample it. */
export function sampleOf(
  truth: Network,
  params: CheckedParams,
  trial: number,
  { networks }: NetworkOptions,
): Sample {
  const sample = { truth, known: hasPerfectCsi(params) ? truth : estimateOf(truth as Drop, params, trial) };
  return params.sampling === "plain" ? sample : withDeepFades(sample, radioOf(params), trial, !networks);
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
      for (const { gainDb, meanGainDb, rician } of linksOf(drawNetwork(params, trial, options)))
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
