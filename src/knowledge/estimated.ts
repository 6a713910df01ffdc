// An MMSE estimate ĥ of the fading `csiDelayS` earlier, with the error variance σ² = `estimationError`.
// ĥ and h are jointly Gaussian, with E|ĥ|² = 1 − σ² and E[ĥ·h*] = ρ·(1 − σ²).
import { correlatedFading, defineKnowledge, type CheckedParams } from "../model/public";

const correlations = new WeakMap<CheckedParams, number>();

/** Jakes' ρ = J0(2π·f_D·τ), between the channel when it is measured and when it is used. */
export function agingCorrelation(params: CheckedParams): number {
  if (correlations.has(params)) return correlations.get(params)!;
  const x = 2 * Math.PI * params.dopplerHz * params.csiDelayS;
  // J0 is the mean of cos(x·sin t) over a period, for which the midpoint rule converges exponentially.
  const points = 16 + Math.ceil(x);
  let sum = 0;
  for (let i = 0; i < points; i++) sum += Math.cos(x * Math.sin((Math.PI * (i + 0.5)) / points));
  correlations.set(params, sum / points);
  return sum / points;
}

const meanPower = ({ estimationError }: CheckedParams): number => 1 - estimationError;

export default defineKnowledge({
  name: "estimated",
  description:
    "Schemes took an MMSE estimate of each fading coefficient for the truth, and knew the path loss and the shadowing.",
  knowsMeans: true,
  observe({ fading }, { params, random }) {
    const power = meanPower(params);
    const slope = agingCorrelation(params) * power;
    return correlatedFading(fading, slope, power - slope * slope, random);
  },
  gaussianEstimate: {
    meanPower,
    drawTruth(estimate, params, random) {
      const rho = agingCorrelation(params);
      return correlatedFading(estimate, rho, 1 - rho * rho * meanPower(params), random);
    },
  },
});
