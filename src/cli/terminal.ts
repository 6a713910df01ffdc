import { fstatSync, writeFileSync } from "node:fs";
import { describeFileError } from "../files/read";

/** Makes output that could not be written whole a failure, as for `wsp solve --json > file` on a full disk. */
export function guardStdout(): void {
  const { stdout } = process;
  // Node writes to a file once, and ignores a short count.
  if (fstatSync(stdout.fd).isFile()) {
    stdout._write = (chunk: Buffer, _encoding, done) => {
      try {
        writeFileSync(stdout.fd, chunk);
      } catch (error) {
        return done(error as Error);
      }
      done();
    };
  }
  stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return; // A reader such as `head` may close the pipe early.
    console.error(`wsp: Cannot write the output: ${describeFileError(error)}.`);
    process.exitCode = 1;
  });
}

/** Shows control characters in a user's text as escapes, so that they cannot move the cursor. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** Rows in columns. Those listed in `rightAligned` hold numbers. */
export function textTable(rows: string[][], rightAligned: number[] = []): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, i) => cells.reduce((width, row) => Math.max(width, row[i].length), 0));
  const pad = (cell: string, i: number): string =>
    rightAligned.includes(i) ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

const LOG_EVERY_MS = 5000;

/** Progress on stderr: one line that is redrawn on a terminal, and a line now and then in a log. */
export class StatusLine {
  private loggedAt = -Infinity;

  show(text: string): void {
    const { stderr } = process;
    if (stderr.isTTY) stderr.write(`\r${text.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    else if (text && performance.now() - this.loggedAt >= LOG_EVERY_MS) {
      this.loggedAt = performance.now();
      stderr.write(`${text}\n`);
    }
  }

  clear(): void {
    this.show("");
  }
}

/** Runs `work` with a signal that Ctrl-C or a request to end aborts, and sets the exit code if one came. */
export async function interruptible(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const controller = new AbortController();
  let exitCode: number | undefined;
  const handlers = Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 }).map(([name, code]) => {
    const handler = (): void => {
      exitCode = code;
      controller.abort(new Error("interrupted"));
    };
    process.on(name, handler);
    return [name, handler] as const;
  });
  try {
    await work(controller.signal);
  } catch (error) {
    if (error !== controller.signal.reason) throw error;
  } finally {
    for (const [name, handler] of handlers) process.off(name, handler);
    if (exitCode) process.exitCode = exitCode;
  }
}
