// A figure in a report's page: how it is written, and read back.
import { escapeHtml, scriptJson } from "../display/format";
import { unescaped } from "../display/paper/labels";
import { plainFigure } from "../display/plain-figure";
import { figureNotesHtml, forScreen } from "../display/screen";
import type { Figure } from "../display/theme";

/** `output` has a `source` if showFigure has moved or restyled anything for the screen. The page does that again. */
export function figureHtml(
  output: Figure & { source?: Figure },
  stem: string,
  caption: string,
  saveCsv: string,
): string {
  const plot = output?.source ?? output;
  const height = Number(plot?.layout?.height) || 450;
  const buttons = (label: string, attributes: string = ""): string =>
    ["SVG", "PNG"]
      .map(
        (format) =>
          `<button type="button" data-format="${format.toLowerCase()}"${attributes}>${label}${format}</button>`,
      )
      .join(" ");
  // A figure that did not come through showFigure has its maths still as TeX.
  const drawn = { ...plot, ...plainFigure(plot ?? {}) };
  const notes = Array.isArray(drawn.data) ? forScreen(drawn).notes : [];
  return `<figure data-name="${escapeHtml(stem)}">
<div class="plot" style="height:${height}px"></div>
<script type="application/json">${scriptJson(drawn)}</script>
<figcaption>${escapeHtml(caption)}</figcaption>${figureNotesHtml(notes)}
<p class="save">Save as ${buttons("")} ${saveCsv} <span>For a paper ${buttons("Column ", ' data-width="column"')}</span> <output></output></p>
</figure>`;
}

/** The figures of a report of any release, with undefined for a damaged plot. Nothing in the page is run. */
export function readFigures(html: string): { name: string; caption: string; plot?: Figure }[] {
  const figures = html.matchAll(
    /<figure data-name="([^"]*)">\s*<div[^<]*<\/div>\s*<script type="application\/json">([^<]*)<\/script>\s*(?:<figcaption>([^<]*))?/g,
  );
  return Array.from(figures, ([, name, json, caption = ""]) => {
    const figure = { name: unescaped(name), caption: unescaped(caption) };
    try {
      return { ...figure, plot: JSON.parse(json) };
    } catch {
      return figure;
    }
  });
}
