// The upper tail of the standard normal distribution, accurate far beyond where 1 − Φ(z) underflows.

export const logDensity = (z: number): number => -(z * z + Math.log(2 * Math.PI)) / 2;

/** The series converges quickly below this, and the continued fraction above. */
const SERIES_LIMIT = 3;

/** Q(z)/φ(z) for z ≥ 0. */
function millsRatio(z: number): number {
  if (z > SERIES_LIMIT) {
    // Laplace's continued fraction 1/(z + 1/(z + 2/(z + …))).
    let denominator = z;
    for (let k = 60; k >= 1; k--) denominator = z + k / denominator;
    return 1 / denominator;
  }
  // Φ(z) − ½ = φ(z)·(z + z³/3 + z⁵/(3·5) + …)
  let sum = 0;
  for (let term = z, k = 3; term > 1e-17 * sum; term *= (z * z) / k, k += 2) sum += term;
  return 0.5 * Math.exp(-logDensity(z)) - sum;
}

/** log Q(z), where Q(z) = P(Z > z). */
export function logTail(z: number): number {
  const logSmallerTail = logDensity(z) + Math.log(millsRatio(Math.abs(z)));
  return z >= 0 ? logSmallerTail : Math.log1p(-Math.exp(logSmallerTail));
}

/** φ(z)/Q(z), which is also E[Z | Z > z]. */
export function hazard(z: number): number {
  return z >= 0 ? 1 / millsRatio(z) : Math.exp(logDensity(z) - logTail(z));
}
