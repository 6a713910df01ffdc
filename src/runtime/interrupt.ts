/**
 * Runs `work` with a signal that `own` or an interrupt aborts. Where nothing else handles SIGINT, the process
 * ends at once as usual. A kernel does handle it, and would leave the work running behind the stopped cell.
 */
export async function untilInterrupted<T>(
  own: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  await Promise.resolve(); // A kernel's handler is away while the first part of a cell runs.
  const interrupt = new AbortController();
  const onInterrupt = (): void => interrupt.abort(new Error("Interrupted."));
  if (process.listenerCount("SIGINT") > 0) process.once("SIGINT", onInterrupt);
  try {
    return await work(own ? AbortSignal.any([own, interrupt.signal]) : interrupt.signal);
  } finally {
    process.off("SIGINT", onInterrupt);
  }
}
