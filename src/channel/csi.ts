import { agingCorrelation } from "../knowledge/estimated";
import { InputError } from "../model/errors";
import type { Network } from "../model/links";
import type { Params } from "../model/parameters";
import { dbToLinear } from "../model/units";
import { hasEstimationError } from "../problem/built-ins";
import { checkParams } from "../problem/check-params";
import { problemOf } from "../problem/problem";
import type { Drop } from "./drop";
import { knownNetwork } from "./observe";

/**
 * Jakes' correlation between the channel when it is measured and when it is used: J0(2π·f_D·τ).
 * @param params Gives `dopplerHz` and `csiDelayS`.
 * @returns ρ, at most 1.
 * @throws InputError for a parameter out of its range.
 */
export function jakesCorrelation(params: Params): number {
  return agingCorrelation(checkParams(params));
}

/**
 * What the base station believes of a drop. With an estimation error it has an MMSE estimate of each fading
 * coefficient `csiDelayS` earlier, and takes that for the truth; path loss, shadowing and the specular component of
 * Rician fading are known. The parameters `outageTarget` and `knowledge` then apply, in that order.
 * @param network The true drop.
 * @param params From `parameters`.
 * @param trial Names the stream of the errors.
 * @returns The links with the gains that schemes see; the drop itself under perfect CSI.
 * @throws InputError for a parameter out of its range.
 */
export function estimateOf(network: Drop, params: Params, trial: number = 0): Network {
  return knownNetwork(network, problemOf(params), trial);
}

/**
 * The chance that a link misses its QoS when its power is exactly what its estimate and `fadeMarginDb` ask for:
 * P(|h|² < |ĥ|²/margin), in closed form. Power levels, the floor and the matching's choice of links all change it.
 * @param params From `parameters`.
 * @returns The chance; 0 under perfect CSI.
 * @throws InputError for a parameter out of its range, or Rician fading.
 */
export function csiOutage(params: Params): number {
  const checked = checkParams(params);
  const further = problemOf(checked)
    .knowledge.slice(hasEstimationError(checked) ? 1 : 0)
    .at(-1);
  if (further) {
    const setting =
      further.name === checked.knowledge
        ? `knowledge = ${further.name}`
        : `outageTarget = ${checked.outageTarget}`;
    throw new InputError(`The closed form of csiOutage is for the estimate alone, not ${setting}.`);
  }
  if (!hasEstimationError(checked)) return 0;
  if (checked.losFading === "rician" && checked.lineOfSight !== "never")
    throw new InputError('The closed form of csiOutage is for Rayleigh fading: set losFading to "rayleigh".');
  const power = 1 - checked.estimationError;
  const omega = power / dbToLinear(checked.fadeMarginDb);
  const correlation = jakesCorrelation(checked) ** 2 * power; // Of the two powers.
  return (1 - (1 - omega) / Math.sqrt((1 + omega) ** 2 - 4 * correlation * omega)) / 2 || 0;
}
