import type { Link, Role } from "../../model/links";
import type { Choice } from "../../model/parts";
import type { Radio } from "../../model/radio";
import { tieBound } from "./ties";

/** Stands for the count of a link's feasible levels, if those are not the levels with its largest shares. */
export const SCATTERED = -1;

/** The costs of a mode and an objective that separate: at each level of θ, a pair has one cost from each link. */
export interface LinkTables {
  readonly radio: Radio;
  /** The cost is Eq. (5) at the least powers, with no overhead or sleep, which wasm/kernels/uniform.ts can compute. */
  readonly isPlainWsp: boolean;
  /**
   * Writes a link's own cost at every level of θ to `out` from `at`: Infinity where the link misses its QoS. Returns
   * how many levels are feasible, or SCATTERED.
   */
  writeCosts(link: Link, role: Role, out: Float64Array, at: number): number;
  /** The best choice of a pair at a feasible level of θ. */
  choiceAt(primary: Link, secondary: Link, level: number): Choice;
}

/** For a link that may use any smaller share than it is left: each level's cost becomes the least of those shares. */
export function allowSmallerShares(role: Role, levels: number, out: Float64Array, at: number): void {
  if (role === "primary") for (let k = at + 1; k < at + levels; k++) out[k] = Math.min(out[k], out[k - 1]);
  else for (let k = at + levels - 2; k >= at; k--) out[k] = Math.min(out[k], out[k + 1]);
}

/** The level whose own cost `allowSmallerShares` gives to `level`. A smaller share must gain more than rounding. */
export function cheapestSmallerShare(role: Role, ownCosts: Float64Array, level: number): number {
  const toSmaller = role === "primary" ? -1 : 1;
  for (let k = level + toSmaller; k >= 0 && k < ownCosts.length; k += toSmaller)
    if (tieBound(ownCosts[k]) < ownCosts[level]) level = k;
  return level;
}

/** How one link sends alone: for a share of the subframe, at a power index. */
export interface Solo {
  readonly share: number;
  readonly index: number;
  /** In the unit of the objective's costs. */
  readonly cost: number;
}
