// Values of 0 or less on a logarithmic axis. A figure keeps them, and these functions decide what is drawn.
import { defaultColours, namesForNote, traceName } from "./distinct-styles";
import {
  axisIdOf,
  axisKey,
  dataExtent,
  isCurve,
  type Datum,
  type ErrorBars,
  type Letter,
  type Plot,
  type PlotTrace,
} from "./plot";

/** One coordinate of a trace that lies on a logarithmic axis. */
interface LogCoordinate {
  readonly trace: PlotTrace;
  readonly letter: Letter;
  readonly axisId: string;
  /** An area's outline and a line in steps run to the axis's edge. Other points are left out. */
  readonly kind: "area" | "steps" | "points" | "bars" | "other";
  /** Where its points lie, on top of their stack; NaN for a missing one. */
  readonly values: number[];
  /** The ends of each point's error bar; NaN if it has none. */
  readonly errorEnds: [low: number, high: number][];
  /** Whether the values include a base or other traces. */
  readonly isStacked: boolean;
}

/** The room below the least positive value: this fraction of the axis, and at least a factor of 2. */
const FLOOR_MARGIN = 0.1;

/** An area ends this many times lower than the axis. One that only touched the edge would seem to have that value. */
export const AREA_OVERSHOOT = 4;

const OTHER_LETTER = { x: "y", y: "x" } as const;
const listOf = <Item>(list: Item[] | undefined): Item[] => (Array.isArray(list) ? list : []);
const numberOf = (datum: Datum | undefined): number => ((datum ?? "") === "" ? NaN : Number(datum));
const sharePanel = (a: PlotTrace, b: PlotTrace): boolean =>
  axisIdOf(a, "x") === axisIdOf(b, "x") && axisIdOf(a, "y") === axisIdOf(b, "y");

/** A trace without a list for a coordinate counts along it. */
function coordinateAt(trace: PlotTrace, letter: Letter, index: number): Datum {
  return trace[letter]?.[index] ?? (trace[`${letter}0`] ?? 0) + index * (trace[`d${letter}`] ?? 1);
}

function traceKind(trace: PlotTrace, traces: PlotTrace[]): LogCoordinate["kind"] {
  if (!isCurve(trace)) return trace.type === "bar" ? "bars" : "other";
  if (trace.stackgroup || /^[hv]+$/.test(trace.line?.shape ?? "")) return "steps";
  const next = traces
    .slice(traces.indexOf(trace) + 1)
    .find((each) => isCurve(each) && sharePanel(each, trace));
  return (trace.fill ?? "none") !== "none" || /^tonext/.test(next?.fill ?? "") ? "area" : "points";
}

/** What each point of a trace stands on: its base, or the traces before it in its stack. */
function barBases(trace: PlotTrace, letter: Letter, { data, layout }: Plot): number[] {
  const values = listOf(trace[letter]).map(numberOf);
  if (letter !== (trace.orientation === "h" ? "x" : "y")) return values.map(() => 0);
  const { base, type, stackgroup } = trace;
  if (base !== undefined) return values.map((_, i) => Number(Array.isArray(base) ? base[i] : base) || 0);
  const stacksBars = type === "bar" && (layout.barmode === "stack" || layout.barmode === "relative");
  const below = data
    .slice(0, data.indexOf(trace))
    .filter((each) => (stacksBars ? each.type === "bar" : stackgroup && each.stackgroup === stackgroup))
    .filter((each) => sharePanel(each, trace));
  const stackAt = (owner: PlotTrace, i: number, value: number): string =>
    `${coordinateAt(owner, OTHER_LETTER[letter], i)} ${stacksBars && layout.barmode === "relative" && value < 0}`;
  const heights = new Map<string, number>();
  for (const owner of below) {
    for (const [i, value] of listOf(owner[letter]).map(numberOf).entries()) {
      const stack = stackAt(owner, i, value);
      heights.set(stack, (heights.get(stack) ?? 0) + (value || 0));
    }
  }
  return values.map((value, i) => heights.get(stackAt(trace, i, value)) ?? 0);
}

function errorEndsAt(errors: ErrorBars | undefined, value: number, index: number): [number, number] {
  if (!errors || errors.visible === false) return [NaN, NaN];
  const { array, arrayminus, type = array ? "data" : "percent", value: plus = 10, valueminus } = errors;
  const isSymmetric = errors.symmetric ?? (type === "data" ? arrayminus : valueminus) === undefined;
  const length = (list: typeof array, amount: number): number => {
    if (type === "data") return numberOf(list?.[index]);
    if (type === "sqrt") return Math.sqrt(Math.abs(value));
    return Math.abs(type === "percent" ? (value * amount) / 100 : amount);
  };
  const above = length(array, plus);
  return [value - (isSymmetric ? above : length(arrayminus, valueminus ?? 10)), value + above];
}

