// A mode's faster ways to the best candidate, as the engine calls them.
import { InputError } from "../model/errors";
import type { Link } from "../model/links";
import type { Choice, Pair, Pricing, RowShortcut } from "../model/parts";
import { isTimeSplit } from "../problem/built-ins";
import { lowered, type CheckedMode } from "../problem/checked-mode";
import { waysThatHold, type DeclaredWays } from "../problem/faster-ways";
import type { Problem } from "../problem/problem";
import { NO_LEVEL } from "../solver/pair/channel";
import type { LinkTables } from "../solver/pair/link-tables";
import { bestLevel } from "../solver/pair/ties";
import { SearchedTables } from "./searched-tables";

/** The least costs of one secondary after another with all the primaries. */
export type CostRows = (primaries: readonly Link[]) => (secondary: Link, costs: Float64Array) => void;

/** By the names of `DeclaredWays`. The rows and the tables take the fade margin off themselves. */
export interface FasterWays {
  readonly shortcut?: (pair: Pair) => Choice | null;
  readonly search?: (pair: Pair) => Choice | null;
  readonly rowShortcut?: CostRows;
  readonly perLink?: LinkTables;
}

export type WayName = keyof FasterWays;

/** The field of the mode that holds a way, for a message. */
export function fieldOfWay(name: WayName, { objective }: Problem): string {
  return name === "shortcut" || name === "rowShortcut" ? `${name}s.${objective.name}` : name;
}

export function fasterWays(mode: CheckedMode, problem: Problem): FasterWays {
  const { shortcut, search, rowShortcut, perLink } = waysThatHold(mode.definition, problem.objective);
  const closedForm = isTimeSplit(mode.definition) ? problem.splitTables : undefined;
  return {
    shortcut: shortcut && checkedShortcut(shortcut, mode, problem),
    search: search && checkedSearch(search, mode, problem),
    rowShortcut: rowShortcut && checkedRows(rowShortcut, mode, problem),
    perLink: closedForm ?? (perLink && new SearchedTables(mode, problem)),
  };
}

function checkedShortcut(
  shortcut: NonNullable<DeclaredWays["shortcut"]>,
  mode: CheckedMode,
  problem: Problem,
): FasterWays["shortcut"] {
  const field = fieldOfWay("shortcut", problem);
  return (pair) => {
    let choice: Choice | null;
    try {
      choice = shortcut(pair, mode.ownRadio);
    } catch (error) {
      throw mode.blame(error, field);
    }
    return choice === null || mode.isBuiltIn ? choice : mode.checkOwnChoice(choice, field);
  };
}

function checkedSearch(
  search: NonNullable<DeclaredWays["search"]>,
  mode: CheckedMode,
  problem: Problem,
): FasterWays["search"] {
  const { drawnW } = mode.radio;
  return (pair) => {
    const pricing: Pricing = {
      linkCost(role, se, airtime, radiatedW) {
        const link = role === "primary" ? pair.primary : pair.secondary;
        return problem.costOfUse({ role, link, se, airtime, radiatedW, drawnW: drawnW(airtime, radiatedW) });
      },
      combine: (primaryCost, secondaryCost) => problem.combine(primaryCost, secondaryCost),
    };
    let choice: Choice | null;
    try {
      choice = search.call(mode.definition, pair, mode.ownRadio, pricing);
    } catch (error) {
      throw mode.blame(error, "search");
    }
    return choice === null ? null : mode.checkOwnChoice(choice, "search");
  };
}

function checkedRows(rowShortcut: RowShortcut, mode: CheckedMode, problem: Problem): CostRows {
  const { fadeMarginDb } = problem.params;
  return (primaries) => {
    let fillRow: ReturnType<RowShortcut> | undefined;
    return (secondary, costs) => {
      try {
        fillRow ??= rowShortcut(
          primaries.map((link) => lowered(link, fadeMarginDb)),
          mode.ownRadio,
          problem.radio.powersW,
        );
        if (!mode.isBuiltIn) costs.fill(NaN);
        fillRow(mode.row(secondary, primaries, fadeMarginDb), costs);
        const bad = mode.isBuiltIn ? -1 : costs.findIndex((cost) => !(cost > -Infinity));
        if (bad >= 0)
          throw new InputError(`it left costs[${bad}] = ${costs[bad]}: a cost is a number, or Infinity.`);
      } catch (error) {
        throw mode.blame(error, fieldOfWay("rowShortcut", problem));
      }
    };
  };
}

/** The least cost over the levels of θ, for the rows of `costs` at `primaryAt` and `secondaryAt`. */
export function leastOfRows(
  costs: Float64Array,
  primaryAt: number,
  secondaryAt: number,
  problem: Problem,
): number {
  let least = Infinity;
  for (let k = 0; k < problem.radio.thetas.length; k++)
    least = Math.min(least, problem.combine(costs[primaryAt + k], costs[secondaryAt + k]));
  return least;
}

/** The level of that cost, or NO_LEVEL. */
export function levelOfRows(
  costs: Float64Array,
  primaryAt: number,
  secondaryAt: number,
  problem: Problem,
): number {
  const levels = problem.radio.thetas.length;
  const least = leastOfRows(costs, primaryAt, secondaryAt, problem);
  if (least === Infinity) return NO_LEVEL;
  if (!problem.countsWorstLink) return bestLevel(costs, primaryAt, secondaryAt, 0, levels - 1, least);
  let level = 0;
  while (Math.max(costs[primaryAt + level], costs[secondaryAt + level]) > least) level++;
  return level;
}

/** The primary's cost at each level of θ, and then the secondary's. */
export function rowsOfPair(primary: Link, secondary: Link, tables: LinkTables): Float64Array {
  const levels = tables.radio.thetas.length;
  const costs = new Float64Array(2 * levels);
  tables.writeCosts(primary, "primary", costs, 0);
  tables.writeCosts(secondary, "secondary", costs, levels);
  return costs;
}

/** The optimum of one pair from its two rows. */
export function searchTables(
  primary: Link,
  secondary: Link,
  tables: LinkTables,
  problem: Problem,
): Choice | null {
  const costs = rowsOfPair(primary, secondary, tables);
  const level = levelOfRows(costs, 0, costs.length / 2, problem);
  return level === NO_LEVEL ? null : tables.choiceAt(primary, secondary, level);
}
