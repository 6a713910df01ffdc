import { axisIdOf, axisIds, axisKey, dataExtent, type Plot, type PlotLayout } from "./plot";

/**
 * The layout with a tick at each decade on the logarithmic axes that span a few. A shorter one is left to Plotly's
 * finer ticks, also if it asks for decades and would get one at most.
 */
export function withLogTicks(plot: Plot): PlotLayout {
  const layout = { ...plot.layout };
  for (const letter of ["x", "y"] as const) {
    for (const id of axisIds(plot, letter)) {
      const { dtick, ...axis } = layout[axisKey(id)] ?? {};
      if (axis.type !== "log" || axis.tickvals || (dtick !== undefined && dtick !== 1)) continue;
      const values = plot.data.flatMap((trace) =>
        axisIdOf(trace, letter) === id ? (trace[letter] ?? []) : [],
      );
      const [low, high] = dataExtent(
        (axis.range ?? values.map((value) => Math.log10(Number(value)))).filter(Number.isFinite) as number[],
      );
      const decades = Math.floor(high) - Math.ceil(low) + 1;
      if (decades >= (dtick ? 2 : 3))
        layout[axisKey(id)] = { ...axis, dtick: dtick ?? Math.ceil(decades / 10) };
      else layout[axisKey(id)] = high - low > 0.8 ? { ...axis, dtick: "D2" } : axis;
    }
  }
  return layout;
}
