// The parameters of -p that a command does not read. Those of -f are not named, since one file serves many commands.
import { MODELLED_REMARK } from "../files/links/channel";
import type { LinkFile } from "../files/links/read";
import type { Link } from "../model/links";
import { needlessWarnings, neverMet, type Needs } from "../model/needless";
import { PARAMETERS, type CheckedParams, type ParameterName } from "../model/parameters";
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

const OF_PATH_LOSS: ParameterName[] = [
  "primaryChannel",
  "secondaryChannel",
  "pathLossAt1mDb",
  "pathLossExponent",
  "minDistanceM",
  "carrierGhz",
  "baseStationHeightM",
  "handsetHeightM",
  "baseStationGainDbi",
  "handsetGainDbi",
  "lineOfSight",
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

function needlessFlags({ param }: ParameterFlags, params: CheckedParams, needs: Needs): string[] {
  const given = readNotebookFlags({ param });
  return needlessWarnings([params], (name) => Object.hasOwn(given, name), needs);
}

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
  return needlessFlags(flags, params, {
    ...neverMet("networks that are drawn, and not read from a file", OF_DRAWN_NETWORKS),
    ...(!isModelled && neverMet("a link that has no measured gain", OF_PATH_LOSS)),
    ...(!mayDraw && neverMet("a scheme that draws random numbers", ["seed"])),
    primaryQos: fillsIn(primaries, "qos", params.primaryQos),
    secondaryQos: fillsIn(secondaries, "qos", params.secondaryQos),
    primaryWeight: fillsIn(primaries, "weight", params.primaryWeight),
    secondaryWeight: fillsIn(secondaries, "weight", params.secondaryWeight),
  });
}

export function needlessForTraining(flags: ParameterFlags, params: CheckedParams): string[] {
  const others = (Object.keys(PARAMETERS) as ParameterName[]).filter((name) => !OF_TRAINING.includes(name));
  const need =
    "a run of the scheme. Training follows only the seed, the grids, the QoS, the weights and the rate curve";
  return needlessFlags(flags, params, neverMet(need, others));
}
