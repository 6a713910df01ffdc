// Draws a figure for a paper, in a browser. A report's buttons and `wsp export` both use this.
import { formulaNotes } from "../formula";
import { withLogFloors } from "../log-axes";
import {
  axisIdOf,
  axisKey,
  dataExtent,
  isCurve,
  legendEntries,
  type Plot,
  type PlotAxis,
  type Shape,
  type Title,
} from "../plot";
import { drawnAxes, heatMapsAsShapes, textBoxes, type Drawn, type Plotly } from "./drawn";
import { withoutTags, wrapped } from "./labels";
import { FONT_PX, LINE_PX, panelsHeight, PX_PER_PT } from "./page-size";
import { PNG_HEAD_BYTES, resolutionChunk } from "./png";
import { forPrint } from "./style";
import { chooseTicks } from "./ticks";

export interface Picture {
  readonly svg: string;
  readonly widthPt: number;
  readonly heightPt: number;
  /** What its author should know. */
  readonly notes: string[];
}

const FAMILY = "Times New Roman, Liberation Serif, Times, serif";
const font = { family: FAMILY, size: FONT_PX, color: "black" };
const AXIS = {
  gridcolor: "#dedede",
  tickcolor: "black",
  zerolinecolor: "#777",
  ticks: "outside",
  ticklen: 4,
  showline: false,
  ticklabeloverflow: "allow",
  zeroline: false,
  automargin: true,
  exponentformat: "power",
  title: { standoff: 6, font },
};
const TEMPLATE = {
  layout: { font, title: { font }, paper_bgcolor: "white", plot_bgcolor: "white", xaxis: AXIS, yaxis: AXIS },
  data: {
    heatmap: [{ colorbar: { thickness: 12, xpad: 4, ypad: 0, exponentformat: "power", title: { font } } }],
  },
};
const LEGEND = {
  orientation: "h",
  traceorder: "normal",
  itemwidth: 34,
  maxheight: 10_000,
  bgcolor: "rgba(0,0,0,0)",
  x: 0,
  xanchor: "left",
  y: 1.01,
  yanchor: "bottom",
};
const PNG_DPI = 600;

function labelWidthPx(label: string): number {
  const context = new OffscreenCanvas(1, 1).getContext("2d")!;
  context.font = `${FONT_PX}px ${FAMILY}`;
  return context.measureText(withoutTags(label)).width;
}

/** The signs that the browser draws as it draws a code that Unicode never assigns. */
function signsWithoutGlyph(text: string): string[] {
  const pixelsOf = (sign: string): string => {
    const context = new OffscreenCanvas(2 * FONT_PX, 2 * FONT_PX).getContext("2d")!;
    context.font = `${FONT_PX}px ${FAMILY}`;
    context.fillText(sign, 0, FONT_PX);
    return context.getImageData(0, 0, 2 * FONT_PX, 2 * FONT_PX).data.join();
  };
  const missing = pixelsOf("\u{10ffff}");
  return [...new Set(text.match(/[^ -~\p{C}\p{M}\p{Z}]/gu))].filter((sign) => pixelsOf(sign) === missing);
}

const fitted = (title: Title | undefined, roomPx: number): Title => ({
  ...title,
  text: wrapped(String(title?.text ?? ""), roomPx, labelWidthPx),
});

/** A line around each panel. Plotly's own would repeat the ticks on the far side. */
function frames(drawn: Drawn): Shape[] {
  return drawn._fullLayout._subplots.cartesian.map((pair) => {
    const [xref, yref] = pair.split(/(?=y)/).map((id) => `${id} domain`);
    return { type: "rect", xref, yref, x0: 0, x1: 1, y0: 0, y1: 1, line: { color: "black", width: 1 } };
  });
}

/** Each axis with a title and ticks that fit its length. */
function fittedAxes(plot: Plot, drawn: Drawn): Record<string, PlotAxis> {
  const entries = drawnAxes(drawn).map(({ _id, _length: lengthPx, range, type }) => {
    const axis = { ...plot.layout[axisKey(_id)] };
    axis.title = fitted(axis.title, lengthPx + FONT_PX);
    if (_id[0] === "x" && type === "linear" && plot.data.every(isCurve)) {
      // Plotly lets lines end on the frame, which would hide the last step of a CDF.
      const xs = plot.data.flatMap((trace) => (axisIdOf(trace, "x") === _id ? (trace.x ?? []) : []));
      const [low, high] = dataExtent(xs.filter((x) => typeof x === "number"));
      const include = [low - (high - low) / 50, high + (high - low) / 50];
      if (low < high && !axis.rangemode) Object.assign(axis, { autorangeoptions: { include } }, { ...axis });
    }
    if (type === "log" || type === "linear") {
      const isLog = type === "log";
      // A reader cannot infer a name that is left out, so names are not thinned. Plotly turns those that do not fit.
      const hasNames = axis.ticktext?.some((label) => /^\p{L}{2}/u.test(String(label)));
      const roomPx = _id[0] === "x" && !hasNames ? labelWidthPx : () => FONT_PX;
      const ticks = chooseTicks(axis, {
        range: range.map((end) => (isLog ? 10 ** end : end)),
        isLog,
        lengthPx,
        roomPx,
      });
      Object.assign(axis, {
        tickmode: "array",
        tickvals: ticks.map(({ value }) => value),
        ticktext: ticks.map(({ label }) => label),
        ...(isLog &&
          Math.abs(range[1] - range[0]) < 8 && { minor: { dtick: "D1", ticks: "outside", ticklen: 2 } }),
      });
    }
    return [axisKey(_id), axis];
  });
  return Object.fromEntries(entries);
}

