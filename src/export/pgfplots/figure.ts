// A Plotly figure as a PGFPlots picture: its panels, their positions, and its legend.
import { textDigest } from "../../files/read";
import { logFloors } from "../../display/log-axes";
import { wrapped } from "../../display/paper/labels";
import { panelsHeight, PX_PER_PT } from "../../display/paper/page-size";
import { forPrint } from "../../display/paper/style";
import {
  axisIdOf,
  axisIds,
  axisKey,
  isCurve,
  legendEntries,
  type Plot,
  type PlotTrace,
} from "../../display/plot";
import { TexWriter } from "../tex-text";
import { axisOptions, depthPt, FONT_PT, LINE_PT, textWidthPt } from "./axes";
import { barLayers } from "./bars";
import { curveLayer } from "./curves";
import { checkExpressible, refuse } from "./expressible";
import { heatMapLayers } from "./heat-map";
import { includeOverlays, buildOverlays } from "./overlays";
import { Scale } from "./scale";
import { Sheet, type Layer, type Panel } from "./sheet";

const BAR_PT = 6;
const LEGEND_KEY_PT = 26;
const STYLE = `compat=1.16, every axis/.append style={
  scale only axis, anchor=south west, clip mode=individual, unbounded coords=jump, filter discard warning=false,
  scaled ticks=false, tick align=outside, major tick length=2pt, minor tick length=1pt,
  tick style={black}, grid style={black!13}, label style={inner sep=1.5pt},
  ticklabel style={inner sep=2pt}, legend cell align=left}`;

const length = (value: number): string => `${value.toFixed(2)}pt`;

/** The panels and their layers, with every scale settled. */
function buildLayers(plot: Plot, sheet: Sheet): { panels: Panel[]; layers: Layer[]; colourBars: Layer[] } {
  const { data, layout } = plot;
  const scales = new Map<string, Scale>();
  for (const letter of ["x", "y"] as const) {
    for (const id of axisIds(plot, letter)) {
      const axis = { ...layout[axisKey(id)] };
      if (axis.overlaying) axis.domain = layout[axisKey(axis.overlaying)]?.domain;
      const values = data.flatMap((trace) => (axisIdOf(trace, letter) === id ? (trace[letter] ?? []) : []));
      scales.set(id, new Scale(id, axis, values));
    }
  }
  const keyOf = (trace: PlotTrace): string => `${axisIdOf(trace, "x")} ${axisIdOf(trace, "y")}`;
  const colourBars: Layer[] = [];
  const panels: Panel[] = [];
  const layers = [...new Set(data.map(keyOf))].flatMap((key) => {
    const [x, y] = key.split(" ").map((id) => scales.get(id)!);
    const panel = { x, y, widthPt: 0, heightPt: 0 };
    panels.push(panel);
    const own = data.filter((trace) => keyOf(trace) === key);
    const maps = own
      .filter(({ type }) => type === "heatmap")
      .map((trace) => heatMapLayers(sheet, trace, panel));
    colourBars.push(...maps.flatMap(({ bar }) => bar ?? []));
    return [
      ...maps.map(({ map }) => map),
      ...barLayers(
        sheet,
        own.filter(({ type }) => type === "bar"),
        panel,
        layout,
      ),
      ...own.filter(isCurve).map((trace, i, all) => curveLayer(sheet, trace, panel, all[i - 1])),
    ];
  });
  if (colourBars.length > 1) refuse("several colour bars");
  includeOverlays(layout, panels);
  for (const [id, floor] of logFloors(plot)) scales.get(id)!.include([floor], true);
  for (const scale of [...scales.values(), ...colourBars.flatMap(({ panel }) => [panel.x, panel.y])])
    scale.settle();
  return { panels, layers, colourBars };
}

const domainOf = ({ axis }: Scale): number[] => axis.domain ?? [0, 1];
const shareOf = (scale: Scale): number => domainOf(scale)[1] - domainOf(scale)[0];

