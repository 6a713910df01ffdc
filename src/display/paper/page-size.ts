// The sizes of a figure for a paper. Lengths are in Plotly's pixels unless their names say otherwise.
import { axisIdOf, axisIds, axisKey, type Plot } from "../plot";

/** Plotly's paddings are in pixels. At this scale they suit text of 8 pt. */
export const PX_PER_PT = 2;
export const FONT_PX = 8 * PX_PER_PT;
export const LINE_PX = 1.25 * FONT_PX;

/** A point is 1/72 in, as in PDF and SVG. TeX's own is 1/72.27 in. */
export const TEX_PT_PER_PT = 72.27 / 72;

/** IEEEtran's column of 21 picas and its page of 43, rounded down. These are 252 and 516 of TeX's points. */
export const WIDTHS_PT = { column: 251.05, page: 514.07 } as const;

/** The height of the panels together, without their labels, when they are `widthPx` wide together. */
export function panelsHeight(plot: Plot, widthPx: number): number {
  const { layout, data } = plot;
  const onScreen = Math.min(4000, Math.max(100, (Number(layout.height) || 450) - 100));
  let heightPx = 0.72 * onScreen * Math.sqrt(widthPx / 430);
  const ids = axisIds(plot, "y");
  for (const id of ids) {
    const { scaleanchor, domain = [0, 1], ticktext } = layout[axisKey(id)] ?? {};
    if (scaleanchor && ids.length === 1) return Math.min(widthPx, 1.4 * heightPx);
    // Each named row needs a line.
    const names = data.flatMap((trace) => (axisIdOf(trace, "y") === id ? (trace.y ?? []) : []));
    const rows = ticktext?.length ?? new Set(names.filter((name) => typeof name === "string")).size;
    if (rows <= 50) heightPx = Math.max(heightPx, (rows * LINE_PX) / Math.max(0.1, domain[1] - domain[0]));
  }
  return heightPx;
}
