// Plans each gain on the quantile that meets `outageTarget`, given its estimate. This step follows `estimated`.
import { defineKnowledge, defineParameter, InputError, linearToDb } from "../model/public";
import { agingCorrelation } from "./estimated";
import { riceQuantile } from "./rice";

export const outageTarget = defineParameter("outageTarget", {
  value: 0,
  meaning: "Chance that a gain is worse than planned, given its estimate; 0 plans on the estimate",
  min: 0,
  max: 0.99,
});

const LEAST_TARGET = 1e-12;

export default defineKnowledge({
  name: "outage-quantile",
  description:
    "Each gain was then planned on the quantile of its distribution, given the estimate, that met the outage target.",
  parameters: [outageTarget],
  knowsMeans: true,

  observe({ meanGainDb, fading: { specular, re, im } }, { params, interferes }) {
    const target = outageTarget.valueIn(params);
    if (target < LEAST_TARGET)
      throw new InputError(
        `outageTarget = ${target} is too small: it must be 0, or at least ${LEAST_TARGET}.`,
      );
    // Given ĥ, the true h is Gaussian, with this mean and variance.
    const rho = agingCorrelation(params);
    const amplitude = Math.hypot(specular + rho * (re - specular), rho * im);
    const variance = (1 - rho * rho * (1 - params.estimationError)) * (1 - specular * specular);
    if (variance <= 0) return meanGainDb + linearToDb(amplitude * amplitude);
    const quantile = riceQuantile(amplitude / Math.sqrt(variance), target, interferes);
    return meanGainDb + linearToDb(variance * quantile * quantile);
  },
});
