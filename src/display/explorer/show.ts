import { radioOf } from "../../problem/problem";
import { asset } from "../assets";
import { escapeHtml, scriptJson } from "../format";
import { MIME } from "../mime";
import { emit } from "../output";
import { ensureSetUp } from "../set-up";
import { themed } from "../theme";
import { pairView } from "./pair-view";
import { explorerParams, type ExplorerSettings } from "./settings";

/**
 * Shows sliders that drive the solver, bundled into the page. They need no kernel, so they work in a report too.
 * @param settings Where the sliders start.
 * @throws InputError for a setting out of its range.
 * @example showExplorer({ preset: "lte", primaryDistanceM: 200, secondaryDistanceM: 30, overrides: { trials: 200 } });
 */
export function showExplorer(settings: ExplorerSettings): void {
  const params = explorerParams(settings);
  const view = pairView(settings, params);
  const rateTable = params.rateTableFile ? radioOf(params).rate.steps : [];
  ensureSetUp();
  const script =
    `(() => { const source = ${scriptJson(asset("explorer.js"))}; ` +
    `new Function(source + "; return wspExplorer")().mount(document.currentScript.parentNode, ${scriptJson(settings)}, source, ${scriptJson(rateTable)}); })();`;
  emit({
    [MIME.explorer]: themed({ data: view.data, layout: view.layout }),
    "text/html": `<div class="wsp-explorer tex2jax_ignore mathjax_ignore">${escapeHtml(view.text)} The sliders need scripts.</div><script>${script}</script>`,
    "text/plain": view.text,
  });
}
