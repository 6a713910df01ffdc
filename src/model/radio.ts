import { Needs } from "./needs";
import type { Params } from "./parameters";
import { checkParams, unwatched } from "./presets";
import { dbmToW, linearToDb } from "./units";

/** The grids and the noise that follow from the parameters. */
export interface Radio {
  readonly params: Params;
  /** The levels of θ, ascending. */
  readonly thetas: Float64Array;
  /** The power levels, ascending. */
  readonly powersDbm: Float64Array;
  readonly powersW: Float64Array;
  /** 1/Δp */
  readonly stepsPerDb: number;
  readonly noiseDbm: number;
  readonly primaryNeeds: Needs;
  readonly secondaryNeeds: Needs;
}

const radios = new WeakMap<Params, Radio>();

/** Rounds away binary noise, so that a level reads 0.07 and not 0.07000000000000001. */
const tidy = (x: number): number => Math.round(x * 1e12) / 1e12;

/** The grids and the noise power of `params`, computed once. */
export function radioOf(params: Params): Radio {
  let radio = radios.get(params);
  if (!radio && unwatched.has(params)) radios.set(params, (radio = radioOf(unwatched.get(params)!)));
  if (!radio) {
    params = checkParams(params);
    const { thetaStep, minPowerDbm, maxPowerDbm, powerStepDb } = params;
    const thetaLevels = Math.ceil(1 / thetaStep - 1e-9) - 1;
    const powerLevels = Math.floor((maxPowerDbm - minPowerDbm) / powerStepDb + 1e-9) + 1;
    const powersDbm = Float64Array.from({ length: powerLevels }, (_, j) =>
      tidy(minPowerDbm + j * powerStepDb),
    );
    const thetas = Float64Array.from({ length: thetaLevels }, (_, k) => tidy((k + 1) * thetaStep));
    radio = {
      params,
      thetas,
      primaryNeeds: new Needs("primary", thetas),
      secondaryNeeds: new Needs("secondary", thetas),
      powersDbm,
      powersW: powersDbm.map((powerDbm) => Number(dbmToW(powerDbm).toPrecision(14))),
      stepsPerDb: 1 / powerStepDb,
      noiseDbm: params.noiseDensityDbmPerHz + linearToDb(params.bandwidthHz) + params.noiseFigureDb,
    };
    radios.set(params, radio);
  }
  return radio;
}

/** The received SNR of a link that sends with `powerDbm`. */
export function snrDb(gainDb: number, powerDbm: number, radio: Radio): number {
  return powerDbm + gainDb + radio.params.gainOffsetDb - radio.noiseDbm;
}

/** `powerDbm` in watts: the grid's own value if it is a level, so that equal choices cost the same bits. */
export function powerW(powerDbm: number, radio: Radio): number {
  const index = ((powerDbm - radio.params.minPowerDbm) * radio.stepsPerDb + 0.5) | 0;
  return radio.powersDbm[index] === powerDbm ? radio.powersW[index] : dbmToW(powerDbm);
}
