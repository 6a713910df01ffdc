import ts from "@tslab/typescript-for-tslab";
import { resolve } from "node:path";
import { withPathsFrom } from "../files/parameter-file";
import { policyFor } from "../files/policy-file";
import { readRateTable } from "../files/rate-table";
import { readBytes } from "../files/read";
import { declarationsIn, namesUsedIn, parseCell } from "../kernel/syntax";
import { InputError, quote } from "../model/errors";
import { isArrayFilePath, isCodePath, isModulePath, isSchemePath } from "../model/module-path";
import {
  FIRST_PARAMETERS,
  isParameter,
  isPartParameter,
  PARAMETERS,
  suggestParameter,
  type Params,
} from "../model/parameters";
import { checkRange } from "../model/range";
import { checkParameter } from "../problem/check-params";
import { definitionsOf, itemsOf } from "../problem/own-parts";
import { parameters } from "../problem/presets";
import { BUILT_IN_NAMES, checkSchemeName } from "../runtime/schemes";
import { AGENTS, STATES } from "../schemes/drl/state";
import { declaredIn, flattened, OVERRIDES, parameterCells, writtenParameters } from "./declared";
import { hasTag, runs, cellSource, type Cell, type Notebook, type ParameterRule } from "./document";
import { withOwnParameters } from "./own-parameters";
import { readSettingTexts } from "./setting-texts";

/** Parameter values by name, as the user gave them. */
export type Values = Record<string, unknown>;

export interface Injected {
  readonly notebook: Notebook;
  /** The values that this notebook took. */
  readonly applied: Values;
  /** What the user should know before it runs. */
  readonly warnings: string[];
  /** Why it did not take each of the others, where that is more than not knowing the name. */
  readonly passedOver: Map<string, string>;
  /** The names that it would take. */
  readonly known: string[];
}

/**
 * Checks the values, and adds them in a cell tagged `injected-parameters` after the parameters cells, as papermill does.
 * `folder` is the notebook's.
 */
export function inject(notebook: Notebook, typed: Values, folder: string = "."): Injected {
  const warnings: string[] = [];
  const given = readSettingTexts(notebook, typed, folder, (warning) => warnings.push(warning));
  const declared = declaredIn(parameterCells(notebook));
  const written = declared.get(OVERRIDES) as Values | undefined;
  const takesOverrides = declared.delete(OVERRIDES);
  const { parameters: rules = {}, fixed = [] } = notebook.metadata.wsp ?? {};
  const { values, own, namesInCells } = takesOverrides
    ? withOwnParameters(notebook, given, folder)
    : { values: given, own: {}, namesInCells: [] };
  const applied: Values = {};
  const passedOver = new Map<string, string>();
  for (const [name, value] of Object.entries(values)) {
    const list = Object.keys(rules).find((key) => rules[key].sweeps === name);
    const isOwn = Object.hasOwn(own, name) || namesInCells.includes(name);
    if (declared.has(name)) applied[name] = convert(name, value, declared.get(name), rules[name] ?? {});
    else if (!takesOverrides || !(isParameter(name) || isOwn)) continue;
    else if (list) passedOver.set(name, `sweeps it; set ${list} instead`);
    else if (fixed.includes(name)) passedOver.set(name, "sets it itself");
    else if (isPartParameter(name)) applied[name] = withPathsFrom(".", value);
    else if (isParameter(name)) applied[name] = convert(name, value, PARAMETERS[name].value, {});
    else {
      // The kernel checks a parameter that a cell defines.
      if (Object.hasOwn(own, name)) checkParameter(name, value, own);
      applied[name] = value;
    }
  }

  const effective = { ...writtenParameters(notebook), ...applied };
  if (takesOverrides && Object.keys(applied).length > 0) {
    const model = Object.fromEntries(
      Object.entries(effective).filter(([name]) =>
        isPartParameter(name)
          ? Object.hasOwn(applied, name) && !declared.has(name)
          : isModels(name, declared.get(name)),
      ),
    );
    parameters(effective.preset as string | undefined, model as Partial<Params>); // The checks across parameters.
  }
  const known = [
    ...declared.keys(),
    ...(takesOverrides ? Object.keys({ ...PARAMETERS, ...own }) : []),
    ...namesInCells,
  ];
  if (Object.keys(applied).length === 0) return { notebook, applied, warnings: [], passedOver, known };

  const variables = Object.entries(applied).filter(([name]) => declared.has(name));
  // A value in `overrides` comes last in the notebook, so the given one must replace it there too.
  const overrides = Object.entries(applied).filter(
    ([name]) =>
      !declared.has(name) ||
      (takesOverrides && (written ? Object.hasOwn(written, name) : isModels(name, declared.get(name)))),
  );
  const earlier = notebook.cells.filter((cell) => hasTag(cell, "injected-parameters"));
  const lost = Object.entries(flattened(Object.fromEntries(declaredIn(earlier))))
    .filter(([name]) => !Object.hasOwn(applied, name))
    .map(
      ([name, value]) =>
        `${name} = ${quote(value)} came from an earlier run, whose injected cell is replaced. Give it again to keep it.`,
    );
  const injected = withValues(
    withoutInjected(notebook),
    Object.fromEntries(variables),
    Object.fromEntries(overrides),
  );
  return { notebook: injected, applied, warnings: [...warnings, ...lost], passedOver, known };
}

