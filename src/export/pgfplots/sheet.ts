import { colord } from "colord";
import { PX_PER_PT } from "../../display/paper/page-size";
import { DASHES } from "../../display/paper/style";
import type { Line, PlotTrace } from "../../display/plot";
import { quote } from "../../model/errors";
import { TexWriter } from "../tex-text";
import { refuse } from "./expressible";
import type { Scale } from "./scale";

export type Point = readonly [x: number, y: number];
export const GAP: Point = [NaN, NaN];

/** A pair of axes. Its size is set once all of its data are known. */
export interface Panel {
  readonly x: Scale;
  readonly y: Scale;
  widthPt: number;
  heightPt: number;
}

/** A trace whose data are in the scales. */
export interface Layer {
  readonly trace: PlotTrace;
  readonly panel: Panel;
  /** The options of its picture in the legend. */
  readonly key: string[];
  commands(): string[];
}

/** What pdflatex holds in its usual memory, with room to spare. */
const MAX_POINTS = 9000;

/** Where PGF lacks one of Plotly's markers, another stands in. A name that ends in * can be filled. */
const MARKS = new Map(
  Object.entries({
    circle: "*",
    square: "square*",
    diamond: "diamond*",
    pentagon: "pentagon*",
    hexagon: "oplus*",
    "triangle-up": "triangle*",
    "triangle-left": "triangle* 90",
    "triangle-down": "triangle* 180",
    "triangle-right": "triangle* 270",
    hourglass: "otimes*",
    bowtie: "diamond* 90",
    octagon: "pentagon* 180",
    x: "x",
    "x-thin": "x",
    cross: "Mercedes star",
    "cross-thin": "+",
    star: "star",
    asterisk: "asterisk",
    "line-ew": "-",
    "line-ns": "|",
  }),
);

export const short = (value: number): string => String(Number(value.toPrecision(7)));
export const pt = (px: number): string => `${Number((px / PX_PER_PT).toFixed(2))}pt`;
export const coordinate = ([x, y]: Point): string => `(axis cs:${short(x)},${short(y)})`;

/** What the parts of one figure share: its colours, its data file and its notes. */
export class Sheet {
  readonly writer = new TexWriter();
  readonly notes: string[] = [];
  private readonly colours: string[] = [];
  private readonly columns: { about: string; points: Point[] }[] = [];
  private cost = 0;

  constructor(readonly dataFile: string) {}

  /** Counts points against TeX's memory. */
  spend(points: number): void {
    if ((this.cost += points) > MAX_POINTS) refuse(`more than ${MAX_POINTS} points in TeX's memory`);
  }

  /** The options that set the colour of `what`. */
  paint(what: "draw" | "fill", css: string, opacity: number = 1): string[] {
    const colour = colord(css);
    if (!colour.isValid()) refuse(`the colour ${quote(css)}`);
    const hex = colour.alpha(1).toHex().slice(1).toUpperCase();
    if (!this.colours.includes(hex)) this.colours.push(hex);
    const alpha = Number((colour.alpha() * opacity).toFixed(3));
    return [
      `${what}=wsp${this.colours.indexOf(hex) + 1}`,
      ...(alpha < 1 ? [`${what} opacity=${alpha}`] : []),
    ];
  }

  stroke({ color = "black", width = 2, dash = "solid" }: Line, opacity?: number): string[] {
    if (width === 0) return ["draw=none"];
    const lengths = Object.hasOwn(DASHES, dash) ? DASHES[dash] : dash.split(/[\s,]+/).map(parseFloat);
    if (lengths.length % 2 || !lengths.every((length) => length >= 0)) refuse(`the dash ${quote(dash)}`);
    const pattern = lengths.map((length, i) => `${i % 2 ? "off" : "on"} ${pt(length)}`).join(" ");
    return [
      ...this.paint("draw", color, opacity),
      `line width=${pt(width)}`,
      ...(pattern ? [`dash pattern=${pattern}`] : []),
    ];
  }

  mark({ marker = {}, opacity: whole = 1 }: PlotTrace): string[] {
    const { symbol = "circle", size = 6, line = {}, opacity = 1 } = marker;
    const color = marker.color as string;
    const known = MARKS.get(symbol.replace(/-open$/, "")) ?? refuse(`the marker ${quote(symbol)}`);
    const [, shape, degrees] = /^(.+?)(?: (\d+))?$/.exec(known)!;
    const isHollow = symbol.endsWith("-open") || !shape.endsWith("*");
    const outline = isHollow
      ? { color, width: line.width || 1.6 }
      : line.width
        ? line
        : { color, width: 0.2 };
    const options = [
      "solid",
      ...this.stroke(outline, whole * opacity),
      ...(isHollow ? [] : this.paint("fill", color, whole * opacity)),
      ...(degrees ? [`rotate=${degrees}`] : []),
    ];
    const name = isHollow ? shape.replace(/\*$/, "") || "o" : shape;
    const radiusPx = (/^[*s]/.test(shape) && shape !== "star" ? 0.5 : 0.65) * size;
    return [`mark=${name}`, `mark size=${pt(radiusPx)}`, `mark options={${options.join(", ")}}`];
  }

  /** The command that plots the points, which go into the data file as the columns of `about`. */
  plot(options: string[], points: Point[], about: string): string[] {
    if (!points.some((point) => point.every(Number.isFinite))) return [];
    this.spend(points.length * (options.some((option) => option.startsWith("mark=")) ? 2 : 1));
    const n = this.columns.push({ about, points });
    return [
      `\\addplot[${[...options, "forget plot"].join(", ")}]\n  table[x=x${n}, y=y${n}] {${this.dataFile}};`,
    ];
  }

  get definitions(): string[] {
    return this.colours.map((hex, i) => `\\definecolor{wsp${i + 1}}{HTML}{${hex}}`);
  }

  /** The data file, with all digits; undefined if nothing reads it. */
  get data(): string | undefined {
    const { columns } = this;
    if (columns.length === 0) return undefined;
    const rows = Array.from({ length: Math.max(...columns.map(({ points }) => points.length)) }, (_, r) =>
      columns.flatMap(({ points }) =>
        (points[r] ?? GAP).map((value) => (Number.isFinite(value) ? value : "nan")),
      ),
    );
    const abouts = columns.map(({ about }, i) => `# x${i + 1} y${i + 1}: ${new TexWriter().label(about)}`);
    const head = columns.flatMap((_, i) => [`x${i + 1}`, `y${i + 1}`]);
    return `${[...abouts, ...[head, ...rows].map((row) => row.join(" "))].join("\n")}\n`;
  }

  text(label: unknown, point: Point, options: string[]): string {
    this.spend(5);
    return `\\node[${options.join(", ")}] at ${coordinate(point)} {${this.writer.label(String(label))}};`;
  }
}

/** The options that put a node's box at "top center" and the like of its point. */
export function beside(position: string): string {
  const sides = Object.entries({ top: "south", bottom: "north", left: "east", right: "west" });
  return `anchor=${sides.flatMap(([word, anchor]) => (position.includes(word) ? anchor : [])).join(" ") || "center"}`;
}

export function isInside({ x, y }: Panel, point: Point): boolean {
  return [x, y].every((scale, i) => Math.abs(scale.shareOf(point[i]) - 0.5) <= 0.5 + 1e-9);
}

/** The commands, cut off at the panel's edge. */
export function clipped(commands: string[]): string[] {
  const clip = "\\clip (rel axis cs:0,0) rectangle (rel axis cs:1,1);";
  return commands.length > 0 ? ["\\begin{scope}", clip, ...commands, "\\end{scope}"] : [];
}
