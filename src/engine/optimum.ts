// The best choice of one pair in one mode, and the best way for a primary to send alone.
import type { Combinations } from "../model/combinations";
import { InputError, quote } from "../model/errors";
import type { Random } from "../model/fading";
import type { Link, Network } from "../model/links";
import type { Choice, Pair, Pricing } from "../model/parts";
import { isTimeSplit, shortcutFor } from "../problem/built-ins";
import { lowered, type CheckedMode } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import { NO_LEVEL } from "../solver/pair/channel";
import type { LinkTables, Solo } from "../solver/pair/link-tables";
import { bestLevel } from "../solver/pair/ties";
import { pairCost, sendingAlone } from "./score";
import { SearchedTables } from "./searched-tables";

const searchedTables = new WeakMap<Problem, Map<CheckedMode, SearchedTables>>();

/** Undefined for a mode whose links cannot be searched apart. The tables take the fade margin off themselves. */
export function tablesOf(mode: CheckedMode, problem: Problem): LinkTables | undefined {
  if (problem.splitTables && isTimeSplit(mode.definition)) return problem.splitTables;
  if (!mode.definition.perLink) return undefined;
  if (!searchedTables.has(problem)) searchedTables.set(problem, new Map());
  const byMode = searchedTables.get(problem)!;
  if (!byMode.has(mode)) byMode.set(mode, new SearchedTables(mode, problem));
  return byMode.get(mode);
}

/** The best level of θ for the rows of `costs` at `primaryAt` and `secondaryAt`, or NO_LEVEL. */
export function levelOfRows(
  costs: Float64Array,
  primaryAt: number,
  secondaryAt: number,
  problem: Problem,
): number {
  const levels = problem.radio.thetas.length;
  let least = Infinity;
  for (let k = 0; k < levels; k++)
    least = Math.min(least, problem.combine(costs[primaryAt + k], costs[secondaryAt + k]));
  if (least === Infinity) return NO_LEVEL;
  if (!problem.countsWorstLink) return bestLevel(costs, primaryAt, secondaryAt, 0, levels - 1, least);
  let level = 0;
  while (Math.max(costs[primaryAt + level], costs[secondaryAt + level]) > least) level++;
  return level;
}

/** The optimum of one pair from its two rows. */
export function searchTables(
  primary: Link,
  secondary: Link,
  tables: LinkTables,
  problem: Problem,
): Choice | null {
  const levels = problem.radio.thetas.length;
  const costs = new Float64Array(2 * levels);
  tables.writeCosts(primary, "primary", costs, 0);
  tables.writeCosts(secondary, "secondary", costs, levels);
  const level = levelOfRows(costs, 0, levels, problem);
  return level === NO_LEVEL ? null : tables.choiceAt(primary, secondary, level);
}

/** The cost of a choice; Infinity if a link misses its QoS. */
export function costIfServed(
  choice: Choice,
  mode: CheckedMode,
  pair: Pair,
  problem: Problem,
  checksNames: boolean = true,
): number {
  const sendings = mode.evaluate(choice, pair, checksNames);
  if (!sendings[0].meetsQos(pair.primary) || !sendings[1].meetsQos(pair.secondary)) return Infinity;
  return pairCost(pair.primary, pair.secondary, sendings, problem);
}

/** The best of all the mode's candidates that meet both QoS, and the first of equal ones. */
export function searchCandidates(mode: CheckedMode, pair: Pair, problem: Problem): Choice | null {
  let best: Choice | null = null;
  let least = Infinity;
  let isFirst = true;
  let isPricing = false;
  try {
    for (const choice of listedCandidates(mode, pair)) {
      isPricing = true;
      // Checking every candidate would slow the search. A wrong value in another one ends as NaN, or as the best.
      if (isFirst) mode.checkOwnChoice(choice, "candidates");
      const cost = costIfServed(choice, mode, pair, problem, isFirst);
      if (cost < least) {
        least = cost;
        best = { ...choice }; // A mode may yield one object again and again.
      }
      isFirst = isPricing = false;
    }
  } catch (error) {
    // An error in pricing a candidate names its culprit already.
    throw isPricing ? error : mode.blame(error, "candidates");
  }
  return best && mode.checkOwnChoice(best, "candidates");
}

