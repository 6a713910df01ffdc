// All that a mode, an objective or a kind of knowledge is built from. Our own ones import nothing else.
export { combinations, type Combinations } from "./combinations";
export { defineKnowledge, defineMode, defineObjective, defineParameter } from "./define-parts";
export { InputError } from "./errors";
export { correlatedFading, type Random } from "./fading";
export type { Fading, Link, Role } from "./links";
export type { CheckedParams } from "./parameters";
export type {
  AnyMode,
  ChannelKnowledge,
  Choice,
  Gain,
  GainPath,
  KnowledgeContext,
  LinkOutcome,
  LinkUse,
  ModeRadio,
  Objective,
  Pair,
  PairNode,
  PairRow,
  Parameter,
  Part,
  PerLink,
  Pricing,
  RowShortcut,
  SharingMode,
} from "./parts";
export { capacity, dbmToW, dbToLinear, linearToDb, requiredSnrDb, sinrDb, wToDbm } from "./units";
