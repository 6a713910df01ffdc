import { InputError, quote, suggest } from "../model/errors";
import type { DataOutput } from "./mime";

/** What the display functions read of a danfo DataFrame. */
export interface Frame {
  readonly columns: string[];
  readonly values: unknown;
}

/**
 * The values of one column. Unlike danfo's tensor operations, this keeps all digits.
 * @param frame A DataFrame.
 * @param name One of its columns.
 * @returns The values, row by row.
 * @throws InputError for an unknown column.
 */
export function column<T = number>(frame: Frame, name: string): T[] {
  const index = frame.columns.indexOf(name);
  if (index < 0)
    throw new InputError(`The frame has no column ${quote(name)}. ${suggest(String(name), frame.columns)}`);
  return (frame.values as T[][]).map((row) => row[index]);
}

/**
 * Rows that all have the same keys in the same order, with null where one had none. danfo fills a frame by
 * position, so without this a row that lists its keys otherwise lands in the wrong columns.
 * @param rows Objects with any keys.
 * @returns New rows for `new DataFrame`.
 * @example new DataFrame(alignRows([{ x: 1, mean: 5 }, { mean: 6, x: 2 }]))
 */
export function alignRows(rows: readonly object[]): Record<string, unknown>[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row)) keys.add(key);
  return rows.map((row) => {
    const own = new Map(Object.entries(row));
    return Object.fromEntries(Array.from(keys, (key) => [key, own.get(key) ?? null]));
  });
}

/** How a report names and describes a figure or table. */
export interface DataOptions {
  /** Ends the name of the CSV file: "median" gives fig3-wsp-median.csv. Leave it out for the main figure. */
  readonly name?: string;
  readonly caption?: string;
  /** Columns of measured times, which `wsp verify` leaves aside. */
  readonly timingColumns?: string[];
}

export function dataOutput(
  frame: Frame,
  { name = "", caption = "", timingColumns = [] }: DataOptions,
): DataOutput {
  if (!Array.isArray(frame?.columns) || !Array.isArray(frame.values)) {
    throw new InputError("The data must be a DataFrame, as in new DataFrame(rows).");
  }
  if (!/^[\w-]*$/.test(name)) {
    throw new InputError(`name = ${quote(name)} goes into a file name: use letters, digits, - and _.`);
  }
  const infinities: [number, number, number][] = [];
  const rows = frame.values.map((row) => (ArrayBuffer.isView(row) ? Array.from(row as Float64Array) : row));
  rows.forEach((row, r) => {
    for (let c = 0; c < row?.length; c++)
      if (row[c] === Infinity || row[c] === -Infinity) infinities.push([r, c, Math.sign(row[c])]);
  });
  return {
    name,
    caption,
    columns: frame.columns,
    rows,
    timingColumns,
    ...(infinities.length > 0 && { infinities }),
  };
}
