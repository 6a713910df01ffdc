// Holds a mode's fast ways to the search of its candidates.
import { mixedDrop } from "../channel/mixed";
import { onBlock } from "../model/blocks";
import { InputError, quote, suggest } from "../model/errors";
import type { Link } from "../model/links";
import { PARAMETERS, type Params } from "../model/parameters";
import type { AnyMode, Choice, Pair } from "../model/parts";
import { checkRange } from "../model/range";
import { OBJECTIVES, shortcutFor } from "../problem/built-ins";
import { checkParams } from "../problem/check-params";
import type { CheckedMode } from "../problem/checked-mode";
import { parameters } from "../problem/presets";
import { problemOf, type Problem } from "../problem/problem";
import {
  bestChoice,
  costIfServed,
  searchCandidates,
  searchTables,
  tablesOf,
  takeOwnSearch,
  takeShortcut,
} from "./optimum";
import { costRowsOf } from "./rules";

/** A pair for which a shortcut and the candidates disagree. */
export interface ModeDifference {
  /** The whole finding, in words. */
  readonly message: string;
  /** "perLink", "search", or "shortcuts." or "rowShortcuts." and the objective's name. */
  readonly source: string;
  readonly objective: string;
  readonly pair: Pair;
  /** Each is null if it serves no such pair. */
  readonly shortcut: Choice | null;
  readonly best: Choice | null;
}

/** What `checkMode` found. */
export interface ModeCheck {
  /** Null if there is none. */
  readonly firstDifference: ModeDifference | null;
  /** What was compared, as in "shortcuts.wsp" or "perLink under wsee". */
  readonly compared: string[];
  /** The pairs that were tried, and those of them that some candidate serves. */
  readonly pairs: number;
  readonly feasiblePairs: number;
}

/** Two costs that are this close, relative to their size, differ by rounding. */
const TOLERANCE = 1e-9;

interface FastWay {
  readonly source: string;
  readonly problem: Problem;
  solve(pair: Pair): Choice | null;
  /** For a way that gives the cost of its choice too. */
  cost?(pair: Pair): number;
}

function fastWays(mode: CheckedMode, asked: Problem): FastWay[] {
  const others = Object.values(OBJECTIVES).filter(({ name }) => name !== asked.objective.name);
  const objectives = [asked.objective, ...others];
  const names = objectives.map(({ name }) => name);
  const shortcuts = Object.keys(mode.definition.shortcuts ?? {});
  const stray = shortcuts.find((name) => !names.includes(name));
  if (stray && !shortcuts.includes(asked.objective.name))
    throw new InputError(
      `Mode "${mode.name}" has a shortcut for the objective ${quote(stray)}, which the parameters do not name. ${suggest(stray, names)}`,
    );
  return objectives.flatMap((objective) => {
    const problem = asked.under(objective);
    const tables = tablesOf(mode, problem);
    const ways: FastWay[] = [];
    if (shortcutFor(mode.definition, objective))
      ways.push({
        source: `shortcuts.${objective.name}`,
        problem,
        solve: (pair) => takeShortcut(mode, pair, problem)!,
      });
    else if (mode.definition.search)
      ways.push({ source: "search", problem, solve: (pair) => takeOwnSearch(mode, pair, problem) });
    const costRows = costRowsOf(mode, problem);
    if (costRows)
      ways.push({
        source: `rowShortcuts.${objective.name}`,
        problem,
        solve: (pair) => bestChoice(mode, pair, problem),
        cost({ primary, secondary }) {
          const costs = new Float64Array(1);
          costRows([primary])(secondary, costs);
          return costs[0];
        },
      });
    if (tables)
      ways.push({
        source: "perLink",
        problem,
        solve: (pair) => searchTables(pair.primary, pair.secondary, tables, problem),
      });
    return ways;
  });
}

