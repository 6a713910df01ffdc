import alea from "seedrandom/lib/alea";
import type { Random } from "../model/fading";
import { Workspace } from "../wasm/workspace";

/**
 * The random stream of one trial and purpose. Streams share no state, so neither the order of the trials nor
 * what else draws numbers can change a result. `seed` and `trial` are whole numbers below 2^32.
 * @param seed Usually `params.seed`.
 * @param trial Which trial, from 0.
 * @param purpose Any name. Another one gives independent numbers.
 * @returns The function that draws.
 */
export function stream(seed: number, trial: number, purpose: string): Random {
  const { a, b, c } = streamState(seed, trial, hashPurpose(purpose));
  const state = { c: 1, s0: (a >>> 0) / 2 ** 32, s1: (b >>> 0) / 2 ** 32, s2: (c >>> 0) / 2 ** 32 };
  const next = alea("", { state });
  // Alea gives multiples of 2^−32 from 0. Half a step up keeps logarithms finite.
  return () => next() + 2 ** -33;
}

/** FNV-1a. */
export function hashPurpose(purpose: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < purpose.length; i++) hash = Math.imul(hash ^ purpose.charCodeAt(i), 0x01000193);
  return hash;
}

let workspace: Workspace | undefined;

/** The memory of the kernels that draw from streams. What one of them writes lasts until the next is called. */
export const drawingWorkspace = (): Workspace => (workspace ??= new Workspace());

/** The first state of a stream's Alea generator, as three words of 32 bits. */
export function streamState(
  seed: number,
  trial: number,
  purposeHash: number,
): Record<"a" | "b" | "c", number> {
  let a = seed | 0;
  let b = trial | 0;
  let c = purposeHash | 0;
  // Each step can be undone, so different inputs give different states. Alea's own seeding would take longer
  // than drawing a whole network.
  for (let round = 0; round < 2; round++) {
    a = scramble(a + c);
    b = scramble(b + a);
    c = scramble(c + b);
  }
  return { a, b, c };
}

/** MurmurHash3's finaliser: every input bit reaches every output bit. */
function scramble(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** A standard Gaussian number (Box–Muller). */
export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
}
