// A row's cheapest pairs. A list holds its pairs four at a time: their costs, and then the addresses of their columns.
import { fourBits, pinned } from "../lanes";
import { DISTANCE, Frontier, OPEN_PRICE } from "./frontier";

export const GROUP_BYTES: i32 = 48;
const COLUMNS: i32 = 32;

// Both loops first gather a bit for each of up to 64 pairs, which spares a branch that no processor could predict.

/** Lists the pairs of a row whose cost + price is below `cut`. Returns the list's bytes. */
export function writeShortlist(list: i32, costs: i32, price: i32, cut: f64, frontier: Frontier): i32 {
  const cuts = pinned(cut);
  let count = 0;
  for (let j = 0, end = frontier.stride; j < end;) {
    let below: u64 = 0;
    for (const last = min(end, j + 512); j < last; j += 16) {
      const priced = f64x2.add(v128.load(costs + j), v128.load(price + j));
      below = (below << 2) | i64x2.bitmask(f64x2.lt(priced, cuts));
    }
    for (; below != 0; below &= below - 1) {
      const column = j - 8 - 8 * ((<i32>ctz(below)) ^ 1);
      setPair(list, count++, load<f64>(costs + column), frontier.first + column);
    }
  }
  while (count & 3) setPair(list, count++, Infinity, frontier.first);
  return (count >> 2) * GROUP_BYTES;
}

/** Shortens the frontier's distances through the listed pairs. */
export function relaxListed(list: i32, bytes: i32, change: f64, step: i32, frontier: Frontier): void {
  const changes = pinned(change);
  for (const end = list + bytes; list < end;) {
    let nearer: u64 = 0;
    for (const last = min(end, list + 16 * GROUP_BYTES); list < last; list += GROUP_BYTES) {
      const low = areNearer(v128.load(list), load<i32>(list, COLUMNS), load<i32>(list, COLUMNS + 4), changes);
      const high = areNearer(
        v128.load(list, 16),
        load<i32>(list, COLUMNS + 8),
        load<i32>(list, COLUMNS + 12),
        changes,
      );
      nearer = (nearer << 4) | fourBits(low, high);
    }
    for (; nearer != 0; nearer &= nearer - 1) {
      const bit = <i32>ctz(nearer);
      const group = list - (1 + (bit >> 2)) * GROUP_BYTES;
      const at = load<i32>(group + 4 * (bit & 3), COLUMNS);
      const priced = f64x2.add(v128.load64_zero(group + 8 * (bit & 3)), v128.load64_zero(at, OPEN_PRICE));
      frontier.shorten(at, f64x2.add(priced, changes), step);
    }
  }
}

function setPair(list: i32, index: i32, cost: f64, columnAt: i32): void {
  const group = list + (index >> 2) * GROUP_BYTES;
  store<f64>(group + 8 * (index & 3), cost);
  store<i32>(group + 4 * (index & 3), columnAt, COLUMNS);
}

/** Whether each of two pairs gives its column a shorter distance. */
function areNearer(costs: v128, at: i32, otherAt: i32, changes: v128): v128 {
  const prices = v128.shuffle<f64>(
    v128.load64_zero(at, OPEN_PRICE),
    v128.load64_zero(otherAt, OPEN_PRICE),
    0,
    2,
  );
  const known = v128.shuffle<f64>(v128.load64_zero(at, DISTANCE), v128.load64_zero(otherAt, DISTANCE), 0, 2);
  return f64x2.lt(f64x2.add(f64x2.add(costs, prices), changes), known);
}
