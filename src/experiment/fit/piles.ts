// Finds a value that more readings share than rounding explains.
import { median } from "../statistics";
import type { Reading } from "./measurements";

/** The readings that have one value. */
export interface Tie {
  readonly value: number;
  readonly readings: Reading[];
  /** The count of readings without the repeats of a receiver that stands still, or logs faster than it measures. */
  independentCount: number;
}

/** A tie is compared with the ties at this many values next to its own. */
const NEIGHBOURS = 10;
/** A receiver whose distance changes by less than this fraction stands still. */
const STILL_FRACTION = 0.01;

/** The readings, in the file's order, grouped by a value in dB or dBm. The ties ascend. */
export function groupTies(readings: readonly Reading[], valueOf: (reading: Reading) => number): Tie[] {
  const ties = new Map<number, Tie>();
  const runLengths: number[] = [];
  let previous: Tie | undefined;
  let stopM = NaN;
  for (const reading of readings) {
    const value = Math.round(valueOf(reading) * 1e6) / 1e6; // A difference of two powers has binary noise.
    if (!ties.has(value)) ties.set(value, { value, readings: [], independentCount: 0 });
    const tie = ties.get(value)!;
    tie.readings.push(reading);
    if (tie === previous && Math.abs(reading.straightM / stopM - 1) < STILL_FRACTION) continue;
    runLengths.push(tie === previous ? runLengths.pop()! + 1 : 1);
    tie.independentCount++;
    [previous, stopM] = [tie, reading.straightM];
  }
  const rowsPerMeasurement = median(runLengths) ?? 1;
  for (const tie of ties.values())
    tie.independentCount = Math.ceil(tie.independentCount / rowsPerMeasurement);
  return [...ties.values()].sort((a, b) => a.value - b.value);
}

/** P(X ≥ count) for X ~ Binomial(trials, chance). */
function binomialTail(count: number, trials: number, chance: number): number {
  let logTerm = trials * Math.log1p(-chance);
  let tail = 0;
  for (let k = 0; k <= trials; k++) {
    if (k >= count) tail += Math.exp(logTerm);
    logTerm += Math.log(((trials - k) / (k + 1)) * (chance / (1 - chance)));
  }
  return tail;
}

/**
 * The chance that rounding alone gives `ties[index]` so many readings. Each reading beyond a tie's first is then
 * as likely to fall on any of the neighbouring values, whatever the step of the rounding. At either end of the
 * values the readings thin out, so there the chance is overstated.
 */
export function chanceOfPile(ties: readonly Tie[], index: number, countOf: (tie: Tie) => number): number {
  const first = Math.max(0, Math.min(index - NEIGHBOURS / 2, ties.length - NEIGHBOURS - 1));
  const window = ties.slice(first, first + NEIGHBOURS + 1);
  if (window.length < 2) return 1;
  const repeats = window.reduce((sum, tie) => sum + countOf(tie) - 1, 0);
  return binomialTail(countOf(ties[index]) - 1, repeats, 1 / window.length);
}
