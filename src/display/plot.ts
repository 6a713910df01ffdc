// The parts of Plotly's figures that we read. A figure may hold any other part too.

/** A number, a category, or nothing. */
export type Datum = number | string | null;
export type ColourScale = [number, string][];

export interface Line {
  color?: string;
  width?: number;
  dash?: string;
  shape?: string;
}

export interface Title {
  text?: string;
  subtitle?: Title;
}

export interface TickOptions {
  tickvals?: Datum[];
  ticktext?: Datum[];
  tickformat?: string;
  tickprefix?: string;
  ticksuffix?: string;
  exponentformat?: string;
  dtick?: number | string;
  tick0?: number;
}

export interface Coloured {
  colorscale?: string | ColourScale;
  reversescale?: boolean;
  showscale?: boolean;
  colorbar?: TickOptions & { title?: Title; thickness?: number };
}

export interface ErrorBars {
  visible?: boolean;
  type?: string;
  value?: number;
  valueminus?: number;
  array?: (number | null)[];
  arrayminus?: (number | null)[];
  symmetric?: boolean;
  color?: string;
}

export interface PlotTrace extends Coloured {
  type?: string;
  name?: string | number;
  visible?: boolean | string;
  showlegend?: boolean;
  legendgroup?: string;
  stackgroup?: string;
  hoverinfo?: string;
  hovertemplate?: string | string[];
  texttemplate?: string | string[];
  selectedpoints?: number[];
  unselected?: { marker: { opacity: number } };
  xaxis?: string;
  yaxis?: string;
  x?: Datum[];
  y?: Datum[];
  x0?: number;
  y0?: number;
  dx?: number;
  dy?: number;
  z?: (number | null)[] | (number | null)[][];
  zmin?: number;
  zmax?: number;
  mode?: string;
  line?: Line;
  marker?: Coloured & {
    color?: string | string[];
    symbol?: string;
    size?: number;
    opacity?: number;
    line?: Line;
    pattern?: { shape?: string; fillmode?: string };
  };
  opacity?: number;
  connectgaps?: boolean;
  fill?: string;
  fillcolor?: string;
  error_x?: ErrorBars;
  error_y?: ErrorBars;
  text?: Datum | Datum[];
  textposition?: string | string[];
  insidetextfont?: { color?: string };
  orientation?: string;
  base?: number | number[];
  width?: number;
}

export interface PlotAxis extends TickOptions {
  type?: string;
  title?: Title;
  range?: (number | null)[];
  autorange?: boolean | string;
  autorangeoptions?: object;
  labelalias?: Record<string, string>;
  rangemode?: string;
  domain?: number[];
  anchor?: string;
  overlaying?: string;
  side?: string;
  scaleanchor?: string;
  visible?: boolean;
  showgrid?: boolean;
  showticklabels?: boolean;
  zeroline?: boolean;
}

export interface Annotation {
  text?: string;
  x?: Datum;
  y?: Datum;
  xref?: string;
  yref?: string;
  ax?: Datum;
  ay?: Datum;
  axref?: string;
  ayref?: string;
  xanchor?: string;
  yanchor?: string;
  xshift?: number;
  yshift?: number;
  textangle?: number;
  showarrow?: boolean;
  arrowcolor?: string;
  arrowwidth?: number;
  standoff?: number;
  startstandoff?: number;
}

export interface Shape {
  type?: string;
  x0?: Datum;
  x1?: Datum;
  y0?: Datum;
  y1?: Datum;
  xref?: string;
  yref?: string;
  layer?: string;
  line?: Line;
  fillcolor?: string;
  opacity?: number;
}

export interface PlotLayout {
  [axis: `${"x" | "y"}axis${string}`]: PlotAxis | undefined;
  title?: Title;
  height?: number;
  showlegend?: boolean;
  legend?: { title?: Title };
  colorway?: string[];
  template?: { layout?: { colorway?: string[] } };
  coloraxis?: Coloured;
  barmode?: string;
  bargap?: number;
  annotations?: Annotation[];
  shapes?: Shape[];
  images?: { source?: string }[];
}

export interface Plot {
  data: PlotTrace[];
  layout: PlotLayout;
}

export type Letter = "x" | "y";

/** The layout's key for the axis that traces call "y2". */
export const axisKey = (id: string): `${Letter}axis${string}` => `${id[0] as Letter}axis${id.slice(1)}`;

/** The axis of a trace. Plotly takes "y1" for "y". */
export const axisIdOf = (trace: PlotTrace, letter: Letter): string =>
  String(trace[`${letter}axis`] ?? letter).replace(/^([xy])1$/, "$1");

/** The axes that the traces use. */
export function axisIds({ data }: Plot, letter: Letter): string[] {
  return [...new Set(data.map((trace) => axisIdOf(trace, letter)))];
}

/** Whether a trace has lines or markers. */
export const isCurve = ({ type = "scatter" }: PlotTrace): boolean =>
  type === "scatter" || type === "scattergl";

/** The traces that the legend lists, each with its name. */
export function legendEntries({ data, layout }: Plot): { trace: PlotTrace; name: string }[] {
  const entries = data
    .map((trace, i) => ({ trace, name: String(trace.name ?? `trace ${i}`) }))
    .filter(({ trace }) => trace.showlegend ?? !/heatmap|contour/.test(trace.type ?? ""));
  const isShown = layout.showlegend ?? (entries.length > 1 || entries[0]?.trace.showlegend);
  return isShown ? entries : [];
}

/** The least and the largest of the values, of which there may be too many to spread; infinite if none. */
export function dataExtent(values: readonly number[]): [number, number] {
  return values.reduce<[number, number]>(
    ([least, most], value) => [Math.min(least, value), Math.max(most, value)],
    [Infinity, -Infinity],
  );
}

/** Blue below zero and orange above. Black text reads on all of it. */
export const DIVERGING_SCALE: ColourScale = [
  [0, "#3a8fca"],
  [0.5, "#f7f7f7"],
  [1, "#ee9336"],
];
