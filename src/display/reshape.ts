// Bookkeeping between rows, frames and Plotly.
import type { Estimate } from "../experiment/statistics";
import { InputError, quote } from "../model/errors";
import type { MeanRow } from "./format";
import { column, type Frame } from "./frame";

/** The values of the column `value`, placed by the columns `row` and `by`; null where the frame has none. */
export function pivot(
  frame: Frame,
  row: string,
  by: string,
  value: string,
): { rows: unknown[]; columns: unknown[]; cells: unknown[][] } {
  const [rowKeys, columnKeys, values] = [row, by, value].map((name) => column<unknown>(frame, name));
  const [rows, columns] = [rowKeys, columnKeys].map(
    (keys) => new Map([...new Set(keys)].map((key, index) => [key, index])),
  );
  const cells = Array.from(rows, () => new Array<unknown>(columns.size).fill(undefined));
  values.forEach((each, i) => {
    const [cellsOfRow, index] = [cells[rows.get(rowKeys[i])!], columns.get(columnKeys[i])!];
    if (cellsOfRow[index] !== undefined) {
      throw new InputError(
        `The frame has several rows with ${row} = ${quote(rowKeys[i])} and ${by} = ${quote(columnKeys[i])}. Keep one of them, such as those of one scheme.`,
      );
    }
    cellsOfRow[index] = each ?? null;
  });
  return {
    rows: [...rows.keys()],
    columns: [...columns.keys()],
    cells: cells.map((some) => some.map((each) => each ?? null)),
  };
}

/**
 * A tidy frame as a table with a column for each scheme.
 * @param frame Has a row for each scheme and point.
 * @param options The column that names the rows, the one whose values fill the table, and `by` if not "scheme".
 * @returns A frame for `showTable`.
 * @throws InputError for an unknown column, or two rows for one cell.
 * @example showTable(wide(frame, { row: "secondaryCount", value: "meanW" }))
 */
export function wide(
  frame: Frame,
  { row, value, by = "scheme" }: { row: string; value: string; by?: string },
): Frame & { readonly valuesOf: string } {
  const { rows, columns, cells } = pivot(frame, row, by, value);
  return {
    columns: [row, ...columns.map(String)],
    values: rows.map((key, i) => [key, ...cells[i]]),
    valuesOf: value,
  };
}

/**
 * An estimate as three columns of a row.
 * @param estimate From `result.estimate`, `meanInterval` and the like, or a row of a sweep's `summary` or `table`.
 * @param value The name of its value's column.
 * @param low That of its interval's lower end.
 * @param high That of the upper end.
 * @returns The three, null where there is no estimate.
 * @example rows.push({ scheme, ...asColumns(cost, "meanW", "lowW", "highW") })
 */
export function asColumns<Name extends string>(
  estimate: Partial<Estimate> | MeanRow | null,
  value: Name,
  low: Name,
  high: Name,
): Record<Name, number | null> {
  return {
    [value]: (estimate as Partial<Estimate>)?.value ?? (estimate as MeanRow)?.mean ?? null,
    [low]: estimate?.low ?? null,
    [high]: estimate?.high ?? null,
  } as Record<Name, number | null>;
}
