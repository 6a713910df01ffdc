import { InputError } from "./errors";

/** Sizes past these are refused before any work starts. */
export const LIMITS = {
  linksPerSide: 1_000_000,
  /** M × N for a scheme that needs the whole cost matrix. */
  densePairs: 25_000_000,
  /** Links × levels of θ, at 8 bytes each. */
  tableEntries: 200_000_000,
  /** The same for the dense matching. */
  denseTableEntries: 10_000_000,
  thetaLevels: 999,
  powerLevels: 10_000,
  trials: 100_000_000,
  fileBytes: 256 * 2 ** 20,
} as const;

/** Refuses a network whose M × N matrix would be too large. `cause` names the setting that needs the matrix. */
export function checkPairCount(primaryCount: number, secondaryCount: number, cause?: string): void {
  if (primaryCount * secondaryCount <= LIMITS.densePairs) return;
  const limit = `the limit is ${LIMITS.densePairs} pairs.`;
  throw new InputError(
    `${primaryCount} × ${secondaryCount} links are too many ` +
      (cause
        ? `under ${cause}, which needs a cost matrix: ${limit}`
        : `for a cost matrix: ${limit} newton-exact, exhaustive and wsee can do without one, if the costs separate.`),
  );
}
