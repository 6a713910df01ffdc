import { scorePair } from "../../engine/score";
import type { PairChoice } from "../../model/links";
import type { CheckedParams } from "../../model/parameters";
import type { Choice } from "../../model/parts";
import { problemOf } from "../../problem/problem";
import { lowestPowers, relaxedWspW, traceNewton } from "../../schemes/rules/pair-tools";
import { solvePair } from "../../schemes/solve";
import type { Trace } from "../curves";
import { formatNumber, formatPercent } from "../format";
import { COLOURS, assignStyles } from "../theme";
import { explorerPair, type ExplorerSettings } from "./settings";

export interface PairView {
  readonly data: Trace[];
  readonly layout: Record<string, unknown>;
  readonly text: string;
  /** The optimum; null if the pair is infeasible. */
  readonly wspW: number | null;
}

/** The cost of one pair against θ: relaxed and on the grids, with Newton's iterates and the optimum. */
export function pairView(settings: ExplorerSettings, params: CheckedParams): PairView {
  const [primary, secondary] = explorerPair(settings, params);
  const problem = problemOf(params);
  const { radio } = problem;
  const best = solvePair(primary, secondary, params);
  const trace = traceNewton(primary, secondary, params);
  const xaxis = { title: { text: "θ, the primary's share" }, range: [0, 1] };
  const yaxis = { title: { text: "WSP (W)" }, type: "log" };
  if (!best.feasible || !trace) {
    const text = `Infeasible: ${best.feasible ? "no level of θ serves both links" : best.reason}.`;
    const note = {
      text: "No θ meets both QoS",
      xref: "paper",
      yref: "paper",
      x: 0.5,
      y: 0.5,
      showarrow: false,
    };
    return {
      data: [],
      layout: { xaxis, yaxis: { ...yaxis, showticklabels: false }, annotations: [note] },
      text,
      wspW: null,
    };
  }

  const relaxed = (theta: number): number => relaxedWspW(primary, secondary, theta, params);
  const wspW = (choice: PairChoice): number =>
    scorePair(primary, secondary, { mode: problem.modes[0], choice: choice as unknown as Choice }, problem)
      .wspW;
  const gridCost = (theta: number): number | null => {
    const choice = lowestPowers(primary, secondary, theta, params);
    return choice && wspW(choice);
  };
  const [low, high] = trace.feasibleTheta;
  const levels = [...radio.thetas].filter((theta) => gridCost(theta) !== null);
  const fine = Array.from({ length: 401 }, (_, i) => low + ((high - low) * i) / 400);
  const roundedW = wspW(trace.choice);
  const point = (name: string, theta: number, costW: number): Trace => {
    const [{ colour, symbol, size }] = assignStyles([name]);
    return {
      name,
      x: [theta],
      y: [costW],
      mode: "markers",
      marker: { color: colour, symbol, size: size + 3, line: { width: 2.5 } },
    };
  };
  const data: Trace[] = [
    {
      name: radio.isShannon ? "relaxed" : "smooth curve",
      x: fine,
      y: fine.map(relaxed),
      mode: "lines",
      line: { color: COLOURS.blue, width: 2 },
    },
    {
      name: "on the grid",
      x: levels,
      y: levels.map(gridCost),
      mode: "lines+markers",
      line: { color: COLOURS.grey, width: 1 },
      marker: { size: 4 },
    },
    {
      name: "iterates",
      x: trace.iterates,
      y: trace.iterates.map(relaxed),
      mode: "markers",
      marker: { color: COLOURS.orange, size: 8 },
    },
    point("newton", trace.choice.theta, roundedW),
    point("newton-exact", best.theta, best.wspW),
  ];

  // The cost climbs through many decades, which would hide the teeth. So it shows the θ near the optimum.
  const topW = Math.max(
    4 * best.wspW,
    1.3 * roundedW,
    ...trace.iterates.map((theta) => Math.min(1.3 * relaxed(theta), 30 * best.wspW)),
  );
  const near = [best.theta, ...fine.filter((theta) => relaxed(theta) <= topW)];
  const range = [Math.max(0, Math.min(...near) - 0.03), Math.min(1, Math.max(...near) + 0.03)];
  const beyond = (x0: number, x1: number): object => ({
    type: "rect",
    x0,
    x1,
    yref: "paper",
    y0: 0,
    y1: 1,
    layer: "below",
    fillcolor: "#eceef1",
    line: { width: 0 },
  });
  const layout = {
    xaxis: { ...xaxis, range },
    yaxis: { ...yaxis, range: [Math.log10(0.85 * Math.min(trace.relaxedWspW, best.wspW)), Math.log10(topW)] },
    shapes: [beyond(0, low), beyond(high, 1)],
  };
  const text =
    `Optimum: ${formatNumber(best.wspW, 4)} W at θ = ${best.theta}${params.idle === "allowed" ? ` and a secondary's share of ${best.secondaryShare}` : ""}, with ${formatNumber(best.primaryPowerDbm)} and ` +
    `${formatNumber(best.secondaryPowerDbm)} dBm${best.primaryCqi ? ` (CQI ${best.primaryCqi} and ${best.secondaryCqi})` : ""}. Newton's method ends at θ = ${trace.theta.toFixed(4)} ` +
    `(Case ${trace.paperCase}, steps: ${trace.iterates.length - 1}), and rounding that costs ` +
    `${formatPercent(roundedW / best.wspW - 1, 2)} more. ` +
    `The highest power ${radio.isShannon ? "allows" : "and the peak rate allow"} θ from ${low.toFixed(2)} to ${high.toFixed(2)}.`;
  return { data, layout, text, wspW: best.wspW };
}
