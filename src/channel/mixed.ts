import { drawnFor, type Link, type Network, type PlacedLink } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams } from "../problem/check-params";
import { drop } from "./drop";
import { stream } from "./streams";

/**
 * A drop in which every link has its own QoS, from 0.5 to 1.5 times its side's, and its own weight, from 0.5 to 2
 * times. It is the hard case for matching, because no two links are alike.
 * @param params From `parameters`.
 * @param trial Which trial, from 0.
 * @returns The links, without positions.
 * @throws InputError as `drop` does.
 */
export function mixedDrop(params: Params, trial: number = 0): Network {
  params = checkParams(params);
  const { primaries, secondaries } = drop(params, trial);
  const vary = (links: readonly PlacedLink[], purpose: string): Link[] => {
    const random = stream(params.seed, trial, purpose);
    return links.map(({ gainDb, qos, weight, meanGainDb, rician, beyond, byPrimary, ...link }) => ({
      gainDb,
      qos: qos * (0.5 + random()),
      weight: weight * (0.5 + 1.5 * random()),
      meanGainDb,
      ...(rician && { rician }),
      ...(beyond && { beyond }),
      ...(byPrimary && { byPrimary, crossBeyond: link.crossBeyond }),
      ...(link.meanByPrimary && { meanByPrimary: link.meanByPrimary, fadingByPrimary: link.fadingByPrimary }),
    }));
  };
  return drawnFor(
    { primaries: vary(primaries, "mixed/primary"), secondaries: vary(secondaries, "mixed/secondary") },
    trial,
  );
}
