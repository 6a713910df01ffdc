import { mean } from "../experiment/statistics";
import { isParameter } from "../model/parameters";
import { escapeLabel, formatPercent } from "./format";
import { column, type Frame } from "./frame";
import type { Figure } from "./theme";

const MOST_NAMED = 12;
const ROUNDING = 1e-12;

/** What a figure calls its curves and its bars. */
function drawnNames(traces: Figure["data"]): Set<string> {
  const names = traces.flatMap((trace) => {
    const { name, type, orientation, x, y } = (trace ?? {}) as Record<string, unknown>;
    return [name, type === "bar" ? (orientation === "h" ? y : x) : []].flat();
  });
  return new Set(names.filter((name) => name !== undefined).map(String));
}

/** Whether some curve has the values of this column along its x axis. */
function isAlongCurves(values: unknown[], traces: Figure["data"]): boolean {
  return traces.some((trace) => {
    const { type, x } = (trace ?? {}) as Record<string, unknown>;
    return type !== "bar" && Array.isArray(x) && x.length > 0 && x.every((value) => values.includes(value));
  });
}

/** In a sweep's tables, `trials` counts those behind a mean. */
const isSetting = (name: string): boolean => name === "preset" || (isParameter(name) && name !== "trials");

function plotsOutage(frame: Frame, traces: Figure["data"]): boolean {
  const outageRates = new Set<unknown>(column(frame, "outageRate"));
  return traces.some((trace) => {
    const { y } = (trace ?? {}) as Record<string, unknown>;
    return Array.isArray(y) && y.some(Boolean) && y.every((value) => outageRates.has(value));
  });
}

/** The columns that tell one curve or bar from another, and those that give a place along a curve. */
function gridColumns(frame: Frame, traces: Figure["data"]): { naming: string[]; along: string[] } {
  const drawn = drawnNames(traces);
  const isDrawn = (value: unknown): boolean =>
    drawn.has(String(value)) || drawn.has(escapeLabel(String(value)));
  const varying = frame.columns.filter((name) => new Set(column<unknown>(frame, name)).size > 1);
  const naming = varying.filter((name) => {
    const values = column<unknown>(frame, name);
    return name === "scheme" || (isSetting(name) && typeof values[0] === "string") || values.every(isDrawn);
  });
  // Curves may have other labels than the values of their setting. There is then one for each value.
  for (const name of varying.filter((each) => isSetting(each) && !naming.includes(each))) {
    const columns = [...naming, name].map((each) => column<unknown>(frame, each));
    const groups = new Set(columns[0].map((_, row) => columns.map((values) => values[row]).join()));
    if (groups.size <= drawn.size && !isAlongCurves(columns.at(-1)!, traces)) naming.push(name);
  }
  return {
    naming,
    along: varying.filter((name) => !naming.includes(name) && (name === "x" || isSetting(name))),
  };
}

/** The outage of each curve or bar, by its name, at the places that all of them have. */
function outagesByCurve(frame: Frame, naming: string[], along: string[]): Map<string, number[]> {
  const [names, places] = [naming, along].map((names) => names.map((name) => column<unknown>(frame, name)));
  const curves = new Map<string, Map<string, number[]>>();
  column(frame, "outageRate").forEach((outageRate, row) => {
    const name = names
      .map((values, i) => (typeof values[row] === "number" ? `${naming[i]} = ${values[row]}` : values[row]))
      .join(" with ");
    const place = places.map((values) => values[row]).join();
    if (!curves.has(name)) curves.set(name, new Map());
    const curve = curves.get(name)!;
    if (!curve.has(place)) curve.set(place, []);
    curve.get(place)!.push(outageRate);
  });
  // Means over different points would differ anyway.
  const all = [...curves.values()];
  const shared = [...all[0].keys()].filter((place) =>
    all.every((curve) => curve.get(place)?.length === all[0].get(place)!.length),
  );
  // Curves of one length may have places of their own, as where x is a result.
  const lengths = new Set(all.map((curve) => [...curve.values()].flat().length));
  const takesAllRows = lengths.size === 1 && shared.length < all[0].size;
  const outagesOf = (curve: Map<string, number[]>): number[] =>
    takesAllRows ? [...curve.values()].flat() : shared.flatMap((place) => curve.get(place)!);
  return new Map([...curves].map(([name, curve]) => [name, outagesOf(curve)]));
}

/** For a frame of a sweep whose curves or bars differ in their outage, a sentence that says so; else "". */
export function serviceNote(frame: Frame, traces: Figure["data"] = []): string {
  if (!frame.columns.includes("outageRate") || !column(frame, "outageRate").every(Number.isFinite)) return "";
  const { naming, along } = gridColumns(frame, traces);
  const areSchemes = naming.join() === "scheme";
  // Curves of the outage itself may be other things than settings, such as a closed form.
  if (naming.length === 0 || (!areSchemes && plotsOutage(frame, traces))) return "";
  const outages = outagesByCurve(frame, naming, along);
  const [first, ...others] = outages.values();
  if (others.every((rates) => rates.every((rate, i) => Math.abs(rate - first[i]) <= ROUNDING))) return "";

  const start = `The ${areSchemes ? "schemes" : "settings"} serve different numbers of pairs`;
  const means = [...outages].map(([name, rates]) => ({ name, rate: mean(rates) }));
  const least = Math.min(...means.map(({ rate }) => rate));
  const leastPercent = least > 0 && least < 1e-5 ? "under 0.001%" : formatPercent(least);
  const above = means.filter(({ rate }) => rate > least + ROUNDING);
  if (above.length === 0) return `${start} at some points, though each has a mean outage of ${leastPercent}.`;
  if (above.length > MOST_NAMED)
    return `${start}. Mean outage: from ${leastPercent} to ${formatPercent(Math.max(...above.map(({ rate }) => rate)))}.`;
  const rest =
    means.length - above.length > 1 ? "the others" : means.find(({ rate }) => rate === least)!.name;
  const listed = above.map(({ name, rate }) => `${name} ${formatPercent(rate)}`).join(", ");
  return `${start}. Mean outage: ${listed}; ${rest} ${leastPercent}.`;
}
