import { nearestOf, quote } from "../model/errors";
import { isParameter, isPartParameter, PARAMETERS, type Params } from "../model/parameters";
import { declarationsIn, namesUsedIn, parseCell } from "./syntax";

/** The warning for a variable that nothing reads, if it is named like a model parameter. */
export function unusedWarning(name: string, value: unknown): string | undefined {
  const meant = isParameter(name)
    ? name
    : name.length > 4
      ? nearestOf(name, Object.keys(PARAMETERS))
      : undefined;
  if (!meant) return undefined;
  const unit = isParameter(meant) && PARAMETERS[meant].range?.unit;
  return (
    `${name} = ${quote(value)} is not used. To change the model, set ${meant}${unit ? ` (in ${unit})` : ""} ` +
    "in overrides, or pass it to wsp.parameters."
  );
}

/** In Jupyter the kernel sees neither tags nor later cells. So it judges when a cell shows the model. */
export class UnusedVariables {
  private readonly names = new Set<string>();

  see(code: string): void {
    const cell = parseCell(code);
    for (const { name } of declarationsIn(cell))
      if (isParameter(name.getText()) && !isPartParameter(name.getText())) this.names.add(name.getText());
    for (const name of namesUsedIn(cell)) this.names.delete(name);
  }

  warnings(variables: Record<string, unknown>, params: Params): string[] {
    return [...this.names]
      .filter((name) => name in variables && variables[name] !== params[name as keyof Params])
      .flatMap((name) => unusedWarning(name, variables[name]) ?? []);
  }
}
