// The networks of a sweep's trials. Sweeps and `wsp drops` both take them from here.
import type { Sample } from "../channel/deep-fades";
import type { Network } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { checkParams } from "../problem/check-params";
import { problemOf, type Problem } from "../problem/problem";
import { drawAdaptive, type AcceptedNetwork } from "./adaptive/sampler";
import { drawNetwork, weighAndObserve, type NetworkOptions } from "./networks";
import type { Plan } from "./plan";

export interface TrialSample extends Sample {
  /** Under adaptive sampling. */
  readonly accepted?: AcceptedNetwork;
}

/** Draws for one group of points, at the largest N among them. */
export class TrialSource {
  /** The parameters at those points, the largest N first. */
  readonly points: CheckedParams[];
  private readonly problem: Problem;
  private spent?: Network;

  /** With `mayOverwrite`, a sample lasts only until the next one is drawn. */
  constructor(
    private readonly plan: Plan,
    private readonly group: number,
    private readonly options: NetworkOptions,
    private readonly mayOverwrite: boolean,
  ) {
    this.points = plan.groups[group].map((point) => checkParams(plan.paramsAt[point]));
    this.problem = problemOf(this.points[0]);
  }

  draw(trial: number): TrialSample {
    const { plan, points, problem, options } = this;
    const proposal = plan.proposals?.[this.group];
    if (proposal) {
      const purpose = plan.pilotRound === undefined ? "adaptive" : `adaptive/pilot/${plan.pilotRound}`;
      const { sample, accepted } = drawAdaptive(points, proposal, trial, purpose, options);
      return { ...sample, accepted };
    }
    const drawn = drawNetwork(problem, trial, options, this.spent);
    if (this.mayOverwrite) this.spent = drawn;
    return weighAndObserve(drawn, problem, trial, options);
  }

  /** How many of a sample's secondaries belong to the point with this index in the group. */
  secondaryCount({ known }: Sample, point: number): number {
    return point === 0 ? known.secondaries.length : this.points[point].secondaryCount;
  }
}
