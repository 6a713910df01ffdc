import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { DataOutput } from "../display/mime";
import { InputError, quote } from "../model/errors";
import { codeDigest, isExecutedCopy, LOCAL_FOLDERS, readNotebook, SHIPPED_NOTEBOOKS } from "./document";
import { csvName, type ReportRecord } from "./record";
import { plotsOf } from "./report-html";

/**
 * The notebook that a report names: a shipped one or one of the user's own. Never one that lies beside the report
 * or was written by `wsp report`, because those came with it.
 */
export function notebookFor(record: ReportRecord, reportPath: string): string {
  const file = `${record.notebook}.ipynb`;
  const own = LOCAL_FOLDERS.map((folder) => resolve(folder)).filter(
    (folder) => folder !== resolve(dirname(reportPath)),
  );
  const found = (file === basename(file) && !file.includes("\\") ? [SHIPPED_NOTEBOOKS, ...own] : [])
    .map((folder) => join(folder, file))
    .filter((path) => existsSync(path) && !isExecutedCopy(path));
  if (found.length === 0) {
    throw new InputError(
      `${reportPath} names the notebook ${quote(record.notebook)}, which is not a shipped one. ` +
        "Nothing that came with a report is run: name a copy that you trust with --notebook.",
    );
  }
  return found.find((path) => codeDigest(readNotebook(path)) === record.codeSha256) ?? found[0];
}

export interface Comparison {
  /** The values that were compared, and the measured times that were not. */
  compared: number;
  skipped: number;
  readonly differences: string[];
}

/** A report, as its record and its text. */
export interface Page {
  readonly record: ReportRecord;
  readonly html: string;
}

/** Compares the data of two reports and the points of their plots, exactly. */
export function compare(report: Page, rerun: Page): Comparison {
  const result: Comparison = { compared: 0, skipped: 0, differences: [] };
  const nameOf = (data: DataOutput): string => csvName(report.record, data);
  const differ = (where: string, a: unknown, b: unknown): void => {
    const gap =
      typeof a === "number" && typeof b === "number" && b !== 0
        ? ` (by ${Math.abs(a / b - 1).toExponential(1)} of it)`
        : "";
    result.differences.push(`${where}: the report has ${quote(a)}, the rerun ${quote(b)}${gap}`);
  };

  const [theirs, ours] = [report, rerun].map(({ record }) => record.data.map(nameOf).join(", "));
  if (theirs !== ours) differ("The data sets", theirs, ours);
  for (const again of rerun.record.data) {
    const data = report.record.data.find(({ name }) => name === again.name);
    if (!data) continue;
    if (data.columns.join() !== again.columns.join())
      differ(`${nameOf(data)}, columns`, data.columns, again.columns);
    else if (data.rows.length !== again.rows.length)
      differ(`${nameOf(data)}, rows`, data.rows.length, again.rows.length);
    else {
      again.rows.forEach((row, r) =>
        row.forEach((value, c) => {
          // The rerun says what is a timing, so that a report cannot exempt its own numbers.
          if (again.timingColumns.includes(again.columns[c])) return void result.skipped++;
          result.compared++;
          if (JSON.stringify(data.rows[r][c]) === JSON.stringify(value)) return;
          differ(
            `${nameOf(data)}, row ${r + 1} (${row.slice(0, 2).join(", ")}), ${again.columns[c]}`,
            data.rows[r][c],
            value,
          );
        }),
      );
    }
  }
  if (result.differences.length > 0) return result;

  const drawn = plotsOf(report.html);
  for (const [stem, traces] of plotsOf(rerun.html)) {
    if (rerun.record.data.some((data) => nameOf(data) === `${stem}.csv` && data.timingColumns.length > 0))
      continue;
    const points = (all: typeof traces = []): string =>
      JSON.stringify(all.map((trace) => [trace?.x, trace?.y, trace?.z]));
    if (points(drawn.get(stem)) !== points(traces))
      result.differences.push(`The plot ${stem} draws other points than the rerun's`);
  }
  return result;
}
