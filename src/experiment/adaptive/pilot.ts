// The pilot run of adaptive sampling: rounds of trials, each drawn from a proposal fitted to the rounds before it.
import type { Plan } from "../plan";
import { FIELDS, type Batch } from "../trials";
import { exploringProposal, fittedProposal, type PilotTrial } from "./fit";
import { FLAT_PROPOSAL } from "./proposal";

/** The pilot has this many trials, or as many as the sweep if those are fewer. */
const PILOT_TRIALS = 1000;

/** Each round's share of the pilot, and how the proposal for the next round is made. */
const ROUNDS = [
  { share: 0.15, nextProposal: exploringProposal },
  { share: 0.15, nextProposal: exploringProposal },
  { share: 0.3, nextProposal: fittedProposal },
  { share: 0.4, nextProposal: fittedProposal },
];

/** Runs the first `trials` trials of a plan, and passes them to `take` in order. */
export type RunTrials = (plan: Plan, trials: number, take: (batch: Batch) => void) => Promise<void>;

/** The plan with a proposal for each group of points under adaptive sampling. No pilot trial enters a result. */
export async function withFittedProposals(plan: Plan, runTrials: RunTrials): Promise<Plan> {
  const isAdaptive = plan.groups.map(([point]) => plan.paramsAt[point].sampling === "adaptive");
  if (!isAdaptive.includes(true)) return plan;

  const groups = plan.groups.filter((_, group) => isAdaptive[group]);
  const pilots = groups.map((): PilotTrial[] => []);
  let proposals = groups.map(() => FLAT_PROPOSAL);
  for (const [round, { share, nextProposal }] of ROUNDS.entries()) {
    const trials = Math.ceil(share * Math.min(PILOT_TRIALS, plan.params.trials));
    await runTrials({ ...plan, groups, proposals, pilotRound: round }, trials, (batch) =>
      groups.forEach((points, group) => pilots[group].push(...pilotTrials(batch, group, points, plan))),
    );
    proposals = pilots.map(nextProposal);
  }
  return { ...plan, proposals: plan.groups.map((points) => proposals[groups.indexOf(points)]) };
}

function pilotTrials(
  { records, accepted }: Batch,
  group: number,
  points: number[],
  plan: Plan,
): PilotTrial[] {
  const networks = accepted![group];
  const seriesCount = records.length / FIELDS.length / networks.length;
  const schemeCount = seriesCount / plan.points.length;
  const wspW = (trial: number, point: number, scheme: number): number =>
    records[
      (trial * seriesCount + scheme * plan.points.length + point) * FIELDS.length + FIELDS.indexOf("wspW")
    ];
  return networks.map((network, trial) => ({
    ...network,
    wspW: points.map((point) =>
      Array.from({ length: schemeCount }, (_, scheme) => wspW(trial, point, scheme)),
    ),
  }));
}
