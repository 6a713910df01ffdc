// The networks that a sweep shows its schemes, with their labels, a batch at a time.
import { NetworkArrays, sizeOfNetwork } from "../engine/batch/networks";
import { tablesOf } from "../engine/optimum";
import type { ArrayBatch } from "../model/arrays";
import { hasBlockGains } from "../model/blocks";
import { InputError } from "../model/errors";
import { checkPairCount, LIMITS } from "../model/limits";
import { firstSecondaries } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { modesSetting } from "../problem/check-params";
import { problemOf } from "../problem/problem";
import { Labels } from "./labelled";
import type { Plan } from "./plan";
import { TrialSource } from "./trial-source";

/** Refuses networks that the search for the optimum would refuse, before any is drawn. */
export function checkLabelledSize(params: CheckedParams): void {
  const { primaryCount, secondaryCount, objective } = params;
  const problem = problemOf(params);
  const { modes, countsWorstLink, radio, pairwiseSetting } = problem;
  if (modes.length > 1 || pairwiseSetting || !tablesOf(modes[0], problem))
    return checkPairCount(primaryCount, secondaryCount, modesSetting(params));
  if (countsWorstLink) checkPairCount(primaryCount, secondaryCount, `objective = ${objective}`);
  const mostEntries = countsWorstLink ? LIMITS.denseTableEntries : LIMITS.tableEntries;
  const [links, levels] = [primaryCount + secondaryCount, radio.thetas.length];
  if (links * levels > mostEntries)
    throw new InputError(
      `${links} links × ${levels} levels of θ are too many: the limit is ${mostEntries}. Raise thetaStep.`,
    );
}

/** What `labelledDrops` gives for no trials: every name, and the shapes of one network. */
export function layoutOfDrops(params: CheckedParams): ArrayBatch {
  const { primaryCount, secondaryCount, fadingAcrossBlocks } = params;
  const size = { primaryCount, secondaryCount };
  const networks = new NetworkArrays(problemOf(params), 0, size, fadingAcrossBlocks === "independent");
  return new Labels(params, 0, primaryCount).addTo(networks);
}

/** The trials from `from` up to `to`, at one point of a plan. */
export function labelledDrops(plan: Plan, point: number, from: number, to: number): ArrayBatch {
  const group = plan.groups.findIndex((points) => points.includes(point));
  const indexInGroup = plan.groups[group].indexOf(point);
  const source = new TrialSource(plan, group, {}, true);
  const params = source.points[indexInGroup];
  const labels = new Labels(params, to - from, params.primaryCount);
  let networks: NetworkArrays | undefined;
  for (let trial = from; trial < to; trial++) {
    const sample = source.draw(trial);
    const count = source.secondaryCount(sample, indexInGroup);
    const known = firstSecondaries(sample.known, count);
    networks ??= new NetworkArrays(problemOf(params), to - from, sizeOfNetwork(known), hasBlockGains(known));
    networks.set(trial - from, known, sample.weights?.[count] ?? 1);
    labels.set(trial - from, known);
  }
  return labels.addTo(networks!);
}
