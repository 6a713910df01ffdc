import type { ParameterName, CheckedParams } from "./parameters";

const uses = (params: CheckedParams, names: string[]): boolean =>
  names.includes(params.primaryChannel) || names.includes(params.secondaryChannel);
const ofLaw = [
  "the channel log-distance",
  (params: CheckedParams) => uses(params, ["log-distance"]),
] as const;
const ofBound = [
  "rateModel = attenuated",
  (params: CheckedParams) => params.rateModel === "attenuated" && !params.rateTableFile,
] as const;
const WITH_HEIGHTS = ["free-space", "uma", "umi", "rma", "inh"];
const mayBeInSight = (params: CheckedParams): boolean =>
  params.lineOfSight === "always" ||
  (params.lineOfSight === "random" && uses(params, [...WITH_HEIGHTS, "d2d"]));
const UNSHADOWED = ["log-distance", "free-space"];

/** By parameter: what it needs in order to count, in words and as a test. */
export type Needs = Partial<Record<ParameterName, readonly [string, (params: CheckedParams) => boolean]>>;

/** What parameters need of each other. */
const NEEDS: Needs = {
  secondaryRangeM: ["fixedDistanceM = 0", (params) => params.fixedDistanceM === 0],
  shadowingDb: ["a shadowingScale above 0", (params) => params.shadowingScale > 0],
  shadowingScale: [
    "a shadowingDb above 0, or a channel that has shadowing",
    ({ shadowingDb, primaryChannel, secondaryChannel }) =>
      shadowingDb > 0 || ![primaryChannel, secondaryChannel].every((name) => UNSHADOWED.includes(name)),
  ],
  dopplerHz: ["a csiDelayS above 0", (params) => params.csiDelayS > 0],
  csiDelayS: ["a dopplerHz above 0", (params) => params.dopplerHz > 0],
  pathLossAt1mDb: ofLaw,
  pathLossExponent: ofLaw,
  carrierGhz: [
    "a channel other than log-distance and macro",
    (params) => uses(params, [...WITH_HEIGHTS, "d2d"]),
  ],
  baseStationHeightM: [
    `a primaryChannel of ${WITH_HEIGHTS.join(", ")}`,
    (params) => WITH_HEIGHTS.includes(params.primaryChannel),
  ],
  handsetHeightM: [`a channel of ${WITH_HEIGHTS.join(", ")}`, (params) => uses(params, WITH_HEIGHTS)],
  lineOfSight: [
    "a channel with two states, or losFading = rician",
    (params) => uses(params, ["uma", "umi", "rma", "inh", "d2d"]) || params.losFading === "rician",
  ],
  losFading: [
    "links in line of sight, as with lineOfSight = always",
    (params) => params.losFading === "rayleigh" || mayBeInSight(params),
  ],
  ricianKDb: [
    "losFading = rician, and links in line of sight",
    (params) => params.losFading === "rician" && mayBeInSight(params),
  ],
  rateModel: ["no rateTableFile, which takes its place", (params) => !params.rateTableFile],
  attenuation: ofBound,
  attenuatedMinSnrDb: ofBound,
  attenuatedMaxSnrDb: ofBound,
};

/** The needs of parameters that the work at hand never reads. */
export function neverMet(need: string, names: readonly ParameterName[]): Needs {
  return Object.fromEntries(names.map((name) => [name, [need, () => false]]));
}

/** A warning for each parameter that the user has set, and that counts at none of the points. */
export function needlessWarnings(
  points: readonly CheckedParams[],
  isSet: (name: ParameterName) => boolean,
  needs: Needs = NEEDS,
): string[] {
  return Object.entries(needs).flatMap(([name, [need, counts]]) =>
    isSet(name as ParameterName) && !points.some(counts)
      ? `${name} does nothing here: it needs ${need}.`
      : [],
  );
}
