/** Sizes past these are refused before any work starts. */
export const LIMITS = {
  linksPerSide: 1_000_000,
  /** M × N for a scheme that needs the whole cost matrix. */
  densePairs: 25_000_000,
  /** Links × levels of θ, at 8 bytes each. */
  tableEntries: 200_000_000,
  thetaLevels: 999,
  powerLevels: 10_000,
  trials: 100_000_000,
  fileBytes: 256 * 2 ** 20,
} as const;
