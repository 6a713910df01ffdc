import { addExtrapolated, noneExtrapolated, rangeWarnings } from "../channel/ranges";
import { checkModeRules } from "../compat/scheme-rules";
import type { Scheme } from "../engine/scheme";
import { isOwnParameter } from "../model/define-parts";
import { InputError, quote, unknownOptions } from "../model/errors";
import type { NumericParameter, Params } from "../model/parameters";
import type { Parameter } from "../model/parts";
import { checkParams } from "../problem/check-params";
import { definitionsOf } from "../problem/own-parts";
import { withSchemeParameters } from "../problem/presets";
import { checkScheme } from "../schemes/define";
import { runBatches, withPilotRun, type ThreadHost } from "./batches";
import { CurveTally } from "./convergence";
import { collectMeasures, type Distributions } from "./measures";
import { checkFading, checkNetworkOptions, type NetworkOptions } from "./networks";
import {
  peakWarnings,
  buildPlan,
  NEEDS_OF_TRIALS,
  planWarnings,
  type Grid,
  type OwnGrid,
  type Plan,
} from "./plan";
import { Precision } from "./precision";
import { Resampling, type OlderFaults } from "./resampling";
import type { GridResult, MetricName, SweepResult, TidyRow } from "./result-types";
import { alongOne, gridResult } from "./results";
import { Tally } from "./tally";
import type { Batch, Study } from "./trials";

/**
 * One scheme at one point in one trial, with each metric under its name; null where the trial has none. Weigh it by
 * `sampleWeight`, which is 1 under plain sampling.
 */
export type TrialRow = TidyRow<{ readonly trial: number; readonly sampleWeight: number }>;

/** What `sweep` takes. */
export interface SweepOptions<S = Scheme> extends NetworkOptions {
  readonly params: Params;
  readonly schemes: readonly S[];
  /** The parameter to vary. The default is "secondaryCount". */
  readonly over?: NumericParameter;
  /** The values of `over`. The default is the one in `params`. */
  readonly values?: readonly number[];
  /** Your own metrics by name. They get the same statistics as ours. */
  readonly metrics?: Scheme["metrics"];
  /** What `cdf` will be asked for. */
  readonly distributions?: Distributions;
  /** Also solves each trial for the optimum that serves as many pairs as each scheme: see `againstOptimum`. */
  readonly equalTerms?: boolean;
  /** The metrics whose means must all reach the parameter `precisionShare`. The default is the objective's value. */
  readonly precisionOf?: readonly MetricName[];
  /** Receives the raw trials in order, some at a time. */
  readonly onTrials?: (rows: TrialRow[]) => void;
  readonly onProgress?: (doneTrials: number, trials: number) => void;
  /** Stops the sweep, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Trials in one piece of work. It changes no result, but a Python scheme gets batches of this size. */
  readonly batchTrials?: number;
}

/** Which points a sweep has: either `over` and `values`, or `grid`. */
export interface Axes<Points> {
  /** The parameter to vary: ours or yours by its name, or the result of `defineParameter`. The default is "secondaryCount". */
  readonly over?: NumericParameter | Parameter<number> | (string & {});
  /** The values of each parameter to vary. Every combination is a point. */
  readonly grid?: Points & (Grid | OwnGrid);
}

/** What `sweep` takes, with any kind of points. `sweep` has one signature, so that a wrong option gets one short error. */
export interface SweepRequest<Points = unknown> extends Omit<SweepOptions, "over">, Axes<Points> {}

/** A sweep along one parameter has `summary` too. */
export type ResultFor<Points> = unknown extends Points ? SweepResult : GridResult;

const OPTIONS =
  "params schemes over values grid metrics distributions equalTerms precisionOf networks pathLossDb onTrials onProgress signal batchTrials".split(
    " ",
  );

/**
 * Monte Carlo trials of several schemes, along one parameter or over a grid. All schemes and points see the same drops.
 * @param options The parameters, the schemes, the points, and any metrics, distributions or networks of your own.
 * @returns The statistics of every metric. Show its `warnings`.
 * @throws InputError for a bad option before any trial runs, or for a bad answer from one of your functions.
 * @example
 * const result = await sweep({ params, schemes: [newton, exhaustive], over: "secondaryCount", values: [5, 10] });
 * result.summary("wspW");
 */
export function sweep<Points = unknown>(options: SweepRequest<Points>): Promise<ResultFor<Points>> {
  const host = { options: [], warnings: () => [], maybeStartWorkers: () => undefined };
  return sweepWith(options, host) as Promise<SweepResult>;
}

/** What a runtime adds to a sweep. */
export interface Host extends ThreadHost {
  /** The names of its own options. */
  readonly options: string[];
  warnings(plan: Plan): string[];
  /** Is told of each sweep that has ended. */
  onResult?(plan: Plan, result: GridResult): void;
  /** The faults to repeat, to verify a report of a release that had them. */
  readonly olderFaults?: OlderFaults;
}