function logCoordinates(plot: Plot): LogCoordinate[] {
  const data = plot.data.filter(({ visible }) => visible !== false);
  return data.flatMap((trace) =>
    (["x", "y"] as const).flatMap((letter) => {
      const axisId = axisIdOf(trace, letter);
      if (plot.layout[axisKey(axisId)]?.type !== "log") return [];
      const bases = barBases(trace, letter, { data, layout: plot.layout });
      const values = listOf(trace[letter]).map((datum, i) => bases[i] + numberOf(datum));
      const errorEnds = values.map((value, i) => errorEndsAt(trace[`error_${letter}`], value, i));
      const isStacked = bases.some((base) => base !== 0);
      return { trace, letter, axisId, kind: traceKind(trace, data), values, errorEnds, isStacked };
    }),
  );
}

/** The indices of the values of 0 or less. */
const offAxis = ({ values }: LogCoordinate): number[] => values.flatMap((value, i) => (value <= 0 ? i : []));

/** The indices of the points that are off the axis, and whose error bar reaches onto it. */
const upperBounds = (coordinate: LogCoordinate): number[] =>
  offAxis(coordinate).filter((i) => coordinate.errorEnds[i][1] > 0);

/** The lower edge of each logarithmic axis on which a band or an error bar starts at 0 or less, by the axis's id. */
export function logFloors(plot: Plot): Map<string, number> {
  const coordinates = logCoordinates(plot);
  const floors = new Map<string, number>();
  for (const coordinate of coordinates) {
    const { axisId, letter, kind } = coordinate;
    if (floors.has(axisId) || (kind === "area" ? offAxis : upperBounds)(coordinate).length === 0) continue;
    const isOnAxis = (reference: string = letter): boolean => reference === axisId;
    const values = [
      ...coordinates
        .filter((each) => each.axisId === axisId)
        .flatMap((each) => [each.values, each.errorEnds.flat(), each.trace.base ?? []].flat()),
      ...listOf(plot.layout.shapes)
        .filter((shape) => isOnAxis(shape[`${letter}ref`]))
        .flatMap((shape) => [numberOf(shape[`${letter}0`]), numberOf(shape[`${letter}1`])]),
      // Plotly takes an annotation's coordinate as the power of ten.
      ...listOf(plot.layout.annotations)
        .filter((note) => isOnAxis(note[`${letter}ref`]))
        .map((note) => 10 ** numberOf(note[letter])),
    ];
    const powers = values.map(Math.log10).filter(Number.isFinite);
    const [least, most] = powers.length > 0 ? dataExtent(powers) : [0, 0];
    const givenEnds = listOf(plot.layout[axisKey(axisId)]!.range).map(numberOf).filter(Number.isFinite);
    const margin = Math.max(Math.log10(2), FLOOR_MARGIN * (most - least));
    floors.set(axisId, 10 ** Math.min(least - margin, ...givenEnds));
  }
  return floors;
}

/** What a figure's logarithmic axes cannot show. */
export function logAxisNotes(plot: Plot): string[] {
  const [leftOut, cutOff] = [new Set<string>(), new Set<string>()];
  for (const coordinate of logCoordinates(plot)) {
    const { trace, letter, kind, errorEnds } = coordinate;
    const name = traceName(trace, plot);
    // The 0 from which a CDF rises to its first point is no point of its own.
    const [first, second] = listOf(trace[OTHER_LETTER[letter]]);
    const startsWithRise = kind === "steps" && first !== undefined && first === second;
    const count = offAxis(coordinate).filter((i) => i > 0 || !startsWithRise).length;
    if (errorEnds.some(([low, high]) => low <= 0 && high > 0)) cutOff.add(`the error bars of ${name}`);
    if (count === 0) continue;
    if (kind === "area" || kind === "steps")
      cutOff.add(`the ${kind === "area" ? "band" : "line"} of ${name}`);
    else leftOut.add(`${count} ${kind === "bars" ? "bar" : "point"}${count > 1 ? "s" : ""} of ${name}`);
  }
  const parts = [
    ...(leftOut.size > 0 ? [`Left out: ${namesForNote([...leftOut])}.`] : []),
    ...(cutOff.size > 0 ? [`Cut off at the axis's edge: ${namesForNote([...cutOff])}.`] : []),
  ];
  return parts.length > 0 ? [`A logarithmic axis cannot show 0 or less. ${parts.join(" ")}`] : [];
}

/** The figure with no line across a point that is left out, and with markers if that leaves a point on its own. */
export function withLogGaps(given: Plot): Plot {
  const plot = { ...given, data: given.data.map((trace) => ({ ...trace })) };
  for (const coordinate of logCoordinates(plot)) {
    const { trace, kind, values } = coordinate;
    if (kind !== "points" || offAxis(coordinate).length === 0) continue;
    trace.connectgaps = false;
    const mode = trace.mode ?? (values.length < 20 ? "lines+markers" : "lines");
    const hasLonePoint = values.some((value, i) => value > 0 && !(values[i - 1] > 0) && !(values[i + 1] > 0));
    if (hasLonePoint && /^lines(\+text)?$/.test(mode)) trace.mode = `${mode}+markers`;
  }
  return plot;
}

