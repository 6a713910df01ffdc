// Readings that do not look like measurements.
import { linearToDb } from "../../model/units";
import { shellWord } from "../../model/shell-word";
import { median } from "../statistics";
import { fitLine } from "./censored";
import { lossOnLineDb } from "./line";
import { toSample, type Reading } from "./measurements";
import { chanceOfPile, groupTies } from "./piles";

/** The median of |Z| for a standard normal Z. */
const MEDIAN_ABSOLUTE_Z = 0.6745;
/** A reading is far from the line beyond this many deviations, and beyond this many dB. */
const PLACEHOLDER_LIMIT = { deviations: 4, leastDb: 10 };
/** Rayleigh fading is 30 dB deep once in a thousand readings. */
const OUTLIER_LIMIT = { deviations: 5, leastDb: 30 };
const SPIKE_CHANCE = 1e-6;

/** The readings of 0 or −1 dBm, or the like, that are far stronger than the other readings allow at their length. */
export function implausiblePlaceholders(readings: readonly Reading[]): Reading[] {
  const candidates = readings.filter(({ mayBePlaceholder }) => mayBePlaceholder);
  if (candidates.length === 0) return [];
  const line = fitLine(readings.filter(({ mayBePlaceholder }) => !mayBePlaceholder).map(toSample));
  if (!line) return candidates;
  const marginDb = Math.max(
    PLACEHOLDER_LIMIT.leastDb,
    PLACEHOLDER_LIMIT.deviations * Math.exp(line.values[2]),
  );
  return candidates.filter((reading) => reading.lossDb < lossOnLineDb(line, toSample(reading).x) - marginDb);
}

/** A warning of readings that lie far from the line, which the fit keeps. The readings must determine a line. */
export function outlierWarnings(readings: readonly Reading[]): string[] {
  const samples = readings.map(toSample);
  const line = fitLine(samples)!;
  const residualsDb = samples.map(({ x, lossDb }) => lossDb - lossOnLineDb(line, x));
  // Outliers inflate the fitted deviation and shift the line, so medians stand in for both.
  const exactDb = residualsDb.filter((_, i) => samples[i].censoring === 0);
  const shiftDb = median(exactDb)!;
  const deviationDb =
    median(exactDb.map((residualDb) => Math.abs(residualDb - shiftDb)))! / MEDIAN_ABSOLUTE_Z;
  const marginDb = Math.max(OUTLIER_LIMIT.leastDb, OUTLIER_LIMIT.deviations * deviationDb);
  const distancesDb = residualsDb.map((residualDb, i) =>
    samples[i].censoring === 0
      ? Math.abs(residualDb - shiftDb)
      : samples[i].censoring * (residualDb - shiftDb),
  );
  const count = distancesDb.filter((distanceDb) => distanceDb > marginDb).length;
  if (count === 0) return [];
  const worst = readings[distancesDb.indexOf(distancesDb.reduce((a, b) => Math.max(a, b)))];
  return [
    `${count} ${count === 1 ? "reading is" : "readings are"} more than ${marginDb.toFixed(0)} dB from the line, and still in the fit ` +
      `(${count === 1 ? "" : "the farthest is "}${worst.text} on line ${worst.line}). If that value means no reading, give --missing ${shellWord(worst.text)}.`,
  ];
}

/** A warning of a value amid the others that far more readings have than its neighbours. The fit keeps them. */
export function spikeWarnings(readings: readonly Reading[]): string[] {
  // Readings under the noise share the noise's level.
  const exact = readings.filter(({ censoring, noiseDb = 0 }) => !censoring && noiseDb <= linearToDb(2));
  const ties = groupTies(exact, ({ receivedDbm, lossDb, noiseDb = 0 }) => receivedDbm ?? lossDb - noiseDb);
  const spikes = ties.filter(
    (tie, i) =>
      i > 0 &&
      i < ties.length - 1 &&
      tie.independentCount > 2 * Math.max(ties[i - 1].independentCount, ties[i + 1].independentCount) &&
      chanceOfPile(ties, i, (each) => each.independentCount) < SPIKE_CHANCE,
  );
  if (spikes.length === 0) return [];
  const spike = spikes.reduce((most, tie) => (tie.readings.length > most.readings.length ? tie : most));
  const { text, line } = spike.readings[0];
  return [
    `${spike.readings.length} readings are exactly ${text} (first on line ${line}), far more than at the values around it, and are fitted as they are. ` +
      `If that value means no reading, give --missing ${shellWord(text)}. If it is a receiver's limit, give --floor or --ceiling.`,
  ];
}
