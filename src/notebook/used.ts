import { isDeepStrictEqual } from "node:util";
import type { ParametersOutput } from "../display/mime";
import { replacedWarning } from "../experiment/plan";
import { namesUsedIn, overwrites, parseCell } from "../kernel/syntax";
import { unusedWarning } from "../kernel/unused";
import { quote } from "../model/errors";
import { isParameter, isPartParameter } from "../model/parameters";
import { declaredIn, flattened, OVERRIDES, parameterCells } from "./declared";
import { hasTag, runs, cellSource, type Cell, type Notebook } from "./document";
import type { Values } from "./inject";

export interface Used {
  /** The values that the parameters cells left in the kernel, with those in `overrides` by their own names. */
  readonly parameters: Values;
  /** The names among them whose values were computed, and would be again. */
  readonly derived: string[];
  readonly warnings: string[];
}

/** Follows the parameters through a run, so that the record holds what the code used. */
export class UsedParameters {
  readonly variables: string[];
  /** The last cell that sets parameters. */
  readonly lastCell: Cell | undefined;
  /** What the cells' literals alone would give. */
  private readonly written: Values;
  private start?: Values;
  private readonly parameters: Values = {};
  private readonly warnings: string[] = [];

  constructor(
    private readonly notebook: Notebook,
    private readonly applied: Values,
  ) {
    const cells = parameterCells(notebook, true);
    const declared = declaredIn(cells);
    this.variables = [...declared.keys()];
    this.written = flattened(Object.fromEntries(declared));
    this.lastCell = cells.at(-1);
  }

  /** Takes the variables after a cell. Throws if a value that the user gave does not hold. */
  see(cell: Cell, label: string, variables: Values): void {
    const now = flattened(variables);
    if (cell === this.lastCell) {
      this.start = variables;
      Object.assign(this.parameters, now);
    }
    if (!this.start) return;
    for (const [name, value] of Object.entries({ ...this.parameters, ...this.applied })) {
      if (isDeepStrictEqual(now[name], value)) continue;
      // A value that is worked on, as by push or *=, was still the one to start from.
      const isReplaced =
        cell === this.lastCell ||
        name in { ...(variables[OVERRIDES] as Values), ...(this.start[OVERRIDES] as Values) } ||
        overwrites(parseCell(cellSource(cell)), name);
      if (!isReplaced) continue;
      const clash = `${name} = ${quote(value)} is set again${now[name] === undefined ? "" : `, to ${quote(now[name])}`}`;
      if (Object.hasOwn(this.applied, name))
        throw new Error(
          `the given ${clash}, so the record could not say which value was used. Set it in the parameters cell alone.`,
        );
      this.drop(name, `In ${label}, the parameter ${clash}, so it is left out of the record.`);
    }
  }

  /** `models` are those that the notebook showed. */
  result(models: ParametersOutput[]): Used {
    const { notebook, parameters, warnings } = this;
    const code = notebook.cells.filter((cell) => runs(cell) && !hasTag(cell, "injected-parameters"));
    const read = new Set(code.flatMap((cell) => [...namesUsedIn(parseCell(cellSource(cell)))]));
    const { parameters: rules = {}, fixed = [] } = notebook.metadata.wsp ?? {};
    const overrides = (this.start?.[OVERRIDES] ?? {}) as Values;
    for (const [name, value] of Object.entries(parameters)) {
      const isOverride = Object.hasOwn(overrides, name);
      // Parameters hold the name of a part, where the notebook may have its file.
      const shown =
        isParameter(name) && !isPartParameter(name) ? models.map(({ params }) => params[name]) : [];
      if (!read.has(name) && !(isOverride && read.has(OVERRIDES))) {
        const warning = isOverride
          ? `${name} = ${quote(value)} is not used: no cell reads ${OVERRIDES}.`
          : unusedWarning(name, value);
        if (warning) this.drop(name, warning);
      } else if (isOverride && Object.values(rules).some(({ sweeps }) => sweeps === name))
        warnings.push(replacedWarning(name, value));
      else if (isOverride && fixed.includes(name))
        warnings.push(
          `The override ${name} = ${quote(value)} clashes with this notebook, which sets ${name} itself.`,
        );
      else if (shown.length > 0 && !shown.includes(value as number))
        warnings.push(
          `${name} = ${quote(value)} did not reach the model, which has ${name} = ${quote(shown[0])}.`,
        );
    }
    const derived = Object.keys(parameters).filter(
      (name) => !isDeepStrictEqual(parameters[name], this.written[name]),
    );
    return { parameters, derived, warnings };
  }

  private drop(name: string, warning: string): void {
    delete this.parameters[name];
    this.warnings.push(warning);
  }
}
