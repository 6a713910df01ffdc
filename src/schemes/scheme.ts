import type { Link, PairChoice } from "../model/links";
import type { Params } from "../model/parameters";

export interface SchemeContext {
  readonly params: Params;
  /** Uniform on (0, 1), from a stream of this scheme and trial alone. */
  random(): number;
  /** Passes a warning to the user, once for each text. */
  warn(message: string): void;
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
}
