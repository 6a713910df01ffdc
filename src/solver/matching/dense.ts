import { even, RESERVED, Workspace, type MatchingArguments } from "../../wasm/workspace";

/** Stands for the partner of a link that has none. */
export const UNMATCHED = -1;

/** A primary and a secondary, by their indices in the network's lists. */
export type IndexPair = readonly [primary: number, secondary: number];

/** The M × N matrix W of Section 3.2. */
export interface CostTable {
  readonly primaryCount: number;
  readonly secondaryCount: number;
  /** The cost of primary m with secondary n; Infinity if they cannot be a pair. */
  cost(m: number, n: number): number;
}

/** Larger matrices get a workspace of their own, because WebAssembly memory never shrinks. */
const SHARED_ENTRIES = 2 ** 17;
/** Workspaces that no call is using. A user's cost may itself solve a matching. */
const spare: Workspace[] = [];

/** The most pairs, then the least cost (Kuhn–Munkres, in wasm/kernels/matching), in the order of the secondaries. */
export function minCostMatching(table: CostTable): IndexPair[] {
  const { primaryCount, secondaryCount } = table;
  return matchWritten(primaryCount, secondaryCount, (doubles) => {
    for (let n = 0, at = RESERVED; n < secondaryCount; n++)
      for (let m = 0; m < primaryCount; m++) doubles[at++] = table.cost(m, n);
  });
}

/** `minCostMatching` for costs with a row for each secondary, which may go on past the last one. */
export function matchMatrix(costs: Float64Array, primaryCount: number, secondaryCount: number): IndexPair[] {
  const size = primaryCount * secondaryCount;
  const used = size < costs.length ? costs.subarray(0, size) : costs;
  return matchWritten(primaryCount, secondaryCount, (doubles) => doubles.set(used, RESERVED));
}

/** `write` puts the matrix at RESERVED. */
function matchWritten(
  primaryCount: number,
  secondaryCount: number,
  write: (doubles: Float64Array) => void,
): IndexPair[] {
  const size = primaryCount * secondaryCount;
  const isShared = size <= SHARED_ENTRIES;
  const workspace = (isShared && spare.pop()) || new Workspace();
  try {
    workspace.reserve(RESERVED + size);
    write(workspace.doubles);
    return matchInPlace(workspace, RESERVED, primaryCount, secondaryCount, primaryCount);
  } finally {
    if (isShared) spare.push(workspace);
  }
}

/** The cheapest matching of `count` pairs, or of the most that there can be if those are fewer. */
export function cheapestPairs({ primaryCount, secondaryCount, cost }: CostTable, count: number): IndexPair[] {
  // The shorter side gets a stand-in partner for each link that stays out, cheaper than any real one.
  const standIns = Math.max(0, Math.min(primaryCount, secondaryCount) - count);
  let [least, leastAboveZero] = [Infinity, 1];
  for (let n = 0; n < secondaryCount; n++)
    for (let m = 0; m < primaryCount; m++) {
      least = Math.min(least, cost(m, n));
      if (cost(m, n) > 0) leastAboveZero = Math.min(leastAboveZero, cost(m, n));
    }
  const standInCost = least === 0 ? -leastAboveZero : Math.min(0, 2 * least);
  const isReal = (m: number, n: number): boolean => m < primaryCount && n < secondaryCount;
  return minCostMatching({
    primaryCount: primaryCount + (primaryCount > secondaryCount ? standIns : 0),
    secondaryCount: secondaryCount + (primaryCount > secondaryCount ? 0 : standIns),
    cost: (m, n) => (isReal(m, n) ? cost(m, n) : standInCost),
  }).filter(([m, n]) => isReal(m, n));
}

/** Prices up to this many times the result leave it about ten good digits. */
const SAFE_SCALE = 1e5;
/** A second solve must gain more than rounding to replace the first, so that ties stay as they fell. */
const GAIN = 1e-13;

/** From this size on, shortlists save more than they cost. Their kernel has room for a fixed number of columns. */
const LARGE_SIDE = 512;
const MOST_LARGE_COLUMNS = 8192;

