// Keeps the traces of a figure apart when there are more of them than colours.
import { labelAsTyped } from "./formula";
import { withLightness } from "./paper/colours";
import { isCurve, legendEntries, type Plot, type PlotTrace } from "./plot";
import { COLOURWAY, spareStyle } from "./theme";

/** The lightness of bars in the second, third and fourth round of the colours. */
const BAR_LIGHTNESSES = [84, 12, 94];
const MAX_NAMES = 6;

const isBar = ({ type }: PlotTrace): boolean => type === "bar" || type === "histogram";
const ownColour = ({ line, marker }: PlotTrace): unknown => line?.color ?? marker?.color;

function layoutColours({ layout }: Plot): string[] {
  const given = layout.colorway ?? layout.template?.layout?.colorway;
  return Array.isArray(given) && given.length > 0 ? given : COLOURWAY;
}

/** Plotly hands out its colours in this order, in which a hidden trace has no place. */
function colourIndices({ data }: Plot): number[] {
  let count = 0;
  return data.map(({ visible }) => (visible === false ? count : count++));
}

/** The colour that each trace has unless it names one. */
export function defaultColours(plot: Plot): string[] {
  const colourway = layoutColours(plot);
  return colourIndices(plot).map((index) => colourway[index % colourway.length]);
}

/** The figure with another dash and marker, or for bars another shade, each time that its colours come round again. */
export function withDistinctStyles(plot: Plot): Plot {
  const [indices, colours] = [colourIndices(plot), defaultColours(plot)];
  const data = plot.data.map((trace, i): PlotTrace => {
    const round = Math.floor(indices[i] / layoutColours(plot).length);
    if (round === 0 || ownColour(trace) !== undefined || trace.showlegend === false) return trace;
    if (isBar(trace)) {
      const color = withLightness(colours[i], BAR_LIGHTNESSES[(round - 1) % BAR_LIGHTNESSES.length]);
      return { ...trace, marker: { ...trace.marker, color } };
    }
    if (!isCurve(trace)) return trace;
    const { dash, symbol } = spareStyle(0, round);
    return { ...trace, line: { dash, ...trace.line }, marker: { symbol, size: 8, ...trace.marker } };
  });
  return { ...plot, data };
}

/** The name of a trace, for a note. */
export function traceName(trace: PlotTrace, { data }: Plot): string {
  return `"${labelAsTyped(String(trace.name ?? `trace ${data.indexOf(trace)}`))}"`;
}

/** The first few of many items, for a note. */
export function namesForNote(names: string[]): string {
  const rest = names.length - MAX_NAMES;
  return names.slice(0, MAX_NAMES).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

/** All that a legend shows of a trace. */
function traceStyle(trace: PlotTrace, defaultColour: string): string {
  const { line, marker, mode = "lines+markers", fill, fillcolor, opacity } = trace;
  const colour = ownColour(trace) ?? defaultColour;
  if (isBar(trace))
    return JSON.stringify(["bar", colour, opacity, marker?.opacity, marker?.pattern, marker?.line]);
  const { color = colour, symbol = "circle", size = 6, opacity: markerOpacity, line: outline } = marker ?? {};
  return JSON.stringify([
    opacity,
    /lines/.test(mode) && [colour, line?.dash ?? "solid", line?.width ?? 2],
    /markers/.test(mode) && [color, symbol, size, markerOpacity, outline],
    fill && (fillcolor ?? colour),
  ]);
}

/** Names the entries of the legend that cannot be told apart. */
export function sameStyleNotes(plot: Plot): string[] {
  const colours = defaultColours(plot);
  const firstNames = new Map<string, string>();
  const twins = legendEntries(plot).flatMap(({ trace }) => {
    if (trace.visible === false || !(isBar(trace) || isCurve(trace))) return [];
    const [look, name] = [traceStyle(trace, colours[plot.data.indexOf(trace)]), traceName(trace, plot)];
    if (!firstNames.has(look)) firstNames.set(look, name);
    return firstNames.get(look) === name ? [] : `${name} looks like ${firstNames.get(look)}`;
  });
  return twins.length > 0 ? [`Some entries of the legend have one style: ${namesForNote(twins)}.`] : [];
}
