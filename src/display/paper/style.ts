// Restyles a figure's traces for print, where colour may be lost. No number changes.
import { colord } from "colord";
import { defaultColours, sameStyleNotes, withDistinctStyles } from "../distinct-styles";
import { logAxisNotes, withLogGaps } from "../log-axes";
import { isCurve, type Coloured, type Plot, type PlotTrace } from "../plot";
import { darkened, lightness, monotoneScale, spread } from "./colours";

/** Plotly's dashes by name, and more. */
export const DASHES: Record<string, number[]> = {
  solid: [],
  dash: [9, 9],
  dot: [3, 3],
  dashdot: [9, 3, 3, 3],
  longdash: [15, 15],
  longdashdot: [15, 6, 3, 6],
  ...Object.fromEntries(
    [
      [12, 3, 2, 3, 2, 3],
      [2, 8],
      [20, 4],
      [7, 3, 7, 10],
      [2, 3, 2, 10],
      [6, 3],
    ].map((lengths) => [lengths.map((length) => `${length}px`).join(","), lengths]),
  ),
};
const SYMBOLS = ["circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon"].flatMap(
  (shape) => [shape, `${shape}-open`],
);
const PATTERNS = ["", "/", "\\", "x", ".", "-", "|", "+"];
/** More shades of bars than this need patterns too. */
const BAR_SHADES = 4;
/** A line that is wider lies behind the curves, and may be light. */
const THIN_PX = 4;

/** The figure for print, with Plotly's defaults for colours and modes filled in, and what its author should know. */
export function forPrint(given: Plot): { plot: Plot; notes: string[] } {
  // All text has one size.
  const copy: Plot = JSON.parse(
    JSON.stringify({ data: given.data, layout: given.layout ?? {} }),
    (key, value) => {
      if (/font$/.test(key) && value) return { color: value.color };
      return key === "type" && value === "scattergl" ? "scatter" : value;
    },
  );
  const plot = withLogGaps(withDistinctStyles(copy));
  const { layout } = plot;
  const colours = defaultColours(plot);
  // On a heat map a colour was chosen against the map.
  const ink = plot.data.some(({ type }) => type === "heatmap") ? (colour: string) => colour : darkened;
  plot.data.forEach((trace, i) => {
    if (isCurve(trace)) styleScatter(trace, colours[i], ink);
    if (["bar", "histogram"].includes(trace.type!)) trace.marker = { color: colours[i], ...trace.marker };
  });
  plot.data = plot.data.filter(({ visible = true }) => visible === true);
  const notes = [...logAxisNotes(plot), ...sameStyleNotes(plot)];
  tellApart(plot.data.filter(isCurve), notes);
  shadeBars(plot.data.filter(({ type }) => type === "bar" || type === "histogram"));
  for (const part of [layout.coloraxis, ...plot.data.flatMap((trace) => [trace, trace.marker])])
    if (part && usesScale(part)) rescale(part, notes);
  for (const type of new Set(plot.data.map(({ type = "scatter" }) => type))) {
    if (/3d|surface/.test(type)) notes.push(`Its ${type} is drawn in pixels, with text of another size.`);
    else if (!/^(scatter|bar|histogram.*|heatmap|contour)$/.test(type))
      notes.push(`Its ${type} keeps its colours, which may not read in greyscale.`);
  }
  for (const note of layout.annotations ?? []) note.arrowcolor = ink(note.arrowcolor ?? "black");
  return { plot, notes };
}

function styleScatter(trace: PlotTrace, fallback: string, ink: (colour: string) => string): void {
  const [line, marker] = [(trace.line ??= {}), (trace.marker ??= {})];
  trace.mode ??= (trace.x ?? trace.y ?? []).length < 20 ? "lines+markers" : "lines";
  line.color ??= typeof marker.color === "string" ? marker.color : fallback;
  marker.color ??= line.color;
  line.width ??= 2;
  if (trace.fill && trace.fill !== "none") trace.fillcolor ??= colord(line.color).alpha(0.5).toRgbString();
  // A faint band of a light colour would not print.
  if (trace.fillcolor && colord(trace.fillcolor).alpha() < 0.3) trace.fillcolor = ink(trace.fillcolor);
  if (line.width > 0 && line.width <= THIN_PX) {
    line.color = ink(line.color);
    line.width = Math.max(1, line.width);
  }
  const outline = marker.line?.width ? marker.line.color : undefined;
  const isOutlined = typeof outline === "string" && lightness(outline) < 52 && !/-open/.test(marker.symbol!);
  if (typeof marker.color === "string" && !isOutlined) marker.color = ink(marker.color);
  if (typeof marker.line?.color === "string" && marker.line.color !== "white")
    marker.line.color = ink(marker.line.color);
  if (typeof (marker.size ??= 8) === "number" && marker.size > 6)
    marker.size = Math.max(6, 0.75 * marker.size);
}

