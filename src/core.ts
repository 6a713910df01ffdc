// The part of wsp-lab that also runs in a browser. Every export here is a promise to users.
export { onBlock } from "./model/blocks";
export { InputError } from "./model/errors";
export { LIMITS } from "./model/limits";
export type {
  GainsByPrimary,
  Link,
  Network,
  PairChoice,
  PlacedLink,
  Point,
  Role,
  SeenNetwork,
} from "./model/links";
export { PARAMETERS, type CheckedParams, type NumericParameter, type Params } from "./model/parameters";
export { parameters, PRESETS } from "./model/presets";
export { spectralEfficiency } from "./model/radio";
export type { FullScore, PairScore } from "./model/score";
export { capacity, dbmToW, dbToLinear, linearToDb, requiredSnrDb, wToDbm } from "./model/units";

export { csiOutage, estimateOf, jakesCorrelation } from "./channel/csi";
export { drop, type Drop, type DropOptions } from "./channel/drop";
export { frames } from "./channel/fading";
export { mixedDrop } from "./channel/mixed";
export type { PathLoss } from "./channel/path-loss";
export { lineOfSightChance, linkGainDb, pathLossDb } from "./channel/propagation";
export { stream, type Random } from "./channel/streams";

export type { CostTable, IndexPair } from "./solver/matching/dense";
export type { Certificate } from "./solver/matching/flow/flow";

export type {
  Allocation,
  MatchedPair,
  SolvedAllocation,
  SolvedPair,
  UnmatchedLink,
} from "./schemes/allocation";
export { equalSplit, fullPower, greedy, minMax, stable } from "./schemes/baselines";
export { defineScheme, type SchemeParts } from "./schemes/define";
export type { DrlPolicy, LearningPoint } from "./schemes/drl/policy";
export { drlScheme } from "./schemes/drl/scheme";
export { leastWspW } from "./schemes/least";
export {
  greedyMatching,
  minMaxMatching,
  optimalMatching,
  randomMatching,
  stableMatching,
} from "./schemes/matchings";
export { newton, newtonExact } from "./schemes/rules/newton";
export { compareStarts, type NewtonRun, type NewtonStart } from "./schemes/rules/newton-starts";
export {
  feasibleThetas,
  gridsOf,
  lowestPowers,
  relaxedWspW,
  traceNewton,
  type NewtonTrace,
} from "./schemes/rules/pair-tools";
export { random } from "./schemes/rules/random";
export { exhaustive, wsee } from "./schemes/rules/search";
export { underlayPowers } from "./schemes/rules/underlay";
export type {
  Candidate,
  Matching,
  PairChoices,
  PairCost,
  PairRule,
  PairTable,
  Scheme,
  SchemeContext,
  TrialMetric,
  TrialValues,
  UnderlayRule,
} from "./schemes/scheme";
export { pairTable, solve, solvePair, type PairResult, type SolveOptions } from "./schemes/solve";

export type { Batteries } from "./experiment/batteries/drain";
export { lifetimeBound, type LifetimeBound } from "./experiment/batteries/bound";
export { learnedWeights, type FramesSoFar, type WeightPolicy } from "./experiment/batteries/policy";
export { jainIndex, lifetime, type Lifetime, type LifetimeOptions } from "./experiment/batteries/lifetime";
export type { Metric } from "./experiment/measures";
export type { NetworkGenerator } from "./experiment/networks";
export type { Grid } from "./experiment/plan";
export type {
  GridResult,
  MeanOf,
  Means,
  MetricName,
  SummaryRow,
  SweepResult,
} from "./experiment/result-types";
export {
  bootstrap,
  mean,
  meanInterval,
  median,
  medianInterval,
  shareInterval,
  type Estimate,
} from "./experiment/statistics";
export { sweep, type SweepOptions, type TrialRow } from "./experiment/sweep";
export { timePair, type PairTiming } from "./experiment/timing";
export { trainDrl, type TrainingOptions } from "./experiment/training";
