import { InputError, quote } from "../model/errors";
import { PARAMETERS, suggestParameter, type NumericParameter, type Params } from "../model/parameters";
import { clampWarning } from "../channel/path-loss";
import { checkParams, isOverridden } from "../model/presets";
import { checkRange } from "../model/range";
import { checkScheme } from "../schemes/pair-table";
import type { Scheme } from "../schemes/scheme";
import type { DropOptions } from "../channel/drop";
import { pause } from "./pause";
import { sweepResult, type SweepResult } from "./sweep-result";
import { Tally } from "./tally";
import { pointsOf, trialRunner, type Batch, type Plan } from "./trials";

export interface SweepOptions<S = Scheme> extends DropOptions {
  readonly params: Params;
  readonly schemes: readonly S[];
  /** The parameter to vary. The default is "secondaryCount". */
  readonly over?: NumericParameter;
  /** Its values. The default is the one in `params`. */
  readonly values?: readonly number[];
  readonly onProgress?: (doneTrials: number, trials: number) => void;
  /** Stops the sweep, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Trials in one piece of work. It changes no result. */
  readonly batchTrials?: number;
}

/** Batches grow until they take this long. */
const BATCH_MS = 40;
const WARM_TRIALS = 100;
const MAX_SERIES = 2000;
const SWEEPABLE = Object.entries(PARAMETERS).flatMap(([name, { range }]) =>
  range && name !== "trials" ? [name] : [],
);

function planOf({ params, schemes, over = "secondaryCount", values }: SweepOptions): Plan {
  params = checkParams(params);
  if (!SWEEPABLE.includes(over)) {
    throw new InputError(`Cannot sweep over ${quote(over)}. ${suggestParameter(String(over), SWEEPABLE)}`);
  }
  values ??= [params[over]];
  if (!Array.isArray(values) || values.length === 0 || new Set(values).size < values.length) {
    throw new InputError(`values = ${quote(values)} must be a list of different values of ${over}.`);
  }
  if (!Array.isArray(schemes) || schemes.length === 0) {
    throw new InputError(`schemes = ${quote(schemes)} must be a list of at least one scheme.`);
  }
  schemes.forEach(checkScheme);
  const twin = schemes.find((scheme, i) => schemes.findIndex(({ name }) => name === scheme.name) < i);
  if (twin) throw new InputError(`Two schemes have the name ${quote(twin.name)}.`);
  if (schemes.length * values.length > MAX_SERIES) {
    throw new InputError(
      `${schemes.length} schemes × ${values.length} values is over the limit of ${MAX_SERIES}.`,
    );
  }
  const plan = { params, over, values: [...values] };
  pointsOf(plan);
  return plan;
}

export function replacedWarning(name: string, value: unknown): string {
  return `The override ${name} = ${quote(value)} is replaced by the values that are swept.`;
}

function warningsOf(plan: Plan): string[] {
  const { params, over, values } = plan;
  const isReplaced = isOverridden(params, over) && values.some((value) => value !== params[over]);
  return [
    ...(isReplaced ? [replacedWarning(over, params[over])] : []),
    ...pointsOf(plan).flatMap((point) => clampWarning(point) ?? []),
  ];
}

/**
 * Monte Carlo trials of several schemes along one parameter. All schemes and values see the same drops.
 * @example
 * const result = await sweep({ params, schemes: [newton, exhaustive], over: "secondaryCount", values: [5, 10] });
 * result.summary("wspW");
 */
export function sweep(options: SweepOptions): Promise<SweepResult> {
  return sweepWith(options, () => undefined);
}

/** Other threads that run trials. */
export interface Pool {
  readonly threads: number;
  run(from: number, to: number): Promise<Batch>;
  close(): Promise<void>;
}

/** `sweep` on this thread until `hire`, which is told how long the rest would take here, returns a pool. */
export async function sweepWith(
  options: SweepOptions,
  hire: (plan: Plan, remainingMs: number) => Pool | undefined,
): Promise<SweepResult> {
  const plan = planOf(options);
  const { schemes, onProgress, signal, batchTrials } = options;
  const { trials } = plan.params;
  if (batchTrials !== undefined)
    checkRange("batchTrials", batchTrials, { min: 1, max: 100_000, integer: true });
  const runHere = trialRunner(plan, schemes, options);
  const tally = new Tally(schemes.length * plan.values.length, trials);
  const warnings = new Set(warningsOf(plan));
  const running: { size: number; batch: Promise<Batch> }[] = [];
  let size = batchTrials ?? 1;
  let pool = hire(plan, 0);
  try {
    for (let started = 0, done = 0; done < trials;) {
      signal?.throwIfAborted();
      // A pool gets work ahead, and the results are taken in order.
      while (started < trials && running.length < (pool ? 4 * pool.threads : 1)) {
        const to = Math.min(trials, started + size);
        const batch = pool ? pool.run(started, to) : Promise.resolve(runHere(started, to));
        batch.catch(() => {}); // It is awaited below, unless an earlier one fails first.
        running.push({ size: to - started, batch });
        started = to;
      }
      const next = running.shift()!;
      const { records, warnings: found, elapsedMs } = await next.batch;
      tally.add(records);
      for (const warning of found) warnings.add(warning);
      done += next.size;
      onProgress?.(done, trials);
      if (elapsedMs < BATCH_MS && next.size === size) size = batchTrials ?? 2 * size;
      // The first, small batches mostly time the compiler.
      if (done > next.size && elapsedMs >= BATCH_MS && done >= Math.min(WARM_TRIALS, trials / 10)) {
        pool ??= hire(plan, ((trials - done) * elapsedMs) / next.size);
      }
      await pause();
    }
  } finally {
    await pool?.close();
  }
  return sweepResult(
    plan,
    schemes.map(({ name }) => name),
    tally,
    [...warnings],
  );
}
