import { InputError } from "../model/errors";
import { asset } from "./assets";
import { escapeHtml } from "./format";
import { dataOutput, type DataOptions, type Frame } from "./frame";
import { MIME } from "./mime";
import { emit } from "./output";
import { plainFigure } from "./plain-figure";
import { figureNotesHtml, forScreen } from "./screen";
import { serviceNote } from "./service-note";
import { ensureSetUp } from "./set-up";
import { themed, type Figure } from "./theme";

/**
 * Shows a Plotly figure in the project's theme. It takes typed arrays, a string as a title, and $maths$ in labels.
 * A note below it names what the picture cannot show, such as a 0 on a logarithmic axis.
 * A report writes `frame` beside it as CSV. If its curves or bars differ in their `outageRate`, the caption says so.
 * @param figure Plotly's `data` and `layout`.
 * @param frame The numbers behind it.
 * @param options The caption, and the name of its CSV file.
 * @throws InputError if there are no traces or no frame, or the name does not suit a file.
 * @example showFigure({ data: curves(frame, { x: "x", y: "mean" }) }, frame, { caption: "Mean WSP." });
 */
export function showFigure(figure: Figure, frame: Frame, options: DataOptions = {}): void {
  if (!Array.isArray(figure?.data)) throw new InputError("A figure needs a list of Plotly traces in `data`.");
  const given = dataOutput(frame, options);
  const source = themed(plainFigure(figure));
  const data = { ...given, caption: `${given.caption} ${serviceNote(frame, source.data)}`.trim() };
  const { figure: plot, notes } = forScreen(source);
  const isRedrawn = JSON.stringify(plot) !== JSON.stringify(source);
  ensureSetUp();
  // Clients with a Plotly renderer, such as VS Code, take the first form. JupyterLab and nbconvert take the HTML.
  const html =
    `<div class="wsp-plot tex2jax_ignore mathjax_ignore" style="height:${Number(plot.layout.height)}px" data-plot="${escapeHtml(JSON.stringify(plot))}">` +
    "To see this plot, trust the notebook or run it again.</div>" +
    `<script>${asset("plot.js")}</script><p class="wsp-caption">${escapeHtml(data.caption)}</p>` +
    figureNotesHtml(notes);
  emit({
    // A report keeps the figure's own points, which `wsp verify` and `wsp export` read.
    [MIME.plotly]: isRedrawn ? { ...plot, source } : plot,
    [MIME.data]: data,
    "text/html": html,
    "text/plain": [`Figure: ${data.caption}`, ...notes].join("\n"),
  });
}
