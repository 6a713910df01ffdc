import { closeSlot, infinities, leastOfEach } from "../lanes";
import { copyCosts, largestSize, needsNoCopy, raisePrices, startPrices } from "./common";

/** Added to the rank of a matched column, so that among ties a free one ends the search at once. */
const TAKEN: i32 = 1 << 30;

/**
 * Kuhn–Munkres by shortest augmenting paths: the most pairs, then the least cost. A forbidden pair is Infinity,
 * with no large stand-in that would swamp costs near 1e−7 W. A row that reaches no free column takes the place
 * of the reachable row that it is best to drop, which may be itself.
 *
 * Entry (i, j) is at `source` + i · rowStep + j · columnStep, with rows ≤ columns. From `work` on there is room
 * for 8 + rows arrays of `stride` bytes. The result is in the first two, in 8-byte slots: 8 × each row's column,
 * and 8 × each column's row, or −1. Returns the size of the largest price or distance, which sets the rounding error.
 */
export function matchRows(
  source: i32,
  rowStep: i32,
  columnStep: i32,
  rows: i32,
  columns: i32,
  work: i32,
  stride: i32,
): f64 {
  const columnOf = work;
  const rowOf = work + stride;
  const price = work + 2 * stride;
  const rank = work + 3 * stride;
  const openPrice = work + 4 * stride; // Infinity for a column that the search has reached.
  const distance = work + 5 * stride; // Infinity for a column that the search has reached.
  const reachedAt = work + 6 * stride;
  const via = work + 7 * stride;
  let costs = source;
  if (!needsNoCopy(columnStep, columns)) {
    costs = work + 8 * stride;
    copyCosts(source, rowStep, columnStep, rows, columns, costs, stride);
    rowStep = stride;
  }
  for (let j = 0; j < stride; j += 8) {
    store<i32>(columnOf + j, -1);
    store<i32>(rowOf + j, -1);
    store<f64>(price + j, 0);
    store<f64>(rank + j, j);
  }

  if (rows == columns) startPrices(price, costs, rowStep, rows, stride);
  let scale = largestSize(price, stride);

  const never = infinities();
  for (let start = 0; start < 8 * rows; start += 8) {
    let row = start;
    let change: f64 = 0; // In the total cost, if `start` comes in and `row` is left without a column.
    let bestChange: f64 = 0;
    let end = -1;
    let reach: f64 = 0;

    while (true) {
      const rowCosts = costs + (row >> 3) * rowStep;
      const rowTwice = i32x4.splat(row);
      let least = never;
      if (row == start) {
        for (let j = 0; j < stride; j += 16) {
          const through = f64x2.add(v128.load(rowCosts + j), v128.load(price + j));
          v128.store(openPrice + j, v128.load(price + j));
          v128.store(reachedAt + j, never);
          v128.store(via + j, rowTwice);
          v128.store(distance + j, through);
          least = f64x2.pmin(least, through);
        }
      } else {
        const changes = f64x2.splat(change);
        for (let j = 0; j < stride; j += 16) {
          const through = f64x2.add(f64x2.add(v128.load(rowCosts + j), v128.load(openPrice + j)), changes);
          const known = v128.load(distance + j);
          const shorter = f64x2.pmin(known, through);
          v128.store(via + j, v128.bitselect(rowTwice, v128.load(via + j), f64x2.lt(through, known)));
          v128.store(distance + j, shorter);
          least = f64x2.pmin(least, shorter);
        }
      }
      least = leastOfEach(least, least);
      if (f64x2.extract_lane(least, 0) == Infinity) break;
      reach = f64x2.extract_lane(least, 0);
      let lowest = never;
      for (let j = 0; j < stride; j += 16) {
        // A mask of ones is a NaN, which pmin passes over.
        lowest = f64x2.pmin(lowest, v128.or(v128.load(rank + j), f64x2.ne(v128.load(distance + j), least)));
      }
      const column = (<i32>f64x2.extract_lane(leastOfEach(lowest, lowest), 0)) & (TAKEN - 1);

      row = load<i32>(rowOf + column);
      if (row < 0) {
        end = column;
        store<f64>(rank + column, column + TAKEN);
        break;
      }
      store<f64>(reachedAt + column, reach);
      closeSlot(openPrice, column);
      closeSlot(distance, column);
      change = reach - load<f64>(costs + (row >> 3) * rowStep + column) - load<f64>(price + column);
      if (change < bestChange) {
        bestChange = change;
        end = column;
      }
    }

    if (abs(reach) > scale) scale = abs(reach);
    raisePrices(price, reachedAt, reach, stride);
    if (end >= 0 && load<i32>(rowOf + end) >= 0) store<i32>(columnOf + load<i32>(rowOf + end), -1);
    while (end >= 0) {
      const from = load<i32>(via + end);
      const released = load<i32>(columnOf + from);
      store<i32>(rowOf + end, from);
      store<i32>(columnOf + from, end);
      end = released;
    }
  }
  return max(scale, largestSize(price, stride));
}
