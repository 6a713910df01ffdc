import type { CheckedParams } from "../model/parameters";
import type { PartNotes } from "../problem/part-notes";

/** The kinds of output that the report writer understands, beside Jupyter's own. */
export const MIME = {
  plotly: "application/vnd.plotly.v1+json",
  data: "application/vnd.wsp-lab.data.v1+json",
  parameters: "application/vnd.wsp-lab.parameters.v1+json",
  setUp: "application/vnd.wsp-lab.set-up.v1+json",
  /** Holds a still plot for the front page. */
  explorer: "application/vnd.wsp-lab.explorer.v1+json",
  /** A table for the front page. */
  front: "application/vnd.wsp-lab.front.v1+json",
  progress: "application/vnd.wsp-lab.progress.v1+json",
} as const;

/** The numbers behind a figure or a table. */
export interface DataOutput {
  /** Names the CSV file, after the notebook. Empty for the notebook's main data. */
  readonly name: string;
  readonly caption: string;
  readonly columns: string[];
  readonly rows: unknown[][];
  /** Columns of measured times, which differ from run to run. */
  readonly timingColumns: string[];
  /** The row, column and sign of each infinity, which JSON turns into null. */
  readonly infinities?: [number, number, number][];
}

/** The rows of data that went through JSON, with their infinities back in place. */
export function rowsOf({ rows, infinities }: DataOutput): unknown[][] {
  if (!infinities) return rows;
  const copy = rows.map((row) => [...row]);
  for (const [row, column, sign] of infinities) if (copy[row]) copy[row][column] = sign * Infinity;
  return copy;
}

export interface ParametersOutput extends Partial<PartNotes> {
  readonly preset: string;
  readonly params: CheckedParams;
}

export interface ProgressOutput {
  readonly label: string;
  readonly done: number;
  readonly total: number;
}