function differenceIn(
  mode: CheckedMode,
  pair: Pair,
  { source, problem, solve, cost: statedCost }: FastWay,
): ModeDifference | null {
  const [shortcut, best] = [solve(pair), searchCandidates(mode, pair, problem)];
  const [cost, leastCost] = [shortcut, best].map((choice) =>
    choice ? costIfServed(choice, mode, pair, problem) : NaN,
  );
  const stated = statedCost?.(pair) ?? (shortcut ? cost : Infinity);
  const isRight = best
    ? Math.abs(stated - leastCost) <= TOLERANCE * Math.abs(leastCost)
    : stated === Infinity && !shortcut;
  if (isRight) return null;
  const objective = problem.objective.name;
  const told = (choice: Choice | null, itsCost: number): string => {
    if (!choice) return "null";
    const outcome = itsCost === Infinity ? "misses a QoS" : `has ${objective} = ${problem.sign * itsCost}`;
    return `${JSON.stringify(choice)}, which ${outcome}`;
  };
  const link = ({ gainDb, qos, weight }: Link): string =>
    `{ gainDb: ${gainDb}, qos: ${qos}, weight: ${weight} }`;
  const message =
    `Mode "${mode.name}": ${source} gives ${statedCost ? `the cost ${stated}` : told(shortcut, cost)}. The candidates give ${told(best, leastCost)}. ` +
    `The primary is ${link(pair.primary)}, the secondary ${link(pair.secondary)}, and gainsDb ${JSON.stringify(pair.gainsDb)}.`;
  return { message, source, objective, pair, shortcut, best };
}

/**
 * Compares a mode's `shortcuts`, `rowShortcuts`, `search` and `perLink` with the search of all its candidates, on seeded pairs of every QoS and
 * weight that `mixedDrop` draws. It tries the objective of the parameters, and ours.
 * @param mode From `defineMode`.
 * @param params Gives the channel, the grids, the rates and the seed. Their modes are replaced by this one.
 * @param options How many pairs to try. The default is 100.
 * @returns The first pair on which they differ, if there is one, and what was compared.
 * @throws InputError if there is nothing to compare: no shortcut, or no pair that can be served.
 * @example checkMode(relay, parameters("lte", { powerStepDb: 3 })).firstDifference?.message
 */
export function checkMode(
  mode: AnyMode,
  params: Params = parameters("lte"),
  { pairs = 100 }: { readonly pairs?: number } = {},
): ModeCheck {
  checkRange("pairs", pairs, { min: 1, max: 1_000_000, integer: true });
  const onePair = { primaryCount: 1, secondaryCount: 1, fadeMarginDb: 0 };
  const problem = problemOf(
    checkParams({ ...params, ...onePair, sharing: PARAMETERS.sharing.value as never, modes: mode }),
  );
  const [checked] = problem.modes;
  const ways = fastWays(checked, problem);
  if (ways.length === 0)
    throw new InputError(
      `Mode "${checked.name}" has no shortcuts, search or perLink, so there is nothing to compare.`,
    );
  const compared = ways.map((way) =>
    way.source.includes(".") ? way.source : `${way.source} under ${way.problem.objective.name}`,
  );

  let feasiblePairs = 0;
  for (let trial = 0; trial < pairs; trial++) {
    const { primaries, secondaries } = mixedDrop(problem.params, trial);
    const pair = checked.pair(primaries[0], onBlock(secondaries[0], 0));
    for (const way of ways) {
      const firstDifference = differenceIn(checked, pair, way);
      if (firstDifference) return { firstDifference, compared, pairs: trial + 1, feasiblePairs };
    }
    if (ways[0].solve(pair)) feasiblePairs++;
  }
  if (feasiblePairs === 0)
    throw new InputError(
      `Mode "${checked.name}" serves none of the ${pairs} pairs, so the comparison shows nothing. Lower the QoS, or take another preset.`,
    );
  return { firstDifference: null, compared, pairs, feasiblePairs };
}
