import { InputError, quote, suggest } from "../model/errors";
import { PARAMETERS, type NumericParameter, type Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { checkRange } from "../model/range";
import { checkScheme } from "../schemes/pair-table";
import type { Scheme } from "../schemes/scheme";
import { sweepResult, type SweepResult } from "./sweep-result";
import { Tally } from "./tally";
import { pointsOf, trialRunner, type Plan } from "./trials";

export interface SweepOptions<S = Scheme> {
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

const MAX_SERIES = 2000;
const SWEEPABLE = Object.keys(PARAMETERS).filter((name) => !["trials", "drlPolicyFile"].includes(name));

function planOf({ params, schemes, over = "secondaryCount", values }: SweepOptions): Plan {
  params = checkParams(params);
  if (!SWEEPABLE.includes(over)) {
    throw new InputError(`Cannot sweep over ${quote(over)}. ${suggest(String(over), SWEEPABLE)}`);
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

/**
 * Monte Carlo trials of several schemes along one parameter. All schemes and values see the same drops.
 * @example
 * const result = await sweep({ params, schemes: [newton, exhaustive], over: "secondaryCount", values: [5, 10] });
 * result.summary("wspW");
 */
export async function sweep(options: SweepOptions): Promise<SweepResult> {
  const plan = planOf(options);
  const { schemes, onProgress, signal, batchTrials } = options;
  const { trials } = plan.params;
  if (batchTrials !== undefined)
    checkRange("batchTrials", batchTrials, { min: 1, max: 100_000, integer: true });
  const run = trialRunner(plan, schemes);
  const tally = new Tally(schemes.length * plan.values.length, trials);
  const warnings = new Set<string>();
  for (let done = 0, size = batchTrials ?? 1; done < trials;) {
    signal?.throwIfAborted();
    const started = performance.now();
    const to = Math.min(trials, done + size);
    const batch = run(done, to);
    tally.add(batch.records);
    for (const warning of batch.warnings) warnings.add(warning);
    onProgress?.(to, trials);
    done = to;
    if (performance.now() - started < 50) size = batchTrials ?? size * 2;
    await new Promise((resume) => setTimeout(resume)); // Lets progress out and an interrupt in.
  }
  return sweepResult(
    plan,
    schemes.map(({ name }) => name),
    tally,
    [...warnings],
  );
}
