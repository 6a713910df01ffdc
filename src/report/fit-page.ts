// The page of `wsp fit --plot`: each carrier's readings and its fitted line.
import { basename } from "node:path";
import { escapeHtml, escapeLabel, scriptJson } from "../display/format";
import { warningHtml } from "../display/parameters";
import { tableHtml } from "../display/table";
import { COLOURWAY, themed } from "../display/theme";
import { FITTED, type LawFit } from "../experiment/fit/law";
import type { Reading } from "../experiment/fit/measurements";
import { summariseNoise, type Screened } from "../experiment/fit/screen";
import { linearToDb } from "../model/units";
import { page } from "./page";

interface PlottedFit {
  readonly carrier: { readonly name: string };
  readonly readings: readonly Reading[];
  readonly noise?: Screened["noise"];
  readonly law: LawFit;
}

type Trace = Record<string, unknown>;

/** A browser draws this many markers in about a second. */
const MAX_POINTS = 20_000;

/** A triangle points to where the true loss lies. */
const KINDS = [
  {
    censoring: 0,
    label: "measured",
    labelWithoutNoise: "noise taken out",
    marker: { symbol: "circle", size: 5, opacity: 0.45 },
  },
  {
    censoring: 1,
    label: "at the floor",
    labelWithoutNoise: "at the floor or the noise",
    marker: { symbol: "triangle-up-open", size: 9 },
  },
  { censoring: -1, label: "at the ceiling", marker: { symbol: "triangle-down-open", size: 9 } },
];

const LOGGED_MARKER = { symbol: "x-thin-open", size: 5, color: "#888" };
const VISIBLE_NOISE_DB = 1;

const DRAW = `addEventListener("DOMContentLoaded", () => {
  const { data, layout, config } = JSON.parse(document.getElementById("figure").textContent);
  Plotly.newPlot("plot", data, layout, config);
});`;

const labelFor = ({ carrier }: PlottedFit, what: string): string =>
  escapeLabel(carrier.name ? `${carrier.name}, ${what}` : what);

function markerTraces(name: string, points: readonly Reading[], marker: object): Trace[] {
  if (points.length === 0) return [];
  return [
    {
      name,
      mode: "markers",
      x: points.map(({ straightM }) => straightM),
      y: points.map(({ lossDb }) => lossDb),
      customdata: points.map(({ line }) => line),
      hovertemplate: "line %{customdata}: %{x:.4~r} m, %{y:.1f} dB<extra></extra>",
      marker,
    },
  ];
}

function pointTraces(fit: PlottedFit, color: string, stride: number): Trace[] {
  return KINDS.flatMap(({ censoring, label, labelWithoutNoise = label, marker }) => {
    const points = fit.readings
      .filter((reading) => (reading.censoring ?? 0) === censoring)
      .filter((_, i) => i % stride === 0);
    const name = fit.noise?.isRemoved ? labelWithoutNoise : label;
    return markerTraces(labelFor(fit, name), points, { ...marker, color });
  });
}

/** Where the readings lay before the noise was taken out, for those that it moved visibly. */
function loggedTraces(fit: PlottedFit, stride: number): Trace[] {
  const points = fit.readings
    .filter(({ noiseDb = 0, censoring }) => noiseDb >= VISIBLE_NOISE_DB && !censoring)
    .filter((_, i) => i % stride === 0)
    .map((reading) => ({ ...reading, lossDb: reading.lossDb - reading.noiseDb! }));
  return markerTraces(labelFor(fit, "as logged, with noise"), points, LOGGED_MARKER);
}

function lineTrace(fit: PlottedFit, color: string): Trace {
  const { estimates, lengthsM } = fit.law;
  const [atMetreDb, exponent] = [estimates.pathLossAt1mDb.value, estimates.pathLossExponent.value];
  return {
    name: labelFor(fit, "fit"),
    mode: "lines",
    x: lengthsM,
    y: lengthsM.map((lengthM) => atMetreDb + exponent * linearToDb(lengthM)),
    line: { color, width: 2.5 },
  };
}

function estimatesHtml(fits: readonly PlottedFit[]): string {
  const rows = fits.map(({ carrier, readings, law }) => [
    carrier.name || "all rows",
    String(readings.length),
    ...FITTED.map((name) => {
      const { value, low, high } = law.estimates[name];
      const digits = name.endsWith("Db") ? 2 : 3;
      return `${value.toFixed(digits)} (${low.toFixed(digits)} to ${high.toFixed(digits)}${law.intervalCaveat ? ", too narrow" : ""})`;
    }),
  ]);
  return tableHtml(["carrier", "links", "loss at 1 m (dB)", "exponent", "shadowing (dB)"], rows);
}

/** One HTML document that needs no network. `path` is that of the measurements. */
export function fitPage(path: string, fits: readonly PlottedFit[], warnings: readonly string[]): string {
  const title = `Path loss in ${basename(path)}`;
  const readings = fits.flatMap((fit) => fit.readings);
  const stride = Math.ceil(readings.length / MAX_POINTS);
  const colourAt = (i: number): string => COLOURWAY[i % COLOURWAY.length];
  const figure = themed({
    data: [
      ...fits.flatMap((fit) => loggedTraces(fit, stride)),
      ...fits.flatMap((fit, i) => pointTraces(fit, colourAt(i), stride)),
      ...fits.map((fit, i) => lineTrace(fit, colourAt(i))),
    ],
    layout: {
      height: 540,
      xaxis: { type: "log", tickformat: "~r", title: { text: "Distance (m)" } },
      yaxis: { title: { text: "Path loss (dB)" } },
    },
  });
  const caption = [
    "The readings and the fitted log-distance law. The table has 95% intervals.",
    readings.some(({ censoring }) => censoring)
      ? "A triangle is a bound, and points to where the true loss lies."
      : "",
    ...fits.map(({ carrier, noise }) =>
      noise ? escapeHtml(`${carrier.name && `At ${carrier.name}: `}${summariseNoise(noise)}`) : "",
    ),
    stride > 1 ? `One reading in ${stride} is drawn, and all are fitted.` : "",
  ];
  const body = `<h1>${escapeHtml(title)}</h1>
<figure>
<div id="plot" style="height:${figure.layout.height}px"></div>
<script type="application/json" id="figure">${scriptJson(figure)}</script>
<figcaption>${caption.filter(Boolean).join(" ")}</figcaption>
</figure>
${estimatesHtml(fits)}
${warnings.map(warningHtml).join("\n")}
<script>${DRAW}</script>`;
  return page({ title, body, scripts: ["plotly"] });
}
