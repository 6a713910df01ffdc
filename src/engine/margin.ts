// A scheme that plans without the fade margin spends less than the optimum, which keeps it.
import { ROUNDING_DB, ROUNDING_SHARE } from "../model/grids";
import type { Link, Network } from "../model/links";
import { UNMATCHED } from "../solver/matching/dense";
import type { SchemeRun } from "./context";
import type { Answer } from "./score";

/** Warns if any matched pair of a network spends the margin. */
export function reviewMargin(known: Network, primaryOf: number[], answers: Answer[], run: SchemeRun): void {
  if (run.params.fadeMarginDb === 0) return;
  for (const [n, m] of primaryOf.entries()) {
    if (m === UNMATCHED) continue;
    if (reviewPairMargin(known.primaries[m], run.problem.onBlock(known.secondaries[n], m), answers[n], run))
      return;
  }
}

/** Warns if the pair spends the margin, and returns whether it does. */
export function reviewPairMargin(primary: Link, secondary: Link, answer: Answer, run: SchemeRun): boolean {
  const { fadeMarginDb } = run.params;
  if (fadeMarginDb === 0 || !spendsMargin(primary, secondary, answer, fadeMarginDb)) return false;
  run.warnings.add(
    `Scheme "${run.scheme.name}" does not keep fadeMarginDb: some of its links meet their QoS only without the margin. ` +
      "So it can seem to beat a scheme that keeps the margin, and even the optimum.",
  );
  return true;
}

/** Whether a link meets its QoS on the gains that the scheme saw, and misses it on those less the margin. */
function spendsMargin(primary: Link, secondary: Link, { mode, choice }: Answer, marginDb: number): boolean {
  const meetsQosWith = (lowerByDb: number): boolean[] => {
    const sendings = mode.evaluate(choice, mode.pair(primary, secondary, lowerByDb));
    return [primary, secondary].map(({ qos }, i) => sendings[i].se >= qos * (1 - ROUNDING_SHARE));
  };
  const withMargin = meetsQosWith(marginDb);
  if (withMargin[0] && withMargin[1]) return false;
  // An answer off the grids aims at the margin exactly, and may miss it by rounding.
  const nearly = meetsQosWith(marginDb - ROUNDING_DB);
  return meetsQosWith(0).some((meets, i) => meets && !withMargin[i] && !nearly[i]);
}
