// One trial: draw the network, let each scheme decide on what is known of it, and score that on the truth.
import { countExtrapolated, noneExtrapolated, type Extrapolated } from "../channel/ranges";
import { solveAllOf, startScheme } from "../compat/scheme-rules";
import { optimalUnderlayPowers } from "../compat/underlay-powers";
import { addUp, TrialAllocation } from "../engine/allocation";
import { answersOf, SearchMemo } from "../engine/answers";
import { allocatorOf, type Allocator } from "../engine/batch/allocator";
import { decideAll } from "../engine/batch/ask";
import { AnswerReview } from "../engine/batch/review";
import type { SchemeRun } from "../engine/context";
import { decide, type Decision } from "../engine/decide";
import type { CurveMeans } from "../engine/iterations";
import { optimalChoice } from "../engine/mode-rules";
import { addUpOptimum, takesPlainOptimum } from "../engine/optimum-totals";
import type { Answers } from "../engine/rules";
import type { Scheme } from "../engine/scheme";
import { Totals } from "../engine/score";
import { asSeen, firstSecondaries, type Network } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { checkParams, watching } from "../problem/check-params";
import type { AcceptedNetwork } from "./adaptive/sampler";
import { collect, measure, type Measures } from "./measures";
import type { NetworkOptions } from "./networks";
import type { Plan } from "./plan";
import { TrialSource, type TrialSample } from "./trial-source";

/** What is recorded of each trial, before the user's metrics. */
export const FIELDS = [
  "wspW",
  "wseeBitPerJ",
  "primarySe",
  "secondarySe",
  "pairs",
  "servedPairs",
  "qosViolations",
];

/** The functions of a sweep. */
export interface Study extends Measures, NetworkOptions {
  readonly schemes: readonly Scheme[];
}

/** One scheme's curve in one trial. It keeps its last value at every later iteration. */
export interface TrialCurve extends CurveMeans {
  readonly series: number;
  readonly weight: number;
}

/** The outcome of some trials. A series is a scheme at one point, and the points run fastest. */
export interface Batch {
  /** For each trial and series: FIELDS, then the user's metrics, with NaN for none. */
  readonly records: Float64Array;
  /** For each trial and point, if the plan has weights. */
  readonly weights?: Float64Array;
  /** For each series and distribution: the values of all these trials, and the weight of each one's trial. */
  readonly values: Float64Array[];
  readonly valueWeights?: Float64Array[];
  /** The mean of what each scheme recorded at each iteration, for the trials and series that have any. */
  readonly curves: TrialCurve[];
  /** In a pilot run, for each group of points and trial. */
  readonly accepted?: AcceptedNetwork[][];
  readonly warnings: string[];
  readonly extrapolated: Extrapolated;
  readonly elapsedMs: number;
}

/** One scheme at points that share their drops, the largest N first. */
interface Lane {
  readonly runs: SchemeRun[];
  readonly series: number[];
  /** The scheme's answers for one N may not hold for another. */
  readsCount: boolean;
  /** The scheme takes the optimal matching, and nothing reads a trial's pairs. */
  needsTotalsAlone: boolean;
  /** Set for a scheme that answers whole batches. */
  readonly batches?: { readonly allocator: Allocator; readonly review: AnswerReview };
}

/** What the schemes that answer whole batches have decided for some trials, and the networks that they were shown. */
interface Answered {
  /** For each group of points and trial. */
  readonly samples: TrialSample[][];
  /** By series: the decision for a trial, by its index among these trials. */
  readonly decisions: Map<number, (index: number) => Decision>;
}

/** Where a batch's results go. `series`, `at` and `memo` are those of the scheme, point and trial that are being solved. */
interface Recording {
  readonly records: Float64Array;
  readonly values: number[][];
  series: number;
  at: number;
  memo?: SearchMemo;
}

/** Runs trials. A trial's result depends on no other, so they can run in any order and on any thread. */
export class TrialRunner {
  private readonly warnings = new Set<string>();
  private readonly groups: { source: TrialSource; lanes: Lane[] }[];
  private readonly reviews: AnswerReview[];
  private readonly study: Study;
  private readonly seriesCount: number;
  private readonly width: number;
  private readonly totals = new Totals();

