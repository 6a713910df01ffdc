import { nearestOf, suggest } from "./errors";
import type { LaterFields } from "./later-fields";
import { LIMITS } from "./limits";
import { LINK_RANGES } from "./links";
import type { Range } from "./range";

const CHANNELS = ["log-distance", "free-space", "uma", "umi", "rma", "inh", "macro", "d2d"] as const;

/** The parameters that built-in parts declare. Parameters hold one once it is given, or once its part is named. */
interface PartValues {
  /** Under `knowledge = "feedback"`: the bits of each gain's report, and its lowest and highest edge. */
  readonly feedbackBits?: number;
  readonly feedbackLowDb?: number;
  readonly feedbackHighDb?: number;
  /** Under an estimation error: the chance that a gain is worse than the quantile on which it is planned. */
  readonly outageTarget?: number;
}

/** Every setting of the model and the simulation, as `parameters()` returns them. */
export interface CheckedParams extends PartValues {
  /** R, the radius of the cell. */
  readonly cellRadiusM: number;
  /** M, the number of primary links. */
  readonly primaryCount: number;
  /** N, the number of secondary links. */
  readonly secondaryCount: number;
  /** Q_p in bps/Hz. */
  readonly primaryQos: number;
  /** Q_s in bps/Hz. */
  readonly secondaryQos: number;
  /** μ of Eq. (5). */
  readonly primaryWeight: number;
  /** ν of Eq. (5). */
  readonly secondaryWeight: number;
  /** p_min, the lowest power level. */
  readonly minPowerDbm: number;
  /** p_max. No power level is above it. */
  readonly maxPowerDbm: number;
  /** Δp, the distance between power levels. */
  readonly powerStepDb: number;
  /** Δθ. The levels of θ are its multiples below 1. */
  readonly thetaStep: number;
  /** ε: Newton's method stops at a step this small. */
  readonly newtonTolerance: number;
  /** n0. */
  readonly noiseDensityDbmPerHz: number;
  /** The width of a resource block. It scales the noise power and the WSEE. */
  readonly bandwidthHz: number;
  /** Added to the noise power of every receiver. */
  readonly noiseFigureDb: number;
  /** Added to that at the base station, which receives the primaries. */
  readonly baseStationNoiseFigureDb: number;
  /** Added to that at a secondary's receiver. */
  readonly handsetNoiseFigureDb: number;
  /** Added to the gain of every link, measured gains too. */
  readonly gainOffsetDb: number;
  /** The model of each side's path loss and shadowing. "log-distance" is the paper's. */
  readonly primaryChannel: (typeof CHANNELS)[number];
  readonly secondaryChannel: (typeof CHANNELS)[number];
  readonly carrierGhz: number;
  /** With 0, it is that of the channel's scenario. */
  readonly baseStationHeightM: number;
  readonly handsetHeightM: number;
  /** Antenna gains, for links that come from a model. A measured gain holds its antennas already. */
  readonly baseStationGainDbi: number;
  readonly handsetGainDbi: number;
  /** "random" draws each link's state with the chance of its model. */
  readonly lineOfSight: "random" | "always" | "never";
  /** The fading of links in line of sight. The others have Rayleigh fading. */
  readonly losFading: "rayleigh" | "rician";
  /** The power of the specular component of Rician fading over that of the scattered part. */
  readonly ricianKDb: number;
  /** The path loss at 1 m: the paper's coefficient 10^−3.453. */
  readonly pathLossAt1mDb: number;
  readonly pathLossExponent: number;
  /** Shorter links count as this long, because d^−3.8 grows without bound. */
  readonly minDistanceM: number;
  /** The length of every link, as in Figures 6 and 7. With 0, links are placed at random. */
  readonly fixedDistanceM: number;
  /** A secondary receiver is uniform within this distance of its transmitter. With 0, it is anywhere in the cell. */
  readonly secondaryRangeM: number;
  /** The standard deviation of log-normal shadowing, independent from link to link. With 0, it is the model's own. */
  readonly shadowingDb: number;
  /** Multiplies that standard deviation. 0 turns the shadowing off. */
  readonly shadowingScale: number;
  /** How an SNR becomes a rate. */
  readonly rateModel: "shannon" | "attenuated" | "cqi-64qam" | "cqi-256qam";
  /** A table with the columns snr_db and efficiency, which takes the place of `rateModel`. */
  readonly rateTableFile: string;
  /** Taken from every SNR before it becomes a rate. */
  readonly snrGapDb: number;
  /** The attenuated bound is this share of Shannon's rate. It is 0 below the least SNR, and flat from the highest. */
  readonly attenuation: number;
  readonly attenuatedMinSnrDb: number;
  readonly attenuatedMaxSnrDb: number;
  /** A link draws its transmit power divided by this. */
  readonly amplifierEfficiency: number;
  /** ρ of the fading from one frame to the next, in `frames` and `lifetime`. 0 is the paper's block fading. */
  readonly frameCorrelation: number;
  /** Drawn by a link while it sends, beside its transmit power. */
  readonly circuitPowerW: number;
  /** Drawn by a matched link while it does not send. */
  readonly sleepPowerW: number;
  /** "silent": an unmatched primary costs nothing, as in the paper. "alone": it sends on its whole block. */
  readonly unmatchedPrimary: "silent" | "alone";
  /** "overlay": the two links take turns, as in the paper. "underlay": both send at once. "best": the cheaper, for each pair. */
  readonly sharing: "overlay" | "underlay" | "best";
  /** The names of the modes that a pair may take, with commas between them. Empty for those that `sharing` names. */
  readonly modes: string;
  /** The name of what an allocation optimises, after serving the most pairs. */
  readonly objective: string;
  /** The name of what schemes learn of the gains, from the estimate if that has an error. Empty for the estimate itself. */
  readonly knowledge: string;
  /** The names of further parameters of your own, with commas between them. A part brings its own without this. */
  readonly ownParameters: string;
  /** "independent": in a drop, a secondary's fading depends on whose block it takes. */
  readonly fadingAcrossBlocks: "same" | "independent";
  /** "allowed": the two shares may add up to less than 1, and both links sleep for the rest. */
  readonly idle: "never" | "allowed";
  /** σ², the share of the fading's power that its estimate misses. Sweeps allocate on the estimate. */
  readonly estimationError: number;
  /** The largest Doppler shift, which makes an estimate `csiDelayS` old outdated. */
  readonly dopplerHz: number;
  readonly csiDelayS: number;
  /** Every link is planned as if its gain were this much lower. */
  readonly fadeMarginDb: number;
  readonly seed: number;
  /** With `precisionShare`, the most that a sweep may run. */
  readonly trials: number;
  /**
   * How a sweep draws the fading. "plain": from its true distribution. "deep-fades": with far more deep fades, and a weight for
   * each trial that undoes it. The means are the same, and that of the WSP is far more precise. "adaptive": deep fades,
   * and more of the networks in which a pilot run finds some scheme's WSP far from its mean.
   */
  readonly sampling: "plain" | "deep-fades" | "adaptive";
  /** A sweep stops once each interval is within this share of its mean: 0.02 is ±2%. With 0, it runs all `trials`. */
  readonly precisionShare: number;
  /** Weights that `wsp train` wrote, for the scheme `drl`. Empty for the shipped ones. */
  readonly drlPolicyFile: string;
  /** Weights that `wsp train` wrote, for the scheme `drl-plain`. Empty for the shipped ones. */
  readonly drlPlainPolicyFile: string;
}

