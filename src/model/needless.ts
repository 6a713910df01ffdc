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

/** What each of these parameters needs in order to count. */
const NEEDS: Partial<Record<ParameterName, readonly [string, (params: CheckedParams) => boolean]>> = {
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
    (params) =>
      params.losFading === "rayleigh" ||
      params.lineOfSight === "always" ||
      (params.lineOfSight === "random" && uses(params, [...WITH_HEIGHTS, "d2d"])),
  ],
  ricianKDb: ["losFading = rician", (params) => params.losFading === "rician"],
  rateModel: ["no rateTableFile, which takes its place", (params) => !params.rateTableFile],
  attenuation: ofBound,
  attenuatedMinSnrDb: ofBound,
  attenuatedMaxSnrDb: ofBound,
};

/** A warning for each parameter that the user has set, and that counts at none of the points. */
export function needlessWarnings(
  points: readonly CheckedParams[],
  isSet: (name: ParameterName) => boolean,
): string[] {
  return Object.entries(NEEDS).flatMap(([name, [need, counts]]) =>
    isSet(name as ParameterName) && !points.some(counts)
      ? `${name} does nothing here: it needs ${need}.`
      : [],
  );
}