/** Runs the kernel for `matchInPlace`, and returns the size of its largest price. */
export function runMatching(
  workspace: Workspace,
  at: number,
  rowStride: number,
  rows: number,
  columns: number,
  end: number,
): number {
  // The shorter side is matched into the longer: each surplus row would search the whole matrix in vain.
  const shorter = Math.min(rows, columns);
  const longer = Math.max(rows, columns);
  const shorterStep = rows <= columns ? 8 * rowStride : 8;
  const longerStep = rows <= columns ? 8 : 8 * rowStride;
  const stride = even(longer);
  const work = even(end);
  if (shorter >= LARGE_SIDE && longer <= MOST_LARGE_COLUMNS) {
    const scale = matchLarge(workspace, [
      8 * at,
      shorterStep,
      longerStep,
      shorter,
      longer,
      8 * work,
      8 * stride,
    ]);
    if (scale !== undefined) return scale;
  }
  workspace.reserve(work + (8 + shorter) * stride);
  return workspace.kernels.matchRows(8 * at, shorterStep, longerStep, shorter, longer, 8 * work, 8 * stride);
}

/** The kernel `matchRows`, by the faster way for a large matrix. Undefined if a limit on memory leaves no room for that way. */
export function matchLarge(workspace: Workspace, matrix: MatchingArguments): number | undefined {
  const { kernels } = workspace;
  const [, , columnStep, rows, columns, work, stride] = matrix;
  if (!workspace.tryToReserve((work + kernels.largeMatchingBytes(columnStep, rows, columns, stride)) / 8))
    return undefined;
  kernels.startLargeMatching(...matrix);
  let scale = 0;
  for (let row = 0; row < rows; row++) scale = kernels.addRow(row);
  return scale;
}

/** Where `runMatching` leaves a slot for each row, with 8 × the row's column, or −1. */
export function matchingResultAt(rows: number, columns: number, end: number): number {
  return even(end) + (rows <= columns ? 0 : even(rows));
}

/** Whether a matching whose costs add up to `size` has kept its digits beside prices of `scale`. */
export const isPrecise = (scale: number, size: number): boolean => scale <= SAFE_SCALE * size;

/** `minCostMatching` for a matrix at `at` in the workspace, a row for each secondary. It works in the memory behind `end`. */
export function matchInPlace(
  workspace: Workspace,
  at: number,
  rowStride: number,
  rows: number,
  columns: number,
  end: number = at + rows * rowStride,
): IndexPair[] {
  const scale = runMatching(workspace, at, rowStride, rows, columns, end);
  const result = matchingResultAt(rows, columns, end);
  const { integers, doubles } = workspace;
  const pairs = new Array<IndexPair>(Math.min(rows, columns));
  let count = 0;
  let size = 0;
  for (let n = 0; n < rows; n++) {
    const m = integers[2 * (result + n)] >> 3;
    if (m === UNMATCHED) continue;
    pairs[count++] = [m, n];
    size += Math.abs(doubles[at + n * rowStride + m]);
  }
  if (count < pairs.length) pairs.length = count;
  if (isPrecise(scale, size)) return pairs;
  return refined(pairs, tableAt(doubles, at, rowStride, rows, columns));
}

function tableAt(
  doubles: Float64Array,
  at: number,
  rowStride: number,
  rows: number,
  columns: number,
): CostTable {
  return { primaryCount: columns, secondaryCount: rows, cost: (m, n) => doubles[at + n * rowStride + m] };
}

/**
 * Costs far above the result went into the prices, and ate the digits of those that matter. No better matching
 * holds such a cost, so this solves again without them.
 */
function refined(pairs: IndexPair[], table: CostTable): IndexPair[] {
  const { primaryCount, secondaryCount, cost } = table;
  const totalOf = (some: IndexPair[]): number => some.reduce((sum, [m, n]) => sum + cost(m, n), 0);
  let [least, most] = [0, -Infinity];
  for (let n = 0; n < secondaryCount; n++) {
    for (let m = 0; m < primaryCount; m++) {
      least = Math.min(least, cost(m, n));
      if (cost(m, n) < Infinity) most = Math.max(most, cost(m, n));
    }
  }
  const total = totalOf(pairs);
  const bound = 2 * Math.abs(total - pairs.length * least); // Twice, to be clear of rounding.
  if (!(most > bound)) return pairs;
  const again = minCostMatching({ ...table, cost: (m, n) => (cost(m, n) > bound ? Infinity : cost(m, n)) });
  return totalOf(again) < total - GAIN * Math.abs(total) ? again : pairs;
}