  constructor(
    private readonly plan: Plan,
    study: Study,
  ) {
    if (plan.pilotRound !== undefined) study = { ...study, ourMetrics: [], metrics: [], distributions: [] };
    this.study = study;
    const points = plan.paramsAt.map(checkParams);
    this.seriesCount = study.schemes.length * points.length;
    this.width = FIELDS.length + study.ourMetrics.length + study.metrics.length;
    // Any function but `solveAll` may keep a link, say as the key of a cache.
    const mayKeepLinks =
      study.metrics.length + study.distributions.length > 0 ||
      !study.schemes.every(solveAllOf) ||
      study.schemes.some(
        ({ solveUnderlay, modeRules, pairCost, matchPairs }) =>
          (solveUnderlay && solveUnderlay !== optimalUnderlayPowers) ||
          pairCost ||
          matchPairs ||
          Object.values(modeRules ?? {}).some((rule) => rule !== optimalChoice),
      );
    const readsPairs = study.ourMetrics.length + study.metrics.length + study.distributions.length > 0;
    this.reviews = study.schemes.map(({ name }) => new AnswerReview(name));
    this.groups = plan.groups.map((group, g) => {
      const lanes = study.schemes.map((scheme, s) => {
        const allocator = allocatorOf(scheme);
        const lane: Lane = {
          runs: [],
          series: group.map((p) => s * points.length + p),
          readsCount: false,
          needsTotalsAlone: false,
          batches: allocator && { allocator, review: this.reviews[s] },
        };
        for (const params of group.map((p) => points[p])) {
          const isShared = lane.runs.length === 0 && group.length > 1;
          const seen = isShared ? watching(params, "secondaryCount", () => (lane.readsCount = true)) : params;
          lane.runs.push(startScheme(scheme, params, this.warnings, seen));
        }
        lane.readsCount ||= lane.runs[0].rules.some((rule) => !rule.ignoresCount);
        lane.needsTotalsAlone = !readsPairs && takesPlainOptimum(lane.runs[0]);
        return lane;
      });
      return { source: new TrialSource(plan, g, study, !mayKeepLinks), lanes };
    });
  }

  /** What is to be said of the batch schemes' answers in all trials so far. */
  get answerWarnings(): string[] {
    return this.reviews.flatMap(({ warnings }) => warnings);
  }

  /** Draws the trials from `from` up to `to`, and has them answered by the schemes that take whole batches. */
  async ask(from: number, to: number, signal?: AbortSignal): Promise<Answered> {
    const samples = this.groups.map(({ source }) =>
      Array.from({ length: to - from }, (_, t) => source.draw(from + t)),
    );
    const decisions: Answered["decisions"] = new Map();
    const asked = this.groups.flatMap(({ source, lanes }, g) =>
      lanes.flatMap(({ runs, series, batches }) =>
        (batches ? runs : []).map(async (run, i) => {
          const counts = samples[g].map((sample) => source.secondaryCount(sample, i));
          const networks = samples[g].map(({ known }, t) => firstSecondaries(known, counts[t]));
          const weights = samples[g].map((sample, t) => sample.weights?.[counts[t]] ?? 1);
          decisions.set(series[i], await decideAll(networks, weights, batches!.allocator, run, signal));
        }),
      ),
    );
    await Promise.all(asked);
    return { samples, decisions };
  }

  /** The trials from `from` up to `to`. With a scheme that answers whole batches, it needs the result of `ask`. */
  run(from: number, to: number, answered?: Answered): Batch {
    const started = performance.now();
    const { study, seriesCount, width } = this;
    const records = new Float64Array((to - from) * seriesCount * width);
    const lists = (): number[][] =>
      Array.from({ length: seriesCount * study.distributions.length }, () => []);
    const [values, valueWeights] = [lists(), lists()];
    const recording: Recording = { records, values, series: 0, at: 0, memo: undefined };
    const points = this.plan.points.length;
    const weights = this.plan.isWeighted ? new Float64Array((to - from) * points) : undefined;
    const curves: TrialCurve[] = [];
    const extrapolated = noneExtrapolated();
    const accepted =
      this.plan.pilotRound === undefined ? undefined : this.groups.map((): AcceptedNetwork[] => []);
    for (const [g, { source, lanes }] of this.groups.entries()) {
      const [params] = source.points;
      const hasRanges =
        study.networks ||
        params.primaryChannel !== "log-distance" ||
        params.secondaryChannel !== "log-distance";
      for (let trial = from; trial < to; trial++) {
        const sample = answered ? answered.samples[g][trial - from] : source.draw(trial);
        accepted?.[g].push(sample.accepted!);
        const { truth, known, weights: weightUpTo } = sample;
        if (hasRanges) countExtrapolated(truth, extrapolated);
        if (study.networks) this.checkCounts(truth, params);
        recording.memo = lanes[0].runs[0].problem.hasOwnCode ? new SearchMemo() : undefined;
        for (const lane of lanes) {
          let largest: Answers | undefined;
          for (let i = 0; i < lane.runs.length; i++) {
            const run = lane.runs[i].start(trial);
            const count = source.secondaryCount(sample, i);
            const seen = firstSecondaries(known, count);
            const series = (recording.series = lane.series[i]);
            recording.at = ((trial - from) * seriesCount + series) * width;
            const scoredOn = known === truth ? seen : firstSecondaries(truth, count);
            if (lane.batches) {
              const decision = answered!.decisions.get(series)!(trial - from);
              this.record(decision, scoredOn, recording);
              lane.batches.review.add(decision, known !== truth || this.totals.qosViolations > 0);
            } else {
              const answers = this.solvePoint(lane, run, seen, scoredOn, largest, recording);
              largest ??= answers;
            }
            const weight = weightUpTo?.[count] ?? 1;
            if (run.iterations.isUsed)
              for (const curve of run.iterations.takeMeans()) curves.push({ ...curve, series, weight });
            if (!weights) continue;
            weights[(trial - from) * points + (series % points)] = weight;
            this.weighNewValues(values, valueWeights, series, weight);
          }
        }
      }
    }
    const warnings = [...this.warnings];
    this.warnings.clear();
    return {
      records,
      weights,
      values: values.map((list) => Float64Array.from(list)),
      valueWeights: weights && valueWeights.map((list) => Float64Array.from(list)),
      curves,
      accepted,
      warnings,
      extrapolated,
      elapsedMs: performance.now() - started,
    };
  }

