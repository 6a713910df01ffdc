// What the searches share. V8 moves arithmetic into the loop that uses it, but leaves a load where it is, so vectors
// that a loop only reads come from memory.
const CLOSED = memory.data<f64>([Infinity, 0, Infinity]);

const SLOT = memory.data(8, 8);

/** `x` in both lanes, by way of memory. */
export function pinned(x: f64): v128 {
  store<f64>(SLOT, x);
  return v128.load64_splat(SLOT);
}

/** Infinity in both lanes. */
export function infinities(): v128 {
  return v128.load64_splat(CLOSED);
}

/** Makes one double of an array Infinity. Both lanes are stored, since the next load would stall on half a vector. */
export function closeSlot(array: i32, slot: i32): void {
  const pair = array + (slot & ~15);
  v128.store(pair, f64x2.add(v128.load(pair), v128.load(CLOSED + (slot & 8))));
}

/** The smaller lane of `x`, and the smaller lane of `y`. */
export function leastOfEach(x: v128, y: v128): v128 {
  return f64x2.pmin(v128.shuffle<f64>(x, y, 0, 2), v128.shuffle<f64>(x, y, 1, 3));
}

/** A bit for each lane of two comparisons. */
export function fourBits(low: v128, high: v128): u32 {
  return i32x4.bitmask(i16x8.narrow_i32x4_s(low, high));
}
