import { leastOfEach } from "./tables";

/** Added to the rank of a matched column, so that among ties a free one ends the search at once. */
const TAKEN: i32 = 1 << 30;

/**
 * Kuhn–Munkres by shortest augmenting paths: the most pairs, then the least cost. A forbidden pair is Infinity,
 * with no large stand-in that would swamp costs near 1e−7 W. A row that reaches no free column takes the place
 * of the reachable row that it is best to drop, which may be itself.
 *
 * Memory holds eight arrays of `stride` bytes and then the costs, a row every `stride` bytes, with rows ≤ columns
 * and Infinity as padding. The result is in the first array: each row's column, in 8-byte slots, or −1.
 */
export function matchRows(rows: i32, stride: i32): void {
  // A row or a column is named by its byte offset in these.
  const columnOf = 0;
  const rowOf = stride;
  const price = 2 * stride;
  const rank = 3 * stride;
  const openPrice = 4 * stride; // Infinity for a column that the search has reached.
  const distance = 5 * stride; // Likewise.
  const reachedAt = 6 * stride;
  const via = 7 * stride;
  const costs = 8 * stride;
  for (let j = 0; j < stride; j += 8) {
    store<i32>(columnOf + j, -1);
    store<i32>(rowOf + j, -1);
    store<f64>(price + j, 0);
    store<f64>(rank + j, j);
  }

  const never = f64x2.splat(Infinity);
  for (let start = 0; start < 8 * rows; start += 8) {
    for (let j = 0; j < stride; j += 16) {
      v128.store(openPrice + j, v128.load(price + j));
      v128.store(distance + j, never);
      v128.store(reachedAt + j, never);
    }
    let row = start;
    let change: f64 = 0; // In the total cost, if `start` comes in and `row` is left without a column.
    let bestChange: f64 = 0;
    let end = -1;
    let reach: f64 = 0;

    while (true) {
      const rowCosts = costs + (row >> 3) * stride;
      const changes = f64x2.splat(change);
      const rowTwice = i32x4.splat(row);
      let least = never;
      for (let j = 0; j < stride; j += 16) {
        const through = f64x2.add(f64x2.add(v128.load(rowCosts + j), v128.load(openPrice + j)), changes);
        const known = v128.load(distance + j);
        const shorter = f64x2.pmin(known, through);
        v128.store(via + j, v128.bitselect(rowTwice, v128.load(via + j), f64x2.lt(through, known)));
        v128.store(distance + j, shorter);
        least = f64x2.pmin(least, shorter);
      }
      least = leastOfEach(least, least);
      if (f64x2.extract_lane(least, 0) == Infinity) break;
      reach = f64x2.extract_lane(least, 0);
      let lowest = never;
      for (let j = 0; j < stride; j += 16) {
        // A mask of ones is a NaN, which pmin passes over.
        lowest = f64x2.pmin(lowest, v128.or(v128.load(rank + j), f64x2.ne(v128.load(distance + j), least)));
      }
      const column = <i32>f64x2.extract_lane(leastOfEach(lowest, lowest), 0) & (TAKEN - 1);

      store<f64>(reachedAt + column, reach);
      row = load<i32>(rowOf + column);
      if (row < 0) {
        end = column;
        store<f64>(rank + column, column + TAKEN);
        break;
      }
      store<f64>(openPrice + column, Infinity);
      store<f64>(distance + column, Infinity);
      change = reach - load<f64>(costs + (row >> 3) * stride + column) - load<f64>(price + column);
      if (change < bestChange) {
        bestChange = change;
        end = column;
      }
    }

    const reaches = f64x2.splat(reach);
    for (let j = 0; j < stride; j += 16) {
      const rise = f64x2.sub(reaches, f64x2.pmin(reaches, v128.load(reachedAt + j)));
      v128.store(price + j, f64x2.add(v128.load(price + j), rise));
    }
    if (end >= 0 && load<i32>(rowOf + end) >= 0) store<i32>(columnOf + load<i32>(rowOf + end), -1);
    while (end >= 0) {
      const from = load<i32>(via + end);
      const released = load<i32>(columnOf + from);
      store<i32>(rowOf + end, from);
      store<i32>(columnOf + from, end);
      end = released;
    }
  }
}
