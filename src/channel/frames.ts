import { correlatedFading, fadingDb, fadingOf } from "../model/fading";
import { drawnFor, type Link, type Network, type PlacedLink, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams } from "../problem/check-params";
import { problemOf } from "../problem/problem";
import { drop, type DropOptions } from "./drop";
import { addPairGains } from "./pair-gains";
import { stream } from "./streams";

/**
 * The networks of one trial, frame after frame without end. The first is its drop. Links stay where they are, and
 * the scattered part of their fading is Gauss–Markov: h ← ρ·h + √(1 − ρ²)·w, with ρ = `frameCorrelation`.
 * @param params From `parameters`.
 * @param trial Which trial, from 0.
 * @param options As for `drop`.
 * @returns An endless generator.
 * @throws InputError as `drop` does, at the first frame.
 * @example const [previous, current] = frames(params, 0);
 */
export function* frames(
  params: Params,
  trial: number = 0,
  options: DropOptions = {},
): Generator<Network, never> {
  const checked = checkParams(params);
  const first = drop(checked, trial, options);
  yield first;
  const problem = problemOf(checked);
  const rho = checked.frameCorrelation;
  const side = (role: Role, links: readonly PlacedLink[]): (() => Link[]) => {
    // A stream for each link, so that a larger M or N only adds links.
    const states = links.map((link, i) => ({
      h: fadingOf(link),
      random: stream(checked.seed, trial, `frames/${role}/${i}`),
    }));
    return () =>
      links.map(({ meanGainDb, qos, weight, beyond, rician }, i) => {
        const h = (states[i].h = correlatedFading(states[i].h, rho, 1 - rho * rho, states[i].random));
        const link = { gainDb: meanGainDb + fadingDb(h), qos, weight, ...(beyond && { beyond }) };
        // Knowledge must tell the fading from the mean.
        return problem.knowledge.length > 0 ? { ...link, meanGainDb, ...(rician && { rician: h }) } : link;
      });
  };
  const primaries = side("primary", first.primaries);
  const secondaries = side("secondary", first.secondaries);
  let previous: readonly (Link & Partial<PlacedLink>)[] = first.secondaries;
  for (let frame = 1; ; frame++) {
    const network = { primaries: primaries(), secondaries: secondaries() };
    addPairGains(network.secondaries, first, problem, {
      trial,
      frame,
      pathLossDb: options.pathLossDb,
      previous,
    });
    previous = network.secondaries;
    yield drawnFor(network, trial, frame);
  }
}
