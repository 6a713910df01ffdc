import { unlinkSync } from "node:fs";

/** What Windows reports, also through a network disk, while a virus scanner or an indexer has a file open. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];
const WAITS_MS = [10, 20, 40, 80, 160, 320, 640];

/** Tries `action` again for about a second while its file is in use. */
export function retryWhileInUse(action: () => void): void {
  for (const waitMs of WAITS_MS) {
    try {
      return action();
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  action();
}

/** Removes a file or a link, if there is one. */
export function removeFile(path: string): void {
  try {
    retryWhileInUse(() => unlinkSync(path));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
  }
}
