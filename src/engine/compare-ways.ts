// Compares a mode's faster ways with the search of its candidates, on one pair.
import { mixedDrop } from "../channel/mixed";
import { onBlock } from "../model/blocks";
import type { Link } from "../model/links";
import { PARAMETERS, type Params } from "../model/parameters";
import type { AnyMode, Choice, Pair } from "../model/parts";
import { checkParams } from "../problem/check-params";
import type { CheckedMode } from "../problem/checked-mode";
import { problemOf, type Problem } from "../problem/problem";
import { costIfServed } from "./candidates";
import { fasterWays, fieldOfWay, leastOfRows, rowsOfPair, searchTables, type WayName } from "./faster-ways";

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

/** Two costs that are this close, relative to their size, differ by rounding. */
const TOLERANCE = 1e-9;

const isClose = (cost: number, other: number): boolean =>
  cost === other || (Number.isFinite(other) && Math.abs(cost - other) <= TOLERANCE * Math.abs(other));

/** The problem of one pair in this mode alone. */
export function onePairProblem(mode: AnyMode, params: Params): Problem {
  const onePair = { primaryCount: 1, secondaryCount: 1, fadeMarginDb: 0 };
  return problemOf(
    checkParams({ ...params, ...onePair, sharing: PARAMETERS.sharing.value as never, modes: mode }),
  );
}

/** A pair with its own QoS and weights. */
export function seededPair(mode: CheckedMode, { params }: Problem, trial: number): Pair {
  const { primaries, secondaries } = mixedDrop(params, trial);
  return mode.pair(primaries[0], onBlock(secondaries[0], 0));
}

/** One faster way of a mode, under one objective. */
export class ComparedWay {
  /** The field of the mode. */
  readonly source: string;

  /**
   * @param choose Undefined for rows of costs whose choices come from the candidates.
   * @param statedCost For a way that gives the matching a cost beside its choice.
   */
  constructor(
    readonly name: WayName,
    private readonly mode: CheckedMode,
    readonly problem: Problem,
    private readonly choose: ((pair: Pair) => Choice | null) | undefined,
    private readonly statedCost?: (pair: Pair) => number,
  ) {
    this.source = fieldOfWay(name, problem);
  }

  serves(pair: Pair): boolean {
    return this.statedCost ? this.statedCost(pair) < Infinity : this.choose!(pair) !== null;
  }

  /**
   * Null if the way agrees with `best`, the best of the candidates.
   * `isBetter` says that its choice meets both QoS at a true cost below theirs, and so is none of them.
   */
  differenceAt(pair: Pair, best: Choice | null): { difference: ModeDifference; isBetter: boolean } | null {
    const { mode, problem, source } = this;
    const shortcut = this.choose ? this.choose(pair) : best;
    const [cost, leastCost] = [shortcut, best].map((choice) =>
      choice ? costIfServed(choice, mode, pair, problem) : Infinity,
    );
    const stated = this.statedCost?.(pair) ?? cost;
    // The choice of a row comes from another way, which has a comparison of its own.
    const isChoiceRight =
      this.name === "rowShortcut" || (isClose(cost, leastCost) && (shortcut === null) === (best === null));
    if (isChoiceRight && isClose(stated, leastCost)) return null;

    const objective = problem.objective.name;
    const told = (choice: Choice | null, itsCost: number): string => {
      if (!choice) return "null";
      const outcome = itsCost === Infinity ? "misses a QoS" : `has ${objective} = ${problem.sign * itsCost}`;
      return `${JSON.stringify(choice)}, which ${outcome}`;
    };
    const link = ({ gainDb, qos, weight }: Link): string =>
      `{ gainDb: ${gainDb}, qos: ${qos}, weight: ${weight} }`;
    const message =
      `Mode "${mode.name}": ${source} gives ${isChoiceRight ? `the cost ${stated}` : told(shortcut, cost)}. ` +
      `The candidates give ${told(best, leastCost)}. ` +
      `The primary is ${link(pair.primary)}, the secondary ${link(pair.secondary)}, and gainsDb ${JSON.stringify(pair.gainsDb)}.`;
    return {
      difference: { message, source, objective, pair, shortcut, best },
      isBetter: cost < leastCost && isClose(stated, cost),
    };
  }
}

/** The ways that hold in a mode, for a problem with no fade margin. */
export function comparedWays(mode: CheckedMode, problem: Problem): ComparedWay[] {
  const { shortcut, search, rowShortcut, perLink } = fasterWays(mode, problem);
  const tableChoice =
    perLink && (({ primary, secondary }: Pair) => searchTables(primary, secondary, perLink, problem));
  const compared: ComparedWay[] = [];
  if (shortcut) compared.push(new ComparedWay("shortcut", mode, problem, shortcut));
  if (search) compared.push(new ComparedWay("search", mode, problem, search));
  if (rowShortcut) {
    const rowCost = ({ primary, secondary }: Pair): number => {
      // Behind a weaker primary, so that a row which confuses its primaries shows.
      const costs = new Float64Array(2);
      rowShortcut([{ ...primary, gainDb: primary.gainDb - 10 }, primary])(secondary, costs);
      return costs[1];
    };
    compared.push(new ComparedWay("rowShortcut", mode, problem, shortcut ?? search ?? tableChoice, rowCost));
  }
  if (perLink) {
    const tableCost = ({ primary, secondary }: Pair): number =>
      leastOfRows(rowsOfPair(primary, secondary, perLink), 0, problem.radio.thetas.length, problem);
    compared.push(new ComparedWay("perLink", mode, problem, tableChoice, tableCost));
  }
  return compared;
}