/** One of the mode's candidates, each with the same chance; null if there are none. */
export function drawCandidate(mode: CheckedMode, pair: Pair, random: Random): Choice | null {
  try {
    const candidates = listedCandidates(mode, pair);
    // A list or `combinations` gives one candidate without making the others.
    const list =
      "at" in candidates
        ? (candidates as Combinations<string>)
        : Array.from(candidates, (choice) => ({ ...choice }));
    const choice = list.at(Math.floor(random() * list.length));
    return choice ? { ...choice } : null;
  } catch (error) {
    throw mode.blame(error, "candidates");
  }
}

function listedCandidates(mode: CheckedMode, pair: Pair): Iterable<Choice> {
  const candidates = mode.definition.candidates(pair, mode.radio);
  if (typeof candidates === "object" && typeof candidates?.[Symbol.iterator] === "function")
    return candidates;
  throw new InputError(
    `it returned ${quote(candidates)}, not a list of choices. Return a list, or write *candidates and yield.`,
  );
}

/** The answer of the mode's shortcut for the objective; undefined if it has none. */
export function takeShortcut(
  mode: CheckedMode,
  pair: Pair,
  { objective }: Problem,
): Choice | null | undefined {
  const shortcut = shortcutFor(mode.definition, objective);
  if (!shortcut) return undefined;
  let choice: Choice | null;
  try {
    choice = shortcut(pair, mode.ownRadio);
  } catch (error) {
    throw mode.blame(error, `shortcuts.${objective.name}`);
  }
  return choice === null || mode.isBuiltIn
    ? choice
    : mode.checkOwnChoice(choice, `shortcuts.${objective.name}`);
}

/** The answer of the `search` of a mode that has one. */
export function takeOwnSearch(mode: CheckedMode, pair: Pair, problem: Problem): Choice | null {
  const { drawnW } = mode.radio;
  const pricing: Pricing = {
    linkCost(role, se, airtime, radiatedW) {
      const link = role === "primary" ? pair.primary : pair.secondary;
      return problem.costOfUse({ role, link, se, airtime, radiatedW, drawnW: drawnW(airtime, radiatedW) });
    },
    combine: (primaryCost, secondaryCost) => problem.combine(primaryCost, secondaryCost),
  };
  let choice: Choice | null;
  try {
    choice = mode.definition.search!(pair, mode.ownRadio, pricing);
  } catch (error) {
    throw mode.blame(error, "search");
  }
  return choice === null ? null : mode.checkOwnChoice(choice, "search");
}

/** The exact optimum, by the fastest way that the mode has. The fade margin is off the gains of `pair` already. */
export function bestChoice(mode: CheckedMode, pair: Pair, { planning }: Problem): Choice | null {
  const quick = takeShortcut(mode, pair, planning);
  if (quick !== undefined) return quick;
  if (mode.definition.search) return takeOwnSearch(mode, pair, planning);
  const tables = tablesOf(mode, planning);
  return tables
    ? searchTables(pair.primary, pair.secondary, tables, planning)
    : searchCandidates(mode, pair, planning);
}

/** How an unmatched primary sends on its own block. Undefined if it stays silent. */
export function aloneSolo(primary: Link, problem: Problem): Solo | undefined {
  const { params, radio, splitTables } = problem;
  if (params.unmatchedPrimary !== "alone") return undefined;
  if (splitTables) return splitTables.alone(primary);
  const planned = lowered(primary, params.fadeMarginDb);
  let best: Solo | undefined;
  for (const share of params.idle === "allowed" ? [1, ...radio.thetas] : [1])
    radio.powersDbm.forEach((powerDbm, index) => {
      const sending = sendingAlone(planned, share, powerDbm, radio);
      if (!sending.meetsQos(planned)) return;
      const cost = problem.linkCost("primary", planned, sending);
      if (!best || cost < best.cost) best = { share, index, cost };
    });
  return best;
}

/** What a primary adds to a summed cost when it is unmatched. */
export function aloneCost(primary: Link, problem: Problem): number {
  return aloneSolo(primary, problem)?.cost ?? 0;
}

/** For `bottleneckMatching`. */
export function worstAloneCosts({ primaries }: Network, problem: Problem): number[] {
  return primaries.map((primary) => aloneSolo(primary, problem)?.cost ?? -Infinity);
}
