// Readings near or under the noise. An RSSI is signal plus noise, so it understates the loss by 10·log10(1 + 1/SNR).
import { dbToLinear, linearToDb } from "../../model/units";
import { mean, median } from "../statistics";
import type { Pile } from "./limits";
import { determinesLine, leastSquares } from "./line";
import { toSample, type Reading } from "./measurements";

/** What a measurement is of: signal plus noise, or the signal alone. */
export type PowerKind = "total" | "signal";

/** What is known of the measurements before their values are seen. */
export interface PowerClues {
  /** The user's word. */
  readonly stated?: PowerKind;
  /** The measurements' header, if it names a quantity without noise, such as RSRP. */
  readonly signalHeader?: string;
  /** A loss or a gain may have been corrected already, which a received power seldom is. */
  readonly isReceivedPower?: boolean;
}

export interface NoiseVerdict {
  readonly isRemoved: boolean;
  readonly reason: "stated" | "header" | "aboveNoise" | "readings" | "assumed";
}

/** Above this SNR the noise adds about 1 dB or less, and many receivers' SNR saturates. */
const WEAK_SNR_DB = 6;
/** So many weak readings, and this much log-likelihood, tell the two kinds of power apart. */
const [LEAST_WEAK_COUNT, KIND_EVIDENCE] = [5, 5];
/** A noise level whose mean deviation is larger than this is interference, and proves nothing. */
const STEADY_NOISE_DB = 2.5;
/** Readings pile up at the noise between these levels relative to it. A pile farther off is a limit or a placeholder. */
const NOISE_PILE_DB = { min: -3, max: 1.5 };
/** The signal in a bound is taken to be at least this fraction of the noise, since a smaller difference is mostly error. */
const LEAST_BOUND_SNR = 0.25;

const noiseShareDb = (snrDb: number): number => linearToDb(1 + dbToLinear(-snrDb));
const withSnrBelow = (readings: readonly Reading[], limitDb: number): Reading[] =>
  readings.filter(({ snrDb = NaN, censoring }) => !censoring && snrDb < limitDb);

export const countUnderNoise = (readings: readonly Reading[]): number => withSnrBelow(readings, 0).length;

/** The noise at one carrier, as its readings and their SNR show it. */
export class Noise {
  private readonly weak: Reading[];
  private readonly hasPowers: boolean;
  /** On the scale of `powerDb`, if the readings are signal plus noise. NaN without a weak reading. */
  private readonly levelDb: number;

  constructor(readings: readonly Reading[]) {
    this.weak = withSnrBelow(readings, WEAK_SNR_DB);
    this.hasPowers = readings.every(({ receivedDbm }) => receivedDbm !== undefined);
    this.levelDb = median(this.impliedLevelsDb("total")) ?? NaN;
  }

  /** The received power, or else the gain, which differs from it by one transmit power. */
  private powerDb({ receivedDbm, lossDb }: Reading): number {
    return this.hasPowers ? receivedDbm! : -lossDb;
  }

  private impliedLevelsDb(kind: PowerKind): number[] {
    return this.weak.map(
      (reading) =>
        this.powerDb(reading) - reading.snrDb! - (kind === "total" ? noiseShareDb(reading.snrDb!) : 0),
    );
  }

  /** Signal plus noise levels off as the SNR falls, and the signal alone falls with it. The right kind implies the steadier noise. */
  private shownKind(): PowerKind | undefined {
    if (this.weak.length < LEAST_WEAK_COUNT) return undefined;
    const [totalDb, signalDb] = (["total", "signal"] as const).map((kind) => {
      const levelsDb = this.impliedLevelsDb(kind);
      const centreDb = median(levelsDb)!;
      return mean(levelsDb.map((levelDb) => Math.abs(levelDb - centreDb)));
    });
    const evidenceOfTotal = this.weak.length * Math.log(signalDb / totalDb); // Under Laplace errors.
    if (evidenceOfTotal < -KIND_EVIDENCE) return "signal";
    return evidenceOfTotal > KIND_EVIDENCE && totalDb < STEADY_NOISE_DB ? "total" : undefined;
  }