/** Curves that differ in colour alone get a dash or a marker of their own. */
function tellApart(traces: PlotTrace[], notes: string[]): void {
  const hasLine = ({ mode, line }: PlotTrace): boolean => mode!.includes("lines") && line!.width! > 0;
  const looks = (trace: PlotTrace): string =>
    [
      hasLine(trace) && `${trace.line!.dash ?? "solid"} ${trace.line!.width! > THIN_PX}`,
      trace.mode!.includes("markers") && (trace.marker!.symbol ?? "circle"),
    ].join();
  const curves = new Map<string, PlotTrace[]>();
  for (const trace of traces.filter((each) => hasLine(each) || each.mode!.includes("markers"))) {
    const key = `${looks(trace)} ${hasLine(trace) ? trace.line!.color : trace.marker!.color}`;
    curves.set(key, [...(curves.get(key) ?? []), trace]);
  }
  const used = new Set([...curves.values()].map(([trace]) => looks(trace)));
  const seen = new Set<string>();
  for (const parts of curves.values()) {
    const [first] = parts;
    if (seen.has(looks(first))) {
      const dashes = hasLine(first) ? Object.keys(DASHES) : [undefined];
      const symbols = first.mode!.includes("markers") ? SYMBOLS : [undefined];
      const unused = Array.from({ length: dashes.length * symbols.length }, (_, i) => ({
        line: { dash: dashes[i % dashes.length], width: first.line!.width },
        marker: { symbol: symbols[(i + Math.floor(i / dashes.length)) % symbols.length] },
      })).filter((style) => !used.has(looks({ ...first, ...style })));
      // A style whose dash and marker are both new is the easiest to tell apart.
      const others = [...curves.values()].map(([trace]) => trace);
      const isAllNew = ({ line, marker }: (typeof unused)[number]): boolean =>
        others.every(
          (other) =>
            (other.line!.dash ?? "solid") !== line.dash &&
            (other.marker!.symbol ?? "circle") !== marker.symbol,
        );
      const free = unused.find(isAllNew) ?? unused[0];
      if (!free) return void notes.push("It has too many curves to tell them all apart in greyscale.");
      for (const { line, marker } of parts)
        [line!.dash, marker!.symbol] = [free.line.dash, free.marker.symbol];
      used.add(looks(first));
    }
    seen.add(looks(first));
  }
}

function shadeBars(traces: PlotTrace[]): void {
  const plain = traces.filter(({ marker }) => typeof marker!.color === "string");
  const colours = [...new Set(plain.map(({ marker }) => marker!.color as string))];
  const shades = spread(colours);
  for (const trace of plain) {
    const { marker } = trace;
    const i = colours.indexOf(marker!.color as string);
    marker!.color = shades[i];
    trace.insidetextfont = { color: lightness(shades[i]) < 55 ? "white" : "black" };
    marker!.line = { color: "black", width: 0.6 };
    if (colours.length > BAR_SHADES)
      marker!.pattern ??= { shape: PATTERNS[i % PATTERNS.length], fillmode: "overlay" };
  }
}

function usesScale({ colorscale, type = "", color }: Coloured & { type?: string; color?: unknown }): boolean {
  const hasValues = Array.isArray(color) && color.some((each) => typeof each === "number");
  return Boolean(colorscale) || hasValues || /heatmap|contour|surface|histogram2d/.test(type);
}

function rescale(part: Coloured, notes: string[]): void {
  const { stops, isKept } = monotoneScale(part.colorscale);
  part.colorscale = part.reversescale
    ? stops.map(([at, colour]): [number, string] => [1 - at, colour]).reverse()
    : stops;
  delete part.reversescale;
  if (!isKept) notes.push("Its colour scale is now Cividis, which reads in greyscale.");
}
