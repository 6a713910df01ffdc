import { closeSync, openSync, readSync } from "node:fs";
import type { TrialRow } from "../experiment/sweep";
import { InputError } from "../model/errors";
import { csvLines, toCsv } from "./csv-out";
import { attempt, tryStat } from "./read";
import { Spool } from "./spool";

const HEADER_START = "trial,scheme,";

/** The raw trials of a sweep as CSV, written as they come. An earlier file stays whole until `finish`. */
export class TrialsFile {
  private readonly file: Spool;
  private hasHeader = false;

  constructor(path: string) {
    if (tryStat(path)?.isFile() && !holdsTrials(path))
      throw new InputError(
        `trialsFile = ${path} would replace a file that holds no trials. Choose another name.`,
      );
    this.file = new Spool(path);
  }

  add(rows: TrialRow[]): void {
    const lines = rows.map((row) => [...Object.values(row), 1]);
    // The first rows have every scheme and word, so they show whether the file needs a byte-order mark.
    this.file.append(
      this.hasHeader ? csvLines(lines) : toCsv([...Object.keys(rows[0]), "format_version"], lines),
    );
    this.hasHeader = true;
  }

  finish(): Promise<void> {
    return this.file.finish();
  }

  /** Drops what `finish` has not put in place. */
  discard(): void {
    this.file.close();
  }
}

function holdsTrials(path: string): boolean {
  return attempt("read", path, () => {
    const [file, start] = [openSync(path, "r"), Buffer.alloc(10_000)];
    const size = readSync(file, start);
    closeSync(file);
    const [header] = start.toString("utf8", 0, size).replace("\ufeff", "").split(/\r?\n/);
    return size === 0 || (header.startsWith(HEADER_START) && header.endsWith(",format_version"));
  });
}
