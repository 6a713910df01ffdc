// The points of a sweep.
import { clampWarning } from "../channel/path-loss";
import { peakWarning } from "../engine/reasons";
import type { Scheme } from "../engine/scheme";
import { InputError, quote } from "../model/errors";
import type { Needs } from "../model/needless";
import {
  PART_PARAMETERS,
  suggestParameter,
  type CheckedParams,
  type NumericParameter,
} from "../model/parameters";
import { PAPER } from "../problem/built-ins";
import { checkParams } from "../problem/check-params";
import { definitionsOf, ownCodeInUse, ownPartsOf, PART_KINDS, resolveParts } from "../problem/own-parts";
import { isOverridden, knowingParts, presetChanges } from "../problem/presets";
import { problemOf } from "../problem/problem";
import { needlessInRun } from "../schemes/needless";
import type { Proposal } from "./adaptive/proposal";

/** The values of each parameter that is varied. Every combination is a point. `preset` keeps your overrides. */
export type Grid = {
  readonly [Name in keyof CheckedParams | "preset"]?: readonly (Name extends NumericParameter
    ? number
    : string)[];
};

/** A grid that may vary parameters of your own, and give parts as objects or files. A value of `modes` may be a list. */
export type OwnGrid = Readonly<Record<string, readonly (number | string | object)[]>>;

/** One combination of a grid, by the parameters' names. */
export type GridPoint = Readonly<Record<string, number | string>>;

/** Plain data, which can go to another thread. The user's parts stay behind. */
export interface Plan {
  readonly params: CheckedParams;
  readonly axes: string[];
  /** The last axis runs fastest. */
  readonly points: GridPoint[];
  /** The parameters at each point. */
  readonly paramsAt: CheckedParams[];
  /** The trials of some point have weights. */
  readonly isWeighted: boolean;
  /** Some point has another objective than the paper's. */
  readonly hasOtherObjective: boolean;
  /** At some point the knowledge comes from reports, whose bits are counted. */
  readonly hasFeedback: boolean;
  /** The indices of the points that share their drops, each list with the largest N first. */
  readonly groups: number[][];
  /** For each group under adaptive sampling: the distribution of its networks. */
  readonly proposals?: (Proposal | undefined)[];
  /** Set while the trials are those of a pilot run, which draws networks of its own and measures the WSP alone. */
  readonly pilotRound?: number;
}

const MAX_SERIES = 2000;

const canBeVaried = (name: string): boolean =>
  !["trials", "precisionShare", "ownParameters"].includes(name) && !name.endsWith("File");

/** The grid with a name for each part, and the parameters that know all those parts. */
function withNamedParts(
  params: CheckedParams,
  grid: Grid | OwnGrid,
): [CheckedParams, Record<string, unknown>] {
  const named: Record<string, unknown> = { ...grid };
  const parts = [...ownPartsOf(params)];
  for (const kind of PART_PARAMETERS) {
    const values = grid[kind];
    if (!Array.isArray(values)) continue;
    const sources = new Map<string, unknown>();
    named[kind] = values.map((value) => {
      const names = resolveParts(kind, value, parts);
      for (const name of names.split(",")) {
        const own = parts.find((each) => each.kind === kind && each.part.name === name);
        const source = own?.file?.path ?? own?.part ?? PART_KINDS[kind].builtIns[name];
        if ((sources.get(name) ?? source) !== source)
          throw new InputError(
            `The values of ${kind} have two different parts with the name ${quote(name)}.`,
          );
        sources.set(name, source);
      }
      return names;
    });
  }
  return [parts.length > 0 ? knowingParts(params, parts) : params, named];
}

export function buildPlan(
  given: CheckedParams,
  givenGrid: Grid | OwnGrid,
  schemeCount: number,
  hasGenerator: boolean,
): Plan {
  if (
    typeof givenGrid !== "object" ||
    givenGrid === null ||
    Array.isArray(givenGrid) ||
    Object.keys(givenGrid).length === 0
  )
    throw new InputError(
      `grid = ${quote(givenGrid)} must name at least one parameter, as in { secondaryQos: [1, 2] }.`,
    );
  const [params, named] = withNamedParts(given, givenGrid);
  const definitions = definitionsOf(params);
  const known = [...Object.keys(definitions).filter(canBeVaried), "preset"];
  for (const [name, values] of Object.entries(named)) {
    if (!known.includes(name))
      throw new InputError(`Cannot sweep over ${quote(name)}. ${suggestParameter(name, known, definitions)}`);
    if (!Array.isArray(values) || values.length === 0 || new Set<unknown>(values).size < values.length)
      throw new InputError(`values = ${quote(values)} must be a list of different values of ${name}.`);
  }
  const grid = named as Record<string, (number | string)[]>;
  const axes = Object.keys(grid);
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
    hasOtherObjective: paramsAt.some((point) => problemOf(point).objective !== PAPER.objective),
    hasFeedback: paramsAt.some((point) => problemOf(point).knowledge.some((step) => step.bitsPerGain)),
    groups: groupsOfDrops(paramsAt, hasGenerator),
  };
}

/**
 * In our drops, fewer secondaries are the first of more. So points that differ in N alone are drawn once,
 * unless the user's code draws, observes or evaluates them: that may read N.
 */
function groupsOfDrops(paramsAt: CheckedParams[], hasGenerator: boolean): number[][] {
  const groups = new Map<string, number[]>();
  paramsAt.forEach((params, point) => {
    const isAlone = hasGenerator || problemOf(params).hasOwnCode;
    const key = isAlone ? String(point) : JSON.stringify({ ...params, secondaryCount: 0 });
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

/** Knowledge of the user's own may model an old report from `frameCorrelation`. */
export const NEEDS_OF_TRIALS: Needs = {
  frameCorrelation: [
    "frames or lifetime, which follow one network in time. These networks are independent",
    (params: CheckedParams): boolean => ownCodeInUse(params).some(({ kind }) => kind === "knowledge"),
  ],
};

/** @param needsOfWork What the work at hand does not read. */
export function planWarnings(plan: Plan, schemes: readonly Scheme[], needsOfWork: Needs): string[] {
  const { params, axes, paramsAt } = plan;
  const replaced = (axes as (keyof CheckedParams)[]).filter(
    (name) =>
      name in params && isOverridden(params, name) && paramsAt.some((point) => point[name] !== params[name]),
  );
  return [
    ...replaced.map((name) => replacedWarning(name, params[name])),
    ...needlessInRun(params, schemes, needsOfWork, plan),
    ...paramsAt.flatMap((point) => clampWarning(point) ?? []),
  ];
}

/** One warning for the points at which the QoS of the parameters is more than the rate model carries. */
export function peakWarnings({ points, paramsAt }: Plan): string[] {
  const causes = paramsAt.map((params) =>
    peakWarning(params.primaryQos, params.secondaryQos, problemOf(params)),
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
