// The types of scores and allocations.
import type { LaterFields } from "../model/later-fields";
import type { PairChoice, Role } from "../model/links";
import type { Certificate } from "../solver/matching/flow/flow";
import type { Reason } from "../solver/pair/reasons";

/** A choice with what it achieves and costs, as the library scores it. */
export interface FullScore extends PairChoice {
  readonly secondaryShare: number;
  /** The name of the pair's mode. For a mode of your own, `choiceIn` tests it and gives the choice's own fields. */
  readonly mode: "overlay" | "underlay";
  /** Eq. (1), in bps/Hz. */
  readonly primarySe: number;
  /** Eq. (2), in bps/Hz. */
  readonly secondarySe: number;
  /** Eq. (5). */
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  /** How many of the two links miss their QoS. */
  readonly qosViolations: number;
  /** Under a rate table: the step that each link reaches, from 1; or 0 for none. */
  readonly primaryCqi?: number;
  readonly secondaryCqi?: number;
  /** Under an objective other than the WSP and the WSEE: the pair's value. */
  readonly objectiveValue?: number;
}

type LaterScoreField = "secondaryShare" | "mode";

/** A choice with what it achieves and costs. One that you build may leave out `secondaryShare` and `mode`. */
export interface PairScore
  extends Omit<FullScore, LaterScoreField>, LaterFields<Pick<FullScore, LaterScoreField>> {}

interface PairLinks {
  /** The ids of the two links. */
  readonly primary: string;
  readonly secondary: string;
  /** The two links' indices in the network's lists. */
  readonly primaryIndex: number;
  readonly secondaryIndex: number;
}

/** A pair of an allocation. */
export interface MatchedPair extends PairScore, PairLinks {}

/** A pair that the library matched, which has every field. */
export interface SolvedPair extends FullScore, PairLinks {}

/** A link with no partner, and why. */
export interface UnmatchedLink extends Reason {
  readonly id: string;
  readonly role: Role;
  readonly index: number;
  /** Set for a primary that sends on its own: see the parameter `unmatchedPrimary`. */
  readonly alone?: {
    readonly powerDbm: number;
    readonly se: number;
    readonly wspW: number;
    /** Under `idle = "allowed"`. Otherwise it is 1. */
    readonly share?: number;
    readonly cqi?: number;
  };
}

/** A solved network. Unmatched links add nothing to the sums, unless they send alone. */
export interface Allocation {
  readonly scheme: string;
  readonly wspW: number;
  readonly wseeBitPerJ: number;
  /** The name of the parameters' objective, and its value, which a pair that misses a QoS never improves; null if no link sends. */
  readonly objective?: string;
  readonly objectiveValue?: number | null;
  /** Matched links that miss their QoS. */
  readonly qosViolations: number;
  /** The noise power in one block, at the base station and at a secondary's receiver. */
  readonly noiseDbm: number;
  readonly secondaryNoiseDbm?: number;
  /** In the order of the primaries. */
  readonly pairs: MatchedPair[];
  readonly unmatched: UnmatchedLink[];
  readonly warnings: string[];
  /** Under knowledge that comes from reports: the bits of all of them. */
  readonly feedbackBitsPerFrame?: number;
  /** The proof of optimality that the flow matching of a large network gives. */
  readonly certificate?: Certificate;
}

/** An allocation that the library made. */
export interface SolvedAllocation extends Allocation {
  readonly objective: string;
  readonly objectiveValue: number | null;
  readonly pairs: SolvedPair[];
}