/** The size of all panels together, and the room to their left and right. Ticks and size depend on each other. */
function arrange(
  plot: Plot,
  panels: Panel[],
  colourBar: Panel | undefined,
  totalPt: number,
): Record<"widthPt" | "heightPt" | "leftPt" | "rightPt", number> {
  let [widthPt, heightPt, leftPt, rightPt] = [0.85 * totalPt, 0, 0, 0];
  for (let round = 0; round < 2; round++) {
    heightPt = panelsHeight(plot, widthPt * PX_PER_PT) / PX_PER_PT;
    const reach = (isRight: boolean): number[] =>
      panels.flatMap(({ x, y }) => {
        const insetPt = widthPt * (isRight ? 1 - domainOf(x)[1] : domainOf(x)[0]);
        const overhangs = x.ticks(widthPt * shareOf(x)).map(({ value, label }) => {
          const share = isRight ? 1 - x.shareOf(value) : x.shareOf(value);
          return textWidthPt(label) / 2 + 2 - share * widthPt * shareOf(x);
        });
        const ownPt = (y.axis.side === "right") === isRight ? depthPt(y, heightPt * shareOf(y)) : 0;
        return [ownPt, ...overhangs].map((reachPt) => reachPt - insetPt);
      });
    [leftPt, rightPt] = [false, true].map((isRight) => Math.max(1, ...reach(isRight)));
    widthPt = totalPt - leftPt - rightPt - (colourBar ? 2 * BAR_PT + depthPt(colourBar.y, heightPt) : 0);
  }
  if (widthPt < 30) refuse("labels that leave no room for the plot at this width");
  const [{ x, y }] = panels;
  if (panels.some((panel) => panel.x.axis.scaleanchor || panel.y.axis.scaleanchor)) {
    if (panels.length > 1 || x.isLog || y.isLog)
      refuse("several panels, or logarithmic ones, with equal scales");
    const ratio = Math.abs((y.range[1] - y.range[0]) / (x.range[1] - x.range[0])) * (shareOf(x) / shareOf(y));
    widthPt = Math.min(widthPt, heightPt / ratio);
    heightPt = ratio * widthPt;
  }
  for (const panel of panels)
    Object.assign(panel, { widthPt: widthPt * shareOf(panel.x), heightPt: heightPt * shareOf(panel.y) });
  if (colourBar) Object.assign(colourBar, { widthPt: BAR_PT, heightPt });
  return { widthPt, heightPt, leftPt, rightPt };
}

/** As many columns as fit, and no more than its rows need. */
function legendColumns(names: string[], totalPt: number): number {
  const widthPt = (columns: number): number =>
    Array.from({ length: columns }, (_, c) =>
      Math.max(...names.filter((_, i) => i % columns === c).map(textWidthPt)),
    ).reduce((sum, namePt) => sum + namePt + LEGEND_KEY_PT, 0);
  let columns = names.length;
  while (columns > 1 && widthPt(columns) > totalPt) columns--;
  return columns;
}

/** TeX's file names may hold few signs. */
function dataFileName(name: string): string {
  return /^[\w-]+$/.test(name)
    ? `${name}.dat`
    : `${name.replace(/[^\w-]+/g, "-")}-${textDigest(name).slice(0, 6)}.dat`;
}

/**
 * A picture to `\input`, and its data.
 * @throws InputError that names what PGFPlots cannot express.
 */