/** The parameters of release 0.1.0. This list never grows. */
export const FIRST_PARAMETERS = [
  "cellRadiusM",
  "primaryCount",
  "secondaryCount",
  "primaryQos",
  "secondaryQos",
  "primaryWeight",
  "secondaryWeight",
  "minPowerDbm",
  "maxPowerDbm",
  "powerStepDb",
  "thetaStep",
  "newtonTolerance",
  "noiseDensityDbmPerHz",
  "bandwidthHz",
  "noiseFigureDb",
  "gainOffsetDb",
  "pathLossAt1mDb",
  "pathLossExponent",
  "minDistanceM",
  "fixedDistanceM",
  "secondaryRangeM",
  "shadowingDb",
  "frameCorrelation",
  "circuitPowerW",
  "sleepPowerW",
  "unmatchedPrimary",
  "estimationError",
  "dopplerHz",
  "csiDelayS",
  "fadeMarginDb",
  "seed",
  "trials",
  "drlPolicyFile",
] as const;
type FirstParameter = (typeof FIRST_PARAMETERS)[number];

/** The settings that every function takes. Build them with `parameters()`; one that is left out takes its default. */
export interface Params
  extends Pick<CheckedParams, FirstParameter>, LaterFields<Omit<CheckedParams, FirstParameter>> {}

export type ParameterName = Exclude<keyof CheckedParams, keyof PartValues>;
/** The name of a parameter that is a number. */
export type NumericParameter = {
  [Name in ParameterName]: CheckedParams[Name] extends number ? Name : never;
}[ParameterName];