export function withoutInjected(notebook: Notebook): Notebook {
  return { ...notebook, cells: notebook.cells.filter((cell) => !hasTag(cell, "injected-parameters")) };
}

/** Refuses a value that no notebook took. */
export function checkAllUsed(values: Values, runs: (Injected & { name: string })[]): void {
  for (const [name, value] of Object.entries(values)) {
    // A preset is harmless to a notebook that takes none, such as one that compares them.
    if (name === "preset" || runs.some(({ applied }) => Object.hasOwn(applied, name))) continue;
    const run = runs.find(({ passedOver }) => passedOver.has(name));
    if (run)
      throw new InputError(
        `${name} = ${quote(value)} would do nothing: ${run.name} ${run.passedOver.get(name)}.`,
      );
    const known = [...new Set(runs.flatMap((each) => each.known))];
    const hint =
      suggestParameter(name, known) || 'No notebook here declares any in a cell tagged "parameters".';
    throw new InputError(`Unknown parameter ${name} = ${quote(value)}. ${hint}`);
  }
}

/**
 * Whether `name` means the model's parameter in a notebook whose own value for it is `example`. A notebook of an
 * earlier release was free to use the name of a later parameter for something else.
 */
function isModels(name: string, example: unknown): boolean {
  // A notebook's own variable may name parts that only its cells know.
  if (isPartParameter(name)) return false;
  if (example === undefined || (FIRST_PARAMETERS as readonly string[]).includes(name))
    return isParameter(name);
  try {
    checkParameter(name, example);
    return true;
  } catch {
    return false;
  }
}

