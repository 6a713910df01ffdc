import { drawnFor, type Link, type Network, type PlacedLink, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { dbToLinear, linearToDb } from "../model/units";
import { drop, type DropOptions } from "./drop";
import { complexNormal, stream } from "./streams";

/** |h| of a drop. Its phase is uniform and nothing depends on it, so h is taken as real. */
export function amplitudeOf(link: PlacedLink): number {
  return Math.sqrt(dbToLinear(link.gainDb - link.meanGainDb));
}

/** The link with the fading coefficient re + i·im. */
export function faded({ meanGainDb, qos, weight }: PlacedLink, re: number, im: number): Link {
  return { gainDb: meanGainDb + linearToDb(re * re + im * im), qos, weight };
}

/**
 * The networks of one trial, frame after frame without end. The first is its drop. Links stay where they are, and
 * their fading is Gauss–Markov: h ← ρ·h + √(1 − ρ²)·w, with ρ = `frameCorrelation`.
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
  params = checkParams(params);
  const first = drop(params, trial, options);
  yield first;
  const rho = params.frameCorrelation;
  const side = (role: Role, links: readonly PlacedLink[]): (() => Link[]) => {
    // A stream for each link, so that a larger M or N only adds links.
    const states = links.map((link, i) => ({
      re: amplitudeOf(link),
      im: 0,
      random: stream(params.seed, trial, `frames/${role}/${i}`),
    }));
    return () =>
      states.map((h, i) => {
        const [re, im] = complexNormal(1 - rho * rho, h.random);
        h.re = rho * h.re + re;
        h.im = rho * h.im + im;
        return faded(links[i], h.re, h.im);
      });
  };
  const primaries = side("primary", first.primaries);
  const secondaries = side("secondary", first.secondaries);
  for (let frame = 1; ; frame++)
    yield drawnFor({ primaries: primaries(), secondaries: secondaries() }, trial, frame);
}
