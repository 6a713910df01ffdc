import { InputError, quote } from "../model/errors";
import type { Trace } from "./curves";
import { escapeLabel } from "./format";
import { column, type Frame } from "./frame";
import { DIVERGING_SCALE, dataExtent } from "./plot";
import { pivot } from "./reshape";
import type { Figure } from "./theme";

/** The columns of a heat map. */
export interface HeatMapOptions {
  readonly x: string;
  readonly y: string;
  readonly z: string;
  /** Of the colour bar. The default is the name of `z`. */
  readonly title?: string;
  /** Whether the scale is centred on zero. By default it is, if the values have both signs. */
  readonly diverging?: boolean;
}

/**
 * A heat map of one column over two others. Values of both signs get a diverging scale that is centred on zero, and
 * others a scale that also reads in greyscale.
 * @param frame Has a row for each cell.
 * @param options The three columns, the title of the colour bar, and `diverging` to choose the scale yourself.
 * @returns A Plotly trace. A missing value is a blank cell.
 * @throws InputError for an unknown column, or two rows for one cell.
 * @example showFigure({ data: [heatMap(frame, { x: "primaryQos", y: "secondaryQos", z: "mean", title: "WSP (W)" })] }, frame)
 */
export function heatMap(frame: Frame, { x, y, z, title = z, diverging }: HeatMapOptions): Trace {
  const { rows, columns } = pivot(frame, y, x, z);
  const labels = (name: string): unknown[] =>
    column<unknown>(frame, name).map((key) => (typeof key === "string" ? escapeLabel(key) : key));
  const gapPx = Math.max(rows.length, columns.length) > 30 ? 0 : 2;
  const [least, most] = dataExtent(column<number>(frame, z).filter(Number.isFinite));
  const reach = Math.max(-least, most, 0) || 1;
  return {
    type: "heatmap",
    x: labels(x),
    y: labels(y),
    z: column(frame, z),
    ...((diverging ?? (least < 0 && most > 0))
      ? { colorscale: DIVERGING_SCALE, zmin: -reach, zmax: reach }
      : { colorscale: "Cividis" }),
    xgap: gapPx,
    ygap: gapPx,
    hoverongaps: false,
    colorbar: {
      title: { text: title, side: "right" },
      thickness: 14,
      outlinewidth: 0,
      exponentformat: "power",
    },
  };
}

/** What `labelledHeatMap` takes. */
export interface LabelledMapOptions extends HeatMapOptions {
  readonly xTitle: string;
  readonly yTitle: string;
  /** The text in each row's cell. A missing one shows as a dash. */
  readonly labels: readonly (string | null | undefined)[];
}

/**
 * A heat map with cells of one size, in the order of the frame, and a text in each cell.
 * @param frame Has a row for each cell.
 * @param options Those of `heatMap`, the titles of the axes, and the texts.
 * @returns A figure for `showFigure`.
 * @throws InputError as `heatMap` does, or if the labels are not one for each row.
 */
export function labelledHeatMap(frame: Frame, options: LabelledMapOptions): Figure {
  const trace = heatMap(frame, options);
  const values = trace.z as (number | null)[];
  if (options.labels?.length !== values.length)
    throw new InputError(
      `labels = ${quote(options.labels)} must have a text for each of the ${values.length} rows.`,
    );
  const [x, y] = (["x", "y"] as const).map((name) => {
    const keys = trace[name] as unknown[];
    const ticks = [...new Set(keys)];
    const title = { text: options[`${name}Title`] };
    return {
      indices: keys.map((key) => ticks.indexOf(key)),
      axis: { title, tickvals: [...ticks.keys()], ticktext: ticks.map(String), showgrid: false },
    };
  });
  const [least, most] = dataExtent(values.filter((value) => value !== null));
  const isDark = (value: number | null): boolean =>
    trace.colorscale !== DIVERGING_SCALE && value !== null && value < (least + most) / 2;
  const annotations = options.labels.map((label, row) => ({
    x: x.indices[row],
    y: y.indices[row],
    showarrow: false,
    text: label ?? "–",
    font: { color: isDark(values[row]) ? "white" : "black" },
  }));
  return {
    data: [{ ...trace, x: x.indices, y: y.indices }],
    layout: { height: 400, xaxis: x.axis, yaxis: y.axis, annotations },
  };
}
