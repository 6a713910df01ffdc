// Runs a sweep's trials in batches: on this thread, on others, or around a scheme in another program.
import { allocatorOf } from "../engine/batch/allocator";
import { checkRange } from "../model/range";
import { exhaustive } from "../schemes/rules/search";
import { withFittedProposals } from "./adaptive/pilot";
import { pause } from "./pause";
import type { Plan } from "./plan";
import { fixedTrials, type StoppingRule } from "./precision";
import { TrialRunner, type Batch, type Study } from "./trials";

/** Batches grow until they take this long. */
const BATCH_MS = 40;
const WARM_TRIALS = 100;

/** Other threads that run trials. */
export interface Pool {
  readonly threads: number;
  run(from: number, to: number): Promise<Batch>;
  close(): Promise<void>;
}

export interface ThreadHost {
  /** Is told how long the rest would take on this thread. The sweep stays there until it returns a pool. */
  maybeStartWorkers(plan: Plan, remainingMs: number): Pool | undefined;
}

interface RunOptions {
  readonly onProgress?: (doneTrials: number, trials: number) => void;
  readonly signal?: AbortSignal;
  readonly batchTrials?: number;
}

/** Trials in a batch of networks: 1000, or fewer if that many would take much memory. No timing changes it. */
export function trialsInArrayBatch({ paramsAt }: Plan): number {
  const pairs = paramsAt.reduce(
    (sum, { primaryCount, secondaryCount }) => sum + primaryCount * secondaryCount,
    0,
  );
  return Math.max(1, Math.min(1000, Math.floor(2e6 / pairs)));
}

/**
 * The plan with the proposals of adaptive sampling. Schemes that answer whole batches take no part in the pilot run,
 * because a file of answers needs the networks to be known before there are any answers.
 */
export function withPilotRun(plan: Plan, study: Study, options: RunOptions, host: ThreadHost): Promise<Plan> {
  const ownSchemes = study.schemes.filter((scheme) => !allocatorOf(scheme));
  const pilot = { ...study, schemes: ownSchemes.length > 0 ? ownSchemes : [exhaustive] };
  return withFittedProposals(plan, async (round, trials, take) => {
    await runBatches(round, pilot, fixedTrials(trials), options, host, take);
  });
}

/** Passes trials to `take`, in order, until there are enough. Returns the warnings on the answers of batch schemes. */
export async function runBatches(
  plan: Plan,
  study: Study,
  stopping: StoppingRule,
  { onProgress, signal, batchTrials }: RunOptions,
  host: ThreadHost,
  take: (batch: Batch, firstTrial: number) => void,
): Promise<string[]> {
  const trials = stopping.maxTrials;
  if (batchTrials !== undefined)
    checkRange("batchTrials", batchTrials, { min: 1, max: 100_000, integer: true });
  const here = new TrialRunner(plan, study);
  const asksProgram = study.schemes.some(allocatorOf);
  const fixedSize = batchTrials ?? (asksProgram ? trialsInArrayBatch(plan) : undefined);
  let size = fixedSize ?? 1;
  let pool = host.maybeStartWorkers(plan, 0);
  const abandoned = new AbortController();
  const asking = signal ? AbortSignal.any([signal, abandoned.signal]) : abandoned.signal;

  /** Starts a batch. The function that it resolves to does what is left for this thread. */
  async function start(from: number, to: number): Promise<() => Batch> {
    if (pool) {
      const batch = await pool.run(from, to);
      return () => batch;
    }
    const answered = asksProgram ? await here.ask(from, to, asking) : undefined;
    return () => here.run(from, to, answered);
  }

  const running: { size: number; started: Promise<() => Batch> }[] = [];
  try {
    for (let started = 0, done = 0; ;) {
      signal?.throwIfAborted();
      // A pool or a program gets work ahead, and the results are taken in order.
      while (started < trials && running.length < (pool ? 4 * pool.threads : asksProgram ? 3 : 1)) {
        // A program is not asked about trials that the sweep may never need.
        if (asksProgram && started === stopping.nextCheck(done)) break;
        const to = Math.min(stopping.nextCheck(started), started + size);
        running.push({ size: to - started, started: start(started, to) });
        running.at(-1)!.started.catch(() => {}); // The batch is awaited below, unless an earlier one fails first.
        started = to;
      }
      const next = running.shift()!;
      const batch = (await next.started)();
      take(batch, done);
      done += next.size;
      const isDone = stopping.isDone(done);
      onProgress?.(done, stopping.expected);
      if (isDone) return here.answerWarnings;
      const { elapsedMs } = batch;
      if (elapsedMs < BATCH_MS && next.size === size) size = fixedSize ?? 2 * size;
      // The first, small batches mostly time the compiler.
      if (done > next.size && elapsedMs >= BATCH_MS && done >= Math.min(WARM_TRIALS, trials / 10)) {
        pool ??= host.maybeStartWorkers(plan, ((stopping.expected - done) * elapsedMs) / next.size);
      }
      await pause();
    }
  } finally {
    abandoned.abort(new Error("The sweep has ended."));
    await pool?.close();
  }
}
