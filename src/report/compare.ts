import { rowsOf, type DataOutput } from "../display/mime";
import type { Figure } from "../display/theme";
import { quote } from "../model/errors";
import { readFigures } from "./figure-html";
import { csvName, isOfFirstRelease, type ReportRecord } from "./record";
import { judgeColumn, type Agreement, type Pair } from "./rounding";

export interface Comparison {
  /** The values that were compared, and the measured times that were not. */
  compared: number;
  skipped: number;
  /** The columns that only the rerun has. */
  added: number;
  /** The compared values that differ by rounding alone. */
  rounded: number;
  /** The largest of the differences that rounding explains, in the data or in a plot, for each kind of them. */
  readonly largest: Partial<Record<Agreement["kind"], { readonly gap: number; readonly text: string }>>;
  /** The differences that rounding does not explain. */
  readonly differences: string[];
}

/** A report, as its record and its text. */
export interface Page {
  readonly record: ReportRecord;
  readonly html: string;
}

/** The traces of each figure, by the stem of its file names. A damaged plot counts as a missing one. */
function plottedValues(html: string): Map<string, Figure["data"]> {
  return new Map(
    readFigures(html).flatMap(({ name, plot }) => (Array.isArray(plot?.data) ? [[name, plot.data]] : [])),
  );
}

/** Compares the data of two reports and the points of their plots. */
export function compare(report: Page, rerun: Page): Comparison {
  const result: Comparison = { compared: 0, skipped: 0, added: 0, rounded: 0, largest: {}, differences: [] };
  const nameOf = (data: DataOutput): string => csvName(report.record, data);
  const [theirs, ours] = [report, rerun].map(({ record }) => record.data.map(nameOf).join(", "));
  if (theirs !== ours) result.differences.push(describe("The data sets", [theirs, ours]));
  for (const again of rerun.record.data) {
    const data = report.record.data.find(({ name }) => name === again.name);
    const rows = isOfFirstRelease(report.record) ? again.rows : rowsOf(again);
    if (data) compareData(nameOf(data), data, { ...again, rows }, result);
  }
  if (result.differences.length > 0) return result;

  const drawn = plottedValues(report.html);
  for (const [stem, traces] of plottedValues(rerun.html)) {
    const showsTimings = rerun.record.data.some(
      (data) => nameOf(data) === `${stem}.csv` && data.timingColumns.length > 0,
    );
    if (!showsTimings) comparePlot(stem, [drawn.get(stem) ?? [], traces], result);
  }
  return result;
}

function describe(where: string, [a, b]: Pair): string {
  const hasRatio = typeof a === "number" && typeof b === "number" && b !== 0;
  const gap = hasRatio ? ` (by ${Math.abs((a - b) / b).toExponential(1)} of it)` : "";
  return `${where}: the report has ${quote(a)}, the rerun ${quote(b)}${gap}`;
}

function noteRounding({ kind, gap }: Agreement, text: string, { largest }: Comparison): void {
  if (gap > (largest[kind]?.gap ?? 0)) largest[kind] = { gap, text };
}

function compareData(file: string, data: DataOutput, again: DataOutput, result: Comparison): void {
  // A later release may write more columns.
  const indices = data.columns.map((name, c) =>
    again.columns[c] === name ? c : again.columns.indexOf(name),
  );
  if (indices.includes(-1))
    return void result.differences.push(describe(`${file}, columns`, [data.columns, again.columns]));
  if (data.rows.length !== again.rows.length)
    return void result.differences.push(describe(`${file}, rows`, [data.rows.length, again.rows.length]));
  result.added += again.columns.length - new Set(indices).size;
  const stored = rowsOf(data);
  const columns = data.columns.flatMap((name, c) => {
    // The rerun says what is a timing, so that a report cannot exempt its own numbers.
    if (again.timingColumns.includes(name)) return [];
    const pairs = again.rows.map((row, r): Pair => [stored[r][c], row[indices[c]]]);
    return { name, pairs, agreements: judgeColumn(pairs) };
  });
  result.compared += columns.length * stored.length;
  result.skipped += (data.columns.length - columns.length) * stored.length;
  again.rows.forEach((row, r) => {
    for (const { name, pairs, agreements } of columns) {
      if (agreements[r].kind === "identical") continue;
      const text = describe(`${file}, row ${r + 1} (${row.slice(0, 2).join(", ")}), ${name}`, pairs[r]);
      if (agreements[r].kind === "different") result.differences.push(text);
      else {
        result.rounded++;
        noteRounding(agreements[r], text, result);
      }
    }
  });
}

/** The coordinates on one axis count as one column, whichever trace they belong to. */
function comparePlot(stem: string, [stored, traces]: Pair<Figure["data"]>, result: Comparison): void {
  const axes = new Map<string, Pair[]>();
  const collect = (pairs: Pair[], a: unknown, b: unknown): void => {
    if (Array.isArray(a) && Array.isArray(b) && a.length === b.length)
      a.forEach((each, i) => collect(pairs, each, b[i]));
    else pairs.push([a ?? null, b ?? null]);
  };
  traces.forEach((trace, index) => {
    for (const field of ["x", "y", "z"] as const) {
      const axis = String((trace as Record<string, unknown>)?.[`${field}axis`] ?? field);
      if (!axes.has(axis)) axes.set(axis, []);
      collect(axes.get(axis)!, stored[index]?.[field], trace?.[field]);
    }
  });
  let isSame = stored.length === traces.length;
  for (const [axis, pairs] of axes) {
    judgeColumn(pairs).forEach((agreement, index) => {
      if (agreement.kind === "different") isSame = false;
      else if (agreement.kind !== "identical")
        noteRounding(agreement, describe(`the plot ${stem}, axis ${axis}`, pairs[index]), result);
    });
  }
  if (!isSame) result.differences.push(`The plot ${stem} draws other points than the rerun's`);
}
