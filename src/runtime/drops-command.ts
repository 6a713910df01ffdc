// The command that writes the networks for which a file of answers was asked.
import { extname } from "node:path";
import type { Plan } from "../experiment/plan";
import { isPartParameter, type CheckedParams } from "../model/parameters";
import { shellWord } from "../model/shell-word";
import { definitionsOf, ownCodeInUse, ownParametersOf, partsInUse } from "../problem/own-parts";

/** Every message of a missing answer has these words. */
export const NO_ANSWER = "has no answer for the network";

/** The advice starts with these words, on a line of its own. */
export const DROPS_ADVICE = "To write the networks";

/** The networks take the format of the answers, if some name shows it. */
export function networksPath(schemeNames: readonly string[], suffix: string = ""): string {
  const ending = schemeNames.some((name) => extname(name).toLowerCase() === ".npz") ? ".npz" : ".mat";
  return `networks/networks${suffix}${ending}`;
}

/** The -p flags for some points that differ only in parameters whose values -p can list. */
function settingsFor(points: readonly CheckedParams[]): string[] {
  const [first] = points;
  const ofSchemes = ownParametersOf(partsInUse(first).filter(({ kind }) => kind === "ownParameters"));
  const fileOf = (kind: string, name: string): string =>
    ownCodeInUse(first).find((own) => own.kind === kind && own.part.name === name)?.file?.path ?? name;
  return Object.entries(definitionsOf(first)).flatMap(([name, { value: usual }]) => {
    const values = [...new Set(points.map((params) => Reflect.get(params, name) ?? usual))];
    // A scheme's parameter changes the networks only through the pilot run.
    const isNeedless = name === "ownParameters" || (name in ofSchemes && first.sampling !== "adaptive");
    if (isNeedless || values.every((value) => value === usual)) return [];
    const items = isPartParameter(name)
      ? String(values[0])
          .split(",")
          .map((part) => fileOf(name, part))
      : values;
    return `${name}=${items.join(",")}`;
  });
}

/**
 * @param schemeNames Those of all schemes as they were given; undefined for one that was an object.
 * @param hasOwnChannel The sweep's networks or path loss came from a function.
 */
export function dropsAdvice(
  plan: Plan,
  schemeNames: readonly (string | undefined)[],
  hasOwnChannel: boolean,
): string {
  const { paramsAt, points, axes } = plan;
  const isAdaptive = paramsAt.some(({ sampling }) => sampling === "adaptive");
  const hasPartObjects = paramsAt.flatMap(ownCodeInUse).some(({ file }) => !file);
  if (hasOwnChannel || hasPartObjects || (isAdaptive && schemeNames.includes(undefined)))
    return `${DROPS_ADVICE}, which depend on code of your own, save this sweep in a notebook and run:\n  npx wsp drops NOTEBOOK --out ${networksPath(schemeNames.map(String))}`;

  const unlistable = axes.filter((name) => name === "preset" || isPartParameter(name));
  const commands = new Map<string, CheckedParams[]>();
  points.forEach((point, index) => {
    const key = JSON.stringify(unlistable.map((name) => point[name]));
    commands.set(key, [...(commands.get(key) ?? []), paramsAt[index]]);
  });
  const lines = [...commands.values()].map((some, index) => {
    const settings = [...settingsFor(some), ...(isAdaptive ? [`schemes=${schemeNames.join(",")}`] : [])];
    const out = networksPath(schemeNames.map(String), commands.size > 1 ? `-set${index + 1}` : "");
    return `  npx wsp drops --out ${out}${settings.map((setting) => ` -p ${shellWord(setting)}`).join("")}`;
  });
  return `${DROPS_ADVICE} of this sweep, run:\n${lines.join("\n")}`;
}
