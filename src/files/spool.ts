import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { attempt } from "./read";
import { removeFile } from "./retry";
import { holdSignals } from "./signals";
import { Draft, draftPathFor } from "./write";

const CHUNK_BYTES = 4 * 2 ** 20;

/**
 * Gathers a file's content during a long run, on the file's disk but under no name. The system frees such a file however
 * the process ends, so the run needs no handler for Ctrl-C, which would keep Ctrl-C from stopping a loop.
 */
export class Spool {
  private descriptor?: number;
  private size = 0;

  constructor(private readonly path: string) {
    const name = draftPathFor(path);
    attempt("write", path, () => {
      this.descriptor = openSync(name, "wx+");
      removeFile(name);
    });
  }

  append(text: string): void {
    attempt("write", this.path, () => writeFileSync(this.descriptor!, text));
    this.size += Buffer.byteLength(text);
  }

  /** Replaces the file in one step. */
  async finish(): Promise<void> {
    const draft = new Draft(this.path);
    const discardDraft = (): void => draft.discard();
    const releaseSignals = holdSignals();
    process.once("exit", discardDraft);
    try {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      draft.open();
      for (let copied = 0; copied < this.size;) {
        const bytes = attempt("write", this.path, () => {
          const count = readSync(this.descriptor!, chunk, 0, CHUNK_BYTES, copied);
          if (count === 0) throw new Error(`only ${copied} of ${this.size} bytes were stored`);
          return count;
        });
        draft.append(chunk.subarray(0, bytes));
        copied += bytes;
        await nextTurn(); // A kernel terminates code that ignores an interrupt for long.
      }
      draft.finish();
    } finally {
      process.off("exit", discardDraft);
      const released = releaseSignals();
      discardDraft();
      await released;
    }
  }

  /** Frees the content. */
  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