/** The figure at a width on paper, with all text at 8 pt. It is drawn again until nothing sticks out. */
export async function drawForPaper(plotly: Plotly, given: Plot, widthPt: number): Promise<Picture> {
  const { plot: styled, notes } = forPrint(given);
  notes.push(...formulaNotes(styled));
  const plot = withLogFloors(styled);
  const width = Math.round(widthPt * PX_PER_PT);
  for (const { trace, name } of legendEntries(plot)) trace.name = wrapped(name, width - 130, labelWidthPx);
  const images = plot.layout.images?.filter(({ source }) => source?.startsWith("data:"));
  if (images?.length !== plot.layout.images?.length) notes.push("A picture that it links to is left out.");
  const title = plot.layout.title?.text ? fitted(plot.layout.title, width - FONT_PX) : undefined;
  const titlePx = title
    ? LINE_PX * (title.text!.split("<br>").length + Number(Boolean(title.subtitle))) + 4
    : 0;
  const margin = { l: 4, r: 4, t: 4 + titlePx, b: 4 };
  const layout = {
    ...plot.layout,
    template: TEMPLATE,
    font,
    images,
    width,
    height: 2 * panelsHeight(plot, width) + 200,
    autosize: false,
    title: title && { ...title, yref: "container", y: 1, yanchor: "bottom", x: 0.5 },
    legend: { ...LEGEND, title: plot.layout.legend?.title },
    uniformtext: { minsize: FONT_PX, mode: "hide" },
  };

  const box = document.body.appendChild(document.createElement("div"));
  box.style.cssText = "position:fixed;left:0;top:0;opacity:0;pointer-events:none";
  try {
    let axes = {};
    let drawn: Drawn;
    for (let round = 0; ; round++) {
      if (layout.title) layout.title.y = 1 - FONT_PX / layout.height; // The foot of its first line.
      const config = { staticPlot: true, typesetMath: false };
      drawn = await plotly.newPlot(
        box,
        structuredClone(plot.data),
        structuredClone({ ...layout, ...axes, margin }),
        config,
      );
      for (const text of Array.from(drawn.querySelectorAll("text"))) text.style.fontSize = `${FONT_PX}px`;
      const size = drawn._fullLayout._size;
      const [titles, others] = [drawn.querySelector(".g-gtitle")?.getBoundingClientRect(), textBoxes(drawn)];
      const legendTop = drawn.querySelector(".legend")?.getBoundingClientRect().top ?? Infinity;
      const beyond = {
        l: Math.max(...others.map(({ left }) => -left)),
        r: Math.max(...others.map(({ right }) => right - width)),
        t: Math.max(...others.map(({ top }) => -top), title ? titles!.bottom - legendTop : -1),
        b: Math.max(...others.map(({ bottom }) => bottom - layout.height)),
      };
      const sides = (["l", "r", "t", "b"] as const).filter((side) => beyond[side] > -0.5);
      const lackingPx = panelsHeight(plot, size.w) - size.h;
      const next = fittedAxes(plot, drawn);
      if (
        round > 1 &&
        sides.length === 0 &&
        Math.abs(lackingPx) < 6 &&
        JSON.stringify(next) === JSON.stringify(axes)
      )
        break;
      if (round === 8) {
        if (sides.length > 0) notes.push("Some text does not fit at this width.");
        break;
      }
      // The first rounds settle the ticks, and what they push out.
      if (round > 1) for (const side of sides) margin[side] = size[side] + beyond[side] + 2;
      layout.height = 2 * PX_PER_PT * Math.ceil((layout.height + lackingPx) / (2 * PX_PER_PT));
      // Left of the panels, a legend gets the whole width.
      if (round < 2) layout.legend.x = -Math.max(1, size.l - 12) / size.w;
      if (round === 0) layout.shapes = [...(layout.shapes ?? []), ...frames(drawn)];
      axes = next;
    }
    const hidden = Array.from(drawn.querySelectorAll(".bartext")).filter(
      (text) => text.getBoundingClientRect().width === 0,
    );
    hidden.forEach((text) => text.remove());
    if (hidden.length > 0)
      notes.push(`${hidden.length} labels do not fit into their bars, and are left out.`);
    const lacking = signsWithoutGlyph(drawn.textContent ?? "");
    if (lacking.length > 0)
      notes.push(`No font of this machine has ${lacking.join(" ")}, so a box stands there.`);
    heatMapsAsShapes(drawn);
    const heightPt = layout.height / PX_PER_PT;
    const size = ` width="${widthPt}pt" height="${heightPt}pt" viewBox="0 0 ${width} ${layout.height}"`;
    const svg = plotly.Snapshot.toSVG(drawn).replace(/ width="[^"]*" height="[^"]*"/, size);
    return { svg, widthPt, heightPt, notes };
  } finally {
    plotly.purge(box);
    box.remove();
  }
}

export async function renderPng({ svg, widthPt, heightPt }: Picture): Promise<Blob> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  // Whole dots, and none beyond the width that was asked for.
  const [width, height] = [widthPt, heightPt].map((lengthPt) => Math.floor((lengthPt / 72) * PNG_DPI + 1e-9));
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d")!.drawImage(image, 0, 0, width, height);
  const png = await canvas.convertToBlob();
  const parts = [png.slice(0, PNG_HEAD_BYTES), resolutionChunk(PNG_DPI), png.slice(PNG_HEAD_BYTES)];
  return new Blob(parts, { type: "image/png" });
}
