import { PARAMETERS, type CheckedParams, type ParameterName, type Params } from "../model/parameters";
import { parameters, PRESETS } from "../model/presets";
import { rateTableWarnings } from "../model/radio";
import { escapeHtml } from "./format";
import { MIME, type ParametersOutput } from "./mime";
import { emit, type Bundle } from "./output";
import { tableHtml } from "./table";

/**
 * Says which preset is in use and why, and what differs from it. A report records all of `params`.
 * @param preset The name that `params` came from.
 * @param params What the notebook uses.
 * @throws InputError for an unknown preset.
 */
export function showParameters(preset: string, params: Params): void {
  const shown: CheckedParams = { ...parameters(), ...params };
  const base = parameters(preset);
  const names = Object.keys(PARAMETERS) as ParameterName[];
  const changes = names
    .filter((name) => shown[name] !== base[name])
    .map((name) => `${name} = ${shown[name]}`);
  const about = PRESETS[preset].about + (changes.length > 0 ? ` Changed here: ${changes.join(", ")}.` : "");
  const rows = names.map((name) => {
    const { range, meaning } = PARAMETERS[name];
    return [name, `${shown[name]} ${range?.unit ?? ""}`.trim(), meaning];
  });
  const recorded: ParametersOutput = { preset, params: shown };
  emit({
    [MIME.parameters]: recorded,
    "text/html":
      `<div class="wsp-preset"><p><strong>Preset <code>${preset}</code>.</strong> ${escapeHtml(about)}</p>` +
      `<details><summary>All parameters (seed ${shown.seed})</summary>` +
      `${tableHtml(["parameter", "value", "meaning"], rows)}</details></div>`,
    "text/plain": `Preset ${preset}. ${about}`,
  });
  showWarnings(rateTableWarnings(shown));
}

/**
 * Shows warnings, such as those of a sweep, where a reader of the report sees them.
 * @param warnings Plain text.
 */
export function showWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) emit(warningOutput(warning));
}

export function warningOutput(warning: string): Bundle {
  return { "text/html": warningHtml(warning), "text/plain": `Warning: ${warning}` };
}

export function warningHtml(warning: string): string {
  return `<p class="wsp-warning tex2jax_ignore mathjax_ignore">⚠ ${escapeHtml(warning)}</p>`;
}
