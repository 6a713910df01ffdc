// The process that drafts.ts starts. It is told folders, and its input ends when the program that writes there has ended.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { removeFile } from "./retry";
import { ENDING_SIGNALS } from "./signals";

const [, , draftPrefix] = process.argv;

function removeDraftsIn(folder: string): void {
  try {
    for (const name of readdirSync(folder)) if (name.startsWith(draftPrefix)) removeFile(join(folder, name));
  } catch {
    // The folder has gone, or is no longer ours to change.
  }
}

// A cluster's scheduler signals every process of a job.
for (const signal of ENDING_SIGNALS) process.on(signal, () => {});
void text(process.stdin).then((folders) => folders.split("\0").slice(0, -1).forEach(removeDraftsIn));
