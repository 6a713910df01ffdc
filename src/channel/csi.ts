import { InputError } from "../model/errors";
import { drawnFor, type Fading, type Link, type Network, type PlacedLink, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { dbToLinear } from "../model/units";
import type { Drop } from "./drop";
import { fadingDb, fadingOf, redrawn } from "./scatter";
import { stream, type Random } from "./streams";

export function hasPerfectCsi({ estimationError, dopplerHz, csiDelayS }: Params): boolean {
  return estimationError === 0 && dopplerHz * csiDelayS === 0;
}

/**
 * Jakes' correlation between the channel when it is measured and when it is used: J0(2π·f_D·τ).
 * @param params Gives `dopplerHz` and `csiDelayS`.
 * @returns ρ, at most 1.
 * @throws InputError for a parameter out of its range.
 */
export function jakesCorrelation(params: Params): number {
  const { dopplerHz, csiDelayS } = checkParams(params);
  const x = 2 * Math.PI * dopplerHz * csiDelayS;
  // J0 is the mean of cos(x·sin t) over a period, for which the midpoint rule converges exponentially.
  const points = 16 + Math.ceil(x);
  let sum = 0;
  for (let i = 0; i < points; i++) sum += Math.cos(x * Math.sin((Math.PI * (i + 0.5)) / points));
  return sum / points;
}

/**
 * What the base station believes of a drop. It has an MMSE estimate ĥ of the fading `csiDelayS` earlier, with the
 * error variance σ² = `estimationError`, and takes it for the truth. Path loss, shadowing and the
 * steady part of Rician fading are known.
 * @param network The true drop.
 * @param params From `parameters`.
 * @param trial Names the stream of the errors.
 * @returns The links with their estimated gains; the drop itself under perfect CSI.
 * @throws InputError for a parameter out of its range.
 */
export function estimateOf(network: Drop, params: Params, trial: number = 0): Network {
  params = checkParams(params);
  if (hasPerfectCsi(params)) return network;
  // ĥ and h are jointly Gaussian, with E|ĥ|² = 1 − σ² and E[ĥ·h*] = ρ·(1 − σ²).
  const power = 1 - params.estimationError;
  const slope = jakesCorrelation(params) * power;
  const side = (role: Role, links: readonly PlacedLink[]): Link[] => {
    const random = stream(params.seed, trial, `csi/${role}`);
    return links.map((link) => {
      const h = redrawn(fadingOf(link), slope, power - slope * slope, random);
      return { ...link, gainDb: link.meanGainDb + fadingDb(h), ...(link.rician && { rician: h }) };
    });
  };
  return drawnFor(
    { primaries: side("primary", network.primaries), secondaries: side("secondary", network.secondaries) },
    trial,
  );
}

/** The other way round: h, drawn for an estimate that is given. */
export function trueFading(estimate: Fading, params: Params, random: Random): Fading {
  const rho = jakesCorrelation(params);
  return redrawn(estimate, rho, 1 - rho * rho * (1 - params.estimationError), random);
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
  if (hasPerfectCsi(checked)) return 0;
  if (checked.losFading === "rician" && checked.lineOfSight !== "never")
    throw new InputError('The closed form of csiOutage is for Rayleigh fading: set losFading to "rayleigh".');
  const power = 1 - checked.estimationError;
  const omega = power / dbToLinear(checked.fadeMarginDb);
  const correlation = jakesCorrelation(checked) ** 2 * power; // Of the two powers.
  return (1 - (1 - omega) / Math.sqrt((1 + omega) ** 2 - 4 * correlation * omega)) / 2 || 0;
}
