// What the kernels share. V8 moves arithmetic into the loop that uses it, but leaves a load where it is, so vectors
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

const BLANK = memory.data<i64>([-1, 0, -1]);

/** `closeSlot`, but the double becomes NaN. */
export function blankSlot(array: i32, slot: i32): void {
  const pair = array + (slot & ~15);
  v128.store(pair, v128.or(v128.load(pair), v128.load(BLANK + (slot & 8))));
}

/** The smaller lane of `x`, and the smaller lane of `y`. */
export function leastOfEach(x: v128, y: v128): v128 {
  return f64x2.pmin(v128.shuffle<f64>(x, y, 0, 2), v128.shuffle<f64>(x, y, 1, 3));
}

/** A bit for each lane of two comparisons. */
export function fourBits(low: v128, high: v128): u32 {
  return i32x4.bitmask(i16x8.narrow_i32x4_s(low, high));
}

// WebAssembly's own min, max and conversion to an integer each take branches for special cases.

/** `x`, if either is NaN. */
export function lesser(x: f64, y: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(x), f64x2.splat(y)), 0);
}

/** `x`, if either is NaN. */
export function greater(x: f64, y: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(x), f64x2.splat(y)), 0);
}

/** For a whole number that fits. Adding 2^52 + 2^51 puts it in the low bits. */
export function wholeNumber(x: f64): i32 {
  return <i32>reinterpret<i64>(x + 6755399441055744);
}

/** One of a list of doubles, in both lanes. */
export function constant(list: usize, index: i32 = 0): v128 {
  return v128.load64_splat(list + 8 * index);
}

/** a + b·x, where a is the coefficient at `index` of a list, and b is the next one. */
export function line(list: usize, index: i32, x: v128): v128 {
  return f64x2.add(constant(list, index), f64x2.mul(x, constant(list, index + 1)));
}
