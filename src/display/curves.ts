import { escapeLabel } from "./format";
import { column, type Frame } from "./frame";
import { assignStyles } from "./theme";

/** A Plotly trace. */
export type Trace = Record<string, unknown>;

/** Which columns `curves` draws, and how. */
export interface CurveOptions {
  /** The columns to plot. */
  readonly x: string;
  readonly y: string;
  /** The columns of an interval, drawn as a band. */
  readonly low?: string;
  readonly high?: string;
  /** The column that names the curves. The default is "scheme". */
  readonly by?: string;
  /** Other text in the legend for some of the curves, by their names. It may hold $maths$. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Draws on the axes `yaxis2`, `yaxis3`, … and leaves the legend to the first panel. */
  readonly panel?: number;
  /** False for curves with too many points for markers. */
  readonly markers?: boolean;
  /** True for a CDF, which rises from 0 and holds each value up to the next point. It has no markers. */
  readonly steps?: boolean;
}

const RECORDED_PER = "recordedPer";

/** Where curves of convergence for one pair share a frame with those for a network, the legend says which is which. */
function mixedCurveSuffixes(frame: Frame): string[] {
  const kinds = frame.columns.includes(RECORDED_PER) ? column<string>(frame, RECORDED_PER) : [];
  return kinds.includes("pair") && kinds.includes("network") ? kinds.map((kind) => ` (per ${kind})`) : [];
}

/**
 * Plotly traces for a frame: a curve for each scheme in its own style, over the band of its interval.
 * @param frame Has a row for each curve and point.
 * @param options The columns to plot.
 * @returns Traces for a figure's `data`.
 * @throws InputError for an unknown column.
 */
export function curves(frame: Frame, options: CurveOptions): Trace[] {
  const { x, y, low, high, by = "scheme", labels = {}, panel = 1, steps = false, markers = !steps } = options;
  const owners = column<unknown>(frame, by).map(String);
  const suffixes = by === RECORDED_PER ? [] : mixedCurveSuffixes(frame);
  const groups = owners.map((owner, row) => owner + (suffixes[row] ?? ""));
  const names = [...new Set(groups)];
  const bands: Trace[] = [];
  const lines = assignStyles(names).map(({ colour, dash, symbol, size }, i) => {
    const firstRow = groups.indexOf(names[i]);
    const owner = owners[firstRow];
    const name =
      (Object.hasOwn(labels, owner) ? labels[owner] : escapeLabel(owner)) + (suffixes[firstRow] ?? "");
    const read = (key: string): (number | null)[] =>
      column<number | null>(frame, key)
        .filter((_, row) => groups[row] === names[i])
        .map((value) => (value === undefined || Number.isNaN(value) ? null : value));
    const shared = { type: "scatter", name, legendgroup: name, yaxis: panel > 1 ? `y${panel}` : "y" };
    const xs = read(x);
    if (low && high) {
      const edge = (key: string): (number | null)[][] => read(key).map((value, j) => [xs[j], value]);
      const outline = [...edge(low), ...edge(high).reverse()].filter(([, value]) => value !== null);
      if (outline.length > 0)
        bands.push({
          ...shared,
          x: outline.map((point) => point[0]),
          y: outline.map((point) => point[1]),
          mode: "lines",
          line: { width: 0 },
          fill: "toself",
          fillcolor: `${colour}1f`,
          hoverinfo: "skip",
          showlegend: false,
        });
    }
    return {
      ...shared,
      x: steps ? [xs[0], ...xs] : xs,
      y: steps ? [0, ...read(y)] : read(y),
      mode: markers ? "lines+markers" : "lines",
      line: { color: colour, dash, width: markers ? 1.6 : 2.2, ...(steps && { shape: "hv" }) },
      marker: {
        color: colour,
        symbol,
        size,
        line: { color: colour, width: symbol.endsWith("open") ? 1.6 : 0 },
      },
      hovertemplate: "%{x}: %{y:.4g}",
      showlegend: panel === 1,
    };
  });
  return [...bands, ...lines];
}
