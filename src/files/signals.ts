export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

let holds = 0;
/** A signal that came during a hold, and that nothing else listened for. */
let postponed: NodeJS.Signals | undefined;

function postpone(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 1) postponed ??= signal;
}

/**
 * Keeps Ctrl-C and requests to end from ending the process until the result is called, so that no draft is left on the
 * disk. Hold only briefly: while Node listens for a signal, that signal cannot stop a loop.
 */
export function holdSignals(): () => Promise<void> {
  if (holds++ === 0) for (const signal of ENDING_SIGNALS) process.prependListener(signal, postpone);
  return async () => {
    // Node reads signals between two turns of its loop, and drops one whose listener has gone by then.
    await new Promise((resume) => setImmediate(() => setImmediate(resume)));
    if (--holds > 0) return;
    for (const signal of ENDING_SIGNALS) process.off(signal, postpone);
    // Windows cannot send SIGHUP, and ends a process on either of the others.
    if (postponed) process.kill(process.pid, process.platform === "win32" ? "SIGTERM" : postponed);
    postponed = undefined;
  };
}