/** `value` in the type of the notebook's own value `example`, checked as far as its name and rule allow. */
function convert(name: string, value: unknown, example: unknown, rule: ParameterRule): unknown {
  if (isPartParameter(name) && itemsOf(value).some(isModulePath)) {
    const items = itemsOf(withPathsFrom(".", value));
    for (const path of items.filter(isModulePath)) readBytes(path);
    return Array.isArray(example) ? items : items.join(",");
  }
  if (isPartParameter(name) && Array.isArray(value) && typeof example === "string") return value.join(",");
  if (Array.isArray(example)) {
    const items = (Array.isArray(value) ? value : [value]).map((item) => {
      const range = definitionsOf({})[rule.sweeps ?? ""]?.range;
      return range ? checkRange(name, item, range) : convert(name, item, example[0], rule);
    });
    if ((rule.sweeps || name === "schemes") && (items.length === 0 || new Set(items).size < items.length)) {
      throw new InputError(
        `${name} = ${quote(value)} is not allowed: it must list different values, at least one.`,
      );
    }
    return items;
  }
  if (typeof example === "object" && example !== null) value = fromSettings(value);
  if (typeof example === "string" && (typeof value === "number" || typeof value === "boolean"))
    value = String(value);
  if (isModels(name, example)) checkParameter(name, value);
  if (rule.range) checkRange(name, value, rule.range);
  if (example !== undefined && example !== null && typeof value !== typeof example) {
    throw new InputError(`${name} = ${quote(value)} is not allowed: it must be a ${typeof example}.`);
  }
  if (name === "preset") parameters(value as string);
  const isScheme =
    /^schemes?$/.test(name) &&
    (BUILT_IN_NAMES.includes(example as string) ||
      isModulePath(example) ||
      isCodePath(value) ||
      isArrayFilePath(value));
  if (isScheme) checkSchemeName(value);
  if (isScheme && isSchemePath(value)) return resolve(value);
  const agent = AGENTS.find((each) => STATES[each].parameter === name);
  const isRates = name === "rateTableFile" && isModels(name, example);
  if ((rule.file || agent || isRates) && value !== "") {
    if (agent) policyFor(agent, value as string);
    else if (isRates) readRateTable(value as string);
    else readBytes(value as string);
    return resolve(value as string); // The kernel runs in the notebook's folder.
  }
  return value;
}

/** An object from a=1,b=2 on the command line. Anything else stays as it is. */
function fromSettings(value: unknown): unknown {
  const settings = [value]
    .flat()
    .map((item) => (typeof item === "string" ? /^([^=]+)=(.*)$/s.exec(item) : null));
  if (settings.length === 0 || settings.includes(null)) return value;
  const parsed = (text: string): unknown => (text && String(Number(text)) === text ? Number(text) : text);
  return Object.fromEntries(settings.map((match) => [match![1], parsed(match![2])]));
}

function withValues(notebook: Notebook, variables: Values, overrides: Values): Notebook {
  const added = Object.keys(overrides).length > 0 ? JSON.stringify(overrides) : undefined;
  const lines = [
    "// Given to wsp report",
    ...Object.entries(variables).map(([name, value]) => `const ${name} = ${JSON.stringify(value)};`),
    ...(added ? [`void Object.assign(${OVERRIDES}, ${added});`] : []),
  ];
  const injected: Cell = {
    ...(notebook.nbformat_minor >= 5 ? { id: "injected-parameters" } : {}),
    cell_type: "code",
    metadata: { tags: ["injected-parameters"] },
    source: lines.join("\n"),
  };
  const tagged = parameterCells(notebook);
  const [first, last] = [tagged[0], tagged.at(-1)!].map((cell) => notebook.cells.indexOf(cell));
  // For code that runs before it, the injected cell comes too late. What that code reads is changed where it stands.
  const early = notebook.cells.slice(first, last + 1).filter(runs);
  const readEarly = new Set(early.flatMap((cell) => [...namesUsedIn(parseCell(cellSource(cell)))]));
  const rewritten = (cell: Cell): Cell => {
    let source = cellSource(cell);
    for (const node of declarationsIn(parseCell(source)).reverse()) {
      const name = node.name.getText();
      if (!readEarly.has(name) || !(name === OVERRIDES ? added : Object.hasOwn(variables, name))) continue;
      if (!ts.isVariableDeclaration(node))
        throw new InputError(
          `${name} cannot be given: the parameters cell takes it from a pattern, and uses it. Declare it by itself.`,
        );
      const old = node.initializer?.getText() ?? "{}";
      const value = name === OVERRIDES ? `{ ...${old}, ...${added} }` : JSON.stringify(variables[name]);
      source = `${source.slice(0, (node.type ?? node.name).end)} = ${value}${source.slice(node.end)}`;
    }
    return source === cellSource(cell) ? cell : { ...cell, source };
  };
  const cells = notebook.cells.map((cell) => (tagged.includes(cell) ? rewritten(cell) : cell));
  cells.splice(last + 1, 0, injected);
  return { ...notebook, cells };
}
