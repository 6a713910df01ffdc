import { sameStyleNotes, withDistinctStyles } from "./distinct-styles";
import { escapeHtml } from "./format";
import { formulaNotes } from "./formula";
import { logAxisNotes, withLogFloors, withLogGaps } from "./log-axes";
import type { Plot } from "./plot";
import type { Figure } from "./theme";

/** The figure as Plotly must get it for a screen, and notes on what that picture does not show. */
export function forScreen<Given extends Figure>(given: Given): { figure: Given; notes: string[] } {
  const plot = withDistinctStyles({
    data: given.data.map((trace) => ({ ...trace })),
    layout: { ...given.layout },
  } as Plot);
  return {
    figure: { ...given, ...withLogFloors(withLogGaps(plot)) },
    notes: [...logAxisNotes(plot), ...formulaNotes(plot), ...sameStyleNotes(plot)],
  };
}

/** The notes as a paragraph below a caption; "" if there are none. */
export function figureNotesHtml(notes: string[]): string {
  const text = escapeHtml(notes.join(" "));
  return text && `<p class="wsp-caption wsp-note tex2jax_ignore mathjax_ignore">Note: ${text}</p>`;
}
