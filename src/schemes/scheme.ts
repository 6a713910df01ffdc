import type { Link, Network, PairChoice } from "../model/links";
import type { Params } from "../model/parameters";

export interface SchemeContext {
  readonly params: Params;
  /** Uniform on (0, 1), from a stream of this scheme and trial alone. */
  random(): number;
  /** Passes a warning to the user, once for each text. */
  warn(message: string): void;
}

/** All pairs of a network. Pair (m, n) is at n·M + m, so fewer secondaries are a prefix. */
export interface PairTable {
  /** What the matching minimises; Infinity for a pair that the scheme cannot serve. */
  readonly costs: Float64Array;
  /** The choice behind a finite cost. */
  choose(primary: number, secondary: number): PairChoice;
}

/**
 * A way to share a block. The library scores its choices and matches the pairs.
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
  /** After the most pairs, what the matching prefers. The default is "least-wsp". */
  readonly matching?: "least-wsp" | "most-wsee" | "random";
  /** Optional: the answers of `solvePair` for all pairs at once, where that is faster. */
  pairTable?(network: Network, context: SchemeContext): PairTable;
}
