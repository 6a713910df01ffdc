// The names of drafts, and their removal after a user's program has ended in the middle of a write.
//
// Such a program cannot be made to wait for its write. Node hears a signal only when the program returns to the event
// loop, so a listener would keep Ctrl-C from stopping a loop, and one that is removed earlier loses the signal.
import { spawn, type ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { dirname, join, resolve } from "node:path";
import { isatty } from "node:tty";

/** Only this thread's drafts start so. */
const DRAFT_PREFIX = `.wsp-${randomBytes(6).toString("hex")}-`;
let draftCount = 0;

/** A new name in the folder of `path`. */
export const draftBeside = (path: string): string =>
  join(dirname(path), `${DRAFT_PREFIX}${draftCount++}.tmp`);

let sweeper: ChildProcess | undefined;
const sweptFolders = new Set<string>();
let unfinishedWrites = 0;

function startSweeper(): ChildProcess {
  const child = spawn(process.execPath, [join(__dirname, "draft-sweeper.js"), DRAFT_PREFIX], {
    cwd: __dirname,
    env: { ...process.env, NODE_OPTIONS: "", ELECTRON_RUN_AS_NODE: "1" },
    // Whoever reads our errors to their end then waits for the sweeper too. A terminal it would reset as it ends.
    stdio: ["pipe", "ignore", isatty(2) ? "ignore" : "inherit"],
    detached: true, // Ctrl-C must not reach it.
    windowsHide: true,
  });
  for (const emitter of [child, child.stdin]) emitter?.on("error", () => {});
  child.unref();
  process.once("exit", () => unfinishedWrites === 0 && child.kill("SIGKILL"));
  return child;
}

/** Runs `write`. If the program ends before that returns, however it does, another process removes the draft in `folder`. */
export function sweepDraftsAtEnd(folder: string, write: () => void): void {
  const whole = resolve(folder);
  if (!sweptFolders.has(whole)) {
    sweptFolders.add(whole);
    try {
      (sweeper ??= startSweeper()).stdin?.write(`${whole}\0`);
    } catch {
      // A program that may start no process still writes its file.
    }
  }
  unfinishedWrites++;
  try {
    write();
  } finally {
    unfinishedWrites--;
  }
}
