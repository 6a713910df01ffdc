// A bootstrap sees no larger count than the few events that the sample had, so its interval ends too low. The means
// of such counts are resampled with one more trial, which has the event half of the time. docs/statistics.md has the method.
import { stream } from "../channel/streams";
import type { UsedMean } from "./used-means";
import { median, RESAMPLES } from "./statistics";
import type { Tally } from "./tally";

/** From this many events on, the bootstrap's own interval covers 93% or more. */
const FEW_EVENTS = 20;
const ROUNDING = 1e-12;

/** The trial that is added to each resample of a mean. */
export interface AddedTrial {
  /** The count in a trial without the event. */
  readonly usualCount: number;
  /** What the event adds to the weighted sum of the counts. It is negative where the event is a shortfall. */
  readonly step: number;
  /** Whether the even or the odd resamples have the event. */
  readonly parity: number;
}

/** A count, block by block, as its usual value and the departures from that. */
interface Count {
  readonly limit: number;
  readonly usualCount: number;
  /** The mean of each block; NaN where no trial has the metric. */
  readonly means: Float64Array;
  readonly sizes: Float64Array;
  /** The largest weight of a trial, and what one event adds to the count. Both are 0 under plain sampling. */
  readonly heaviest: { readonly weight: number; readonly leastGap: number };
  /** The departure that stands for one event: 0 if there is none, and undefined if there are many. */
  readonly step: number | undefined;
}

/** Finds the means of a tally that rest on few events. It holds for the trials that the tally had when it was made. */
export class RareEvents {
  private readonly counts = new Map<string, Count | undefined>();

  constructor(private readonly tally: Tally) {}

  /** For each of the means that one statistic reads: the trial to add, or undefined where the bootstrap will do. */
  addedTrials(usedMeans: readonly UsedMean[]): (AddedTrial | undefined)[] {
    let firstEffect: number | undefined;
    return usedMeans.map((usedMean) => {
      const count = this.count(usedMean);
      const event = count && (this.rareDifference(usedMean, usedMeans) ?? count);
      if (!event?.step) return undefined;
      // Events that raise the statistic come together, and never with those that lower it.
      const effect = Math.sign(event.step) * (usedMean.direction || 1);
      firstEffect ??= effect;
      return { usualCount: event.usualCount, step: event.step, parity: effect === firstEffect ? 0 : 1 };
    });
  }

  /** Two counts that are set against each other may differ in few trials, however common their events are. */
  private rareDifference(
    usedMean: UsedMean,
    usedMeans: readonly UsedMean[],
  ): Omit<AddedTrial, "parity"> | undefined {
    const { tally } = this;
    const opposites = usedMeans.filter(
      ({ metric, series, direction }) =>
        metric === usedMean.metric && series !== usedMean.series && direction * usedMean.direction < 0,
    );
    for (const opposite of opposites) {
      // Both means must get the same trial, whichever of them asks.
      const pair = usedMean.direction > 0 ? [usedMean, opposite] : [opposite, usedMean];
      const [first, second] = pair.map((each) => this.count(each));
      if (!first || !second) continue;
      // Schemes that never had the event already get their far ends in different resamples.
      const isOfTwoSchemes = tally.schemeIndex(usedMean.series) !== tally.schemeIndex(opposite.series);
      if (isOfTwoSchemes && isUnseen(first) && isUnseen(second)) continue;
      const seenStep = stepOfFew(first, (block) => second.means[block]);
      if (seenStep === undefined) continue;
      const size = Math.abs(seenStep) || first.limit * tally.largestWeight(pair[0].series);
      return { usualCount: first.usualCount, step: first.usualCount > first.limit / 2 ? -size : size };
    }
    return undefined;
  }

  private count({ metric, series }: UsedMean): Count | undefined {
    const key = `${metric} ${series}`;
    if (!this.counts.has(key)) this.counts.set(key, readCount(this.tally, metric, series));
    return this.counts.get(key);
  }
}

const isUnseen = ({ step, usualCount, limit }: Count): boolean =>
  step === 0 && Math.min(usualCount, limit - usualCount) <= ROUNDING * limit;

function readCount(tally: Tally, metric: string, series: number): Count | undefined {
  const limit = tally.countLimit(metric, series);
  if (limit === undefined || tally.count(metric, series) === 0) return undefined;
  const [sums, sizes] = tally.blocksOf(metric, series);
  const means = sums.map((sum, block) => sum / sizes[block]);
  const usualCount = median(means.filter(Number.isFinite))!;
  const heaviest =
    tally.largestWeightOverMean(series) > 1
      ? {
          weight: tally.largestWeight(series),
          leastGap: metric === "outageRate" ? 1 / tally.possiblePairs(series) : 1,
        }
      : { weight: 0, leastGap: 0 };
  const blocks = { limit, means, sizes, heaviest };
  return { ...blocks, usualCount, step: stepOfFew(blocks, () => usualCount) };
}

/** The most that one more departure of a count from `expected` would add, if few trials carry the departures. */
function stepOfFew(
  { limit, means, sizes, heaviest }: Omit<Count, "usualCount" | "step">,
  expected: (block: number) => number,
): number | undefined {
  let [events, sum, squares, step] = [0, 0, 0, 0];
  for (let block = 0; block < means.length; block++) {
    const gap = means[block] - expected(block);
    if (!(Math.abs(gap) > ROUNDING * limit)) continue;
    const departure = gap * sizes[block];
    events++;
    sum += Math.abs(departure);
    squares += departure * departure;
    // Under importance sampling the next event may come in the heaviest trial.
    const size = Math.max(Math.abs(departure), heaviest.weight * Math.max(Math.abs(gap), heaviest.leastGap));
    if (size > Math.abs(step)) step = Math.sign(gap) * size;
  }
  if (events === 0) return 0;
  // Kish's effective number, in which an event of little weight counts for little.
  const effectiveEvents = (sum * sum) / squares;
  return 2 * events < means.length && effectiveEvents < FEW_EVENTS - 1e-6 ? step : undefined;
}

/** The weights of a Bayesian bootstrap, a row a resample. Row 0 is the sample itself. */
export interface SmoothWeights {
  readonly ofBlocks: Float64Array;
  readonly ofAddedTrial: Float64Array;
}

/**
 * Exponential weights in place of the whole numbers of `resampleCounts`. A block's weight has the rank of its count,
 * so that means under the two kinds of weights stay paired.
 */
export function smoothWeights(counts: Uint8Array, blocks: number, seed: number): SmoothWeights {
  // A count is binomial. `tails[k]` is the chance of a count of k or more.
  const chances = [(1 - 1 / blocks) ** blocks];
  for (let k = 0; k < Math.min(blocks, 255); k++)
    chances.push((chances[k] * (blocks - k)) / ((k + 1) * (blocks - 1)));
  const tails = [...chances, 0];
  for (let k = chances.length - 1; k >= 0; k--) tails[k] += tails[k + 1];

  const random = stream(seed, 0, "bootstrap/smooth");
  const ofBlocks = new Float64Array(counts.length).fill(1, 0, blocks);
  for (let at = blocks; at < counts.length; at++)
    ofBlocks[at] = blocks > 1 ? -Math.log(tails[counts[at] + 1] + random() * chances[counts[at]]) : 1;
  const ofAddedTrial = Float64Array.from({ length: RESAMPLES + 1 }, (_, row) =>
    row === 0 ? 0 : -Math.log(random()),
  );
  return { ofBlocks, ofAddedTrial };
}
