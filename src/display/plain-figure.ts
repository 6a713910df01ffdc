import { labelWithMaths } from "./tex-label";
import type { Figure } from "./theme";

/** The properties whose strings are shown as labels. Those of x and y are data, and stay as they are. */
const LABELS = ["text", "name", "ticktext"];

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

/** The figure in a form that JSON keeps and Plotly draws: typed arrays and danfo's Series become lists. */
export function plainFigure({ data, layout }: Figure): Figure {
  return plain({ data, layout }, "") as Figure;
}
