import type { Pool } from "../experiment/batches";
import { InputError } from "../model/errors";
import type { Task } from "./sweep-worker";

/** Starts worker threads for a sweep. `signal` ends them, also in the middle of a trial. */
export function startPool(task: Task, threads: number, signal: AbortSignal): Pool {
  /** Why the pool has stopped. */
  let stop: { readonly reason: unknown } | undefined;
  let closing: Promise<void> | undefined;
  const starting = import("piscina").then(({ Piscina }) =>
    new Piscina({
      filename: require.resolve("./sweep-worker"),
      name: "run",
      minThreads: threads,
      maxThreads: threads,
      concurrentTasksPerWorker: 2, // No worker waits for the main thread.
      workerData: task,
      execArgv: [],
    }).on("error", stopFor),
  );

  /** Ending the workers rejects the batches that they have not finished. */
  function close(): Promise<void> {
    signal.removeEventListener("abort", onAbort);
    return (closing ??= starting.then((workers) => workers.destroy()));
  }

  function stopFor(reason: unknown): void {
    if (closing) return; // Piscina reports each answer that was still on its way as an error.
    stop = { reason };
    void close();
  }

  const onAbort = (): void => stopFor(signal.reason);
  signal.addEventListener("abort", onAbort);
  return {
    threads,
    close,
    async run(from, to) {
      const workers = await starting;
      if (stop) throw stop.reason;
      const batch = await workers.run([from, to]).catch((error: unknown) => {
        throw stop ? stop.reason : error;
      });
      if ("refusal" in batch) throw new InputError(batch.refusal);
      return batch;
    },
  };
}
