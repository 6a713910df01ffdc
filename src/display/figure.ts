import { InputError } from "../model/errors";
import type { Trace } from "./curves";
import { dataOutput, type DataOptions, type Frame } from "./frame";
import { MIME } from "./mime";
import { emit } from "./output";
import { TEMPLATE } from "./theme";

/** What `Plotly.newPlot` takes. */
export interface Figure {
  readonly data: readonly Trace[];
  readonly layout?: Record<string, unknown>;
}

/**
 * Shows a Plotly figure in the project's theme. A report writes `frame` beside it as CSV.
 * @example showFigure({ data: curves(frame, { x: "x", y: "mean" }) }, frame, { caption: "Mean WSP." });
 */
export function showFigure(figure: Figure, frame: Frame, options: DataOptions = {}): void {
  if (!Array.isArray(figure?.data)) throw new InputError("A figure needs a list of Plotly traces in `data`.");
  const data = dataOutput(frame, options);
  const plot = {
    data: figure.data,
    layout: { template: TEMPLATE, height: 460, ...figure.layout },
    config: {
      responsive: true,
      displaylogo: false,
      modeBarButtonsToRemove: ["select2d", "lasso2d", "sendChartToCloud"],
    },
  };
  emit({ [MIME.plotly]: plot, [MIME.data]: data, "text/plain": `Figure: ${data.caption}` });
}
