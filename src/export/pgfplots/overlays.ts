// A layout's shapes and annotations.
import { PX_PER_PT } from "../../display/paper/page-size";
import type { Annotation, Datum, PlotLayout, Shape } from "../../display/plot";
import { refuse } from "./expressible";
import type { Scale } from "./scale";
import {
  beside,
  clipped,
  isInside,
  coordinate,
  pt,
  short,
  type Panel,
  type Point,
  type Sheet,
} from "./sheet";

type Anchored = Pick<Shape, "xref" | "yref">;

/** The value on `scale` of a coordinate in the data, in the axis's length, or in that of the whole figure. */
function valueOn(scale: Scale, datum: Datum | undefined, reference: string = ""): number {
  const [start, end] = reference === "paper" ? (scale.axis.domain ?? [0, 1]) : [0, 1];
  const value = /paper|domain/.test(reference)
    ? scale.at((Number(datum ?? 0.5) - start) / (end - start))
    : scale.valueOf(datum);
  return Math.abs(scale.shareOf(value)) < 25
    ? value
    : refuse("a shape or an annotation with no place near its axes");
}

function findPanel({ xref = "x", yref = "y" }: Anchored, panels: Panel[]): Panel {
  const has = ({ id }: Scale, reference: string): boolean =>
    reference === "paper" || reference.split(" ")[0] === id;
  return (
    panels.find(({ x, y }) => has(x, xref) && has(y, yref)) ??
    refuse("a shape or an annotation on axes with no trace")
  );
}

const isData = (reference: string = ""): boolean => !/paper|domain/.test(reference);

/** Makes the axes hold the shapes and annotations, as Plotly does. */
export function includeOverlays({ shapes = [], annotations = [] }: PlotLayout, panels: Panel[]): void {
  for (const shape of shapes) {
    const { x, y } = findPanel(shape, panels);
    if (isData(shape.xref)) x.include([x.valueOf(shape.x0), x.valueOf(shape.x1)], shape.type !== "line");
    if (isData(shape.yref)) y.include([y.valueOf(shape.y0), y.valueOf(shape.y1)], shape.type !== "line");
  }
  for (const note of annotations) {
    const { x, y } = findPanel(note, panels);
    if (isData(note.xref)) x.include([x.valueOf(inData(x, note.x, note.xref))]);
    if (isData(note.yref)) y.include([y.valueOf(inData(y, note.y, note.yref))]);
  }
}

/** On a logarithmic axis, Plotly takes an annotation's coordinate as the power of ten. */
function inData(scale: Scale, datum: Datum | undefined, reference?: string): Datum | undefined {
  return scale.isLog && isData(reference) ? 10 ** Number(datum) : datum;
}

function shapeCommand(sheet: Sheet, shape: Shape, { x, y, widthPt, heightPt }: Panel): string {
  const from: Point = [valueOn(x, shape.x0, shape.xref), valueOn(y, shape.y0, shape.yref)];
  const to: Point = [valueOn(x, shape.x1, shape.xref), valueOn(y, shape.y1, shape.yref)];
  const isFilled = shape.fillcolor && shape.type !== "line";
  const options = [
    ...sheet.stroke({ color: "#444", ...shape.line }, shape.opacity),
    ...(isFilled ? sheet.paint("fill", shape.fillcolor!, shape.opacity) : []),
  ];
  let path = `${coordinate(from)} ${shape.type === "line" ? "--" : "rectangle"} ${coordinate(to)}`;
  if (shape.type === "circle") {
    const [xs, ys] = [x, y].map((scale, i) => [scale.shareOf(from[i]), scale.shareOf(to[i])]);
    const radius = ([a, b]: number[], lengthPt: number): string =>
      `${((Math.abs(b - a) * lengthPt) / 2).toFixed(2)}pt`;
    const middle: Point = [x.at((xs[0] + xs[1]) / 2), y.at((ys[0] + ys[1]) / 2)];
    path = `${coordinate(middle)} ellipse[x radius=${radius(xs, widthPt)}, y radius=${radius(ys, heightPt)}]`;
  }
  return `\\path[${options.join(", ")}] ${path};`;
}

function annotationCommands(sheet: Sheet, note: Annotation, panel: Panel): string[] {
  const { x, y } = panel;
  const { xref = "x", yref = "y", showarrow = true, text = "", xshift = 0, yshift = 0, textangle = 0 } = note;
  const on = (scale: Scale, datum: Datum | undefined, reference: string): number =>
    valueOn(scale, inData(scale, datum, reference), reference);
  const head: Point = [on(x, note.x, xref), on(y, note.y, yref)];
  if (isData(xref) && isData(yref) && !isInside(panel, head)) return [];
  const moved = (scale: Scale, value: number, px: number, lengthPt: number): number =>
    scale.at(scale.shareOf(value) + px / PX_PER_PT / lengthPt);
  const tail: Point = [
    note.axref === xref
      ? on(x, note.ax, xref)
      : moved(x, head[0], Number(note.ax ?? -10) || 0, panel.widthPt),
    note.ayref === yref
      ? on(y, note.ay, yref)
      : moved(y, head[1], -Number(note.ay ?? -30) || 0, panel.heightPt),
  ];
  const arrow = [
    "-stealth",
    ...sheet.stroke({ color: note.arrowcolor, width: note.arrowwidth ?? 1 }),
    `shorten >=${pt(note.standoff ?? 0)}`,
    `shorten <=${pt(note.startstandoff ?? (text === "" ? 0 : 10))}`,
  ];
  // Without an arrow, text at the side of the figure stays within it.
  const side = (given: string | undefined, datum: unknown, reference: string, names: string[]): string =>
    given && given !== "auto"
      ? given
      : showarrow || isData(reference)
        ? ""
        : names[Math.max(0, Math.min(2, Math.floor(3 * Number(datum))))];
  const corner = `${side(note.yanchor, note.y, yref, ["bottom", "", "top"])} ${side(note.xanchor, note.x, xref, ["left", "", "right"])}`;
  const opposite: Record<string, string> = { top: "bottom", bottom: "top", left: "right", right: "left" };
  const options = [
    beside(corner.replace(/top|bottom|left|right/g, (word) => opposite[word])),
    `inner sep=1pt, xshift=${pt(xshift)}, yshift=${pt(yshift)}, rotate=${short(-textangle)}`,
  ];
  sheet.spend(5);
  return [
    ...(showarrow ? [`\\draw[${arrow.join(", ")}] ${coordinate(tail)} -- ${coordinate(head)};`] : []),
    ...(text === "" ? [] : [sheet.text(text, showarrow ? tail : head, options)]),
  ];
}

/** The commands that go before and after the traces of `panel`. */
export function buildOverlays(
  sheet: Sheet,
  { shapes = [], annotations = [] }: PlotLayout,
  panel: Panel,
  panels: Panel[],
): { below: string[]; above: string[] } {
  const isHere = (each: Anchored): boolean => findPanel(each, panels) === panel;
  const drawn = (isBelow: boolean): string[] =>
    shapes
      .filter((shape) => isHere(shape) && (shape.layer === "below") === isBelow)
      .flatMap((shape) => {
        const command = shapeCommand(sheet, shape, panel);
        return shape.xref === "paper" || shape.yref === "paper" ? command : clipped([command]);
      });
  return {
    below: drawn(true),
    above: [
      ...drawn(false),
      ...annotations.filter(isHere).flatMap((note) => annotationCommands(sheet, note, panel)),
    ],
  };
}
