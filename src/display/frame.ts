import { InputError, quote, suggest } from "../model/errors";
import type { DataOutput } from "./mime";

/** What the display functions read of a danfo DataFrame. */
export interface Frame {
  readonly columns: string[];
  readonly values: unknown;
}

/** The values of one column. Unlike danfo's tensor operations, this keeps all digits. */
export function column<T = number>(frame: Frame, name: string): T[] {
  const index = frame.columns.indexOf(name);
  if (index < 0)
    throw new InputError(`The frame has no column ${quote(name)}. ${suggest(String(name), frame.columns)}`);
  return (frame.values as T[][]).map((row) => row[index]);
}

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
  return { name, caption, columns: frame.columns, rows: frame.values, timingColumns };
}
