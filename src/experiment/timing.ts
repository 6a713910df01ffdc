import { drop } from "../channel/drop";
import { startScheme } from "../compat/scheme-rules";
import { answerFor } from "../engine/answers";
import type { Scheme } from "../engine/scheme";
import { onBlock } from "../model/blocks";
import type { Link } from "../model/links";
import type { Params } from "../model/parameters";
import { checkRange } from "../model/range";
import { checkParams } from "../problem/check-params";
import { withSchemeParameters } from "../problem/presets";
import { checkScheme } from "../schemes/define";
import { quantile } from "./statistics";

/** Seconds per pair: the median over the rounds, and the fastest and slowest round. */
export interface PairTiming {
  readonly timeS: number;
  readonly fastestS: number;
  readonly slowestS: number;
  /** The different pairs that were timed. */
  readonly pairs: number;
}

const ROUNDS = 5;
/** A round repeats its pairs until it is long enough for the clock. */
const ROUND_MS = 2;
const WARM_UP_MS = 100;

const warm = new WeakSet<Scheme>();

/**
 * Times `scheme.solvePair`, one call a pair, on the first pair of each of `pairs` drops. A scheme's first timing
 * follows an untimed warm-up. Drawing and scoring are not timed.
 * @param scheme Its matching is not timed.
 * @param params From `parameters`.
 * @param pairs The default is `params.trials`.
 * @returns Seconds for one pair.
 * @throws InputError for a bad scheme or count.
 */
export function timePair(scheme: Scheme, params: Params, pairs: number = params.trials): PairTiming {
  checkScheme(scheme);
  checkRange("pairs", pairs, { min: 1, max: 1_000_000, integer: true });
  const single = withSchemeParameters(checkParams({ ...params, primaryCount: 1, secondaryCount: 1 }), [
    scheme,
  ]);
  const run = startScheme(scheme, single);
  const drops = Array.from({ length: pairs }, (_, trial) => drop(single, trial));
  const secondaries = drops.map((each) => onBlock(each.secondaries[0], 0));
  // With one mode, the library's checks of a choice stay out of the time.
  const ask =
    (run.rules.length === 1 && run.rules[0].unchecked) ||
    ((primary: Link, secondary: Link): unknown => answerFor(primary, secondary, run));
  const answers: unknown[] = new Array(pairs); // Stored, so that the compiler cannot skip the work.

  const timeRange = (from: number, to: number, leastMs: number): number => {
    const started = performance.now();
    for (let calls = to - from; ; calls += to - from) {
      for (let i = from; i < to; i++) {
        answers[i] = ask(drops[i].primaries[0], secondaries[i]);
        run.iterations.endRun("pair");
      }
      const elapsedMs = performance.now() - started;
      if (elapsedMs >= leastMs) return elapsedMs / calls / 1000;
    }
  };

  const size = Math.ceil(pairs / ROUNDS);
  if (!warm.has(scheme)) timeRange(0, size, WARM_UP_MS);
  warm.add(scheme);
  const rounds = Float64Array.from({ length: Math.ceil(pairs / size) }, (_, round) =>
    timeRange(round * size, Math.min(pairs, (round + 1) * size), ROUND_MS),
  ).sort();
  return { timeS: quantile(rounds, 0.5), fastestS: rounds[0], slowestS: rounds[rounds.length - 1], pairs };
}
