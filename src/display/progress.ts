import { randomUUID } from "node:crypto";
import { escapeHtml } from "./format";
import { MIME, type ProgressOutput } from "./mime";
import { emit } from "./output";

const UPDATE_MS = 200;

/**
 * A bar that updates in place. Returns the function that moves it.
 * @param label Stands beside the bar.
 * @returns A function for `onProgress`.
 * @example await sweep({ params, schemes, onProgress: progressBar("Trials") });
 */
export function progressBar(label: string): (done: number, total: number) => void {
  const id = randomUUID();
  let shownAt: number | undefined;
  return (done, total) => {
    const now = performance.now();
    if (shownAt !== undefined && now - shownAt < UPDATE_MS && done < total) return;
    const progress: ProgressOutput = { label, done, total };
    const text = `${label}: ${done} of ${total}`;
    const html = `<progress value="${Number(done)}" max="${Number(total)}"></progress> ${escapeHtml(text)}`;
    emit({ [MIME.progress]: progress, "text/html": html, "text/plain": text }, id, shownAt !== undefined);
    shownAt = now;
  };
}
