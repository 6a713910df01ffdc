import { blankSlot, infinities, leastOfEach } from "../lanes";
import { copyCosts, largestSize, needsNoCopy, startPrices } from "./common";

// Of the columns at the least distance, a search takes that of the least rank. A rank is a positive double, whose upper
// word has the column, and whose lower word has its row. A free column ranks first, so that it ends the search at once.
const FREE: u64 = 1 << 61;
const TAKEN: u64 = 1 << 62;
const COLUMN_BITS: i32 = (1 << 29) - 1;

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
  const rank = work + stride;
  const price = work + 2 * stride;
  const pairCost = work + 3 * stride;
  const distance = work + 4 * stride; // NaN for a column that the search has reached, which pmin passes over.
  const via = work + 5 * stride;
  // The columns that the search has reached, each with its distance, in 16 bytes.
  const reached = work + 6 * stride;
  let costs = source;
  if (!needsNoCopy(columnStep, columns)) {
    costs = work + 8 * stride;
    copyCosts(source, rowStep, columnStep, rows, columns, costs, stride);
    rowStep = stride;
  }
  for (let j = 0; j < stride; j += 8) {
    store<i32>(columnOf + j, -1);
    store<f64>(price + j, 0);
    store<u64>(rank + j, FREE | ((<u64>j) << 32) | 0xffffffff);
  }

  if (rows == columns) startPrices(price, costs, rowStep, rows, stride);
  let scale = largestSize(price, stride);

  const never = infinities();
  for (let start = 0; start < 8 * rows; start += 8) {
    let least = never;
    const startCosts = costs + (start >> 3) * rowStep;
    const starts = i32x4.splat(start);
    for (let j = 0; j < stride; j += 16) {
      const through = f64x2.add(v128.load(startCosts + j), v128.load(price + j));
      v128.store(via + j, starts);
      v128.store(distance + j, through);
      least = f64x2.pmin(least, through);
    }

    let reachedEnd = reached;
    let end = -1;
    let reach = f64x2.splat(0);
    while (true) {
      least = leastOfEach(least, least);
      if (f64x2.extract_lane(least, 0) == Infinity) break;
      reach = least;
      let lowest = never;
      for (let j = 0; j < stride; j += 16) {
        // A mask of ones is a NaN too.
        lowest = f64x2.pmin(lowest, v128.or(v128.load(rank + j), f64x2.ne(v128.load(distance + j), least)));
      }
      const nearest = i64x2.extract_lane(leastOfEach(lowest, lowest), 0);
      const column = (<i32>(nearest >> 32)) & COLUMN_BITS;
      const row = <i32>nearest;
      if (row < 0) {
        end = column;
        break;
      }
      v128.store64_lane(reachedEnd, reach, 0);
      store<i32>(reachedEnd, column, 8);
      reachedEnd += 16;
      blankSlot(distance, column);

      // In the total cost, if `start` comes in and `row` is left without a column.
      const changes = f64x2.sub(
        f64x2.sub(reach, v128.load64_splat(pairCost + column)),
        v128.load64_splat(price + column),
      );
      const rowCosts = costs + (row >> 3) * rowStep;
      const rowTwice = i32x4.splat(row);
      least = never;
      for (let j = 0; j < stride; j += 16) {
        const through = f64x2.add(f64x2.add(v128.load(rowCosts + j), v128.load(price + j)), changes);
        const known = v128.load(distance + j);
        const shorter = f64x2.pmin(known, through);
        v128.store(via + j, v128.bitselect(rowTwice, v128.load(via + j), f64x2.lt(through, known)));
        v128.store(distance + j, shorter);
        least = f64x2.pmin(least, shorter);
      }
    }

    if (end < 0) {
      end = bestToDrop(reached, reachedEnd, pairCost, price);
      if (end >= 0) store<i32>(columnOf + load<i32>(rank + end), -1);
    }
    const farthest = f64x2.extract_lane(reach, 0);
    if (abs(farthest) > scale) scale = abs(farthest);
    for (let at = reached; at < reachedEnd; at += 16) {
      const column = load<i32>(at, 8);
      const rise = f64x2.sub(reach, f64x2.pmin(reach, v128.load64_zero(at)));
      v128.store64_lane(price + column, f64x2.add(v128.load64_zero(price + column), rise), 0);
    }
    while (end >= 0) {
      const from = load<i32>(via + end);
      const released = load<i32>(columnOf + from);
      store<u64>(rank + end, TAKEN | ((<u64>end) << 32) | from);
      store<i32>(columnOf + from, end);
      store<f64>(pairCost + end, load<f64>(costs + (from >> 3) * rowStep + end));
      end = released;
    }
  }
  return max(scale, largestSize(price, stride));
}

/** Of the reached columns: that whose row it saves the most to drop, or −1 if none saves anything. */
function bestToDrop(reached: i32, reachedEnd: i32, pairCost: i32, price: i32): i32 {
  let best = -1;
  let bestChange: f64 = 0;
  for (; reached < reachedEnd; reached += 16) {
    const column = load<i32>(reached, 8);
    const change = load<f64>(reached) - load<f64>(pairCost + column) - load<f64>(price + column);
    if (change >= bestChange) continue;
    bestChange = change;
    best = column;
  }
  return best;
}
