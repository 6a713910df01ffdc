import type { Drop } from "../channel/drop";
import { modeNameOf } from "../engine/matched";
import type { Allocation } from "../engine/results";
import { linkId, type Point } from "../model/links";
import type { Params } from "../model/parameters";
import type { GainPath, PairNode } from "../model/parts";
import { isTransmitter, roleOfNode } from "../model/paths";
import { PAPER } from "../problem/built-ins";
import { problemParts } from "../problem/problem";
import type { Trace } from "./curves";
import { escapeLabel } from "./format";
import { COLOURS } from "./theme";

/**
 * Traces and layout of a drop seen from above, with its matching, and the further paths that its pairs' modes use.
 * @param network From `drop`.
 * @param allocation From `solve`.
 * @param params Gives the cell's radius and the modes.
 * @returns A figure for `showFigure`.
 */
export function cellMap(
  { primaries, secondaries }: Drop,
  allocation: Allocation,
  params: Params,
): { data: Trace[]; layout: Record<string, unknown> } {
  const { cellRadiusM } = params;
  const devicePoints = [...primaries, ...secondaries].flatMap((link) => [link.transmitter, link.receiver]);
  const placeLabel = labelPlacer(devicePoints, cellRadiusM / 12);
  const devices = (name: string, points: Point[], color: string, symbol: string, text?: string[]): Trace => ({
    ...xy(points),
    name,
    text,
    mode: text ? "markers+text" : "markers",
    cliponaxis: false,
    textposition: text && points.map(placeLabel),
    marker: { color, symbol, size: 11, line: { color, width: 1.5 } },
  });
  const sides = [
    ["primary", primaries, COLOURS.blue, "circle"],
    ["secondary", secondaries, COLOURS.orange, "square"],
  ] as const;
  const ofModes = pathTraces({ primaries, secondaries }, allocation, params);
  const pairsWithoutPaths = allocation.pairs.filter((pair) => !ofModes.has(modeNameOf(pair)));
  const data = [
    {
      ...xy(
        pairsWithoutPaths.flatMap((pair) => [
          primaries[pair.primaryIndex].transmitter,
          secondaries[pair.secondaryIndex].transmitter,
          null,
        ]),
      ),
      name: "share a block",
      mode: "lines",
      line: { color: COLOURS.black, width: 1.5, dash: "dot" },
      hoverinfo: "skip",
    },
    ...ofModes.values(),
    ...sides.map(([role, links, color, symbol]) =>
      devices(
        `${role} transmitter`,
        links.map((link) => link.transmitter),
        color,
        symbol,
        links.map((link, i) => escapeLabel(linkId(link, role, i))),
      ),
    ),
    devices(
      "secondary receiver",
      secondaries.map((link) => link.receiver),
      COLOURS.orange,
      "square-open",
    ),
    devices("base station", [{ xM: 0, yM: 0 }], COLOURS.black, "triangle-up"),
  ];
  const annotations = sides.flatMap(([, links, arrowcolor]) =>
    links.map(({ transmitter, receiver }) => ({
      x: receiver.xM,
      y: receiver.yM,
      ax: transmitter.xM,
      ay: transmitter.yM,
      axref: "x",
      ayref: "y",
      arrowcolor,
      arrowwidth: 1.3,
      arrowhead: 2,
      arrowsize: 1.3,
      standoff: 10,
      startstandoff: 6,
      opacity: 0.7,
    })),
  );
  const r = cellRadiusM;
  // A secondary's receiver may be outside the cell.
  const reachM = devicePoints.reduce(
    (most, { xM, yM }) => Math.max(most, 1.04 * Math.abs(xM), 1.04 * Math.abs(yM)),
    1.1 * r,
  );
  const axis = { range: [-reachM, reachM], constrain: "domain", showgrid: false };
  const cell = {
    type: "circle",
    x0: -r,
    y0: -r,
    x1: r,
    y1: r,
    layer: "below",
    fillcolor: "#f6f8fa",
    line: { color: "#c9ced6", width: 1 },
  };
  return {
    data,
    layout: {
      annotations,
      shapes: [cell],
      xaxis: { ...axis, title: { text: "x (m)" } },
      yaxis: { ...axis, title: { text: "y (m)" }, scaleanchor: "x" },
    },
  };
}

function xy(points: (Point | null)[]): Trace {
  return {
    type: "scatter",
    x: points.map((point) => point && point.xM),
    y: points.map((point) => point && point.yM),
  };
}

const PATH_LINES = [
  { color: COLOURS.green, width: 2.5, dash: "solid" },
  { color: COLOURS.purple, width: 2, dash: "dash" },
  { color: COLOURS.vermilion, width: 2, dash: "dashdot" },
];

/** By mode, for those whose pairs use further paths, such as the two hops of a relay: a trace of those paths. */
function pathTraces(
  { primaries, secondaries }: Pick<Drop, "primaries" | "secondaries">,
  { pairs }: Allocation,
  params: Params,
): Map<string, Trace> {
  const traces = new Map<string, Trace>();
  if (pairs.every((pair) => modeNameOf(pair) === PAPER.mode.name)) return traces;
  for (const { name, paths = {} } of problemParts(params).modes) {
    const used = Object.values<GainPath>(paths).filter(({ interferes }) => !interferes);
    const points = pairs
      .filter((pair) => modeNameOf(pair) === name)
      .flatMap((pair) => {
        const links = { primary: primaries[pair.primaryIndex], secondary: secondaries[pair.secondaryIndex] };
        const pointOf = (node: PairNode): Point =>
          links[roleOfNode(node)][isTransmitter(node) ? "transmitter" : "receiver"];
        return used.flatMap(({ from, to }) => [pointOf(from), pointOf(to), null]);
      });
    if (points.length === 0) continue;
    const line = PATH_LINES[traces.size % PATH_LINES.length];
    traces.set(name, {
      ...xy(points),
      name: `${escapeLabel(name)} paths`,
      mode: "lines",
      line,
      hoverinfo: "skip",
    });
  }
  return traces;
}

const PLACES = [
  ["top center", 0, 1],
  ["bottom center", 0, -1],
  ["middle right", 1.3, 0],
  ["middle left", -1.3, 0],
] as const;

/** Puts each label, about `sizeM` from its device, on the side with the most room from devices and labels. */
function labelPlacer(devices: Point[], sizeM: number): (device: Point) => string {
  const taken = [...devices];
  return (device) => {
    const options = PLACES.map(([name, dx, dy]) => {
      const spot = { xM: device.xM + dx * sizeM, yM: device.yM + dy * sizeM };
      const roomM = taken.reduce(
        (least, other) =>
          other === device ? least : Math.min(least, Math.hypot(other.xM - spot.xM, other.yM - spot.yM)),
        Infinity,
      );
      return { name, spot, roomM };
    });
    const best = options.reduce((a, b) => (b.roomM > a.roomM ? b : a));
    taken.push(best.spot);
    return best.name;
  };
}
