// From an SNR to a rate. docs/radios.md has the sources.
import { InputError, quote } from "./errors";
import type { CheckedParams } from "./parameters";
import { capacity, requiredSnrDb } from "./units";

/** From this SNR on, a link carries this many bps/Hz. */
export interface RateStep {
  readonly snrDb: number;
  readonly efficiency: number;
  /** The number that is reported for this step. The default is its position among the steps, from 1. */
  readonly cqi?: number;
}

/** A user's table, as its reader gives it. */
export interface RateTable {
  /** The thresholds rise, and the efficiencies never fall. */
  readonly steps: readonly RateStep[];
  /** Rates above Shannon's bound, and rows that are never used. */
  readonly warnings: readonly string[];
}

/** A rate that never falls as the SNR rises. */
export interface RateCurve {
  /** In bps/Hz. */
  readonly peak: number;
  /** Of a table, ascending. */
  readonly steps?: readonly RateStep[];
  /** Of a user's table. Every result that rests on the table carries them. */
  readonly warnings?: readonly string[];
  /** slope·log2(1 + SNR/gap) is the smooth curve on which Newton's method and the DRL agents choose θ. */
  readonly slope: number;
  readonly gapDb: number;
  se(snrDb: number): number;
  /** The least SNR that carries `se`; Infinity above the peak. */
  snrDb(se: number): number;
}

export const SHANNON: RateCurve = { peak: Infinity, slope: 1, gapDb: 0, se: capacity, snrDb: requiredSnrDb };

/** An SNR that is this far below a threshold has reached it, but for rounding. */
export const THRESHOLD_DB = 1e-9;
/** A rate that reaches this share of a step's rate has reached that step, but for rounding. */
const RATE_SHARE = 1 - 1e-12;

/** How many of the steps an SNR reaches. */
function stepsReached(steps: readonly RateStep[], snrDb: number): number {
  let count = 0;
  while (count < steps.length && steps[count].snrDb <= snrDb + THRESHOLD_DB) count++;
  return count;
}

/** The CQI of the highest step that an SNR reaches, or 0 below the first step. */
export function cqiAt(steps: readonly RateStep[], snrDb: number): number {
  const count = stepsReached(steps, snrDb);
  return count === 0 ? 0 : (steps[count - 1].cqi ?? count);
}

function stepped(steps: readonly RateStep[]): RateCurve {
  // The slope at which the thresholds are most nearly one gap from Shannon's, by least squares.
  const fits = Array.from({ length: steps.length > 2 ? 96 : 1 }, (_, i) => {
    const slope = 1 - i / 100;
    const gaps = steps.map(({ snrDb, efficiency }) => snrDb - requiredSnrDb(efficiency / slope));
    const gapDb = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
    return { slope, gapDb, misfit: gaps.reduce((sum, gap) => sum + (gap - gapDb) ** 2, 0) };
  });
  const { slope, gapDb } = fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
  const efficiencies = Float64Array.of(0, ...steps.map(({ efficiency }) => efficiency));
  const thresholdsDb = Float64Array.of(...steps.map(({ snrDb }) => snrDb), Infinity);
  return {
    peak: efficiencies[steps.length],
    steps,
    slope,
    gapDb,
    se: (snrDb) => efficiencies[stepsReached(steps, snrDb)],
    snrDb(se) {
      let step = 0;
      while (step < steps.length && efficiencies[step + 1] < se * RATE_SHARE) step++;
      return thresholdsDb[step];
    },
  };
}

function attenuated({
  attenuation,
  attenuatedMinSnrDb: leastDb,
  attenuatedMaxSnrDb: mostDb,
}: CheckedParams): RateCurve {
  const peak = attenuation * capacity(mostDb);
  return {
    peak,
    slope: attenuation,
    gapDb: 0,
    se: (snrDb) => (snrDb + THRESHOLD_DB >= leastDb ? attenuation * capacity(Math.min(snrDb, mostDb)) : 0),
    snrDb: (se) =>
      se * RATE_SHARE > peak
        ? Infinity
        : Math.min(mostDb, Math.max(leastDb, requiredSnrDb(se / attenuation))),
  };
}

/** Each entry is the bits of a symbol, the code rate in 1024ths, and the SNR in dB. */
const cqiTable = (entries: string): RateCurve =>
  stepped(
    entries.split(",").map((entry) => {
      const [bits, codeRate, snrDb] = entry.trim().split(" ").map(Number);
      return { snrDb, efficiency: (bits * codeRate) / 1024 };
    }),
  );

const CQI_TABLES = {
  // TS 36.213, Table 7.2.3-1. No standard gives the thresholds; these are common in simulators.
  "cqi-64qam":
    cqiTable(`2 78 -6.7, 2 120 -4.7, 2 193 -2.3, 2 308 0.2, 2 449 2.4, 2 602 4.3, 4 378 5.9, 4 490 8.1,
    4 616 10.3, 6 466 11.7, 6 567 14.1, 6 666 16.3, 6 772 18.7, 6 873 21, 6 948 22.7`),
  // TS 38.214, Table 5.2.2.1-3. An efficiency keeps its threshold from above, and the last three keep its gap to Shannon.
  "cqi-256qam":
    cqiTable(`2 78 -6.7, 2 193 -2.3, 2 449 2.4, 4 378 5.9, 4 490 8.1, 4 616 10.3, 6 466 11.7, 6 567 14.1,
    6 666 16.3, 6 772 18.7, 6 873 21, 8 711 22.7, 8 797 24.8, 8 885 26.8, 8 948 28.3`),
};

type TableReader = (path: string) => RateTable;

let readTable: TableReader = (path) => {
  throw new InputError(
    `rateTableFile = ${quote(path)} cannot be read here. Under Node, import "wsp-lab", not its core alone.`,
  );
};

/** The core reads no files. Its host says once how `rateTableFile` is read. */
export function readRateTablesWith(reader: TableReader): void {
  readTable = reader;
}

export function rateCurveOf(params: CheckedParams): RateCurve {
  const { rateTableFile, rateModel } = params;
  if (rateTableFile) {
    const { steps, warnings } = readTable(rateTableFile);
    return { ...stepped(steps), warnings };
  }
  return rateModel === "shannon"
    ? SHANNON
    : rateModel === "attenuated"
      ? attenuated(params)
      : CQI_TABLES[rateModel];
}
