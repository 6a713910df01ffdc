import { closeSlot, infinities, leastOfEach, pinned } from "./lanes";

/** A node's rank among ties is hops · HOP + its place in the open list · PLACE + its parent + 1. */
const PLACE = 1 << 11;
const HOP = 1 << 22;

/**
 * Dijkstra on reduced costs from all nodes with excess, until every short node is reached. Among ties it prefers
 * few hops. A reduced cost below `tie` times its two prices counts as 0.
 *
 * The cost of the arc i → j is at `arcs` + 8·(i·nodes + j). From `work` on there is room for 10 arrays of `stride`
 * bytes, all with 8-byte slots. The first two hold each node's price and excess. The next three get its distance,
 * up to that of the last node reached; its parent, or −1; and the short nodes, nearest first. Returns their number.
 */
export function shortestPaths(arcs: i32, nodes: i32, tie: f64, work: i32, stride: i32): i32 {
  const price = work;
  const excess = work + stride;
  const distance = work + 2 * stride;
  const via = work + 3 * stride; // The rank without the place, until the end.
  const targets = work + 4 * stride;
  const openPrice = work + 5 * stride; // Infinity for a node that the search has reached.
  const openDistance = work + 6 * stride; // Infinity for a node that the search has reached.
  const size = work + 7 * stride;
  const place = work + 8 * stride;
  const open = work + 9 * stride;
  let short = 0;
  let nearest = -1;
  for (let node = 0, at = 0; at < stride; node++, at += 8) {
    const units = node < nodes ? load<f64>(excess + at) : 0;
    store<f64>(distance + at, Infinity);
    store<f64>(via + at, 0);
    store<f64>(openPrice + at, node < nodes ? load<f64>(price + at) : Infinity);
    store<f64>(openDistance + at, units > 0 ? 0 : Infinity);
    store<f64>(size + at, node < nodes ? abs(load<f64>(price + at)) : 0);
    store<f64>(place + at, node * PLACE);
    store<i32>(open + at, at);
    if (units < 0) short++;
    if (units > 0) nearest = node;
  }

  const never = infinities();
  const ties = pinned(tie);
  let found = 0;
  let reach: f64 = 0;
  for (let count = nodes; nearest >= 0 && found < short;) {
    const from = load<i32>(open + 8 * nearest);
    const last = load<i32>(open + 8 * --count);
    store<i32>(open + 8 * nearest, last);
    store<f64>(place + last, nearest * PLACE);
    reach = load<f64>(openDistance + from);
    store<f64>(distance + from, reach);
    if (load<f64>(excess + from) < 0) store<f64>(targets + 8 * found++, from >> 3);
    closeSlot(openPrice, from);
    closeSlot(openDistance, from);

    const row = arcs + from * nodes;
    const ownPrice = v128.load64_splat(price + from);
    const ownSize = v128.load64_splat(size + from);
    const reaches = pinned(reach);
    const onward = pinned(<f64>(((<i64>load<f64>(via + from)) | (HOP - 1)) + (from >> 3) + 2));
    let least = never;
    for (let j = 0; j < stride; j += 16) {
      const reduced = f64x2.add(v128.load(row + j), f64x2.sub(v128.load(openPrice + j), ownPrice));
      const counts = f64x2.gt(reduced, f64x2.mul(ties, f64x2.add(ownSize, v128.load(size + j))));
      const through = f64x2.add(reaches, v128.and(reduced, counts));
      const known = v128.load(openDistance + j);
      const shorter = f64x2.pmin(known, through);
      v128.store(via + j, v128.bitselect(onward, v128.load(via + j), f64x2.lt(through, known)));
      v128.store(openDistance + j, shorter);
      least = f64x2.pmin(least, shorter);
    }
    least = leastOfEach(least, least);
    if (f64x2.extract_lane(least, 0) == Infinity) break;
    let lowest = never;
    for (let j = 0; j < stride; j += 16) {
      // A mask of ones is a NaN, which pmin passes over.
      const rank = f64x2.add(v128.load(via + j), v128.load(place + j));
      lowest = f64x2.pmin(lowest, v128.or(rank, f64x2.ne(v128.load(openDistance + j), least)));
    }
    nearest = <i32>(((<i64>f64x2.extract_lane(leastOfEach(lowest, lowest), 0)) & (HOP - 1)) >> ctz(PLACE));
  }

  for (let at = 0; at < stride; at += 8) {
    store<f64>(distance + at, min(load<f64>(distance + at), reach));
    store<f64>(via + at, <f64>(((<i64>load<f64>(via + at)) & (PLACE - 1)) - 1));
  }
  return found;
}
