// The part of wsp-lab that also runs in a browser. Every export here is a promise to users.
export { InputError } from "./model/errors";
export { LIMITS } from "./model/limits";
export type { Link, Network, PairChoice, Role } from "./model/links";
export { PARAMETERS, type NumericParameter, type Params } from "./model/parameters";
export { pathLossDb, type PathLoss } from "./model/path-loss";
export { parameters, PRESETS } from "./model/presets";
export type { PairScore } from "./model/score";
export { capacity, dbmToW, dbToLinear, linearToDb, requiredSnrDb, wToDbm } from "./model/units";
export type { DrlPolicy, LearningPoint } from "./schemes/drl/policy";
export { drlScheme } from "./schemes/drl/scheme";
export { newton, newtonExact } from "./schemes/newton";
export { gridsOf, lowestPowers, relaxedWspW, traceNewton, type NewtonTrace } from "./schemes/pair-tools";
export { compareStarts, type NewtonRun, type NewtonStart } from "./schemes/newton-starts";
export { random } from "./schemes/random";
export type { Scheme, SchemeContext } from "./schemes/scheme";
export { exhaustive, wsee } from "./schemes/search";
export type { Certificate } from "./solver/flow/flow";
export { drop, type Drop, type DropOptions, type PlacedLink, type Point } from "./simulation/drop";
export {
  solve,
  solvePair,
  type Allocation,
  type MatchedPair,
  type PairResult,
  type SolveOptions,
  type UnmatchedLink,
} from "./simulation/solve";
export { csiOutage, estimateOf, jakesCorrelation } from "./simulation/csi";
export { frames } from "./simulation/fading";
export { jainIndex, lifetime, type Lifetime, type LifetimeOptions } from "./simulation/lifetime";
export { mixedDrop } from "./simulation/mixed";
export {
  bootstrap,
  mean,
  meanInterval,
  median,
  medianInterval,
  shareInterval,
  type Estimate,
} from "./simulation/statistics";
export { stream, type Random } from "./simulation/streams";
export { sweep, type SweepOptions } from "./simulation/sweep";
export type { MeanOf, Metric, SummaryRow, SweepResult } from "./simulation/sweep-result";
export { timePair, type PairTiming } from "./simulation/timing";
export { trainDrl, type TrainingOptions } from "./simulation/training";
