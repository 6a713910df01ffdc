// Quantiles of the Rice distribution: of |a + w|, where w is circularly symmetric Gaussian with the variance 1.

/** The series takes time in proportion to a. Beyond this, a quantile keeps its distance from the mean to 10⁻⁶. */
const LARGEST_SUMMED = 1000;
/** A Poisson variable is this many standard deviations from its mean with a chance below 10⁻³⁰. */
const SPREAD = 12;

/**
 * For independent Poisson variables X and A with the means r² and a², the CDF at r is P(X > A), its complement is
 * P(X ≤ A), and the density is 2r·P(X = A). All terms are positive, so both tails keep their digits.
 */
function tailAndDensity(a: number, r: number, isUpper: boolean): { tail: number; density: number } {
  const [meanX, meanA] = [r * r, a * a];
  const first = Math.floor(Math.max(0, Math.min(a, r) - SPREAD / 2) ** 2);
  const last = Math.ceil((Math.max(a, r) + SPREAD / 2) ** 2);
  // Each probability lacks a constant factor, which the totals divide out.
  let [chanceX, chanceA] = [1e-100, 1e-100];
  let [totalX, totalA, tail, equal] = [0, 0, 0, 0];
  for (let count = first; count <= last; count++) {
    totalX += chanceX;
    tail += isUpper ? chanceA * totalX : chanceX * totalA;
    equal += chanceX * chanceA;
    totalA += chanceA;
    chanceX *= meanX / (count + 1);
    chanceA *= meanA / (count + 1);
  }
  return { tail: tail / totalX / totalA, density: (2 * r * equal) / totalX / totalA };
}

/** The amplitude that |a + w| is below with the given chance, or above if `isUpper`. The chance is at least 10⁻¹². */
export function riceQuantile(a: number, chance: number, isUpper: boolean): number {
  if (a > LARGEST_SUMMED) {
    const mean = (amplitude: number): number => amplitude + 1 / (4 * amplitude);
    return riceQuantile(LARGEST_SUMMED, chance, isUpper) + mean(a) - mean(LARGEST_SUMMED);
  }
  // Both starts are inside the tail: P(|w| > c) = e^(−c²), and the density of a + w is at most 1/π.
  const reach = Math.sqrt(-Math.log(chance));
  let r = isUpper ? a + reach : Math.max(a - reach, Math.sqrt(chance));
  // The logarithm of a tail is concave in r, so Newton's method stays inside the tail, and errs on the safe side.
  for (let iteration = 0; iteration < 100; iteration++) {
    const { tail, density } = tailAndDensity(a, r, isUpper);
    const step = (Math.log(chance / tail) * tail) / density;
    r += isUpper ? -step : step;
    if (step <= 1e-7 * Math.min(1, r)) return r;
  }
  throw new Error(`The Rice quantile of ${chance} did not converge for a = ${a}.`);
}
