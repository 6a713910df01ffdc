import {
  PARAMETERS,
  PART_PARAMETERS,
  type CheckedParams,
  type ParameterDefinition,
  type Params,
} from "../model/parameters";
import { PAPER } from "../problem/built-ins";
import { checkParams } from "../problem/check-params";
import { attachParts, ownParametersOf, ownPartsOf } from "../problem/own-parts";
import { partNotesOf } from "../problem/part-notes";
import { parameters, PRESETS } from "../problem/presets";
import { rateTableWarnings } from "../problem/rates";
import { escapeHtml } from "./format";
import { MIME, type ParametersOutput } from "./mime";
import { emit, type Bundle } from "./output";
import { tableHtml } from "./table";

/**
 * Says which preset is in use and why, and what differs from it. A report records all of `params`.
 * @param preset The name that `params` came from.
 * @param params What the notebook uses.
 * @throws InputError for an unknown preset, or an unknown part.
 */
export function showParameters(preset: string, params: Params): void {
  const base = parameters(preset);
  // Only the parts are looked up and checked, since a program may show parameters that have fields of its own.
  const ofParts = [...PART_PARAMETERS, "sharing", ...Object.keys(ownParametersOf(ownPartsOf(params)))];
  const isOfParts = ([name]: [string, unknown]): boolean => ofParts.includes(name);
  const { estimationError, dopplerHz, csiDelayS } = { ...base, ...params };
  const naming = {
    estimationError,
    dopplerHz,
    csiDelayS,
    ...Object.fromEntries(Object.entries(params).filter(isOfParts)),
  };
  const named = checkParams(attachParts(naming, ownPartsOf(params)));
  const shown: CheckedParams = {
    ...named,
    ...params,
    ...Object.fromEntries(Object.entries(named).filter(isOfParts)),
  };
  const notes = partNotesOf(named);
  const definitions = Object.entries<ParameterDefinition>({ ...PARAMETERS, ...notes.ownParameters });
  const valueOf = (name: string): unknown => Reflect.get(shown, name);
  const changes = definitions
    .filter(([name]) => valueOf(name) !== Reflect.get(base, name))
    .map(([name]) => `${name} = ${valueOf(name)}`);
  const about =
    PRESETS[preset].about +
    (changes.length > 0 ? ` Changed here: ${changes.join(", ")}.` : "") +
    objectiveNote(named.objective);
  const rows = definitions.map(([name, { range, meaning }]) => [
    name,
    `${valueOf(name)} ${range?.unit ?? ""}`.trim(),
    meaning,
  ]);
  const recorded: ParametersOutput = { preset, params: shown, ...notes };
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

/** A notebook's fixed text speaks of the paper's problem, so a reader must hear of any other. */
function objectiveNote(objective: string): string {
  if (objective === PAPER.objective.name) return "";
  return (
    ` Unless a figure says otherwise, "optimal" means best for the objective ${objective}, and a WSP is that of ` +
    "the chosen allocation, which need not be the least."
  );
}

/**
 * Shows warnings, such as those of a sweep, where a reader of the report sees them.
 * @param warnings Plain text.
 */
export function showWarnings(warnings: readonly string[]): void {
  for (const warning of new Set(warnings)) emit(warningOutput(warning));
}

export function warningOutput(warning: string): Bundle {
  return { "text/html": warningHtml(warning), "text/plain": `Warning: ${warning}` };
}

export function warningHtml(warning: string): string {
  return `<p class="wsp-warning tex2jax_ignore mathjax_ignore">⚠ ${escapeHtml(warning)}</p>`;
}
