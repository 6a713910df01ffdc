// The totals of the optimum in the paper's own model, with no object for a choice or a score. Most trials of most sweeps
// need nothing else. The tests hold these sums to the bits of those that `decide` and `addUp` give.
import type { Network } from "../model/links";
import { snrDb } from "../model/radio";
import { QOS_SHARE } from "../model/sending";
import type { ChosenPairs } from "../solver/matching/separable";
import type { SchemeRun } from "./context";
import { SummedPairs } from "./optimal-pairs";
import type { Answers } from "./rules";
import type { Totals } from "./score";

/** Whether the scheme's matching is the optimal one, and it pursues the objective by which it is scored. */
export function takesPlainOptimum({ scheme, problem, scorer, params }: SchemeRun): boolean {
  const hasOwnMatching = scheme.matchPairs || scheme.pairCost || scheme.matching === "random";
  return !hasOwnMatching && problem === scorer.problem && params.unmatchedPrimary === "silent";
}

/** Sets `totals` for a network that the scheme knows exactly. Returns undefined if the answers have no such short way. */
export function addUpOptimum(
  answers: Answers,
  { primaries, secondaries }: Network,
  run: SchemeRun,
  totals: Totals,
): ChosenPairs | undefined {
  const chosen = answers.priced instanceof SummedPairs && answers.priced.uniformOptimum();
  if (!chosen) return undefined;
  const { radio } = run.problem;
  const { thetas, powersDbm, powersW, rate, params } = radio;
  let wspW = 0;
  let wseeBitPerJ = 0;
  let primarySe = 0;
  let secondarySe = 0;
  let pairs = 0;
  const { integers, start } = chosen;
  for (let n = 0, at = start; n < secondaries.length; n++, at += 4) {
    if (integers[at] < 0) continue;
    const primary = primaries[integers[at]];
    const secondary = secondaries[n];
    const theta = thetas[integers[at + 1]];
    const primaryIndex = integers[at + 2];
    const secondaryIndex = integers[at + 3];
    const primaryRate = rate.se(snrDb(primary.gainDb, powersDbm[primaryIndex], radio.primary, radio));
    const secondaryRate = rate.se(snrDb(secondary.gainDb, powersDbm[secondaryIndex], radio.secondary, radio));
    if (
      theta * primaryRate < primary.qos * QOS_SHARE ||
      (1 - theta) * secondaryRate < secondary.qos * QOS_SHARE
    )
      return undefined;
    primarySe += theta * primaryRate;
    secondarySe += (1 - theta) * secondaryRate;
    wspW +=
      primary.weight * theta * powersW[primaryIndex] +
      secondary.weight * (1 - theta) * powersW[secondaryIndex];
    wseeBitPerJ +=
      params.bandwidthHz *
      ((primary.weight * primaryRate) / powersW[primaryIndex] +
        (secondary.weight * secondaryRate) / powersW[secondaryIndex]);
    pairs++;
  }
  totals.setServed(run.problem, pairs, wspW, wseeBitPerJ, primarySe, secondarySe);
  return chosen;
}
