// A receiver's floor and ceiling: finds them, and turns the readings there into bounds on the loss.
import { InputError } from "../../model/errors";
import { fitLine, logLikelihood } from "./censored";
import { strengthened, toSample, type Reading } from "./measurements";
import { chanceOfPile, groupTies, type Tie } from "./piles";

export type LimitName = "floor" | "ceiling";
export const LIMIT_NAMES: readonly LimitName[] = ["floor", "ceiling"];

/** A received power in dBm, or a loss in dB. */
export interface Level {
  readonly value: number;
  readonly unit: "dBm" | "dB";
}

/** What the user says of each limit. One that is not stated is looked for. */
export type StatedLimits = Partial<Record<LimitName, Level | "none">>;

export interface Pile {
  readonly level: Level;
  readonly readings: readonly Reading[];
  /** A "doubtful" pile is too small or too repetitive to act on. A "placeholder" does not behave like a limit. */
  readonly kind: "limit" | "doubtful" | "placeholder";
}

/** The chances of a pile by rounding alone, below which the pile is acted on, or mentioned. */
const [CERTAIN_CHANCE, DOUBTFUL_CHANCE] = [0.002, 0.03];
/** A pile is a placeholder if that explains it better than a limit by this much log-likelihood. */
const PLACEHOLDER_EVIDENCE = 5;
/** So many readings may lie beyond a limit, if the pile has at least this many for each. */
const [MOST_STRAYS, PILE_PER_STRAY] = [3, 8];
const ROUNDING_DB = 1e-6;

const independentCount = (tie: Tie): number => tie.independentCount;

export const CENSORING = { floor: 1, ceiling: -1 } as const;

/** Grows as a reading gets weaker. NaN for the received power of a reading that has none. */
export function weaknessDb({ lossDb, receivedDbm = NaN }: Reading, unit: Level["unit"]): number {
  return unit === "dB" ? lossDb : -receivedDbm;
}

/** Refuses a limit in dBm if a reading has no received power to compare with it. */
export function checkComparable(readings: readonly Reading[], name: LimitName, { value, unit }: Level): void {
  const lacking = readings.find((reading) => Number.isNaN(weaknessDb(reading, unit)));
  if (lacking)
    throw new InputError(
      `--${name} ${value} is a received power in dBm, but line ${lacking.line} has no rx_power_dbm or tx_power_dbm. ` +
        `Give --fill tx_power_dbm=DBM, or the limit as a loss, as in --${name} ${name === "floor" ? 150 : 40}dB.`,
    );
}

/** Makes each reading at or beyond the limit a bound. A limit in dBm bounds each row's loss by its own transmit power. */
export function censor(readings: readonly Reading[], name: LimitName, { value, unit }: Level): Reading[] {
  const censoring = CENSORING[name];
  return readings.map((reading) => {
    const excessDb = weaknessDb(reading, unit) - (unit === "dB" ? value : -value);
    const reachesLimit = !reading.censoring && censoring * excessDb >= -ROUNDING_DB;
    return reachesLimit ? { ...strengthened(reading, excessDb), censoring } : reading;
  });
}

/** The exact readings by their value in `unit`, from the limit's end inwards. */
export function tiesFromEnd(readings: readonly Reading[], name: LimitName, unit: Level["unit"]): Tie[] {
  const exact = readings.filter((reading) => !reading.censoring && !Number.isNaN(weaknessDb(reading, unit)));
  return groupTies(exact, (reading) => -CENSORING[name] * weaknessDb(reading, unit));
}

/** Skips the few odd readings that lie beyond a far larger pile, and would hide it. */
function withoutStrays(ties: Tie[]): Tie[] {
  let strayCount = 0;
  for (const [index, tie] of ties.slice(0, MOST_STRAYS + 1).entries()) {
    const isPile = tie.independentCount >= PILE_PER_STRAY * strayCount;
    if (index > 0 && isPile && chanceOfPile(ties.slice(index), 0, independentCount) < CERTAIN_CHANCE)
      return ties.slice(index);
    strayCount += tie.readings.length;
    if (strayCount > MOST_STRAYS) break;
  }
  return ties;
}

/** Leaves a pile right behind the end out of the comparison: a floor is no neighbour of a placeholder beyond it. */
function withoutInnerPile(ties: Tie[]): Tie[] {
  const isInnerPile = ties.length > 2 && chanceOfPile(ties.slice(1), 0, independentCount) < CERTAIN_CHANCE;
  return isInnerPile ? ties.toSpliced(1, 1) : ties;
}

/**
 * The readings that pile up at the weakest or the strongest value, in the received power or else in the loss.
 * @param known Levels that are limits of other readings from the same receiver. One reading there is enough.
 */
export function findPile(
  readings: readonly Reading[],
  name: LimitName,
  known: readonly Level[] = [],
): Pile | undefined {
  let doubtful: Pile | undefined;
  for (const unit of ["dBm", "dB"] as const) {
    const ties = withoutInnerPile(withoutStrays(tiesFromEnd(readings, name, unit)));
    if (ties.length === 0) continue;
    const value = (unit === "dB" ? -1 : 1) * CENSORING[name] * ties[0].value + 0; // Adding 0 turns −0 into 0.
    const pile: Pile = { level: { value, unit }, readings: ties[0].readings, kind: "limit" };
    if (known.some((level) => level.unit === unit && level.value === value)) return pile;
    if (chanceOfPile(ties, 0, independentCount) < CERTAIN_CHANCE)
      return isPlaceholder(readings, name, pile) ? { ...pile, kind: "placeholder" } : pile;
    if (chanceOfPile(ties, 0, (tie) => tie.readings.length) < DOUBTFUL_CHANCE)
      doubtful ??= { ...pile, kind: "doubtful" };
  }
  return doubtful;
}

/**
 * Compares two explanations of a pile. A limit catches the links that the line puts near or beyond it.
 * A placeholder replaces any link's reading with one fixed chance.
 */
function isPlaceholder(readings: readonly Reading[], name: LimitName, pile: Pile): boolean {
  const piled = new Set(pile.readings);
  const asLimit = censor(readings, name, pile.level).map(toSample);
  const others = readings.filter((reading) => !piled.has(reading)).map(toSample);
  const [limitLine, othersLine] = [fitLine(asLimit), fitLine(others)];
  if (!limitLine || !othersLine) return false;
  const chance = piled.size / readings.length;
  const ofReplacing = piled.size * Math.log(chance) + others.length * Math.log1p(-chance);
  return (
    logLikelihood(others, othersLine) + ofReplacing - logLikelihood(asLimit, limitLine) > PLACEHOLDER_EVIDENCE
  );
}
