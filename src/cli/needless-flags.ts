// The parameters of -p that a command does not read. Those of -f are not named, since one file serves many commands.
import { MODELLED_REMARK } from "../files/links/channel";
import type { LinkFile } from "../files/links/read";
import type { Link } from "../model/links";
import { needlessWarnings, neverMet, type Needs } from "../model/needless";
import type { CheckedParams, ParameterName } from "../model/parameters";
import { problemOf } from "../problem/problem";
import { BUILT_IN_NAMES } from "../runtime/schemes";
import { random } from "../schemes/rules/random";
import { readNotebookFlags, type ParameterFlags } from "./options";

const OF_DRAWN_NETWORKS: ParameterName[] = [
  "trials",
  "sampling",
  "precisionShare",
  "primaryCount",
  "secondaryCount",
  "cellRadiusM",
  "fixedDistanceM",
  "secondaryRangeM",
  "shadowingDb",
  "shadowingScale",
  "losFading",
  "ricianKDb",
  "frameCorrelation",
  "estimationError",
  "dopplerHz",
  "csiDelayS",
];

/** A fit compares its losses with those of every channel model, and knows no antennas. */
const OF_FIT: ParameterName[] = [
  "pathLossAt1mDb",
  "pathLossExponent",
  "minDistanceM",
  "carrierGhz",
  "baseStationHeightM",
  "handsetHeightM",
  "lineOfSight",
];

const OF_MODELLED_GAINS: ParameterName[] = [
  ...OF_FIT,
  "primaryChannel",
  "secondaryChannel",
  "baseStationGainDbi",
  "handsetGainDbi",
];

/** An agent is trained on SNRs, and so on no link budget. */
const OF_TRAINING: ParameterName[] = [
  "seed",
  "thetaStep",
  "minPowerDbm",
  "maxPowerDbm",
  "powerStepDb",
  "primaryQos",
  "secondaryQos",
  "primaryWeight",
  "secondaryWeight",
  "rateModel",
  "rateTableFile",
  "attenuation",
];

const namesGiven = ({ param }: ParameterFlags): string[] => Object.keys(readNotebookFlags({ param }));

export function needlessForLinkFile(
  flags: ParameterFlags & { readonly scheme: string },
  params: CheckedParams,
  { primaries, secondaries, notes }: LinkFile,
): string[] {
  const { crossGains, hasOwnCode } = problemOf(params);
  const isModelled = crossGains.length > 0 || notes.some((note) => note.includes(MODELLED_REMARK));
  const mayDraw = hasOwnCode || flags.scheme === random.name || !BUILT_IN_NAMES.includes(flags.scheme);
  const fillsIn = (links: Link[], field: "qos" | "weight", value: number): Needs[ParameterName] => [
    `a link that has no ${field} in the file`,
    () => links.some((link) => link[field] === value),
  ];
  const given = namesGiven(flags);
  return needlessWarnings([params], (name) => given.includes(name), {
    ...neverMet("networks that are drawn, and not read from a file", OF_DRAWN_NETWORKS),
    ...(!isModelled && neverMet("a link that has no measured gain", OF_MODELLED_GAINS)),
    ...(!mayDraw && neverMet("a scheme that draws random numbers", ["seed"])),
    primaryQos: fillsIn(primaries, "qos", params.primaryQos),
    secondaryQos: fillsIn(secondaries, "qos", params.secondaryQos),
    primaryWeight: fillsIn(primaries, "weight", params.primaryWeight),
    secondaryWeight: fillsIn(secondaries, "weight", params.secondaryWeight),
  });
}

/** For a command that reads only the parameters `read`. */
function needlessBeside(read: ParameterName[], flags: ParameterFlags): string[] {
  return namesGiven(flags)
    .filter((name) => name !== "preset" && !read.includes(name as ParameterName))
    .map((name) => `${name} does nothing here: this command reads only ${read.join(", ")}.`);
}

export const needlessForTraining = (flags: ParameterFlags): string[] => needlessBeside(OF_TRAINING, flags);

export const needlessForFit = (flags: ParameterFlags): string[] => needlessBeside(OF_FIT, flags);
