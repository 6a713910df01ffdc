// The points of a sweep.
import { clampWarning } from "../channel/path-loss";
import { InputError, quote } from "../model/errors";
import { needlessWarnings } from "../model/needless";
import { PARAMETERS, suggestParameter, type NumericParameter, type CheckedParams } from "../model/parameters";
import { checkParams, isOverridden, presetChanges } from "../model/presets";
import { radioOf } from "../model/radio";
import { peakWarning } from "../schemes/reasons";
import type { Proposal } from "./adaptive/proposal";

/** The values of each parameter that is varied. Every combination is a point. `preset` keeps your overrides. */
export type Grid = {
  readonly [Name in keyof CheckedParams | "preset"]?: readonly (Name extends NumericParameter
    ? number
    : string)[];
};

/** One combination of a grid, by the parameters' names. */
export type GridPoint = Readonly<Record<string, number | string>>;

/** Plain data, which can go to another thread. */
export interface Plan {
  readonly params: CheckedParams;
  readonly axes: string[];
  /** The last axis runs fastest. */
  readonly points: GridPoint[];
  /** The parameters at each point. */
  readonly paramsAt: CheckedParams[];
  /** The trials of some point have weights. */
  readonly isWeighted: boolean;
  /** The indices of the points that share their drops, each list with the largest N first. */
  readonly groups: number[][];
  /** For each group under adaptive sampling: the distribution of its networks. */
  readonly proposals?: (Proposal | undefined)[];
  /** Set while the trials are those of a pilot run, which draws networks of its own and measures the WSP alone. */
  readonly pilotRound?: number;
}

const MAX_SERIES = 2000;
const AXES = [
  ...Object.keys(PARAMETERS).filter(
    (name) => !["trials", "precisionShare"].includes(name) && !name.endsWith("File"),
  ),
  "preset",
];

export function planOf(params: CheckedParams, grid: Grid, schemeCount: number, hasGenerator: boolean): Plan {
  if (typeof grid !== "object" || grid === null || Array.isArray(grid) || Object.keys(grid).length === 0)
    throw new InputError(
      `grid = ${quote(grid)} must name at least one parameter, as in { secondaryQos: [1, 2] }.`,
    );
  const axes = Object.keys(grid);
  for (const [name, values] of Object.entries(grid)) {
    if (!AXES.includes(name))
      throw new InputError(`Cannot sweep over ${quote(name)}. ${suggestParameter(name, AXES)}`);
    if (!Array.isArray(values) || values.length === 0 || new Set<unknown>(values).size < values.length)
      throw new InputError(`values = ${quote(values)} must be a list of different values of ${name}.`);
  }
  const size = Object.values(grid).reduce((product, { length }) => product * length, 1);
  if (schemeCount * size > MAX_SERIES)
    throw new InputError(`${schemeCount} schemes × ${size} values is over the limit of ${MAX_SERIES}.`);

  let points: GridPoint[] = [{}];
  for (const [name, values] of Object.entries(grid))
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value })));
  const paramsAt = points.map(({ preset, ...values }) =>
    checkParams({ ...params, ...("preset" in grid && presetChanges(params, preset as string)), ...values }),
  );
  return {
    params,
    axes,
    points,
    paramsAt,
    isWeighted: paramsAt.some(({ sampling }) => sampling !== "plain"),
    groups: hasGenerator ? paramsAt.map((_, point) => [point]) : groupsOfDrops(paramsAt),
  };
}

/** In our drops, fewer secondaries are the first of more. So points that differ in N alone are drawn once. */
function groupsOfDrops(paramsAt: CheckedParams[]): number[][] {
  const groups = new Map<string, number[]>();
  paramsAt.forEach((params, point) => {
    const key = JSON.stringify({ ...params, secondaryCount: 0 });
    groups.set(key, [...(groups.get(key) ?? []), point]);
  });
  return [...groups.values()].map((group) =>
    group.sort((a, b) => paramsAt[b].secondaryCount - paramsAt[a].secondaryCount),
  );
}

export function pointName(point: GridPoint): string {
  return Object.entries(point)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}

export function replacedWarning(name: string, value: unknown): string {
  return `The override ${name} = ${quote(value)} is replaced by the values that are swept.`;
}

export function planWarnings({ params, axes, paramsAt }: Plan): string[] {
  const replaced = (axes as (keyof CheckedParams)[]).filter(
    (name) =>
      name in params && isOverridden(params, name) && paramsAt.some((point) => point[name] !== params[name]),
  );
  return [
    ...replaced.map((name) => replacedWarning(name, params[name])),
    ...needlessWarnings(paramsAt, (name) => axes.includes(name) || isOverridden(params, name)),
    ...paramsAt.flatMap((point) => clampWarning(point) ?? []),
  ];
}

/** One warning for the points at which the QoS of the parameters is more than the rate model carries. */
export function peakWarnings({ points, paramsAt }: Plan): string[] {
  const causes = paramsAt.map((params) =>
    peakWarning(params.primaryQos, params.secondaryQos, radioOf(params)),
  );
  const first = causes.findIndex(Boolean);
  if (first < 0) return [];
  const count = causes.filter(Boolean).length;
  const where = count === points.length ? "any point" : `${count} of the ${points.length} points`;
  const example = new Set(causes).size > 1 ? `With ${pointName(points[first])}, for one, the` : "The";
  return [
    `No pair can meet its QoS at ${where}, whatever the gain. ${causes[first]!.replace(/^the/, example)}.`,
  ];
}
