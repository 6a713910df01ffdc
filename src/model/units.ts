/** Decibels in one unit of the natural logarithm of a power ratio. */
export const DB_PER_LN = 10 / Math.LN10;

// exp and log rather than pow: V8 computes them in software, with the same bits in Node 20, 22 and 24.
/**
 * From dB to a ratio.
 * @param db A ratio of powers in dB.
 * @returns The same ratio, linear.
 */
export function dbToLinear(db: number): number {
  return Math.exp(db / DB_PER_LN);
}

/**
 * From a ratio to dB.
 * @param ratio A ratio of powers.
 * @returns The same in dB; −Infinity for 0.
 */
export function linearToDb(ratio: number): number {
  return DB_PER_LN * Math.log(ratio);
}

/**
 * From dBm to W.
 * @param powerDbm A power.
 * @returns The same in W.
 */
export function dbmToW(powerDbm: number): number {
  return dbToLinear(powerDbm - 30);
}

/**
 * From W to dBm.
 * @param powerW A power.
 * @returns The same in dBm.
 */
export function wToDbm(powerW: number): number {
  return linearToDb(powerW) + 30;
}

/** e^(−i/16) */
const DECAY = Float64Array.from({ length: 16 * 40 }, (_, i) => Math.exp(-i / 16));

/**
 * Shannon's log2(1 + SNR) in bps/Hz: Eqs. (1) and (2) for a whole subframe.
 * @param snrDb The received SNR.
 * @returns bps/Hz.
 */
export function capacity(snrDb: number): number {
  const nats = snrDb * (1 / DB_PER_LN);
  if (!(nats >= 7)) return Math.LOG2E * Math.log1p(Math.exp(nats));
  if (nats >= 40) return Math.LOG2E * nats;
  // Above 30 dB it is nats + ln(1 + t) with a small t = e^−nats. Two short series give every digit, much faster.
  const i = (nats * 16) | 0;
  const r = i / 16 - nats;
  const t =
    DECAY[i] * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))))));
  return Math.LOG2E * (nats + t * (1 - t * (1 / 2 - t * (1 / 3 - t / 4))));
}

/**
 * The SNR that carries `se` bps/Hz: the inverse of `capacity`, written so that it cannot overflow.
 * @param se The spectral efficiency while the link sends.
 * @returns The SNR in dB.
 */
export function requiredSnrDb(se: number): number {
  const nats = se * Math.LN2;
  return DB_PER_LN * (nats > 37 ? nats : Math.log(Math.expm1(nats)));
}

/**
 * The SINR of a signal beside one interferer.
 * @param snrDb The signal over the noise.
 * @param inrDb The interference over the same noise; −Infinity for none.
 * @returns The signal over the noise and the interference, in dB.
 */
export function sinrDb(snrDb: number, inrDb: number): number {
  return snrDb - DB_PER_LN * Math.log1p(dbToLinear(inrDb));
}
