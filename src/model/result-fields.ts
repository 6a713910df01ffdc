// The names that results use beside the fields of a choice.

/** Of a pair's score, as `solvePair` or a matching's table gives it. */
export const SCORE_FIELDS = [
  "mode",
  "primarySe",
  "secondarySe",
  "wspW",
  "wseeBitPerJ",
  "qosViolations",
  "primaryCqi",
  "secondaryCqi",
  "objectiveValue",
  "primaryWspW",
  "secondaryWspW",
  "feasible",
  "warnings",
] as const;

/** Of every link's row in an allocation, in the order of the columns. */
export const LINK_RESULT_FIELDS = [
  "id",
  "role",
  "gainDb",
  "qos",
  "weight",
  "partner",
  "share",
  "powerDbm",
  "se",
  "marginDb",
  "headroomDb",
  "shortfallDb",
  "reason",
] as const;
