import { even, Workspace } from "./workspace";

/** Stands for the partner of a row or column that has none. */
export const UNMATCHED = -1;

/** Larger matrices get a workspace of their own, because WebAssembly memory never shrinks. */
const SHARED_DOUBLES = 2 ** 18;
let shared: Workspace | undefined;

/**
 * The matching with the most pairs, then the least cost (Kuhn–Munkres, in wasm/matching.ts). Entry (i, j) of the
 * matrix is `costs[at + i * rowStride + j]`, and Infinity forbids the pair. Returns each row's column, or UNMATCHED.
 */
export function minCostMatching(
  costs: Float64Array,
  rows: number,
  columns: number,
  at: number = 0,
  rowStride: number = columns,
): number[] {
  // The shorter side is matched into the longer: each surplus row would search the whole matrix in vain.
  const transposed = rows > columns;
  const short = transposed ? columns : rows;
  const long = transposed ? rows : columns;
  const shortStep = transposed ? 1 : rowStride;
  const longStep = transposed ? rowStride : 1;
  const stride = even(long);
  const size = (8 + short) * stride;
  const workspace = size > SHARED_DOUBLES ? new Workspace() : (shared ??= new Workspace());
  workspace.reserve(size);
  const { doubles, integers } = workspace;
  for (let i = 0, to = 8 * stride; i < short; i++, to += stride) {
    doubles[to + stride - 1] = Infinity;
    for (let j = 0, from = at + i * shortStep; j < long; j++, from += longStep) doubles[to + j] = costs[from];
  }
  workspace.kernels.matchRows(short, 8 * stride);

  const columnOf: number[] = [];
  for (let i = 0; i < rows; i++) columnOf.push(transposed ? integers[2 * (stride + i)] >> 3 : integers[2 * i] >> 3);
  return columnOf;
}
