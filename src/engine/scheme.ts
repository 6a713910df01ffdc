// The interfaces of a scheme. Every built-in one is made of these and nothing else.
import type { Link, Network, PairChoice, SeenNetwork } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import type { AnyMode, Choice, ModeRadio, Pair, Parameter } from "../model/parts";
import type { CostTable, IndexPair } from "../solver/matching/dense";
import type { Certificate } from "../solver/matching/flow/flow";
import type { Allocation, FullScore } from "./results";

/** What a scheme may use beside its links. */
export interface SchemeContext {
  readonly params: Params;
  /** Uniform on (0, 1), from a stream of this scheme and trial alone. */
  random(): number;
  /** Passes a warning to the user, once for each text. */
  warn(message: string): void;
}

/** θ and both powers for one pair, or null if it cannot be served. They may be off their grids. */
export type PairRule = (primary: Link, secondary: Link, context: SchemeContext) => PairChoice | null;

/** Both powers for a pair whose links send at once, or null. The secondary has `toPrimaryDb` and `fromPrimaryDb`. */
export type UnderlayRule = (
  primary: Link,
  secondary: Link,
  context: SchemeContext,
) => Pick<PairChoice, "primaryPowerDbm" | "secondaryPowerDbm"> | null;

/** What a rule for a mode may use beside its pair. */
export interface ModeContext extends SchemeContext {
  /** `fadeMarginDb` is 0 here, because the pair's gains are lower by the margin already. */
  readonly params: CheckedParams;
  readonly mode: AnyMode;
  readonly radio: ModeRadio;
}

/** A choice with the mode's fields, or null if the pair cannot be served. It need not be one of the mode's candidates. */
export type ModeRule = (pair: Pair, context: ModeContext) => Choice | null;

/** A possible pair: what its rule chose, scored on the gains that the base station knows. */
export interface Candidate extends FullScore {
  /** Each link's own part of `wspW`. */
  readonly primaryWspW: number;
  readonly secondaryWspW: number;
  /** Under another objective than the WSP: each link's own value, negated if the objective is maximised. */
  readonly primaryCost?: number;
  readonly secondaryCost?: number;
}

/** What a matching sees. Its functions may be destructured. */
export interface PairTable extends CostTable {
  readonly network: SeenNetwork;
  /** The pair's WSP in W, or its value in another objective, negated if that is maximised; Infinity if the rule cannot serve it. */
  cost(m: number, n: number): number;
  /** The rule's choice with its score, or null. */
  pair(m: number, n: number): Candidate | null;
  /** What primary m costs if it is unmatched: 0, unless it sends alone. */
  unmatchedCost(m: number): number;
}

/** Picks the pairs, as [m, n]. Each link may be in one, and each must have a finite cost. */
export type Matching = (table: PairTable, context: SchemeContext) => Iterable<readonly number[]>;

/** What a matching should minimise in place of a pair's WSP. Infinity forbids the pair. */
export type PairCost = (pair: Candidate, primary: Link, secondary: Link, context: SchemeContext) => number;

/** A number for one trial, or null if it has none. Both arguments hold the true gains. */
export type TrialMetric = (
  allocation: Allocation,
  network: SeenNetwork,
  params: Params,
) => number | boolean | null;

/** Any number of values for one trial, such as one for each link. */
export type TrialValues = (allocation: Allocation, network: SeenNetwork, params: Params) => ArrayLike<number>;

/** "dense" is Kuhn–Munkres on the M × N matrix, "flow" the flow through the levels of θ. Both are exact. */
export type MatchingMethod = "dense" | "flow";

/** An optimal matching, with its proof where the method gives one. */
export interface Optimum {
  readonly pairs: IndexPair[];
  readonly certificate?: Certificate;
}

/** A pair rule's answers for a whole network. The optional parts save time, and change no result. */
export interface PairChoices {
  choice(m: number, n: number): PairChoice | null;
  /** The WSP of that choice, or −WSEE under "most-wsee"; Infinity for null. It is not read under another objective. */
  cost?(m: number, n: number): number;
  /** The optimal matching for that cost, if the rule knows a faster way to it than through the matrix. */
  optimum?(method?: MatchingMethod): Optimum | undefined;
  /** The answers for the first `count` secondaries, if they do not depend on the others. */
  first?(count: number): PairChoices | undefined;
}

/**
 * A way to share the blocks: a pair rule, and a matching. The library checks and scores what they choose.
 * `defineScheme` builds one on the rule of another.
 * @example
 * const half: Scheme = {
 *   name: "half",
 *   solvePair: (primary, secondary, { params }) => lowestPowers(primary, secondary, 0.5, params),
 * };
 */
export interface Scheme {
  readonly name: string;
  /** θ and both powers, or null if this pair cannot be served. θ and the powers may be off their grids. */
  solvePair(primary: Link, secondary: Link, context: SchemeContext): PairChoice | null;
  /**
   * The answers of `solvePair` for all pairs at once, for a rule that can share work between them. It must not keep
   * the links: the next trial may overwrite them.
   */
  solveAll?(network: Network, context: SchemeContext): PairChoices;
  /** The rule for underlay. */
  readonly solveUnderlay?: UnderlayRule;
  /**
   * Rules by the name of their mode, and under "*" for every mode that has no other. A scheme is refused in a mode for
   * which it has no rule.
   */
  readonly modeRules?: Readonly<Record<string, ModeRule>>;
  /** The parameters of your own that the scheme reads. */
  readonly ownParameters?: readonly Parameter[];
  /** After the most pairs, what the matching prefers. The default is the objective of the parameters. */
  readonly matching?: "least-wsp" | "most-wsee" | "random";
  /** Replaces the cost that the matching sees. */
  readonly pairCost?: PairCost;
  /** Replaces the optimal matching. */
  readonly matchPairs?: Matching;
  /** A sweep with this scheme measures the scheme's `metrics` and `distributions` for all its schemes. */
  readonly metrics?: Readonly<Record<string, TrialMetric>>;
  readonly distributions?: Readonly<Record<string, TrialValues>>;
}
