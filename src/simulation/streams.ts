import alea from "seedrandom/lib/alea";

/** Uniform on the open interval (0, 1). */
export type Random = () => number;

/**
 * The random stream of one trial and purpose. Streams share no state, so neither the order of the trials nor
 * what else draws numbers can change a result.
 */
export function stream(seed: number, trial: number, purpose: string): Random {
  const next = alea(`${seed}/${trial}/${purpose}`);
  // Alea gives multiples of 2^−32 from 0. Half a step up keeps logarithms finite.
  return () => next() + 2 ** -33;
}

/** A `stream` that is seeded at its first use, for purposes that mostly draw nothing. */
export function lazyStream(seed: number, trial: number, purpose: string): Random {
  let random: Random | undefined;
  return () => (random ??= stream(seed, trial, purpose))();
}
