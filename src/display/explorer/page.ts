import { drop } from "../../channel/drop";
import type { SummaryRow } from "../../experiment/result-types";
import { needlessWarnings } from "../../model/needless";
import type { CheckedParams } from "../../model/parameters";
import { readRateTablesWith, type RateStep } from "../../model/rates";
import { isOverridden, PRESETS } from "../../problem/presets";
import { solve } from "../../schemes/solve";
import { cellMap } from "../cell-map";
import { curves } from "../curves";
import { formatNumber } from "../format";
import type { Frame } from "../frame";
import { forScreen } from "../screen";
import { serviceNote } from "../service-note";
import { themed, type Figure } from "../theme";
import { controls, element } from "./controls";
import { pairView } from "./pair-view";
import { fromFragment, explorerParams, toCell, toFragment, type ExplorerSettings } from "./settings";
import type { SweepAnswer, SweepRequest } from "./worker";

interface Plotly {
  react(box: HTMLElement, figure: object): Promise<unknown>;
  downloadImage(box: HTMLElement, options: object): Promise<unknown>;
  Plots: { resize(box: HTMLElement): void };
}

declare global {
  interface Window {
    wspPlotly?: Promise<Plotly>;
    wspExplorerSeen?: boolean;
  }
}

/** A plot with a line of text above it, and buttons that save it. */
function panel(
  plotly: Plotly,
  name: string,
  heightPx: number,
): { node: HTMLElement; text: HTMLElement; box: HTMLElement; draw(figure: Figure): void } {
  const box = element("div");
  const text = element("p", { className: `${name}-text` });
  const note = element("p", { className: "wsp-caption" });
  let shown: Figure = { data: [] };
  const saveCsv = (): void => {
    const lines = shown.data
      .filter((trace) => trace.fill === undefined)
      .flatMap(({ name: curve, x, y }) =>
        (x as unknown[]).map((value, i) => `${curve},${value ?? ""},${(y as unknown[])[i] ?? ""}`),
      );
    const href = `data:text/csv;charset=utf-8,${encodeURIComponent(`\ufeffcurve,x,y\n${lines.join("\n")}\n`)}`;
    element("a", { href, download: `explorer-${name}.csv` }).click();
  };
  const buttons = ["SVG", "PNG", "CSV"].flatMap((format) => {
    const image = {
      format: format.toLowerCase(),
      filename: `explorer-${name}`,
      scale: format === "PNG" ? 3 : 1,
    };
    const onclick = format === "CSV" ? saveCsv : () => plotly.downloadImage(box, image);
    return [" ", element("button", { type: "button", onclick }, format)];
  });
  new ResizeObserver(() => box.offsetWidth && box.firstChild && plotly.Plots.resize(box)).observe(box);
  return {
    node: element(
      "div",
      { className: name },
      text,
      box,
      note,
      element("p", { className: "save" }, "Save as", ...buttons),
    ),
    text,
    box,
    draw(figure) {
      // On a phone the plot shares the screen with the sliders, and a drag scrolls the page.
      const small = {
        font: { size: 11 },
        margin: { l: 8, r: 4 },
        dragmode: false,
        legend: { itemwidth: 30 },
      };
      const size =
        box.offsetWidth < 480
          ? { ...small, height: Math.min(heightPx, 0.6 * innerHeight) }
          : { height: heightPx };
      shown = { ...figure, layout: { ...figure.layout, ...size } };
      const { figure: drawn, notes } = forScreen(themed(shown));
      note.textContent = notes.join(" ");
      void plotly.react(box, drawn);
    },
  };
}

const frameOf = (rows: SummaryRow[]): Frame => ({
  columns: Object.keys(rows[0]),
  values: rows.map(Object.values),
});

function sweepFigure(rows: SummaryRow[], title: string): Figure {
  return {
    data: curves(frameOf(rows), { x: "x", y: "mean", low: "low", high: "high" }),
    layout: {
      xaxis: { title: { text: "Number of secondary links N" } },
      yaxis: { title: { text: title }, type: "log" },
    },
  };
}

/** Scrolls to the first of the plots, unless one of them is in view. The sliders stay where they are. */
function reveal(plots: HTMLElement[], sliders: HTMLElement): void {
  const tray = sliders.getBoundingClientRect();
  const isBelow = tray.right > plots[0].getBoundingClientRect().left;
  const floor = isBelow ? tray.top : innerHeight;
  const isInView = (plot: HTMLElement): boolean => {
    const { top, bottom, height } = plot.getBoundingClientRect();
    return Math.min(bottom, floor) - Math.max(top, 0) >= 0.9 * Math.min(height, floor);
  };
  if (!plots.some(isInView)) plots[0].scrollIntoView({ block: isBelow ? "start" : "nearest" });
}

