import { availableParallelism } from "node:os";
import { InputError } from "../model/errors";
import { checkRange, type Range } from "../model/range";
import type { Scheme } from "../schemes/scheme";
import { sweepWith, type Pool, type SweepOptions } from "../experiment/sweep";
import type { SweepResult } from "../experiment/sweep-result";
import type { Plan } from "../experiment/trials";
import { untilInterrupted } from "./interrupt";
import { fitAddressLimit } from "./memory-limit";
import { isBuiltIn, loadScheme } from "./schemes";
import type { Task } from "./sweep-worker";

export interface ThreadedSweepOptions extends SweepOptions<string | Scheme> {
  /**
   * Worker threads; 1 keeps to the main thread. By default a long sweep takes all cores up to eight, or
   * WSP_THREADS of them. A sweep with a scheme or a path loss of your own stays on the main thread. No result depends on it.
   */
  readonly threads?: number;
}

const THREADS: Range = { min: 1, max: 256, integer: true };
/** Starting and warming up the workers costs about a third of this. */
const POOL_PAYS_MS = 2500;

/**
 * Monte Carlo trials of several schemes along one parameter. All schemes and values see the same drops.
 * A scheme is a built-in name or your own `Scheme`.
 * @example
 * const result = await sweep({ params, schemes: ["newton", mine], over: "secondaryCount", values: [5, 10] });
 * result.summary("wspW");
 */
export function sweep(options: ThreadedSweepOptions): Promise<SweepResult> {
  return untilInterrupted(options.signal, async (signal) => {
    const { params, schemes: given } = options;
    const mostThreads = fitAddressLimit();
    const threads =
      options.threads === undefined
        ? Math.min(mostThreads, defaultThreads())
        : checkRange("threads", options.threads, THREADS);
    // Anything but a list is refused further on.
    const schemes = Array.isArray(given)
      ? await Promise.all(given.map((each) => loadScheme(each, params)))
      : (given as Scheme[]);
    return sweepWith({ ...options, schemes, signal }, (plan, remainingMs) => {
      const pays = options.threads !== undefined || remainingMs > POOL_PAYS_MS;
      return pays && threads > 1 && given.every(isBuiltIn) && !options.pathLossDb
        ? startPool(
            plan,
            schemes.map(({ name }) => name),
            threads,
          )
        : undefined;
    });
  });
}

function defaultThreads(): number {
  const wanted = process.env.WSP_THREADS;
  return wanted
    ? checkRange("WSP_THREADS", Number(wanted) || wanted, THREADS)
    : Math.min(8, availableParallelism());
}

function startPool(plan: Plan, schemes: string[], threads: number): Pool {
  const starting = import("piscina").then(
    ({ Piscina }) =>
      new Piscina({
        filename: require.resolve("./sweep-worker"),
        name: "run",
        minThreads: threads,
        maxThreads: threads,
        concurrentTasksPerWorker: 2, // No worker waits for the main thread.
        workerData: { plan, schemes } satisfies Task,
        execArgv: [],
      }),
  );
  return {
    threads,
    run: async (from, to) => {
      const batch = await (await starting).run([from, to]);
      if ("refusal" in batch) throw new InputError(batch.refusal);
      return batch;
    },
    close: async () => (await starting).destroy(),
  };
}
