// The path-loss models. docs/radios.md has their formulas and sources. Lengths are in metres, and f is in GHz.
import type { CheckedParams } from "../model/parameters";
import { DB_PER_LN } from "../model/units";

/** A model for one carrier and two heights. Its distances are along the ground. */
export interface ChannelModel {
  lossDb(distanceM: number, isInSight: boolean): number;
  sightChance(distanceM: number): number;
  /** The standard deviation of its shadowing. */
  shadowingDb(distanceM: number, isInSight: boolean): number;
  /** The limit of the model that the link is beyond, if any. */
  beyond(distanceM: number, isInSight: boolean): string | undefined;
}

/** The heights of the two antennas. Between two handsets, the first stands for the base station. */
export type Heights = readonly [baseStationM: number, handsetM: number];

type Name = CheckedParams["primaryChannel"];

const LIGHT_M_PER_NS = 0.3; // The reports take 3×10⁸ m/s.
const log = (x: number): number => Math.LOG10E * Math.log(x);
const slant = (distanceM: number, [high, low]: Heights): number =>
  Math.sqrt(distanceM * distanceM + (high - low) * (high - low));

/** The limit in words, if `value` is not from `least` to `most`. */
function outside(value: number, least: number, most: number, what: string, unit: string): string | undefined {
  if (value >= least && value <= most) return undefined;
  return `${what} of ${least === most ? least : `${least} to ${most}`} ${unit}`;
}

/** `beyond` for limits that hold for all links, and then for their lengths. */
function limits(
  name: Name,
  fixed: (string | undefined)[],
  leastM: number,
  mostM: number,
): (lengthM: number) => string | undefined {
  const broken = fixed.find(Boolean);
  const text = `${name} holds for ${broken ?? outside(NaN, leastM, mostM, "lengths", "m")}`;
  return (lengthM) => (broken || lengthM < leastM || lengthM > mostM ? text : undefined);
}

const streetChance = (decayM: number) => (d: number) =>
  d <= 18 ? 1 : 18 / d + (1 - 18 / d) * Math.exp(-d / decayM);

/** TR 38.901's UMa and UMi, which differ in their numbers alone. */
function urban(name: "uma" | "umi", f: number, heights: Heights): ChannelModel {
  const [high, low] = heights;
  const isMacro = name === "uma";
  const breakM = (4 * Math.max(0.01, high - 1) * Math.max(0.01, low - 1) * f) / LIGHT_M_PER_NS;
  const nearDb = (isMacro ? 28 : 32.4) + 20 * log(f);
  const farDb = nearDb - (isMacro ? 18 : 19) * log(slant(breakM, heights));
  const blockedDb = isMacro
    ? 13.54 + 20 * log(f) - 0.6 * (low - 1.5)
    : 22.4 + 21.3 * log(f) - 0.3 * (low - 1.5);
  const fixed = [
    outside(f, 0.5, 100, "carriers", "GHz"),
    outside(high, BASE_STATIONS_M[name]!, BASE_STATIONS_M[name]!, "a base station's height", "m"),
    outside(low, 1.5, isMacro ? 13 : 22.5, "a handset's height", "m"),
  ];
  return {
    lossDb(d, isInSight) {
      const decades = log(slant(d, heights));
      const clearDb = d <= breakM ? nearDb + (isMacro ? 22 : 21) * decades : farDb + 40 * decades;
      return isInSight ? clearDb : Math.max(clearDb, blockedDb + (isMacro ? 39.08 : 35.3) * decades);
    },
    sightChance: streetChance(isMacro ? 63 : 36),
    shadowingDb: (_, isInSight) => (isInSight ? 4 : isMacro ? 6 : 7.82),
    beyond: limits(name, fixed, 10, 5000),
  };
}

/** TR 38.901's RMa, with buildings of 5 m and streets of 20 m. */
function rural(f: number, heights: Heights): ChannelModel {
  const [high, low] = heights;
  const [buildingM, streetM] = [5, 20];
  const clutter = Math.exp(1.72 * Math.log(buildingM));
  const breakM = (2 * Math.PI * high * low * f) / LIGHT_M_PER_NS;
  const nearDb = (x: number): number =>
    20 * log((40 * Math.PI * x * f) / 3) +
    0.03 * clutter * log(x) -
    0.044 * clutter +
    0.002 * x * log(buildingM);
  const [ratio, ofHandset] = [buildingM / high, log(11.75 * low)];
  const atKilometreDb =
    161.04 -
    7.1 * log(streetM) +
    7.5 * log(buildingM) -
    (24.37 - 3.7 * ratio * ratio) * log(high) +
    20 * log(f) -
    (3.2 * ofHandset * ofHandset - 4.97);
  const fixed = [
    outside(f, 0.5, 30, "carriers", "GHz"),
    outside(high, 10, 150, "a base station's height", "m"),
    outside(low, 1, 10, "a handset's height", "m"),
  ];
  const [inSight, blocked] = [10_000, 5000].map((mostM) => limits("rma", fixed, 10, mostM));
  return {
    lossDb(d, isInSight) {
      const slantM = slant(d, heights);
      const clearDb = d <= breakM ? nearDb(slantM) : nearDb(breakM) + 40 * log(slantM / breakM);
      return isInSight
        ? clearDb
        : Math.max(clearDb, atKilometreDb + (43.42 - 3.1 * log(high)) * (log(slantM) - 3));
    },
    sightChance: (d) => (d <= 10 ? 1 : Math.exp(-(d - 10) / 1000)),
    shadowingDb: (d, isInSight) => (isInSight ? (d <= breakM ? 4 : 6) : 8),
    beyond: (d, isInSight) => (isInSight ? inSight : blocked)(d),
  };
}

