// Where a trial's network comes from.
import { estimateOf, hasPerfectCsi } from "../channel/csi";
import { drop, LazyDrop, type Drop, type DropOptions } from "../channel/drop";
import { stream, type Random } from "../channel/streams";
import { blamed, InputError } from "../model/errors";
import { checkNetwork, type Network } from "../model/links";
import type { Params } from "../model/parameters";

/**
 * Draws the true network of one trial, for the parameters at one point of a sweep. `random` is the trial's own
 * stream, the same at every point. Under imperfect CSI each link also needs `meanGainDb`, its gain without fading.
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
  params: Params,
  trial: number,
  options: NetworkOptions,
  spent?: Network,
): Network {
  const { networks, pathLossDb } = options;
  if (!networks)
    return pathLossDb || !hasPerfectCsi(params)
      ? drop(params, trial, options)
      : (spent instanceof LazyDrop ? spent : new LazyDrop(params)).draw(trial);
  try {
    const network = networks(params, trial, stream(params.seed, trial, "networks"));
    checkNetwork(network);
    const { primaries, secondaries } = network as Drop;
    if (
      !hasPerfectCsi(params) &&
      ![...primaries, ...secondaries].every((link) => Number.isFinite(link.meanGainDb))
    )
      throw new InputError(
        "under imperfect CSI each link needs meanGainDb, its gain without fading, to tell the fading from it.",
      );
    return network;
  } catch (error) {
    throw blamed(error, `networks, in trial ${trial}`);
  }
}

/** What the base station knows of it. */
export function knownNetwork(truth: Network, params: Params, trial: number): Network {
  return hasPerfectCsi(params) ? truth : estimateOf(truth as Drop, params, trial);
}
