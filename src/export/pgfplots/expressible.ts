// What we can say in PGFPlots. Anything else that would change the picture is refused, and never left out silently.
import { z } from "zod";
import type { Plot } from "../../display/plot";
import { InputError, quote } from "../../model/errors";

const some = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial();
const anyOf = (keys: string): Record<string, z.ZodUnknown> =>
  Object.fromEntries(keys.split(/\s+/).map((key) => [key, z.unknown()]));
const noneOf = (keys: string): Record<string, z.ZodNever> =>
  Object.fromEntries(keys.split(/\s+/).map((key) => [key, z.never()]));

const [number, string] = [z.number(), z.string()];
const size = number.min(0).max(1000);
const datum = z.union([number, string, z.null()]);
const numbers = z.array(number.nullable());
const line = some({
  color: string,
  width: size,
  dash: string,
  shape: z.enum(["linear", "hv", "vh", "hvh"]),
  simplify: z.unknown(),
});
const title = z
  .looseObject({ text: z.union([string, number]), subtitle: z.looseObject({ text: string }) })
  .partial();
const ticks = {
  title,
  tickvals: z.array(datum),
  ticktext: z.array(datum),
  tickformat: string,
  tickprefix: string,
  ticksuffix: string,
  tick0: number,
};
const errors = some({
  type: z.literal("data"),
  array: numbers,
  arrayminus: numbers,
  color: string,
  ...anyOf("visible symmetric thickness width"),
});

const common = {
  ...anyOf(`type name visible showlegend legendgroup legendrank hoverinfo hovertemplate hovertext hoverlabel hoverongaps
    customdata meta ids uid cliponaxis textfont insidetextfont outsidetextfont insidetextanchor`),
  xaxis: string.regex(/^x\d*$/),
  yaxis: string.regex(/^y\d*$/),
  x: z.array(datum),
  y: z.array(datum),
  opacity: size,
  text: z.union([datum, z.array(datum)]),
};
const TRACES = new Map<unknown, z.ZodType>(
  Object.entries({
    scatter: some({
      ...common,
      mode: string,
      line,
      marker: some({ color: string, symbol: string, size, opacity: size, line }),
      connectgaps: z.boolean(),
      fill: z.enum(["none", "toself", "tozeroy", "tonexty"]),
      fillcolor: string,
      error_x: errors,
      error_y: errors,
      textposition: z.union([string, z.array(string)]),
    }),
    bar: some({
      ...common,
      orientation: z.enum(["h", "v"]),
      base: z.union([number, z.array(number)]),
      width: number,
      marker: some({ color: z.union([string, z.array(string)]), opacity: size, line, pattern: z.unknown() }),
      error_x: errors,
      error_y: errors,
      textposition: string,
    }),
    heatmap: some({
      ...common,
      ...anyOf("xgap ygap showscale"),
      z: z.union([numbers, z.array(numbers)]),
      zmin: number,
      zmax: number,
      zsmooth: z.literal(false),
      colorscale: z.array(z.tuple([number, string])).min(2),
      colorbar: z.looseObject(ticks).partial(),
    }),
  }),
);

const axis = z
  .looseObject({
    ...ticks,
    ...noneOf("matches rangebreaks categoryarray position scaleratio autorangeoptions minallowed maxallowed"),
    type: z.enum(["linear", "log", "category", "-"]),
    labelalias: z.record(string, string),
    categoryorder: z.literal("trace"),
    autorange: z.union([z.boolean(), z.literal("reversed")]),
    range: numbers.length(2),
    domain: z.array(number.min(0).max(1)).length(2),
    anchor: string.regex(/^[xy]\d*$/),
    overlaying: string.regex(/^[xy]\d*$/),
  })
  .partial();
const reference = string.regex(/^(paper|[xy]\d*( domain)?)$/);
const layout = z
  .looseObject({
    ...noneOf("grid barnorm images sliders updatemenus"),
    title,
    legend: z.looseObject({ title }).partial(),
    barmode: z.enum(["group", "stack", "relative", "overlay"]),
    bargap: number.min(0).max(1),
    annotations: z.array(
      z
        .looseObject({
          text: z.union([string, number]),
          x: datum,
          y: datum,
          ax: datum,
          ay: datum,
          xref: reference,
          yref: reference,
          xshift: number,
          yshift: number,
          textangle: number,
          standoff: size,
          startstandoff: size,
          arrowwidth: size,
          visible: z.literal(true),
        })
        .partial(),
    ),
    shapes: z.array(
      some({
        type: z.enum(["line", "rect", "circle"]),
        x0: datum,
        x1: datum,
        y0: datum,
        y1: datum,
        xref: reference,
        yref: reference,
        line,
        fillcolor: string,
        opacity: size,
        layer: string,
        name: string,
      }),
    ),
  })
  .partial();

export function refuse(what: string): never {
  throw new InputError(`PGFPlots cannot express ${what}. --format pdf can`);
}

function check(schema: z.ZodType, value: unknown, owner: string): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (!issue) return;
  const path = [...issue.path, ...(issue.code === "unrecognized_keys" ? [issue.keys[0]] : [])];
  const given = path.reduce((part, key) => (part as Record<PropertyKey, unknown>)[key], value);
  refuse(`${owner}${path.join(".")} = ${quote(given)}`);
}

/** @throws InputError that names the first part that cannot be expressed. */
export function checkExpressible(plot: Plot): void {
  if (plot.data.length === 0) refuse("a figure with no trace");
  for (const trace of plot.data) {
    const { type = "scatter" } = trace;
    check(TRACES.get(type) ?? refuse(`a trace of the type ${quote(type)}`), trace, `a ${type}'s `);
  }
  check(layout, plot.layout, "its layout's ");
  for (const [key, value] of Object.entries(plot.layout))
    if (/^[xy]axis\d*$/.test(key)) check(axis, value, `its ${key}.`);
}