/** Moves points to the floor. They lose their markers, and their labels keep their true values. */
function moveToFloor({ trace, letter, values }: LogCoordinate, indices: number[], floor: number): void {
  const moved = new Set(indices);
  const placeholder = new RegExp(`%\\{(${letter}|value)(:[^}]*)?\\}`, "g");
  const withTrueValues = (template: string | string[] | undefined, fallback: string): string[] =>
    values.map((value, i) => {
      const own = (Array.isArray(template) ? template[i] : template) ?? "";
      return moved.has(i) ? (own || fallback).replace(placeholder, String(value)) : own;
    });
  if (trace.hoverinfo !== "skip") trace.hovertemplate = withTrueValues(trace.hovertemplate, "(%{x}, %{y})");
  if (trace.texttemplate) trace.texttemplate = withTrueValues(trace.texttemplate, "");
  if (isCurve(trace) && trace.mode !== "lines") {
    const kept = trace.selectedpoints ?? [...values.keys()];
    trace.selectedpoints = kept.filter((i) => !moved.has(i));
    trace.unselected = { marker: { opacity: 0 } };
  }
  trace[letter] = trace[letter]!.map((datum, i) => (moved.has(i) ? floor : datum));
}

/** The error bars of a coordinate whose points at `indices` lie on the floor. */
function errorsFromFloor(coordinate: LogCoordinate, indices: number[], floor: number): ErrorBars {
  const { trace, letter, errorEnds } = coordinate;
  const moved = new Set(indices);
  const centres = coordinate.values.map((value, i) => (moved.has(i) ? floor : value));
  const finite = (length: number): number | null => (Number.isFinite(length) ? Math.max(0, length) : null);
  return {
    ...trace[`error_${letter}`],
    type: "data",
    symmetric: false,
    array: centres.map((centre, i) => finite(errorEnds[i][1] - centre)),
    arrayminus: centres.map((centre, i) => finite(centre - errorEnds[i][0])),
  };
}

/** A trace that has only the error bars of the points that a curve leaves out. */
function boundsTrace(coordinate: LogCoordinate, floor: number, defaultColour: string): PlotTrace {
  const { trace, letter, errorEnds } = coordinate;
  const { xaxis, yaxis, legendgroup, visible, line, marker } = trace;
  const indices = upperBounds(coordinate);
  const other = OTHER_LETTER[letter];
  return {
    xaxis,
    yaxis,
    legendgroup,
    visible,
    mode: "lines",
    line: { width: 0 },
    showlegend: false,
    hoverinfo: "skip",
    [letter]: indices.map(() => floor),
    [other]: indices.map((i) => coordinateAt(trace, other, i)),
    [`error_${letter}`]: {
      color: line?.color ?? (typeof marker?.color === "string" ? marker.color : defaultColour),
      ...trace[`error_${letter}`],
      type: "data",
      symmetric: true,
      array: indices.map((i) => errorEnds[i][1] - floor),
    },
  };
}

/**
 * The figure as Plotly must get it. Plotly puts 0 far below a logarithmic axis, so a line or a band would fall at the
 * point before, and it draws no error bar around 0.
 */
export function withLogFloors(given: Plot): Plot {
  const plot = { data: given.data.map((trace) => ({ ...trace })), layout: { ...given.layout } };
  const { data, layout } = plot;
  const floors = logFloors(plot);
  const colours = defaultColours(plot);
  const coordinates = logCoordinates(plot);
  for (const coordinate of coordinates) {
    const { trace, letter, axisId, kind, values, isStacked } = coordinate;
    if (offAxis(coordinate).length === 0) continue;
    const floor = floors.get(axisId)!;
    const bounds = upperBounds(coordinate);
    if (kind === "bars") {
      // Plotly would put the label of a bar that is left out far below the page.
      const { textposition = "auto" } = trace;
      const positionAt = (i: number): string =>
        Array.isArray(textposition) ? textposition[i] : textposition;
      trace.textposition = values.map((value, i) => (value <= 0 ? "none" : positionAt(i)));
    }
    if (kind === "area" || (kind === "bars" && bounds.length > 0 && !isStacked)) {
      const indices = kind === "area" ? offAxis(coordinate) : bounds;
      const end = kind === "area" ? floor / AREA_OVERSHOOT : floor;
      if (trace[`error_${letter}`]) trace[`error_${letter}`] = errorsFromFloor(coordinate, indices, end);
      moveToFloor(coordinate, indices, end);
    } else if (bounds.length > 0) {
      // A second trace would bring up a legend.
      if (data.length === 1) layout.showlegend ??= Boolean(trace.showlegend);
      data.push(boundsTrace(coordinate, floor, colours[data.indexOf(trace)]));
    }
    if (kind === "points") trace[letter] = trace[letter]!.map((datum, i) => (values[i] <= 0 ? null : datum));
  }
  for (const [axisId, floor] of floors) {
    const axis = layout[axisKey(axisId)]!;
    // Only Plotly knows how far down other kinds of traces reach.
    if (coordinates.some((each) => each.axisId === axisId && each.kind === "other")) continue;
    if (typeof axis.range?.[0] === "number") continue;
    const autorangeoptions = { minallowed: Math.log10(floor), ...axis.autorangeoptions };
    layout[axisKey(axisId)] = { ...axis, autorangeoptions };
  }
  return plot;
}
