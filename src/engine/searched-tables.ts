// The tables of any mode that has `perLink`, under any objective.
import { InputError } from "../model/errors";
import type { Link, Role } from "../model/links";
import type { Choice } from "../model/parts";
import type { Radio } from "../model/radio";
import { lowered, type CheckedMode } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import {
  allowSmallerShares,
  cheapestSmallerShare,
  SCATTERED,
  type LinkTables,
} from "../solver/pair/link-tables";

export class SearchedTables implements LinkTables {
  readonly isPlainWsp = false;
  readonly radio: Radio;
  /** For each role and level of θ. They depend on no link. */
  private readonly candidates: Record<Role, Choice[][]>;
  private readonly allowsSmallerShare: boolean;
  /** What `searchLevel` found last. */
  private best: Choice | undefined;

  constructor(
    private readonly mode: CheckedMode,
    private readonly problem: Problem,
  ) {
    this.radio = problem.radio;
    const perLink = mode.definition.perLink!;
    const listed = (role: Role): Choice[][] =>
      mode.radio.thetas.map((theta) =>
        Array.from(perLink.candidates(role, theta, mode.radio), (own) => ({ ...own }) as Choice),
      );
    try {
      this.candidates = { primary: listed("primary"), secondary: listed("secondary") };
      this.allowsSmallerShare = perLink.allowsSmallerShare?.(mode.radio.params) ?? false;
    } catch (error) {
      throw mode.blame(error, "perLink");
    }
  }

  writeCosts(link: Link, role: Role, out: Float64Array, at: number): number {
    const levels = this.radio.thetas.length;
    this.writeOwnCosts(link, role, out, at);
    if (this.allowsSmallerShare) allowSmallerShares(role, levels, out, at);
    const row = out.subarray(at, at + levels);
    const feasible = row.filter(Number.isFinite).length;
    const largestShares = role === "primary" ? row.subarray(levels - feasible) : row.subarray(0, feasible);
    return largestShares.every(Number.isFinite) ? feasible : SCATTERED;
  }

  choiceAt(primary: Link, secondary: Link, level: number): Choice {
    const [ofPrimary, ofSecondary] = [
      this.ownChoice(primary, "primary", level),
      this.ownChoice(secondary, "secondary", level),
    ];
    const disputed = Object.keys(ofPrimary).find(
      (field) => (ofSecondary[field] ?? ofPrimary[field]) !== ofPrimary[field],
    );
    if (disputed)
      throw this.mode.blame(
        new InputError(
          `perLink.candidates gave ${disputed} = ${ofPrimary[disputed]} for the primary and ${ofSecondary[disputed]} for the secondary.`,
        ),
      );
    return this.mode.checkOwnChoice({ ...ofPrimary, ...ofSecondary }, "perLink.candidates");
  }

  private ownChoice(link: Link, role: Role, level: number): Choice {
    if (this.allowsSmallerShare) {
      const costs = new Float64Array(this.radio.thetas.length);
      this.writeOwnCosts(link, role, costs, 0);
      level = cheapestSmallerShare(role, costs, level);
    }
    this.searchLevel(lowered(link, this.problem.params.fadeMarginDb), role, level);
    return this.best!;
  }

  private writeOwnCosts(link: Link, role: Role, out: Float64Array, at: number): void {
    const planned = lowered(link, this.problem.params.fadeMarginDb);
    for (let level = 0; level < this.radio.thetas.length; level++)
      out[at + level] = this.searchLevel(planned, role, level);
  }

  /** The least cost among the link's candidates at a level that meet its QoS. */
  private searchLevel(link: Link, role: Role, level: number): number {
    let least = Infinity;
    for (const own of this.candidates[role][level]) {
      const sending = this.mode.evaluateLink(role, own, link);
      if (!sending.meetsQos(link)) continue;
      const cost = this.problem.linkCost(role, link, sending);
      if (cost < least) [least, this.best] = [cost, own];
    }
    return least;
  }
}
