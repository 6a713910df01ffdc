// The networks that a sweep shows its schemes, with their labels, a batch at a time.
import { NetworkArrays } from "../engine/batch/networks";
import type { ArrayBatch } from "../model/arrays";
import { firstSecondaries } from "../model/links";
import { problemOf } from "../problem/problem";
import { Labels } from "./labelled";
import type { Plan } from "./plan";
import { TrialSource } from "./trial-source";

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
    networks ??= new NetworkArrays(problemOf(params), to - from, known);
    networks.set(trial - from, known, sample.weights?.[count] ?? 1);
    labels.set(trial - from, known);
  }
  return { byNetwork: { ...networks!.byNetwork, ...labels.byNetwork }, shared: networks!.shared };
}
