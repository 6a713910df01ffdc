import type { CheckedParams } from "./parameters";
import { rateCurveOf, SHANNON, type RateCurve } from "./rates";
import { Side } from "./side";
import { dbmToW, linearToDb } from "./units";

/** The grids, the noise and the rates that follow from the parameters. */
export interface Radio {
  readonly params: CheckedParams;
  /** The levels of θ, ascending. */
  readonly thetas: Float64Array;
  /** The power levels, ascending. */
  readonly powersDbm: Float64Array;
  /** What the amplifier draws at each. */
  readonly powersW: Float64Array;
  /** 1/Δp */
  readonly stepsPerDb: number;
  readonly rate: RateCurve;
  /** The paper's convexity and its closed forms hold. */
  readonly isShannon: boolean;
  readonly primary: Side;
  readonly secondary: Side;
}

/** Rounds away binary noise, so that a level reads 0.07 and not 0.07000000000000001. */
const tidy = (x: number): number => Math.round(x * 1e12) / 1e12;

export function newRadio(params: CheckedParams): Radio {
  const { thetaStep, minPowerDbm, maxPowerDbm, powerStepDb } = params;
  const thetaLevels = Math.ceil(1 / thetaStep - 1e-9) - 1;
  const powerLevels = Math.floor((maxPowerDbm - minPowerDbm) / powerStepDb + 1e-9) + 1;
  const powersDbm = Float64Array.from({ length: powerLevels }, (_, j) => tidy(minPowerDbm + j * powerStepDb));
  const thetas = Float64Array.from({ length: thetaLevels }, (_, k) => tidy((k + 1) * thetaStep));
  const rate = rateCurveOf(params);
  const noiseDbm = params.noiseDensityDbmPerHz + linearToDb(params.bandwidthHz) + params.noiseFigureDb;
  const { baseStationNoiseFigureDb, handsetNoiseFigureDb, snrGapDb, amplifierEfficiency } = params;
  return {
    params,
    thetas,
    rate,
    isShannon: rate === SHANNON,
    primary: new Side("primary", thetas, rate, noiseDbm + baseStationNoiseFigureDb, snrGapDb),
    secondary: new Side("secondary", thetas, rate, noiseDbm + handsetNoiseFigureDb, snrGapDb),
    powersDbm,
    powersW: powersDbm.map((powerDbm) => Number(dbmToW(powerDbm).toPrecision(14)) / amplifierEfficiency),
    stepsPerDb: 1 / powerStepDb,
  };
}

/** The received SNR of a link that sends with `powerDbm`, less the SNR gap. */
export function snrDb(gainDb: number, powerDbm: number, side: Side, radio: Radio): number {
  return powerDbm + gainDb + radio.params.gainOffsetDb - side.floorDbm;
}

/** The watts that the amplifier draws for `powerDbm`: the grid's own value if it is a level, so that equal choices cost the same bits. */
export function powerW(powerDbm: number, radio: Radio): number {
  const index = ((powerDbm - radio.params.minPowerDbm) * radio.stepsPerDb + 0.5) | 0;
  return radio.powersDbm[index] === powerDbm
    ? radio.powersW[index]
    : dbmToW(powerDbm) / radio.params.amplifierEfficiency;
}
