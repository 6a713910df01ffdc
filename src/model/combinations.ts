// Options that do not go together.
import { InputError } from "./errors";
import { LIMITS } from "./limits";
import type { CheckedParams } from "./parameters";

/** The setting under which drops have gains for every pair, if there is one. */
export function pairwiseSetting({ sharing, fadingAcrossBlocks }: CheckedParams): string | undefined {
  if (sharing !== "overlay") return `sharing = ${sharing}`;
  return fadingAcrossBlocks === "independent" ? "fadingAcrossBlocks = independent" : undefined;
}

export function checkCombination(params: CheckedParams): void {
  const setting = pairwiseSetting(params);
  if (!setting) return;
  const { primaryCount, secondaryCount, estimationError, dopplerHz, csiDelayS } = params;
  const refuse = (other: string, cause: string): never => {
    throw new InputError(`${setting} does not go with ${other}: ${cause}.`);
  };
  if (params.sharing !== "overlay" && params.idle === "allowed")
    refuse(
      "idle = allowed",
      "in underlay both links send all the time, and links that overlap in part are not modelled",
    );
  const unmodelled = "the gains of each pair are drawn for one frame, and known exactly";
  if (estimationError > 0) refuse(`estimationError = ${estimationError}`, unmodelled);
  if (dopplerHz * csiDelayS > 0) refuse(`dopplerHz = ${dopplerHz}`, unmodelled);
  if (params.frameCorrelation > 0) refuse(`frameCorrelation = ${params.frameCorrelation}`, unmodelled);
  checkPairCount(primaryCount, secondaryCount, setting);
}

export function checkPairCount(primaryCount: number, secondaryCount: number, setting: string): void {
  if (primaryCount * secondaryCount <= LIMITS.densePairs) return;
  throw new InputError(
    `${primaryCount} × ${secondaryCount} links are too many under ${setting}, which needs a cost matrix: the limit is ${LIMITS.densePairs} pairs.`,
  );
}