function remember(settings: ExplorerSettings): void {
  try {
    history.replaceState(history.state, "", location.href.replace(/#.*/, "") + toFragment(settings));
  } catch {
    // A sandboxed frame, as in an editor, has no address to keep them in.
  }
}

/**
 * Builds the explorer in the first free place for one in `output`, where clients put its script in different
 * spots. `source` is this bundle's own code, for the worker. `rateTable` stands for `rateTableFile`.
 */
export async function mount(
  output: ParentNode,
  start: ExplorerSettings,
  source: string,
  rateTable: RateStep[],
): Promise<void> {
  readRateTablesWith(() => ({ steps: rateTable, warnings: [] }));
  const root = output.querySelector<HTMLElement>(".wsp-explorer:not([data-taken])");
  if (!root) return;
  root.dataset.taken = "";
  if (!window.wspPlotly)
    await new Promise((ready) => window.addEventListener("wsp-plotly", ready, { once: true }));
  const plotly = await window.wspPlotly!;
  const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  const [pair, network, wsp, wsee] = Object.entries({ pair: 400, network: 470, wsp: 320, wsee: 320 }).map(
    ([name, heightPx]) => panel(plotly, name, heightPx),
  );
  const about = element("p", { className: "wsp-preset" });
  const problem = element("p", { className: "wsp-warning", hidden: true, role: "alert" });
  const cell = element("pre", { hidden: true });
  const caveats = element("p", { className: "wsp-warning wsp-caveats", hidden: true });
  const sweeps = element("div", {}, caveats, wsp.node, wsee.node);
  let settings = start;
  let request = 0;

  const complain = (message?: string): void => {
    problem.hidden = !message;
    problem.textContent = message ?? "";
  };

  function draw(params: CheckedParams): void {
    const needless = needlessWarnings([params], (name) => isOverridden(params, name));
    complain(needless.join(" "));
    about.textContent = `Preset ${settings.preset}. ${PRESETS[settings.preset].about}`;
    const view = pairView(settings, params);
    pair.text.textContent = view.text;
    pair.text.dataset.wspW = String(view.wspW);
    pair.draw(view);

    const links = drop(params);
    const allocation = solve(links, params);
    const slots = Math.min(params.primaryCount, params.secondaryCount);
    network.text.textContent =
      `The first drop of seed ${params.seed}: ${allocation.pairs.length} of ${slots} possible pairs` +
      (allocation.pairs.length > 0
        ? `, WSP ${formatNumber(allocation.wspW, 4)} W, WSEE ${formatNumber(allocation.wseeBitPerJ, 4)} bit/J.`
        : ".");
    network.text.dataset.wspW = String(allocation.wspW);
    network.draw(cellMap(links, allocation, params));

    sweeps.className = "stale";
    wsp.text.textContent = `Running ${params.trials} trials…`;
    worker.postMessage({ id: ++request, params, rateTable } satisfies SweepRequest);
  }

  worker.onmessage = ({ data: answer }: MessageEvent<SweepAnswer>) => {
    if (answer.id !== request) return;
    if ("failure" in answer) return complain(answer.failure);
    const { sampling, secondaryCount } = explorerParams(settings);
    const here = answer.wspW.find((row) => row.x === secondaryCount)!;
    sweeps.className = "";
    wsp.text.textContent =
      `Means of ${answer.trials} trials with ${sampling} sampling, and 95% bootstrap intervals. At N = ${secondaryCount} the optimum's mean WSP is ` +
      `${here.mean === null ? "undefined" : `${formatNumber(here.mean, 4)} W`}, and its outage ${formatNumber(100 * here.outageRate)}%. ` +
      serviceNote(frameOf(answer.wspW));
    caveats.hidden = answer.warnings.length === 0;
    caveats.textContent = answer.warnings.map((warning) => `⚠ ${warning}`).join(" ");
    wsp.text.dataset.wspW = String(here.mean);
    wsp.draw(sweepFigure(answer.wspW, "Mean WSP (W)"));
    wsee.draw(sweepFigure(answer.wseeBitPerJ, "Mean WSEE (bit/J)"));
  };

  /** Takes the settings that `wanted` gives, or says why not and keeps the present ones. */
  function change(wanted: () => ExplorerSettings, keep: boolean): void {
    try {
      const next = wanted();
      const params = explorerParams(next);
      settings = next;
      draw(params);
      cell.textContent = toCell(settings);
      if (keep) remember(settings);
    } catch (error) {
      complain((error as Error).message);
    }
    sliders.show(settings);
  }

  const sliders = controls(
    () => settings,
    (next, name) => {
      change(() => next, true);
      reveal(plotsFor(name), sliders.node);
    },
  );
  /** The plots that answer to a control. */
  const plotsFor = (name: string): HTMLElement[] => {
    const first = name === "trials" ? 2 : /Count$|seed/.test(name) ? 1 : 0;
    return [pair, network, wsp, wsee]
      .slice(first, name.endsWith("DistanceM") ? 1 : undefined)
      .map(({ box }) => box);
  };
  const copy = element("button", { type: "button" }, "Copy as a parameters cell");
  copy.onclick = async () => {
    cell.hidden = false;
    // Where the clipboard is closed to pages, the cell is there to select.
    await navigator.clipboard
      ?.writeText(cell.textContent!)
      .catch(() => getSelection()?.selectAllChildren(cell));
  };
  sliders.node.append(copy);
  const title = (text: string): HTMLElement => element("div", { className: "title" }, text);
  const panels = element(
    "div",
    { className: "panels" },
    problem,
    cell,
    title("One pair"),
    pair.node,
    title("A network"),
    network.node,
    sweeps,
  );
  root.replaceChildren(element("div", { className: "layout" }, sliders.node, panels), about);

  // When a notebook runs the cell again, its parameters win over the address.
  const isRerun = window.wspExplorerSeen === true;
  window.wspExplorerSeen = true;
  const follow = (): void => change(() => fromFragment(location.hash, settings), false);
  change(() => start, isRerun && location.hash.includes("="));
  if (!isRerun && location.hash.includes("=")) follow();
  window.addEventListener("hashchange", () => root.isConnected && follow());
  const watch = setInterval(() => {
    if (root.isConnected || root.closest(".jp-Cell")) return; // JupyterLab detaches cells that are out of view.
    worker.terminate();
    clearInterval(watch);
  }, 5000);
}
