import { fourBits, infinities, leastOfEach, pinned } from "./lanes";

/**
 * out[n][m] = the least of a[m][k] + b[n][k] over k in [from, to). It takes 2 × 2 pairs and four levels at
 * once, so the links are padded to even numbers, and the levels to a multiple of four.
 */
export function minPlus(
  a: usize,
  b: usize,
  out: usize,
  stride: i32,
  outStride: i32,
  from: i32,
  to: i32,
): void {
  const never = infinities();
  for (let q = b, end = out; q < end; q += 2 * stride, out += 2 * outStride) {
    for (let p = a, at = out; p < b; p += 2 * stride, at += 16) {
      let m00 = never;
      let m01 = m00;
      let m10 = m00;
      let m11 = m00;
      for (let pk = p + from, qk = q + from, last = p + to; pk < last; pk += 32, qk += 32) {
        m00 = f64x2.pmin(m00, leastSums(pk, qk));
        m01 = f64x2.pmin(m01, leastSums(pk + stride, qk));
        m10 = f64x2.pmin(m10, leastSums(pk, qk + stride));
        m11 = f64x2.pmin(m11, leastSums(pk + stride, qk + stride));
      }
      v128.store(at, leastOfEach(m00, m01));
      v128.store(at + outStride, leastOfEach(m10, m11));
    }
  }
}

/** Of four levels: the lesser sum of the first and the third, and of the second and the fourth. */
function leastSums(a: usize, b: usize): v128 {
  return f64x2.pmin(f64x2.add(v128.load(a), v128.load(b)), f64x2.add(v128.load(a, 16), v128.load(b, 16)));
}

/** `bestLevel` of ties.ts for the rows at `a` and `b`, whose sum is at most `bound` somewhere in [from, to). */
export function bestLevel(a: usize, b: usize, from: i32, to: i32, bound: f64): i32 {
  const bounds = pinned(bound);
  // A bit for each level, 64 at a time. Stopping at the first and the last tie would mispredict both branches.
  let first = -1;
  let last = 0;
  for (let start = from; start < to; start += 512) {
    let ties: u64 = 0;
    for (let k = min(to, start + 512) - 32; k >= start; k -= 32)
      ties = (ties << 4) | tiesAt(a + k, b + k, bounds);
    if (ties == 0) continue;
    if (first < 0) first = (start >> 3) + <i32>ctz(ties);
    last = (start >> 3) + 63 - <i32>clz(ties);
  }
  const middle = (first + last) >> 1;
  return load<f64>(a + (middle << 3)) + load<f64>(b + (middle << 3)) <= bound ? middle : first;
}

/** A bit for each of four levels at which the sum is within the bound. */
function tiesAt(a: usize, b: usize, bounds: v128): u32 {
  const low = f64x2.le(f64x2.add(v128.load(a), v128.load(b)), bounds);
  return fourBits(low, f64x2.le(f64x2.add(v128.load(a, 16), v128.load(b, 16)), bounds));
}
