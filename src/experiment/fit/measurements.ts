// What a fit is given.
import { linearToDb } from "../../model/units";
import type { Censoring, Sample } from "./line";

export interface MeasuredLoss {
  /** For a censored reading, the bound. */
  readonly lossDb: number;
  /** The default is an exact reading. */
  readonly censoring?: Censoring;
  /** The log-distance law takes the straight line. The other models take the ground, and the heights if there are any. */
  readonly straightM: number;
  readonly groundM: number;
  readonly heights: readonly (number | undefined)[];
}

/** A loss from a row of a file. */
export interface Reading extends MeasuredLoss {
  readonly line: number;
  /** The measurement as it is written, which is how --missing names it. */
  readonly text: string;
  /** If the row states this power, or the transmit power. A receiver's limits are limits of this power. */
  readonly receivedDbm?: number;
  /** The value is a common placeholder, but a short link could truly have it. */
  readonly mayBePlaceholder?: boolean;
  readonly snrDb?: number;
  /** What was added to the logged loss to take the noise out of it. */
  readonly noiseDb?: number;
}

/** The reading as if it had been logged so much stronger. */
export function strengthened(reading: Reading, byDb: number): Reading {
  const { lossDb, receivedDbm } = reading;
  return {
    ...reading,
    lossDb: lossDb - byDb,
    receivedDbm: receivedDbm === undefined ? undefined : receivedDbm + byDb,
  };
}

export function toSample({ straightM, lossDb, censoring = 0 }: MeasuredLoss): Sample {
  return { x: linearToDb(straightM), lossDb, censoring };
}
