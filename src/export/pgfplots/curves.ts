// Lines, markers, bands and error bars.
import { AREA_OVERSHOOT } from "../../display/log-axes";
import type { PlotTrace } from "../../display/plot";
import { beside, GAP, isInside, pt, type Layer, type Panel, type Point, type Sheet } from "./sheet";

const STEPS: Record<string, string> = {
  hv: "const plot mark left",
  vh: "const plot mark right",
  hvh: "const plot mark mid",
};

const isWhole = (point: Point): boolean => point.every(Number.isFinite);

/** A trace without x or y counts from 0 there. */
export function curvePoints({ x, y }: PlotTrace, panel: Panel): Point[] {
  const length = x || y ? Math.min(x?.length ?? Infinity, y?.length ?? Infinity) : 0;
  return Array.from({ length }, (_, i) => [x ? panel.x.valueOf(x[i]) : i, y ? panel.y.valueOf(y[i]) : i]);
}

export function include(
  { x, y }: Panel,
  points: Point[],
  isTight: [boolean, boolean] = [false, false],
): void {
  [x, y].forEach((scale, i) =>
    scale.include(
      points.filter(isWhole).map((point) => point[i]),
      isTight[i],
    ),
  );
}

/** A logarithmic axis has no place for 0. What reaches it ends at the edge, or `overshoot` times lower. */
export function toEdge({ x, y }: Panel, points: Point[], overshoot: number = 1): Point[] {
  const kept = (value: number, { isLog, range }: typeof x): number =>
    isLog && value <= 0 ? Math.min(...range) / overshoot : value;
  return points.map((point) => [kept(point[0], x), kept(point[1], y)]);
}

/** Adds a trace's error bars around `points` to the scales, and returns what draws them. */
export function errorBars(
  sheet: Sheet,
  trace: PlotTrace,
  panel: Panel,
  points: Point[],
  color: string,
): () => string[] {
  const draws = [trace.error_x, trace.error_y].flatMap((errors, axis) => {
    if (!errors?.array || errors.visible === false) return [];
    const { array, arrayminus } = errors;
    const below = (errors.symmetric ?? !arrayminus) ? array : (arrayminus ?? []);
    const ends = points.flatMap((point, i) => {
      if (!isWhole(point) || (array[i] ?? below[i] ?? null) === null) return [];
      const moved = (by: number): Point =>
        axis === 0 ? [point[0] + by, point[1]] : [point[0], point[1] + by];
      return [moved(-(below[i] ?? 0)), moved(array[i] ?? 0), GAP];
    });
    include(panel, ends);
    const options = [
      ...sheet.stroke({ color: errors.color ?? color, width: 1 }),
      `mark=${axis === 0 ? "|" : "-"}`,
      "mark size=1.5pt",
    ];
    return () => sheet.plot(options, toEdge(panel, ends), `${trace.name ?? ""}, error bars`);
  });
  return () => draws.flatMap((draw) => draw());
}

/** The corners of a line that goes in steps. */
function corners(points: Point[], shape: string | undefined): Point[] {
  return points.flatMap(([x, y], i): Point[] => {
    const [fromX, fromY] = points[Math.max(0, i - 1)];
    const turn = shape === "hv" ? x : shape === "vh" ? fromX : (x + fromX) / 2;
    return shape && shape !== "linear"
      ? [
          [turn, fromY],
          [turn, y],
          [x, y],
        ]
      : [[x, y]];
  });
}

/** `before` is the scatter trace before it in its panel, which "tonexty" fills to. */
export function curveLayer(sheet: Sheet, trace: PlotTrace, panel: Panel, before?: PlotTrace): Layer {
  const { mode = "", line = {}, fill = "none", opacity, name = "" } = trace;
  const points = curvePoints(trace, panel);
  include(panel, points);
  const edgeOf = (some: PlotTrace): Point[] =>
    corners(curvePoints(some, panel).filter(isWhole), some.line?.shape);
  let area = fill === "none" ? [] : fill === "toself" && !trace.connectgaps ? points : edgeOf(trace);
  if (fill === "tonexty" && before) area = [...area, ...edgeOf(before).reverse()];
  else if (fill !== "toself" && area.length > 0) {
    area = [...area, [area.at(-1)![0], 0], [area[0][0], 0]];
    panel.y.include([0], true);
  }
  const shade = area.length > 0 ? [...sheet.paint("fill", trace.fillcolor!, opacity), "draw=none"] : [];
  const hasLine = mode.includes("lines") && line.width! > 0;
  const pen = [
    ...(hasLine ? sheet.stroke(line, opacity) : []),
    ...(mode.includes("markers") ? [...sheet.mark(trace), ...(hasLine ? [] : ["only marks"])] : []),
  ];
  const drawErrors = errorBars(sheet, trace, panel, points, line.color!);

  function commands(): string[] {
    const placed = points.map((point) =>
      isWhole([panel.x.shareOf(point[0]), panel.y.shareOf(point[1])]) ? point : GAP,
    );
    const steps = hasLine && line.shape && line.shape !== "linear" ? [STEPS[line.shape]] : [];
    const labels = placed.flatMap((point, i) => {
      const [text, position] = [trace.text, trace.textposition].map((each) =>
        Array.isArray(each) ? each[i] : each,
      );
      if (!mode.includes("text") || (text ?? "") === "" || !isInside(panel, point)) return [];
      return sheet.text(text, point, [
        beside(String(position)),
        `inner sep=${pt(trace.marker!.size! / 2 + 2)}`,
      ]);
    });
    const joined = (some: Point[]): Point[] => (trace.connectgaps ? some.filter(isWhole) : some);
    // Steps, and the line along an area, run on to the edge of a logarithmic axis, where they have no marker.
    const isOffAxis = points.some((point, i) => isWhole(point) && placed[i] === GAP);
    const runsToEdge = hasLine && isOffAxis && (steps.length > 0 || area.length > 0);
    const marks = mode.includes("markers") ? [...sheet.mark(trace), "only marks"] : [];
    const curve = (): string[] => {
      if (!runsToEdge)
        return pen.length > 0 ? sheet.plot([...pen, ...steps], joined(placed), String(name)) : [];
      const path = joined(toEdge(panel, points, AREA_OVERSHOOT));
      return [
        ...sheet.plot([...sheet.stroke(line, opacity), ...steps], path, `${name}, its line`),
        ...(marks.length > 0 ? sheet.plot(marks, placed, String(name)) : []),
      ];
    };
    return [
      ...sheet.plot(shade, toEdge(panel, area, AREA_OVERSHOOT), `${name}, the outline of its band`),
      ...drawErrors(),
      ...curve(),
      ...labels,
    ];
  }
  return {
    trace,
    panel,
    key: pen.length > 0 ? pen : shade.length > 0 ? ["area legend", ...shade] : ["empty legend"],
    commands,
  };
}
