// The part of wsp-lab that also runs in a browser. Every export here is a promise to users.
export { onBlock } from "./model/blocks";
export { LIMITS } from "./model/limits";
export type { GainsByPrimary, Network, PairChoice, PlacedLink, Point, SeenNetwork } from "./model/links";
export { PARAMETERS, type NumericParameter, type Params } from "./model/parameters";
export { parameters, PRESETS } from "./problem/presets";
export { spectralEfficiency } from "./problem/rates";
export type { FullScore, PairScore } from "./engine/results";
export * from "./model/public";

export { KNOWLEDGE, MODES, OBJECTIVES } from "./problem/built-ins";
export type { Overrides } from "./problem/check-params";
export { problemParts } from "./problem/problem";

export { csiOutage, estimateOf, jakesCorrelation } from "./channel/csi";
export { drop, type Drop, type DropOptions } from "./channel/drop";
export { frames } from "./channel/frames";
export { mixedDrop } from "./channel/mixed";
export type { PathLoss } from "./channel/path-loss";
export { lineOfSightChance, linkGainDb, pathLossDb } from "./channel/propagation";
export { stream } from "./channel/streams";

export type { CostTable, IndexPair } from "./solver/matching/dense";
export type { Certificate } from "./solver/matching/flow/flow";

export { checkMode, type ModeCheck } from "./engine/check-mode";
export type { ModeDifference } from "./engine/compare-ways";
export { leastWspW, optimumValue } from "./engine/equal-terms";
export { recordIteration } from "./engine/iterations";
export { choiceIn } from "./engine/matched";
export { optimalChoice } from "./engine/mode-rules";
export type { Allocation, MatchedPair, SolvedAllocation, SolvedPair, UnmatchedLink } from "./engine/results";
export { equalSplit, fullPower, greedy, minMax, stable } from "./schemes/baselines";
export { defineScheme, type SchemeParts } from "./schemes/define";
export type { DrlPolicy, LearningPoint } from "./schemes/drl/policy";
export { drlScheme } from "./schemes/drl/scheme";
export {
  greedyMatching,
  minMaxMatching,
  optimalMatching,
  randomMatching,
  stableMatching,
} from "./engine/matchings";
export { newton } from "./schemes/rules/newton";
export { newtonExact } from "./schemes/rules/newton-exact";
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
export { underlayPowers } from "./compat/underlay-powers";
export type {
  Candidate,
  Matching,
  ModeContext,
  ModeRule,
  PairChoices,
  PairCost,
  PairRule,
  PairTable,
  Scheme,
  SchemeContext,
  TrialMetric,
  TrialValues,
  UnderlayRule,
} from "./engine/scheme";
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
