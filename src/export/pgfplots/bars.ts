// Bars, as outlines. PGFPlots' own have no base, and stack otherwise than Plotly's.
import { labelAsTyped } from "../../display/formula";
import { lightness } from "../../display/paper/colours";
import { FONT_PX, PX_PER_PT } from "../../display/paper/page-size";
import type { PlotLayout, PlotTrace } from "../../display/plot";
import { widthEm } from "../tex-text";
import { errorBars, include, curvePoints, toEdge } from "./curves";
import { refuse } from "./expressible";
import { GAP, type Layer, type Panel, type Point, type Sheet } from "./sheet";

const FONT_PT = FONT_PX / PX_PER_PT;

/** The layers of all the bars of one panel, which share its room. */
export function barLayers(sheet: Sheet, traces: PlotTrace[], panel: Panel, layout: PlotLayout): Layer[] {
  const { barmode = "group", bargap = 0.2 } = layout;
  const lies = ({ orientation, x, y }: PlotTrace): boolean => (orientation ?? (x && !y ? "h" : "v")) === "h";
  const isLying = traces.some(lies);
  if (isLying && !traces.every(lies)) refuse("bars in both directions");
  if (traces.length > 0 && panel[isLying ? "y" : "x"].isLog)
    refuse("bars that stand along a logarithmic axis");
  /** Between a position with a length, and x with y. */
  const turned = ([a, b]: Point): Point => (isLying ? [b, a] : [a, b]);
  const all = traces.map((trace) => curvePoints(trace, panel).map(turned));
  const positions = all.map((points) => points.map(([at]) => at).filter(Number.isFinite));
  const sorted = [...new Set(positions.flat())].sort((a, b) => a - b);
  const pitch = sorted
    .slice(1)
    .reduce((least, at, i) => Math.min(least, at - sorted[i]), sorted.length > 1 ? Infinity : 1);
  const sideBySide =
    barmode === "group" && positions.flatMap((some) => [...new Set(some)]).length > sorted.length;
  const slot = (pitch * (1 - bargap)) / (sideBySide ? traces.length : 1);
  const stacks = new Map<string, number>();

  return traces.map((trace, t) => {
    const { marker = {}, base, width = slot, opacity = 1, name = "" } = trace;
    const bars = all[t].map(([at, length], i) => {
      const middle = at + (sideBySide ? (t - (traces.length - 1) / 2) * slot : 0);
      const stack = `${barmode === "stack" || barmode === "relative" ? "" : t} ${at} ${barmode !== "stack" && length < 0}`;
      const start = (Array.isArray(base) ? base[i] : base) ?? stacks.get(stack) ?? 0;
      const isThere = Number.isFinite(at + length);
      if (isThere && base === undefined && barmode !== "overlay") stacks.set(stack, start + length);
      const [left, right, end] = [middle - width / 2, middle + width / 2, start + length];
      const outline: Point[] = [
        [left, start],
        [left, end],
        [right, end],
        [right, start],
        [left, start],
      ];
      include(panel, isThere ? [turned([at - pitch / 2, start]), turned([at + pitch / 2, start])] : [], [
        true,
        true,
      ]);
      include(panel, isThere ? [turned([middle, end])] : [], [!isLying, isLying]);
      const colour = Array.isArray(marker.color) ? (marker.color[i] ?? "grey") : marker.color!;
      const text = Array.isArray(trace.text) ? trace.text[i] : trace.text;
      return { outline: isThere ? outline.map(turned) : [], tip: turned([middle, end]), colour, text };
    });
    const drawErrors = errorBars(
      sheet,
      trace,
      panel,
      bars.map(({ tip }) => tip),
      "black",
    );
    if (marker.pattern?.shape)
      sheet.notes.push("Its bars have no pattern, and their shades may be hard to tell apart in greyscale.");
    const pen = (colour: string): string[] => [
      ...sheet.paint("fill", colour, opacity * (marker.opacity ?? 1)),
      ...sheet.stroke({ width: 0.6, ...marker.line }),
    ];

    function commands(): string[] {
      const shown = bars.filter(({ outline }) => outline.length > 0);
      const plots = [...new Set(shown.map(({ colour }) => colour))].flatMap((colour) => {
        const corners = shown.flatMap((bar) => (bar.colour === colour ? [...bar.outline, GAP] : []));
        return sheet.plot(pen(colour), toEdge(panel, corners), `${name}, the corners of its bars`);
      });
      const named = trace.textposition === "none" ? [] : shown.filter(({ text }) => (text ?? "") !== "");
      const labels = named.flatMap((bar) => barLabel(bar, trace.textposition, isLying, panel, sheet));
      if (labels.length < named.length)
        sheet.notes.push(
          `${named.length - labels.length} labels of "${labelAsTyped(String(name))}" do not fit into their bars, and are left out.`,
        );
      return [...plots, ...drawErrors(), ...labels];
    }
    return { trace, panel, key: ["area legend", ...pen(bars[0]?.colour ?? "grey")], commands };
  });
}

function barLabel(
  { outline, tip, colour, text }: { outline: Point[]; tip: Point; colour: string; text: unknown },
  position: unknown,
  isLying: boolean,
  panel: Panel,
  sheet: Sheet,
): string[] {
  const [from, , to] = toEdge(panel, outline).map(([x, y]) => [panel.x.shareOf(x), panel.y.shareOf(y)]);
  const sizePt = [panel.widthPt, panel.heightPt].map((lengthPt, i) => lengthPt * Math.abs(to[i] - from[i]));
  const lengthPt = 0.9 * FONT_PT * widthEm(String(text));
  const [fits, fitsTurned] = [0, 1].map((i) => sizePt[i] >= lengthPt && sizePt[1 - i] >= 0.8 * FONT_PT);
  if (position === "outside" || (!fits && !fitsTurned)) {
    const anchor = isLying ? (to[0] < from[0] ? "east" : "west") : to[1] < from[1] ? "north" : "south";
    return position === "inside"
      ? []
      : [sheet.text(text, toEdge(panel, [tip])[0], [`anchor=${anchor}`, "inner sep=1pt"])];
  }
  const middle: Point = [panel.x.at((from[0] + to[0]) / 2), panel.y.at((from[1] + to[1]) / 2)];
  return [
    sheet.text(text, middle, [
      `text=${lightness(colour) < 55 ? "white" : "black"}`,
      `rotate=${fits ? 0 : 90}`,
    ]),
  ];
}
