/** Decibels in one unit of the natural logarithm of a power ratio. */
export const DB_PER_LN = 10 / Math.LN10;

// exp and log rather than pow: V8 computes them in software, with the same bits in every version.
export function dbToLinear(db: number): number {
  return Math.exp(db / DB_PER_LN);
}

export function linearToDb(ratio: number): number {
  return DB_PER_LN * Math.log(ratio);
}

export function dbmToW(powerDbm: number): number {
  return dbToLinear(powerDbm - 30);
}

export function wToDbm(powerW: number): number {
  return linearToDb(powerW) + 30;
}

/** Shannon's log2(1 + SNR) in bps/Hz: Eqs. (1) and (2) for a whole subframe. */
export function capacity(snrDb: number): number {
  return Math.LOG2E * Math.log1p(dbToLinear(snrDb));
}

/** The SNR that carries `se` bps/Hz: the inverse of `capacity`, written so that it cannot overflow. */
export function requiredSnrDb(se: number): number {
  const nats = se * Math.LN2;
  return DB_PER_LN * (nats > 37 ? nats : Math.log(Math.expm1(nats)));
}