  /** Undefined if the noise matters to no reading, and the user has not asked for its removal. */
  judge({ stated, signalHeader, isReceivedPower = false }: PowerClues): NoiseVerdict | undefined {
    if (stated !== "total" && this.weak.length === 0) return undefined;
    if (stated) return { isRemoved: stated === "total", reason: "stated" };
    if (signalHeader) return { isRemoved: false, reason: "header" };
    const shown = this.shownKind();
    if (shown === "signal") return { isRemoved: false, reason: "readings" };
    if (countUnderNoise(this.weak) === 0) return { isRemoved: false, reason: "aboveNoise" };
    return shown
      ? { isRemoved: true, reason: "readings" }
      : { isRemoved: isReceivedPower, reason: "assumed" };
  }

  /** Whether the readings share their value because it is the noise. */
  explains({ readings }: Pile): boolean {
    const excessDb = median(readings.map((reading) => this.powerDb(reading)))! - this.levelDb;
    return excessDb >= NOISE_PILE_DB.min && excessDb <= NOISE_PILE_DB.max;
  }

  /** The reading with the loss of its signal alone. */
  removeFrom(reading: Reading): Reading {
    const corrected = (noiseDb: number): Reading => ({
      ...reading,
      lossDb: reading.lossDb + noiseDb,
      noiseDb,
    });
    if (reading.snrDb !== undefined && !reading.censoring) return corrected(noiseShareDb(reading.snrDb));
    // A bound, or a reading without an SNR, goes by the noise level of the others.
    const excessDb = this.powerDb(reading) - this.levelDb;
    if (Number.isNaN(excessDb)) return reading;
    const snr = dbToLinear(excessDb) - 1;
    if (reading.censoring) return corrected(excessDb - linearToDb(Math.max(snr, LEAST_BOUND_SNR)));
    // Within 3 dB of the noise, the power says only that the signal is weaker than the noise.
    return snr >= 1 ? corrected(excessDb - linearToDb(snr)) : { ...corrected(excessDb), censoring: 1 };
  }
}

const counted = (count: number, total: number): string =>
  `${count} of ${total} readings ${count === 1 ? "is" : "are"}`;

function exponentClause(readings: readonly Reading[]): string {
  const samples = readings.map(toSample);
  return determinesLine(samples)
    ? `, for which least squares gives an exponent of ${leastSquares(samples).values[1].toFixed(3)}`
    : "";
}

/** What was done about the noise, why, and how to get the other fit. `logged` are the readings before any correction. */
export function describeNoise(
  logged: readonly Reading[],
  corrected: readonly Reading[],
  { isRemoved, reason }: NoiseVerdict,
  { signalHeader }: PowerClues,
): string {
  const underCount = countUnderNoise(logged);
  const finding =
    underCount > 0
      ? `${counted(underCount, logged.length)} under the noise, by their SNR.`
      : `${counted(withSnrBelow(logged, WEAK_SNR_DB).length, logged.length)} less than ${WEAK_SNR_DB} dB above the noise, and none is under it.`;
  if (!isRemoved) {
    const why = {
      stated: "--power says that they are the signal alone",
      header: `${JSON.stringify(signalHeader)} is the signal alone`,
      readings: "They fall in step with the SNR, as the signal alone does",
      aboveNoise: "The noise adds at most 3 dB to them",
      assumed: "The file does not show whether its losses hold the noise",
    }[reason];
    const advice = ` If they are signal plus noise, as an RSSI is, give --power total${exponentClause(corrected)}.`;
    return `${finding} ${why}, so they are fitted as they are.${reason === "stated" ? "" : advice}`;
  }
  const why =
    reason === "readings"
      ? "They level off there, as signal plus noise does"
      : `They are taken for signal plus noise${reason === "stated" ? "" : ", as an RSSI is"}`;
  const lacking = logged.filter(({ snrDb, censoring }) => snrDb === undefined && !censoring);
  const boundCount = corrected.filter(({ censoring }, i) => censoring && !logged[i].censoring).length;
  const treatment = corrected.some(({ snrDb, noiseDb }) => snrDb === undefined && noiseDb !== undefined)
    ? `corrected by the others' noise level; ${boundCount} of them, within 3 dB of it, can only bound the loss`
    : "fitted as logged";
  return [
    `${finding} ${why}, so 10·log10(1 + 1/SNR) is added to each loss.`,
    lacking.length > 0 &&
      `${counted(lacking.length, logged.length)} without an SNR (first on line ${lacking[0].line}), and ${treatment}.`,
    `If they are the signal alone, as an RSRP is, give --power signal${exponentClause(logged)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
