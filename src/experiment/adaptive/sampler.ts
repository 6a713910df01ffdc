// Draws networks from a proposal, by rejecting some of those with deep fades.
import type { Sample } from "../../channel/deep-fades";
import { stream } from "../../channel/streams";
import type { Link, Network } from "../../model/links";
import type { CheckedParams } from "../../model/parameters";
import type { RateCurve } from "../../model/rates";
import { problemOf, radioOf } from "../../problem/problem";
import { drawNetwork, weighAndObserve, type NetworkOptions } from "../networks";
import { density, importance, type Bottlenecks, type Proposal } from "./proposal";

/** A network that the proposal accepted, as the fit of the next proposal needs it. */
export interface AcceptedNetwork {
  /** For each point that shares the network. */
  readonly bottlenecks: Bottlenecks[];
  /** The importance weight that undoes the rejection. */
  readonly weight: number;
}

const TRIAL_NUMBERS = 2 ** 32;

/**
 * The network of one trial, for points that differ in N alone and start with the largest N.
 * @param purpose Names the random stream, so that no pilot round shares its networks with the sweep.
 */
export function drawAdaptive(
  points: readonly CheckedParams[],
  proposal: Proposal,
  trial: number,
  purpose: string,
  options: NetworkOptions,
): { sample: Sample; accepted: AcceptedNetwork } {
  const [params] = points;
  const problem = problemOf(params);
  const random = stream(params.seed, trial, purpose);
  let rejected: Network | undefined;
  for (;;) {
    const candidateTrial = Math.floor(random() * TRIAL_NUMBERS);
    const candidate = drawNetwork(problem, candidateTrial, options, rejected);
    const sample = weighAndObserve(candidate, problem, candidateTrial, options);
    const bottlenecks = findBottlenecks(sample, points);
    const candidateDensity = density(importance(proposal.maps, bottlenecks), proposal);
    if (random() * proposal.maxDensity < candidateDensity) {
      const weight = proposal.meanDensity / candidateDensity;
      const weights = sample.weights!.map((fadeWeight) => fadeWeight * weight);
      return { sample: { ...sample, weights }, accepted: { bottlenecks, weight } };
    }
    rejected = candidate;
  }
}

/** Powers follow what the base station knows, so the bottlenecks are those of the known network. */
function findBottlenecks({ known, weights }: Sample, points: readonly CheckedParams[]): Bottlenecks[] {
  const { rate } = radioOf(points[0]);
  const primariesDb = strengthsDb(known.primaries, rate).sort();
  const secondariesDb = strengthsDb(known.secondaries, rate);
  const bottlenecks = new Array<Bottlenecks>(points.length);
  // From the smallest N up, so that sorting the first N secondaries leaves the later ones where they are.
  for (let point = points.length - 1; point >= 0; point--) {
    const count = point === 0 ? secondariesDb.length : points[point].secondaryCount;
    secondariesDb.subarray(0, count).sort();
    const pairs = Math.min(primariesDb.length, count);
    bottlenecks[point] = {
      primaryDb: pairs > 0 ? primariesDb[primariesDb.length - pairs] : -Infinity,
      secondaryDb: pairs > 0 ? secondariesDb[count - pairs] : -Infinity,
      fadeWeight: weights![count],
    };
  }
  return bottlenecks;
}

/** Each link's gain, less the SNR that its QoS needs on a whole block. */
function strengthsDb(links: readonly Link[], rate: RateCurve): Float64Array {
  const strengths = new Float64Array(links.length);
  let [qos, neededDb] = [NaN, NaN];
  for (let i = 0; i < links.length; i++) {
    if (links[i].qos !== qos) {
      qos = links[i].qos;
      neededDb = rate.snrDb(qos);
    }
    strengths[i] = links[i].gainDb - neededDb;
  }
  return strengths;
}
