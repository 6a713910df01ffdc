import { withLogTicks } from "./log-ticks";
import type { Plot } from "./plot";

/** The Okabe–Ito palette, which readers with any common colour blindness can tell apart. */
export const COLOURS = {
  black: "#1f2328",
  blue: "#0072b2",
  sky: "#56b4e9",
  green: "#009e73",
  orange: "#e69f00",
  vermilion: "#d55e00",
  purple: "#cc79a7",
  grey: "#767d86",
} as const;

export interface CurveStyle {
  readonly colour: string;
  readonly dash: string;
  readonly symbol: string;
  readonly size: number;
}

// The first five often coincide. Their markers nest, from a large ring to a small dot, so that all stay visible.
const SCHEME_STYLES: Record<string, CurveStyle> = {
  exhaustive: { colour: COLOURS.black, dash: "solid", symbol: "circle-open", size: 20 },
  "newton-exact": { colour: COLOURS.sky, dash: "dash", symbol: "square-open", size: 12 },
  newton: { colour: COLOURS.vermilion, dash: "dot", symbol: "x-thin-open", size: 7 },
  drl: { colour: COLOURS.green, dash: "dashdot", symbol: "circle", size: 5 },
  "drl-plain": { colour: "#117733", dash: "dash", symbol: "cross-thin-open", size: 15 },
  wsee: { colour: COLOURS.orange, dash: "longdash", symbol: "diamond-open", size: 12 },
  random: { colour: COLOURS.purple, dash: "longdashdot", symbol: "triangle-up", size: 10 },
  greedy: { colour: "#8c510a", dash: "dash", symbol: "triangle-left-open", size: 11 },
  stable: { colour: "#44aa99", dash: "dot", symbol: "triangle-right", size: 9 },
  "min-max": { colour: "#aa4499", dash: "dashdot", symbol: "hourglass-open", size: 10 },
  "equal-split": { colour: "#666600", dash: "longdash", symbol: "square", size: 7 },
  "full-power": { colour: "#cc3311", dash: "longdashdot", symbol: "diamond", size: 9 },
};

// Each is at least 19 units of CIEDE2000 from every colour above, and from the others here.
const OTHER_STYLES: CurveStyle[] = [
  { colour: "#0044dd", dash: "solid", symbol: "star", size: 10 },
  { colour: "#772233", dash: "dash", symbol: "triangle-down-open", size: 12 },
  { colour: "#88aa00", dash: "dot", symbol: "pentagon-open", size: 12 },
  { colour: "#777777", dash: "dashdot", symbol: "cross", size: 8 },
  { colour: "#9977ff", dash: "longdash", symbol: "hexagon-open", size: 15 },
  { colour: "#005555", dash: "longdashdot", symbol: "bowtie", size: 10 },
  { colour: "#ff5566", dash: "solid", symbol: "asterisk-open", size: 10 },
  { colour: "#660099", dash: "dash", symbol: "octagon", size: 8 },
];

/** For traces that name no colour. */
export const COLOURWAY = OTHER_STYLES.map(({ colour }) => colour);

const DASHES = [...new Set(OTHER_STYLES.map(({ dash }) => dash))];

/** The spare style with the colour `index`. Each time that the colours come round, they have other dashes and markers. */
export function spareStyle(index: number, round: number): CurveStyle {
  return {
    ...OTHER_STYLES[(index + round) % OTHER_STYLES.length],
    colour: OTHER_STYLES[index].colour,
    dash: DASHES[(index + round) % DASHES.length],
  };
}

/** A built-in scheme looks the same in every figure. Other curves take the spare styles in order. */
export function assignStyles(names: string[]): CurveStyle[] {
  const { length } = OTHER_STYLES;
  let spare = 0;
  return names.map((name) => {
    if (Object.hasOwn(SCHEME_STYLES, name)) return SCHEME_STYLES[name];
    const i = spare++;
    return spareStyle(i % length, Math.floor(i / length));
  });
}

const AXIS = {
  gridcolor: "#eceef1",
  linecolor: "#aab0b8",
  tickcolor: "#aab0b8",
  ticks: "outside",
  showline: true,
  zeroline: false,
  automargin: true,
  exponentformat: "power",
  minorloglabels: "complete",
  title: { standoff: 10 },
};

/** The Plotly template behind every figure. A figure's own layout overrides it. */
const TEMPLATE = {
  layout: {
    font: { family: "Helvetica Neue, Helvetica, Arial, sans-serif", size: 13, color: COLOURS.black },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    colorway: COLOURWAY,
    margin: { l: 60, r: 16, t: 24, b: 50 },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", itemwidth: 40 },
    title: { yref: "container", y: 0.98, yanchor: "top" },
    hovermode: "closest",
    xaxis: AXIS,
    yaxis: AXIS,
  },
  data: { heatmap: [{ colorscale: "Cividis" }], contour: [{ colorscale: "Cividis" }] },
};

/** What `Plotly.newPlot` takes. */
export interface Figure {
  readonly data: readonly Record<string, unknown>[];
  readonly layout?: Record<string, unknown>;
}

/** The figure with the project's template and toolbar. */
export function themed({ data, layout }: Figure): Required<Figure> & { config: object } {
  return {
    data,
    // A title needs a row of its own above the legend.
    layout: {
      template: TEMPLATE,
      height: 460,
      ...(layout?.title ? { margin: { t: 72 } } : {}),
      ...withLogTicks({ data: [...data], layout } as Plot),
    },
    config: {
      responsive: true,
      displaylogo: false,
      typesetMath: false,
      modeBarButtonsToRemove: ["select2d", "lasso2d", "sendChartToCloud"],
    },
  };
}
