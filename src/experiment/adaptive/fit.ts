// Fits a proposal to the trials of a pilot run.
import { weightedMean } from "../weighted";
import {
  cellIndex,
  density,
  importance,
  MIN_DENSITY,
  type Bottlenecks,
  type DeviationMap,
  type Proposal,
} from "./proposal";
import type { AcceptedNetwork } from "./sampler";

/** One trial of a pilot run, for points that share their drops. */
export interface PilotTrial extends AcceptedNetwork {
  /** For each point and scheme; 0 where no link sends. */
  readonly wspW: number[][];
}

/** The cells of a map along each bottleneck. */
const CELLS = 32;
/** A cell's value is the mean of at least this many of the nearest pilot trials. */
const NEIGHBOURS = 20;
/** No network is drawn more often than this many times its usual rate. A trial rejects about as many networks. */
const MAX_DENSITY = 40;

const square = (x: number): number => x * x;

/**
 * A proposal that favours weak bottlenecks, whatever they cost: its density falls as the square of their rank. It finds
 * the events that a first fit needs.
 */
export function exploringProposal(trials: readonly PilotTrial[]): Proposal {
  const maps = trials[0].bottlenecks.map((_, point) =>
    mapOnQuantiles(
      trials.map(({ bottlenecks }) => bottlenecks[point]),
      (row, column) => 1 / square(square(Math.min(row, column) + 0.5)),
    ),
  );
  return normalised(maps, trials);
}

/** A proposal that favours the networks in which some scheme's WSP is far from its mean. */
export function fittedProposal(trials: readonly PilotTrial[]): Proposal {
  return normalised(
    trials[0].bottlenecks.map((_, point) => fitMap(trials, point)),
    trials,
  );
}

/** The edges are quantiles of the pilot's trials, so the cells are finest where the pilot found most. */
function quantileEdges(valuesDb: number[]): Float64Array {
  const sorted = Float64Array.from(valuesDb).sort();
  return Float64Array.from(
    { length: CELLS - 1 },
    (_, i) => sorted[Math.floor(((i + 1) * sorted.length) / CELLS)],
  );
}

function mapOnQuantiles(
  networks: Bottlenecks[],
  squareAt: (row: number, column: number) => number,
): DeviationMap {
  return {
    primaryEdgesDb: quantileEdges(networks.map(({ primaryDb }) => primaryDb)),
    secondaryEdgesDb: quantileEdges(networks.map(({ secondaryDb }) => secondaryDb)),
    squares: Float64Array.from({ length: CELLS * CELLS }, (_, cell) =>
      squareAt(Math.floor(cell / CELLS), cell % CELLS),
    ),
  };
}

/**
 * Each trial's (WSP / mean WSP − 1)² at one point, summed over the schemes. A scheme counts by the relative variance
 * that deep fades alone leave in its mean, so the heaviest tail gets the most trials.
 */
function squaredDeviations(trials: readonly PilotTrial[], point: number): number[] {
  const sums = trials.map(() => 0);
  const fadeWeights = trials.map(({ bottlenecks }) => bottlenecks[point].fadeWeight);
  for (let scheme = 0; scheme < trials[0].wspW[point].length; scheme++) {
    const wspW = trials.map((trial) => trial.wspW[point][scheme]);
    // A trial in which no link sends is left out of a mean.
    const weights = trials.map(({ weight }, t) => (wspW[t] > 0 ? weight * fadeWeights[t] : 0));
    const meanW = weightedMean(wspW, weights);
    if (!(meanW > 0)) continue;
    const squares = wspW.map((valueW) => (valueW > 0 ? square(valueW / meanW - 1) : 0));
    const variance = weightedMean(
      squares.map((value, t) => fadeWeights[t] * value),
      weights,
    );
    squares.forEach((value, t) => (sums[t] += variance * value));
  }
  return sums;
}

function fitMap(trials: readonly PilotTrial[], point: number): DeviationMap {
  const networks = trials.map(({ bottlenecks }) => bottlenecks[point]);
  const map = mapOnQuantiles(networks, () => 0);
  const cells = Array.from(map.squares, () => ({ trials: 0, weight: 0, squares: 0 }));
  squaredDeviations(trials, point).forEach((deviation, trial) => {
    const { primaryDb, secondaryDb, fadeWeight } = networks[trial];
    const cell =
      cells[cellIndex(map.primaryEdgesDb, primaryDb) * CELLS + cellIndex(map.secondaryEdgesDb, secondaryDb)];
    cell.trials++;
    // Without its weight, one very deep fade would speak for all the networks near it.
    cell.weight += fadeWeight;
    cell.squares += fadeWeight * deviation;
  });

  /** The mean over the smallest square around a cell that holds enough trials. */
  const meanAround = (row: number, column: number): number => {
    for (let reach = 0; ; reach++) {
      let [count, weight, squares] = [0, 0, 0];
      for (let r = Math.max(0, row - reach); r <= Math.min(CELLS - 1, row + reach); r++)
        for (let c = Math.max(0, column - reach); c <= Math.min(CELLS - 1, column + reach); c++) {
          count += cells[r * CELLS + c].trials;
          weight += cells[r * CELLS + c].weight;
          squares += cells[r * CELLS + c].squares;
        }
      if (count >= Math.min(NEIGHBOURS, Math.ceil(trials.length / 4)))
        return weight > 0 ? squares / weight : 0;
    }
  };
  return mapOnQuantiles(networks, meanAround);
}

/** Finds the scale at which the density is 1 on average. A miss costs precision, and biases no mean. */
function normalised(maps: DeviationMap[], trials: readonly PilotTrial[]): Proposal {
  const importances = trials.map(({ bottlenecks }) => importance(maps, bottlenecks));
  const weights = trials.map(({ weight }) => weight);
  const meanDensity = (scale: number): number =>
    weightedMean(
      importances.map((value) => density(value, { scale, maxDensity: MAX_DENSITY })),
      weights,
    );

  let [low, high] = [1e-15, 1e15];
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high);
    if (meanDensity(middle) > 1) high = middle;
    else low = middle;
  }
  // Where no network stands out, a lower limit spares most of the rejections.
  const maxDensity = Math.min(MAX_DENSITY, MIN_DENSITY + low * Math.max(...importances));
  return { maps, scale: low, maxDensity, meanDensity: meanDensity(low) };
}
