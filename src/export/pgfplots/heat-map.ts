// Heat maps, as rectangles. PGFPlots' own would paint a missing cell in the colour of the least value.
import { colord } from "colord";
import { colourAt } from "../../display/paper/colours";
import { dataExtent, type ColourScale, type Datum, type PlotTrace } from "../../display/plot";
import { refuse } from "./expressible";
import { Scale } from "./scale";
import { clipped, coordinate, type Layer, type Panel, type Sheet } from "./sheet";

const BAR_STRIPS = 100;

interface Cells {
  /** The edges of the columns and of the rows. */
  readonly xs: number[];
  readonly ys: number[];
  readonly z: (number | null | undefined)[][];
}

/** The edges of `count` cells, whose middles or edges are given. */
function cellEdges(given: number[], count: number, { isLog }: Scale): number[] {
  if (given.length < count || !given.every(Number.isFinite))
    refuse("a heat map without a place for each cell");
  if (isLog && given.some((value) => value <= 0)) refuse("a heat map at 0 or less on a logarithmic axis");
  if (given.length > count) return given.slice(0, count + 1);
  const along = isLog ? given.map(Math.log10) : given;
  const [first, last] = [along[0], along[count - 1]];
  const wider = [2 * first - (along[1] ?? first + 1), ...along, 2 * last - (along[count - 2] ?? last - 1)];
  return wider.slice(1).map((value, i) => (isLog ? 10 ** ((value + wider[i]) / 2) : (value + wider[i]) / 2));
}

function heatMapCells({ x, y, z = [] }: PlotTrace, panel: Panel): Cells {
  const read = (data: Datum[] | undefined, scale: Scale, count: number): number[] =>
    data?.map((datum) => scale.valueOf(datum)) ?? Array.from({ length: count }, (_, i) => i);
  if (z.length === 0) refuse("an empty heat map");
  if (Array.isArray(z[0])) {
    const rows = z as (number | null)[][];
    const width = dataExtent(rows.map(({ length }) => length))[1];
    const [xs, ys] = [
      cellEdges(read(x, panel.x, width), width, panel.x),
      cellEdges(read(y, panel.y, z.length), z.length, panel.y),
    ];
    return { xs, ys, z: rows };
  }
  const [columnOf, rowOf] = [read(x, panel.x, z.length), read(y, panel.y, z.length)];
  const [columns, rows] = [columnOf, rowOf].map((values) => [...new Set(values)].sort((a, b) => a - b));
  const grid: Cells["z"] = rows.map(() => []);
  z.forEach(
    (value, i) => ((grid[rows.indexOf(rowOf[i])] ?? [])[columns.indexOf(columnOf[i])] = value as number),
  );
  return {
    xs: cellEdges(columns, columns.length, panel.x),
    ys: cellEdges(rows, rows.length, panel.y),
    z: grid,
  };
}

/** Neighbours in a row that have one colour make one rectangle. */
function painted(sheet: Sheet, { xs, ys, z }: Cells, stops: ColourScale, [least, most]: number[]): string[] {
  return z.flatMap((row, r) => {
    const colours = Array.from(row, (value) =>
      typeof value === "number" ? colourAt(stops, (value - least) / (most - least)) : "",
    );
    return colours.flatMap((colour, c) => {
      if (!colour || colour === colours[c - 1]) return [];
      let end = c;
      while (colours[end] === colour) end++;
      sheet.spend(3);
      const { r: red, g, b } = colord(colour).toRgb();
      const corners = `${coordinate([xs[c], ys[r]])} rectangle ${coordinate([xs[end], ys[r + 1]])}`;
      return `\\filldraw[line width=0.1pt, color={rgb,255:red,${red};green,${g};blue,${b}}] ${corners};`;
    });
  });
}

/** The map, and its colour bar as a layer in a panel of its own. */
export function heatMapLayers(sheet: Sheet, trace: PlotTrace, panel: Panel): { map: Layer; bar?: Layer } {
  const cells = heatMapCells(trace, panel);
  const stops = trace.colorscale as ColourScale;
  panel.x.include(cells.xs, true);
  panel.y.include(cells.ys, true);
  const found = dataExtent(cells.z.flat().filter((value) => typeof value === "number"));
  // Plotly heeds the two ends only together.
  let range = trace.zmin! < trace.zmax! ? [trace.zmin!, trace.zmax!] : found;
  if (range[0] === range[1]) range = [range[0] - 0.5, range[1] + 0.5];
  const map = {
    trace,
    panel,
    key: ["empty legend"],
    commands: () => clipped(painted(sheet, cells, stops, range)),
  };
  if (trace.showscale === false || range[0] > range[1]) return { map };

  const x = new Scale("x", { range: [0, 1], tickvals: [], showgrid: false }, []);
  const y = new Scale("y", { ...trace.colorbar, type: "linear", range, side: "right", showgrid: false }, []);
  const at = (strips: number): number => range[0] + (strips * (range[1] - range[0])) / BAR_STRIPS;
  const strips = {
    xs: [0, 1],
    ys: Array.from({ length: BAR_STRIPS + 1 }, (_, i) => at(i)),
    z: Array.from({ length: BAR_STRIPS }, (_, i) => [at(i + 0.5)]),
  };
  const bar = {
    ...map,
    panel: { x, y, widthPt: 0, heightPt: 0 },
    commands: () => painted(sheet, strips, stops, range),
  };
  return { map, bar };
}
