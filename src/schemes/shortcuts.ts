import type { Link, Network, PairChoice } from "../model/links";
import type { Radio } from "../model/radio";
import type { Objective } from "../solver/pair/tables";
import type { Scheme, SchemeContext } from "./scheme";

/** All pairs of a network. Pair (m, n) is at n·M + m, so fewer secondaries are a prefix. */
export interface PairTable {
  /** What the matching minimises; Infinity for a pair that the scheme cannot serve. */
  readonly costs: Float64Array;
  /** The choice behind a finite cost. */
  choose(primary: number, secondary: number): PairChoice;
}

/** A faster way to the answers of a built-in scheme's `solvePair` for a whole network. */
export interface Shortcut {
  pairTable?(network: Network, context: SchemeContext): PairTable;
  /** Set if the scheme's pairs are optimal for this, so that the matching can work from separable tables. */
  readonly objective?: Objective;
  /** Takes a matched pair's choice from the tables' best level. Without it, `solvePair` is called. */
  chooseAt?(primary: Link, secondary: Link, level: number, radio: Radio): PairChoice;
}

/** Kept beside the schemes, so that a user's `{ ...newton, solvePair }` inherits no shortcut past its own code. */
export const shortcuts = new WeakMap<Scheme, Shortcut>();

export function withShortcut(scheme: Scheme, shortcut: Shortcut): Scheme {
  shortcuts.set(scheme, shortcut);
  return Object.freeze(scheme);
}