export function pgfplots(
  given: Plot,
  { name, caption, widthPt: totalPt }: { name: string; caption: string; widthPt: number },
): { files: Map<string, Buffer>; notes: string[] } {
  const { plot, notes } = forPrint(given);
  checkExpressible(plot);
  const sheet = new Sheet(dataFileName(name));
  const { writer } = sheet;
  const { panels, layers, colourBars } = buildLayers(plot, sheet);
  const { widthPt, heightPt, leftPt, rightPt } = arrange(plot, panels, colourBars[0]?.panel, totalPt);

  const environment = (
    panel: Panel,
    [atX, atY]: number[],
    options: string[],
    commands: string[],
  ): string[] => {
    const labelled = (scale: Scale, other: "x" | "y"): boolean => {
      const sharers = panels.filter((each) => each.x === scale || each.y === scale);
      return (sharers.find((each) => each[other].id === scale.axis.anchor) ?? sharers[0] ?? panel) === panel;
    };
    const all = [
      `at={(${length(atX)},${length(atY)})}, width=${length(panel.widthPt)}, height=${length(panel.heightPt)}`,
      ...axisOptions(panel.x, panel.widthPt, labelled(panel.x, "y"), writer),
      ...axisOptions(panel.y, panel.heightPt, labelled(panel.y, "x"), writer),
      ...(panel.y.axis.overlaying ? ["xmajorgrids=false"] : []),
      ...options,
    ];
    return [`\\begin{axis}[\n  ${all.join(",\n  ")}]`, ...commands, "\\end{axis}"];
  };
  const body = panels.flatMap((panel) => {
    const own = layers.filter((layer) => layer.panel === panel);
    const { below, above } = buildOverlays(sheet, plot.layout, panel, panels);
    const options = own.some(({ trace }) => trace.type === "heatmap") ? ["axis on top, grid=none"] : [];
    const at = [widthPt * domainOf(panel.x)[0], heightPt * domainOf(panel.y)[0]];
    return environment(panel, at, options, [...below, ...own.flatMap((layer) => layer.commands()), ...above]);
  });
  for (const { panel, commands } of colourBars)
    body.push(...environment(panel, [widthPt + rightPt + BAR_PT / 2, 0], ["axis on top"], commands()));

  // The legend and the titles stand above all that is drawn so far, in the middle of the figure.
  const drawnPt =
    widthPt + rightPt + (colourBars[0] ? 2 * BAR_PT + depthPt(colourBars[0].panel.y, heightPt) : 0);
  const middlePt = (drawnPt - leftPt) / 2;
  const middle = `${length(middlePt)},0 |- current bounding box.north`;
  // The picture has just the width that was asked for, whatever the paper's font makes of its labels.
  const spanPt = { left: totalPt / 2 - middlePt, right: totalPt / 2 + middlePt - 0.02 };
  const heading = (text: unknown): string[] =>
    text
      ? [
          `\\node[anchor=south, inner sep=1pt] at (${middle}) {${writer.label(wrapped(String(text), totalPt - 4, textWidthPt))}};`,
        ]
      : [];
  const entries = legendEntries(plot).map(({ trace, name: text }) => ({
    key: layers.find((layer) => layer.trace === trace)!.key,
    text: wrapped(text, totalPt - LEGEND_KEY_PT, textWidthPt),
  }));
  if (entries.length > 0) {
    const columns = legendColumns(
      entries.map(({ text }) => text),
      totalPt,
    );
    body.push(
      `\\coordinate (legend) at (${middle});`,
      "\\begin{axis}[at={(legend)}, width=1pt, height=1pt, hide axis, xmin=0, xmax=1, ymin=0, ymax=1,",
      `  legend columns=${columns}, legend style={at={(0,0)}, anchor=south, draw=none, fill=none, inner sep=1pt,`,
      "  nodes={inner sep=1.5pt}, /tikz/every even column/.append style={column sep=4pt}}]",
      ...entries.map(
        ({ key, text }) =>
          `\\addlegendimage{${key.join(", ")}}\n\\addlegendentry{{\\,${writer.label(text, "l")}}}`,
      ),
      "\\end{axis}",
      ...heading(plot.layout.legend?.title?.text),
    );
  }
  body.push(...heading(plot.layout.title?.subtitle?.text), ...heading(plot.layout.title?.text));

  const tex = [
    `% Needs \\usepackage{${["pgfplots", ...[...writer.packages].sort()]}}. Keep its data file beside it.`,
    ...(caption ? [`% \\caption{${new TexWriter().text(caption)}}`] : []),
    `\\begin{tikzpicture}[font=\\fontsize{${FONT_PT}}{${LINE_PT}}\\selectfont, trim left=${length(-spanPt.left)}, trim right=${length(spanPt.right)}]`,
    "\\providecommand{\\CurrentFilePath}{.}",
    `\\pgfplotsset{table/search path/.expanded={\\CurrentFilePath,.}, ${STYLE}}`,
    ...sheet.definitions,
    ...body,
    "\\end{tikzpicture}%\n",
  ].join("\n");
  const files = new Map([[`${name}.tex`, Buffer.from(tex)]]);
  const { data } = sheet;
  if (data) files.set(sheet.dataFile, Buffer.from(data));
  return { files, notes: [...notes, ...new Set(sheet.notes), ...writer.notes] };
}
