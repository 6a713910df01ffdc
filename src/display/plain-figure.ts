import { axisIdOf, axisKey, type PlotLayout, type PlotTrace } from "./plot";
import { labelWithMaths } from "./tex-label";
import type { Figure } from "./theme";

/** The properties whose strings are shown as labels. Those of x and y are data, and stay as they are. */
const LABELS = ["text", "name", "ticktext", "tickprefix", "ticksuffix", "hovertext", "labels"];

function plain(value: unknown, key: string): unknown {
  if (typeof value === "string") {
    // Plotly ignores a title that is only a string.
    if (key === "title" || key === "subtitle") return { text: labelWithMaths(value) };
    return LABELS.includes(key) ? labelWithMaths(value) : value;
  }
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return Array.from(value as unknown[], (item) => plain(item, key));
  if ("$isSeries" in value && "values" in value) return plain(value.values, key);
  if ("toJSON" in value) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, plain(item, name)]));
}

/** Categories are data, so one with maths keeps its name and gets an alias on its axis. */
function aliasCategories(data: PlotTrace[], layout: PlotLayout): void {
  for (const trace of data) {
    for (const letter of ["x", "y"] as const) {
      for (const name of new Set([trace?.[letter]].flat())) {
        if (typeof name !== "string" || labelWithMaths(name) === name) continue;
        const axis = (layout[axisKey(axisIdOf(trace, letter))] ??= {});
        axis.labelalias = { [name]: labelWithMaths(name), ...axis.labelalias };
      }
    }
  }
}

const isWord = (datum: unknown): boolean =>
  typeof datum === "string" && Number.isNaN(Number(datum)) && !/^(NaN$|\d{4}-\d\d?\b)/.test(datum);

/** Plotly's guess of an axis's type would put "1,2" at 12, and leave "3/4" out beside "1". Dates are left to it. */
function markAxesOfWords(data: PlotTrace[], layout: PlotLayout): void {
  for (const trace of data.filter((each) => !/3d|surface/.test(each?.type ?? ""))) {
    for (const letter of ["x", "y"] as const) {
      const values = [trace?.[letter]].flat();
      // Numbers with a few words among them are measurements with gaps.
      if (!values.some(isWord) || values.some((value) => typeof value === "number" || Array.isArray(value)))
        continue;
      (layout[axisKey(axisIdOf(trace, letter))] ??= {}).type ??= "category";
    }
  }
}

/** The figure in a form that JSON keeps and Plotly draws: typed arrays and danfo's Series become lists. */
export function plainFigure({ data, layout }: Figure): Figure {
  const figure = plain({ data, layout: layout ?? {} }, "") as Figure;
  if (!Array.isArray(figure.data)) return figure;
  aliasCategories(figure.data, figure.layout as PlotLayout);
  markAxesOfWords(figure.data, figure.layout as PlotLayout);
  return figure;
}