export function buildStudy(options: Omit<SweepOptions, "params" | "over">, plan: Plan): Study {
  const { schemes, networks, pathLossDb, metrics, distributions, equalTerms } = options;
  if (equalTerms !== undefined && typeof equalTerms !== "boolean")
    throw new InputError(`equalTerms = ${quote(equalTerms)} must be true or false.`);
  return {
    schemes,
    networks,
    pathLossDb,
    ...collectMeasures(schemes, metrics, distributions, equalTerms, plan),
  };
}

/** Returns the warnings. */
function checkSchemes(schemes: readonly Scheme[]): string[] {
  if (!Array.isArray(schemes) || schemes.length === 0)
    throw new InputError(`schemes = ${quote(schemes)} must be a list of at least one scheme.`);
  const warnings = schemes.flatMap(checkScheme);
  const twin = schemes.find((scheme, i) => schemes.findIndex(({ name }) => name === scheme.name) < i);
  if (twin) throw new InputError(`Two schemes have the name ${quote(twin.name)}.`);
  return warnings;
}

export async function sweepWith(options: SweepRequest, host: Host): Promise<GridResult> {
  const { schemes, grid, over: axis = "secondaryCount", values } = options;
  const given = checkParams(options.params);
  const ofSchemes = checkSchemes(schemes);
  const isOwnAxis = isOwnParameter(axis);
  const over = isOwnAxis ? axis.name : axis;
  const declared = withSchemeParameters(given, schemes);
  const params =
    isOwnAxis && !(over in declared) ? withSchemeParameters(declared, [{ ownParameters: [axis] }]) : declared;
  if (grid !== undefined && (options.over !== undefined || values !== undefined))
    throw new InputError("Give either grid, or over and values.");
  if (
    String(over) === "preset" ||
    (typeof definitionsOf(params)[over]?.value === "string" && !over.endsWith("File"))
  )
    throw new InputError(
      `Cannot sweep over ${quote(over)}, which is no number. Give grid: { ${over}: […] }.`,
    );
  checkNetworkOptions(options);
  const axes = grid ?? {
    [over]: values ?? [Reflect.get(params, over) ?? definitionsOf(params)[over]?.value],
  };
  const plan = buildPlan(params, axes, schemes.length, options.networks !== undefined);
  for (const point of plan.paramsAt) for (const scheme of schemes) checkModeRules(scheme, point);
  const study = buildStudy(options, plan);
  const unknown = unknownOptions("sweep", options, [...OPTIONS, ...host.options]);
  const warnings = new Set([
    ...unknown,
    ...host.warnings(plan),
    ...ofSchemes,
    // A generator may draw frames.
    ...planWarnings(plan, schemes, study.networks ? {} : NEEDS_OF_TRIALS),
    ...(study.networks ? [] : peakWarnings(plan)),
  ]);

  const tally = new Tally(plan, schemes.length * plan.points.length, study);
  const names = {
    schemes: schemes.map(({ name }) => name),
    distributions: study.distributions.map(([name]) => name),
    ownMetrics: study.metrics.map(([name]) => name),
  };
  const curves = new CurveTally();
  const resampling = new Resampling(tally, params.seed, host.olderFaults);
  const precision = new Precision(plan, tally, resampling, options.precisionOf);
  if (options.precisionOf && params.precisionShare === 0)
    warnings.add("precisionOf does nothing while the parameter precisionShare is 0.");
  checkFading(plan.paramsAt, study);
  const extrapolated = noneExtrapolated();
  const pilotOptions = { ...options, onProgress: () => options.onProgress?.(0, precision.expected) };
  const fitted = await withPilotRun(plan, study, pilotOptions, host);
  const answerWarnings = await runBatches(fitted, study, precision, options, host, (batch, firstTrial) => {
    tally.add(batch);
    for (const curve of batch.curves) curves.add(curve);
    addExtrapolated(extrapolated, batch.extrapolated);
    for (const warning of batch.warnings) warnings.add(warning);
    options.onTrials?.(trialRows(plan, names.schemes, tally, batch, firstTrial));
  });
  const result = gridResult(plan, names, tally, curves, resampling, [
    ...warnings,
    ...answerWarnings,
    ...rangeWarnings(extrapolated),
    ...precision.warnings(names.schemes),
  ]);
  host.onResult?.(plan, result);
  return grid ? result : alongOne(result, over as NumericParameter);
}

function trialRows(
  { points }: Plan,
  schemes: string[],
  tally: Tally,
  { records, weights }: Batch,
  firstTrial: number,
): TrialRow[] {
  const rows: TrialRow[] = [];
  for (let series = 0; series < tally.seriesCount; series++) {
    const [scheme, point] = [schemes[Math.floor(series / points.length)], points[series % points.length]];
    const columns = tally.metrics.map((metric) => tally.samples(metric, series, records));
    columns[0].forEach((_, t) => {
      const row: Record<string, unknown> = { trial: firstTrial + t, scheme, ...point };
      tally.metrics.forEach((metric, i) => (row[metric] = columns[i][t]));
      row.sampleWeight = weights ? weights[t * points.length + (series % points.length)] : 1;
      rows[t * tally.seriesCount + series] = row as TrialRow;
    });
  }
  return rows;
}