/** TR 38.901's InH, in a mixed office. */
function office(f: number, heights: Heights): ChannelModel {
  const [clearAtMetreDb, blockedAtMetreDb] = [32.4 + 20 * log(f), 17.3 + 24.9 * log(f)];
  const beyond = limits("inh", [outside(f, 0.5, 100, "carriers", "GHz")], 1, 150);
  return {
    lossDb(d, isInSight) {
      const decades = log(slant(d, heights));
      const clearDb = clearAtMetreDb + 17.3 * decades;
      return isInSight ? clearDb : Math.max(clearDb, blockedAtMetreDb + 38.3 * decades);
    },
    sightChance: (d) =>
      d <= 1.2 ? 1 : d < 6.5 ? Math.exp(-(d - 1.2) / 4.7) : 0.32 * Math.exp(-(d - 6.5) / 32.6),
    shadowingDb: (_, isInSight) => (isInSight ? 3 : 8.03),
    beyond: (d) => beyond(slant(d, heights)),
  };
}

/** TR 36.843 outdoors. Its formulas have both handsets at 1.5 m, which is 0.8 m above their surroundings. */
function betweenHandsets(f: number, heights: Heights): ChannelModel {
  const breakM = (4 * 0.8 * 0.8 * f) / LIGHT_M_PER_NS;
  const ofCarrierDb = f < 1.5 ? 16.33 + 26.16 * log(f) : f < 2 ? 14.78 + 34.97 * log(f) : 18.38 + 23 * log(f);
  const [freeDb, nearDb, farDb] = [
    46.4 + 20 * log(f / 5),
    27 + 20 * log(f),
    7.56 - 34.6 * log(0.8) + 2.7 * log(f),
  ];
  const [blockedDb, blockedSlope] = [5.83 * log(1.5) + ofCarrierDb - 5, 44.9 - 6.55 * log(1.5)];
  const fixed = [
    outside(f, 0.45, 6, "carriers", "GHz"),
    ...heights.map((h) => outside(h, 1.5, 1.5, "heights", "m")),
  ];
  return {
    lossDb(d, isInSight) {
      const decades = log(d);
      const clearDb = d <= breakM ? nearDb + 22.7 * decades : farDb + 40 * decades;
      return Math.max(freeDb + 20 * decades, isInSight ? clearDb : blockedDb + blockedSlope * decades);
    },
    sightChance: streetChance(36),
    shadowingDb: () => 7,
    beyond: limits("d2d", fixed, 3, 2000),
  };
}

/** Section 4.1's path loss, from the natural logarithm of a distance. */
export function logDistanceDb(logDistance: number, params: CheckedParams): number {
  return params.pathLossAt1mDb + params.pathLossExponent * DB_PER_LN * logDistance;
}

/** The scenarios' heights of a base station. The other models have it as high as a handset, or know no heights. */
export const BASE_STATIONS_M: Partial<Record<Name, number>> = { uma: 25, umi: 10, rma: 35, inh: 3 };

const oneState = (
  chance: number,
  shadowingDb: number,
): Pick<ChannelModel, "sightChance" | "shadowingDb"> => ({
  sightChance: () => chance,
  shadowingDb: () => shadowingDb,
});

export function channelModel(name: Name, params: CheckedParams, heights: Heights): ChannelModel {
  const f = params.carrierGhz;
  switch (name) {
    case "log-distance":
      return {
        lossDb: (d) => logDistanceDb(Math.log(d), params),
        ...oneState(0, 0),
        beyond: () => undefined,
      };
    case "free-space":
      return {
        lossDb: (d) => 32.448 + 20 * log(slant(d, heights) * f),
        ...oneState(1, 0),
        beyond: (d) =>
          slant(d, heights) * f < LIGHT_M_PER_NS ? "free-space holds beyond a wavelength" : undefined,
      };
    case "macro":
      return {
        lossDb: (d) => 128.1 + 37.6 * log(d / 1000),
        ...oneState(0, 8),
        beyond: limits(name, [outside(f, 2, 2, "a carrier", "GHz")], 0, Infinity),
      };
    case "rma":
      return rural(f, heights);
    case "inh":
      return office(f, heights);
    case "d2d":
      return betweenHandsets(f, heights);
    default:
      return urban(name, f, heights);
  }
}
