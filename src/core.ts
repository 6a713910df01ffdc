// The part of wsp-lab that also runs in a browser. Every export here is a promise to users.
export { InputError } from "./model/errors";
export { LIMITS } from "./model/limits";
export type { Link, Network, PairChoice, Role } from "./model/links";
export { PARAMETERS, type NumericParameter, type Params } from "./model/parameters";
export { pathLossDb, type PathLoss } from "./channel/path-loss";
export { parameters, PRESETS } from "./model/presets";
export type { PairScore } from "./model/score";
export { capacity, dbmToW, dbToLinear, linearToDb, requiredSnrDb, wToDbm } from "./model/units";
export type { DrlPolicy, LearningPoint } from "./schemes/drl/policy";
export { drlScheme } from "./schemes/drl/scheme";
export { newton, newtonExact } from "./schemes/rules/newton";
export {
  gridsOf,
  lowestPowers,
  relaxedWspW,
  traceNewton,
  type NewtonTrace,
} from "./schemes/rules/pair-tools";
export { compareStarts, type NewtonRun, type NewtonStart } from "./schemes/rules/newton-starts";
export { random } from "./schemes/rules/random";
export type { Scheme, SchemeContext } from "./schemes/scheme";
export { exhaustive, wsee } from "./schemes/rules/search";
export type { Certificate } from "./solver/matching/flow/flow";
export { drop, type Drop, type DropOptions, type PlacedLink, type Point } from "./channel/drop";
export {
  solve,
  solvePair,
  type Allocation,
  type MatchedPair,
  type PairResult,
  type SolveOptions,
  type UnmatchedLink,
} from "./schemes/solve";
export { csiOutage, estimateOf, jakesCorrelation } from "./channel/csi";
export { frames } from "./channel/fading";
export { jainIndex, lifetime, type Lifetime, type LifetimeOptions } from "./experiment/lifetime";
export { mixedDrop } from "./channel/mixed";
export {
  bootstrap,
  mean,
  meanInterval,
  median,
  medianInterval,
  shareInterval,
  type Estimate,
} from "./experiment/statistics";
export { stream, type Random } from "./channel/streams";
export { sweep, type SweepOptions } from "./experiment/sweep";
export type { MeanOf, Metric, SummaryRow, SweepResult } from "./experiment/sweep-result";
export { timePair, type PairTiming } from "./experiment/timing";
export { trainDrl, type TrainingOptions } from "./experiment/training";
