import { resolve } from "node:path";
import { readBytes } from "../io/files";
import { readPolicy } from "../io/policy-file";
import { checkSchemeName, SCHEME_NAMES } from "../io/schemes";
import { InputError, quote, suggest } from "../model/errors";
import { isParameter, PARAMETERS, type Params } from "../model/parameters";
import { checkParameter, parameters } from "../model/presets";
import { checkRange } from "../model/range";
import { declaredParameters } from "./declared";
import { hasTag, type Cell, type Notebook, type ParameterRule } from "./document";

/** Parameter values by name, as the user gave them. */
export type Values = Record<string, unknown>;

/** The variable of a parameters cell that takes the model parameters which it does not declare itself. */
const OVERRIDES = "overrides";

export interface Injected {
  readonly notebook: Notebook;
  /** The values that this notebook took. */
  readonly applied: Values;
  /** The parameters cell's literal values, with `applied` over them. */
  readonly effective: Values;
  /** Why it did not take each of the others, where that is more than not knowing the name. */
  readonly passedOver: Map<string, string>;
  /** The names that it would take. */
  readonly known: string[];
}

/** Checks `values`, and adds them in a cell tagged `injected-parameters` after the parameters cell, as papermill does. */
export function inject(notebook: Notebook, values: Values): Injected {
  const declared = declaredParameters(notebook);
  const written = (declared.get(OVERRIDES) ?? {}) as Values;
  const takesOverrides = declared.delete(OVERRIDES);
  const { parameters: rules = {}, fixed = [] } = notebook.metadata.wsp ?? {};
  const applied: Values = {};
  const passedOver = new Map<string, string>();
  for (const [name, value] of Object.entries(values)) {
    const list = Object.keys(rules).find((key) => rules[key].sweeps === name);
    if (declared.has(name)) applied[name] = convert(name, value, declared.get(name), rules[name] ?? {});
    else if (!takesOverrides || !isParameter(name)) continue;
    else if (list) passedOver.set(name, `sweeps it; set ${list} instead`);
    else if (fixed.includes(name)) passedOver.set(name, "sets it itself");
    else applied[name] = convert(name, value, PARAMETERS[name].value, {});
  }

  const effective = {
    ...Object.fromEntries([...declared].filter(([, value]) => value !== undefined)),
    ...written,
    ...applied,
  };
  if (takesOverrides && Object.keys(applied).length > 0) {
    const model = Object.fromEntries(Object.entries(effective).filter(([name]) => isParameter(name)));
    parameters(effective.preset as string | undefined, model as Partial<Params>); // The checks across parameters.
  }
  const known = [...declared.keys(), ...(takesOverrides ? Object.keys(PARAMETERS) : [])];
  return { notebook: withCell(notebook, applied, declared, written), applied, effective, passedOver, known };
}

/** Refuses a value that no notebook took. */
export function checkAllUsed(values: Values, runs: (Injected & { name: string })[]): void {
  for (const [name, value] of Object.entries(values)) {
    if (runs.some(({ applied }) => Object.hasOwn(applied, name))) continue;
    const run = runs.find(({ passedOver }) => passedOver.has(name));
    if (run)
      throw new InputError(
        `${name} = ${quote(value)} would do nothing: ${run.name} ${run.passedOver.get(name)}.`,
      );
    const known = [...new Set(runs.flatMap((each) => each.known))];
    const hint = suggest(name, known) || 'No notebook here declares any in a cell tagged "parameters".';
    throw new InputError(`Unknown parameter ${name} = ${quote(value)}. ${hint}`);
  }
}

/** `value` in the type of the notebook's own value `example`, checked as far as its name and rule allow. */
function convert(name: string, value: unknown, example: unknown, rule: ParameterRule): unknown {
  if (Array.isArray(example)) {
    const items = (Array.isArray(value) ? value : [value]).map((item) => {
      if (!rule.sweeps || !isParameter(rule.sweeps)) return convert(name, item, example[0], rule);
      return checkRange(name, item, PARAMETERS[rule.sweeps].range!);
    });
    if ((rule.sweeps || name === "schemes") && (items.length === 0 || new Set(items).size < items.length)) {
      throw new InputError(
        `${name} = ${quote(value)} is not allowed: it must list different values, at least one.`,
      );
    }
    return items;
  }
  if (typeof example === "string" && (typeof value === "number" || typeof value === "boolean"))
    value = String(value);
  if (isParameter(name)) checkParameter(name, value);
  if (rule.range) checkRange(name, value, rule.range);
  if (example !== undefined && typeof value !== typeof example) {
    throw new InputError(`${name} = ${quote(value)} is not allowed: it must be a ${typeof example}.`);
  }
  if (name === "preset") parameters(value as string);
  if (/^schemes?$/.test(name) && SCHEME_NAMES.includes(example as string)) checkSchemeName(value);
  if ((rule.file || name === "drlPolicyFile") && value !== "") {
    (rule.file ? readBytes : readPolicy)(value as string);
    return resolve(value as string); // The kernel runs in the notebook's folder.
  }
  return value;
}

function withCell(
  notebook: Notebook,
  applied: Values,
  declared: Map<string, unknown>,
  written: Values,
): Notebook {
  const entries = Object.entries(applied);
  if (entries.length === 0) return notebook;
  // A value in `overrides` comes last in the notebook, so the given one must replace it there too.
  const overrides = entries.filter(([name]) => !declared.has(name) || Object.hasOwn(written, name));
  const lines = [
    "// Given to wsp report",
    ...entries
      .filter(([name]) => declared.has(name))
      .map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`),
    ...(overrides.length > 0
      ? [`void Object.assign(${OVERRIDES}, ${JSON.stringify(Object.fromEntries(overrides))});`]
      : []),
  ];
  const cell: Cell = {
    ...(notebook.nbformat_minor >= 5 ? { id: "injected-parameters" } : {}),
    cell_type: "code",
    metadata: { tags: ["injected-parameters"] },
    source: lines.join("\n"),
  };
  const cells = notebook.cells.filter((each) => !hasTag(each, "injected-parameters"));
  cells.splice(cells.findIndex((each) => hasTag(each, "parameters")) + 1, 0, cell);
  return { ...notebook, cells };
}
