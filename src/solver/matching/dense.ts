import { even, RESERVED, Workspace } from "../../wasm/workspace";

/** Stands for the partner of a row or column that has none. */
export const UNMATCHED = -1;

/** Larger matrices get a workspace of their own, because WebAssembly memory never shrinks. */
const SHARED_ENTRIES = 2 ** 17;
let shared: Workspace | undefined;

/**
 * The matching with the most pairs, then the least cost (Kuhn–Munkres, in wasm/kernels/matching.ts). `costs` holds the
 * matrix row by row, and Infinity forbids a pair. Returns each row's column, or UNMATCHED.
 */
export function minCostMatching(costs: Float64Array, rows: number, columns: number): number[] {
  const size = rows * columns;
  const workspace = size > SHARED_ENTRIES ? new Workspace() : (shared ??= new Workspace());
  workspace.reserve(RESERVED + size);
  workspace.doubles.set(costs.subarray(0, size), RESERVED);
  return matchInPlace(workspace, RESERVED, columns, rows, columns);
}

/** `minCostMatching` for a matrix that is at `at` in the workspace. It works in the memory behind `end`. */
export function matchInPlace(
  workspace: Workspace,
  at: number,
  rowStride: number,
  rows: number,
  columns: number,
  end: number = at + rows * rowStride,
): number[] {
  const stride = even(Math.max(rows, columns));
  const work = even(end);
  workspace.reserve(work + (8 + Math.min(rows, columns)) * stride);
  // The shorter side is matched into the longer: each surplus row would search the whole matrix in vain.
  if (rows <= columns)
    workspace.kernels.matchRows(8 * at, 8 * rowStride, 8, rows, columns, 8 * work, 8 * stride);
  else workspace.kernels.matchRows(8 * at, 8, 8 * rowStride, columns, rows, 8 * work, 8 * stride);
  const { integers } = workspace;
  const result = rows <= columns ? work : work + stride;
  const columnOf = new Array<number>(rows);
  for (let i = 0; i < rows; i++) columnOf[i] = integers[2 * (result + i)] >> 3;
  return columnOf;
}