  /** Solves and records one network. Returns the scheme's answers, which may come from those of the `largest` N. */
  private solvePoint(
    lane: Lane,
    run: SchemeRun,
    seen: Network,
    truth: Network,
    largest: Answers | undefined,
    recording: Recording,
  ): Answers {
    const answers =
      (lane.readsCount ? undefined : largest?.first(seen.secondaries.length)) ??
      answersOf(seen, run, recording.memo);
    // Each N needs the iterations of its own pairs.
    lane.readsCount ||= run.iterations.isUsed;
    if (lane.needsTotalsAlone && seen === truth && addUpOptimum(answers, seen, run, this.totals))
      this.recordTotals(seen, run.params, recording.records, recording.at);
    else this.record(decide(seen, answers, run), truth, recording);
    return answers;
  }

  private record(decision: Decision, truth: Network, { records, at, values, series, memo }: Recording): void {
    const { totals, study } = this;
    const { metrics, distributions } = study;
    const { problem } = decision.scorer;
    const { params } = problem;
    const allocation =
      study.ourMetrics.length + metrics.length + distributions.length > 0 &&
      new TrialAllocation(decision, truth, totals);
    if (!allocation) addUp(decision, truth, totals);
    this.recordTotals(truth, params, records, at);
    if (!allocation) return;
    const network = asSeen(truth);
    let field = at + FIELDS.length;
    for (const [, value] of study.ourMetrics)
      records[field++] = value({ allocation, truth, problem, memo }) ?? NaN;
    for (const metric of metrics)
      records[field++] = measure(metric, allocation, network, params, this.warnings);
    for (let i = 0; i < distributions.length; i++)
      collect(distributions[i], allocation, network, params, values[series * distributions.length + i]);
  }

  private recordTotals(truth: Network, params: CheckedParams, records: Float64Array, at: number): void {
    const { totals, study } = this;
    records[at] = totals.wspW;
    records[at + 1] = totals.wseeBitPerJ;
    records[at + 2] = totals.primarySe;
    records[at + 3] = totals.secondarySe;
    records[at + 4] = totals.pairs;
    records[at + 5] = study.networks
      ? servedOfNominal(totals.servedPairs, truth, params)
      : totals.servedPairs;
    records[at + 6] = totals.qosViolations;
  }

  private weighNewValues(values: number[][], weights: number[][], series: number, weight: number): void {
    const { length } = this.study.distributions;
    for (let list = series * length; list < (series + 1) * length; list++)
      while (weights[list].length < values[list].length) weights[list].push(weight);
  }

  private checkCounts({ primaries, secondaries }: Network, params: CheckedParams): void {
    for (const [name, { length }] of [
      ["primaryCount", primaries],
      ["secondaryCount", secondaries],
    ] as const) {
      if (length !== params[name] && this.plan.axes.includes(name))
        this.warnings.add(
          `The sweep varies ${name}, but networks returned other numbers of links. Does it read params.${name}?`,
        );
    }
  }
}

/** A generator may draw the numbers of links too. Outage is then the share of that network's own possible pairs. */
function servedOfNominal(served: number, { primaries, secondaries }: Network, params: CheckedParams): number {
  const possible = Math.min(primaries.length, secondaries.length);
  const nominal = Math.min(params.primaryCount, params.secondaryCount);
  return possible === 0 ? nominal : (served * nominal) / possible;
}