/** A parameter's default, meaning and allowed values. */
export interface ParameterDefinition {
  /** The value in the preset `as-printed`. */
  readonly value: number | string;
  readonly meaning: string;
  /** A number has a range, a word its choices, and the name of a file or a part neither. */
  readonly range?: Range;
  readonly choices?: readonly string[];
}

const count: Range = { min: 1, max: LIMITS.linksPerSide, integer: true };
const power: Range = { min: -150, max: 100, unit: "dBm" };
const define = (value: number, meaning: string, range: Range): ParameterDefinition => ({
  value,
  meaning,
  range,
});

/** The first is the default. */
const oneOf = (meaning: string, ...choices: string[]): ParameterDefinition => ({
  value: choices[0],
  meaning,
  choices,
});
const noiseFigure: Range = { min: 0, max: 100, unit: "dB" };
const antenna: Range = { min: -30, max: 50, unit: "dBi" };
const snr: Range = { min: -100, max: 200, unit: "dB" };

/** The one definition behind validation, `wsp parameters` and the table in each report. */
export const PARAMETERS: Readonly<Record<ParameterName, ParameterDefinition>> = {
  cellRadiusM: define(500, "Cell radius R", { min: 1, max: 1e6, unit: "m" }),
  primaryCount: define(10, "Primary links M", count),
  secondaryCount: define(10, "Secondary links N", count),
  primaryQos: define(10, "QoS of a primary link", LINK_RANGES.qos),
  secondaryQos: define(5, "QoS of a secondary link", LINK_RANGES.qos),
  primaryWeight: define(1, "Weight μ of a primary link", LINK_RANGES.weight),
  secondaryWeight: define(1, "Weight ν of a secondary link", LINK_RANGES.weight),
  minPowerDbm: define(-40, "Lowest transmit power", power),
  maxPowerDbm: define(23, "Highest transmit power", power),
  powerStepDb: define(1, "Step between power levels", { min: 0.001, max: 100, unit: "dB" }),
  thetaStep: define(0.01, "Step between levels of θ", { min: 1 / (LIMITS.thetaLevels + 1), max: 0.5 }),
  newtonTolerance: define(1e-5, "Step ε at which Newton's method stops", { min: 1e-14, max: 0.1 }),
  noiseDensityDbmPerHz: define(-174, "Noise density n0", { min: -250, max: 0, unit: "dBm/Hz" }),
  bandwidthHz: define(1, "Width of a resource block", { min: 0.001, max: 1e12, unit: "Hz" }),
  noiseFigureDb: define(0, "Noise figure of every receiver", noiseFigure),
  baseStationNoiseFigureDb: define(0, "Further noise figure of the base station", noiseFigure),
  handsetNoiseFigureDb: define(0, "Further noise figure of a secondary's receiver", noiseFigure),
  gainOffsetDb: define(0, "Extra gain on every link", { min: -200, max: 200, unit: "dB" }),
  primaryChannel: oneOf("Channel model of the primary links", ...CHANNELS),
  secondaryChannel: oneOf("Channel model of the secondary links", ...CHANNELS),
  carrierGhz: define(2, "Carrier frequency", { min: 0.01, max: 300, unit: "GHz" }),
  baseStationHeightM: define(0, "Height of the base station; 0 is the scenario's", {
    min: 0,
    max: 1000,
    unit: "m",
  }),
  handsetHeightM: define(1.5, "Height of a handset", { min: 0.1, max: 1000, unit: "m" }),
  baseStationGainDbi: define(0, "Antenna gain of the base station", antenna),
  handsetGainDbi: define(0, "Antenna gain of a handset", { ...antenna, max: 25 }),
  lineOfSight: oneOf("Whether a link is in line of sight", "random", "always", "never"),
  losFading: oneOf("Fading of links in line of sight", "rayleigh", "rician"),
  ricianKDb: define(9, "K-factor of Rician fading", { min: -30, max: 40, unit: "dB" }),
  pathLossAt1mDb: define(34.53, "Path loss of log-distance at 1 m", { min: 0, max: 200, unit: "dB" }),
  pathLossExponent: define(3.8, "Path-loss exponent of log-distance", { min: 0, max: 10 }),
  minDistanceM: define(1, "Shortest distance in the path loss", { min: 0.001, max: 1e6, unit: "m" }),
  fixedDistanceM: define(0, "Length of every link; 0 places links at random", {
    min: 0,
    max: 1e6,
    unit: "m",
  }),
  secondaryRangeM: define(0, "Farthest secondary receiver; 0 is anywhere in the cell", {
    min: 0,
    max: 1e6,
    unit: "m",
  }),
  shadowingDb: define(0, "Standard deviation of the shadowing; 0 is the channel's own", {
    min: 0,
    max: 20,
    unit: "dB",
  }),
  shadowingScale: define(1, "Factor on that deviation; 0 is no shadowing", { min: 0, max: 2 }),
  rateModel: oneOf("How an SNR becomes a rate", "shannon", "attenuated", "cqi-64qam", "cqi-256qam"),
  rateTableFile: { value: "", meaning: "A CSV file of snr_db and efficiency, in place of rateModel" },
  snrGapDb: define(0, "Taken from every SNR before it becomes a rate", { min: 0, max: 100, unit: "dB" }),
  attenuation: define(0.4, "Share of Shannon's rate under attenuated", { min: 0.05, max: 1 }),
  attenuatedMinSnrDb: define(-10, "SNR below which attenuated carries nothing", snr),
  attenuatedMaxSnrDb: define(22, "SNR from which attenuated is flat", snr),
  amplifierEfficiency: define(1, "Transmit power over what the amplifier draws", { min: 0.001, max: 1 }),
  frameCorrelation: define(0, "Correlation of the fading from frame to frame", { min: 0, max: 1 }),
  circuitPowerW: define(0, "Circuit power while sending", { min: 0, max: 1000, unit: "W" }),
  sleepPowerW: define(0, "Power while not sending", { min: 0, max: 1000, unit: "W" }),
  unmatchedPrimary: oneOf("What an unmatched primary does", "silent", "alone"),
  sharing: oneOf(
    "How a pair shares its block: in turn, at once, or the better way",
    "overlay",
    "underlay",
    "best",
  ),
  modes: { value: "", meaning: "The modes that a pair may take; empty for those of sharing" },
  objective: { value: "wsp", meaning: "What an allocation optimises" },
  knowledge: { value: "", meaning: "What schemes learn of the gains; empty for the estimate itself" },
  ownParameters: { value: "", meaning: "Further parameters of your own" },
  fadingAcrossBlocks: oneOf("A secondary's fading from block to block", "same", "independent"),
  idle: oneOf("Whether a part of the subframe may stay unused", "never", "allowed"),
  estimationError: define(0, "Error variance of the fading's estimate", { min: 0, max: 0.99 }),
  dopplerHz: define(0, "Doppler shift that outdates the estimate", { min: 0, max: 10_000, unit: "Hz" }),
  csiDelayS: define(0.005, "Age of the estimate when it is used", { min: 0, max: 1, unit: "s" }),
  fadeMarginDb: define(0, "Gain held in reserve on every link", { min: 0, max: 100, unit: "dB" }),
  seed: define(1, "Seed of all random streams", { min: 0, max: 2 ** 32 - 1, integer: true }),
  trials: define(1000, "Monte Carlo trials", { min: 1, max: LIMITS.trials, integer: true }),
  sampling: oneOf(
    "How a sweep draws its networks: as they come, or by importance sampling",
    "plain",
    "deep-fades",
    "adaptive",
  ),
  precisionShare: define(0, "Interval at which a sweep stops early, such as 0.02 for ±2%", {
    min: 0,
    max: 0.5,
  }),
  drlPolicyFile: { value: "", meaning: "Weights for drl from wsp train; empty for the shipped ones" },
  drlPlainPolicyFile: {
    value: "",
    meaning: "Weights for drl-plain from wsp train; empty for the shipped ones",
  },
};

/** Our parameters, and any of the user's own, by name. */
export type Definitions = Readonly<Record<string, ParameterDefinition>>;

/** `suggest` with the unit, so that cellRadiusKm=0.5 does not lead to a cell of half a metre. */
export function suggestParameter(
  name: string,
  known: readonly string[],
  definitions: Definitions = PARAMETERS,
): string {
  const unit = definitions[nearestOf(name, known) ?? ""]?.range?.unit;
  return suggest(name, known) + (unit ? ` It is in ${unit}.` : "");
}

/** The parameters whose values name parts. Each takes objects and files too. */
export const PART_PARAMETERS = ["modes", "objective", "knowledge", "ownParameters"] as const;
export type PartParameter = (typeof PART_PARAMETERS)[number];

export function isPartParameter(name: string): name is PartParameter {
  return (PART_PARAMETERS as readonly string[]).includes(name);
}

export function isParameter(name: string): name is ParameterName {
  return Object.hasOwn(PARAMETERS, name);
}
