// Parameters, sweeps and solves each bring all the warnings that bear on them, such as a rate table's. A reader needs each once.
import { hasTag, type Cell, type Output } from "./document";

const LABEL = "Warning: ";

/** The text of an output that `showWarnings` made, as a warning is also printed. */
export function warningText(output: Output): string | undefined {
  const isWarning =
    output.output_type === "display_data" &&
    String(output.data["text/html"]).startsWith('<p class="wsp-warning');
  return isWarning ? String(output.data["text/plain"]) : undefined;
}

/** Keeps the first showing of each warning, and a printed one only if it is not shown. Hidden outputs do not count. */
export function dropRepeatedWarnings(cells: Cell[]): void {
  const visible = cells.filter((cell) => !hasTag(cell, "remove-cell") && !hasTag(cell, "remove-output"));
  const seen = new Set<string>();
  const isFirst = (text: string | undefined): boolean =>
    !text?.startsWith(LABEL) || (!seen.has(text) && Boolean(seen.add(text)));
  for (const cell of visible) cell.outputs = cell.outputs?.filter((output) => isFirst(warningText(output)));
  for (const cell of visible)
    cell.outputs = cell.outputs?.flatMap((output): Output[] => {
      if (output.output_type !== "stream" || output.name !== "stderr") return [output];
      const text = output.text.split("\n").filter(isFirst).join("\n");
      return text ? [{ ...output, text }] : [];
    });
}
