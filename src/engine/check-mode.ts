// Holds a mode's fast ways to the search of its candidates.
import { InputError, quote, suggest } from "../model/errors";
import type { Params } from "../model/parameters";
import type { AnyMode } from "../model/parts";
import { checkRange } from "../model/range";
import { OBJECTIVES } from "../problem/built-ins";
import type { CheckedMode } from "../problem/checked-mode";
import { parameters } from "../problem/presets";
import type { Problem } from "../problem/problem";
import { searchCandidates } from "./candidates";
import {
  comparedWays,
  onePairProblem,
  seededPair,
  type ComparedWay,
  type ModeDifference,
} from "./compare-ways";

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

function waysUnderEachObjective(mode: CheckedMode, asked: Problem): ComparedWay[] {
  const others = Object.values(OBJECTIVES).filter(({ name }) => name !== asked.objective.name);
  const objectives = [asked.objective, ...others];
  const names = objectives.map(({ name }) => name);
  const shortcuts = Object.keys(mode.definition.shortcuts ?? {});
  const stray = shortcuts.find((name) => !names.includes(name));
  if (stray && !shortcuts.includes(asked.objective.name))
    throw new InputError(
      `Mode "${mode.name}" has a shortcut for the objective ${quote(stray)}, which the parameters do not name. ${suggest(stray, names)}`,
    );
  return objectives.flatMap((objective) => comparedWays(mode, asked.under(objective)));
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
  const problem = onePairProblem(mode, params);
  const [checked] = problem.modes;
  const ways = waysUnderEachObjective(checked, problem);
  if (ways.length === 0)
    throw new InputError(
      `Mode "${checked.name}" has no shortcuts, search or perLink, so there is nothing to compare. Those of another evaluate or other candidates do not count.`,
    );
  const compared = ways.map((way) =>
    way.source.includes(".") ? way.source : `${way.source} under ${way.problem.objective.name}`,
  );

  let feasiblePairs = 0;
  for (let trial = 0; trial < pairs; trial++) {
    const pair = seededPair(checked, problem, trial);
    for (const way of ways) {
      const found = way.differenceAt(pair, searchCandidates(checked, pair, way.problem));
      if (found) return { firstDifference: found.difference, compared, pairs: trial + 1, feasiblePairs };
    }
    if (ways[0].serves(pair)) feasiblePairs++;
  }
  if (feasiblePairs === 0)
    throw new InputError(
      `Mode "${checked.name}" serves none of the ${pairs} pairs, so the comparison shows nothing. Lower the QoS, or take another preset.`,
    );
  return { firstDifference: null, compared, pairs, feasiblePairs };
}
