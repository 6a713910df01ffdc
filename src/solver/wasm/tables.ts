/**
 * out[k] = weight · shares[k] · powers[level], with the level of `powerLevel` in channel.ts; `powers[top]` is
 * Infinity. It goes from `k` in steps of ±16 towards `end`, the way that the share falls, and returns the place
 * where it found no level feasible any more.
 */
export function wspRow(
  out: usize, k: i32, end: i32, step: i32, needs: usize, shares: usize, powers: usize,
  floorDb: f64, stepDb: f64, weight: f64, top: f64,
): i32 {
  const floors = f64x2.splat(floorDb);
  const perDb = f64x2.splat(1 / stepDb);
  const weights = f64x2.splat(weight);
  const tops = f64x2.splat(top);
  const zeros = f64x2.sub(tops, tops);
  const magic = f64x2.add(zeros, f64x2.splat(4503599627370496)); // Adding 2^52 leaves a whole number in the low bits.
  for (; k != end; k += step) {
    const level = f64x2.ceil(f64x2.mul(f64x2.sub(v128.load(needs + k), floors), perDb));
    if (i64x2.bitmask(f64x2.lt(level, tops)) == 0) break;
    const index = f64x2.add(f64x2.pmin(f64x2.pmax(level, zeros), tops), magic);
    const low = v128.load64_zero(powers + (i32x4.extract_lane(index, 0) << 3));
    const power = v128.load64_lane(powers + (i32x4.extract_lane(index, 2) << 3), low, 1);
    v128.store(out + k, f64x2.mul(f64x2.mul(weights, v128.load(shares + k)), power));
  }
  const never = v128.load64_splat(powers + (<i32>top << 3));
  for (let rest = k; rest != end; rest += step) v128.store(out + rest, never);
  return k;
}

/**
 * out[n][m] = the least of a[m][k] + b[n][k] over k in [from, to). It takes 2 × 2 pairs at once, so both tables
 * and `out` are padded to even sizes.
 */
export function minPlus(a: usize, b: usize, out: usize, stride: i32, outStride: i32, from: i32, to: i32): void {
  for (let q = b, end = out; q < end; q += 2 * stride, out += 2 * outStride) {
    for (let p = a, at = out; p < b; p += 2 * stride, at += 16) {
      let m00 = f64x2.splat(Infinity);
      let m01 = m00;
      let m10 = m00;
      let m11 = m00;
      const p1 = p + stride;
      const q1 = q + stride;
      for (let k = from; k < to; k += 16) {
        const a0 = v128.load(p + k);
        const a1 = v128.load(p1 + k);
        const b0 = v128.load(q + k);
        const b1 = v128.load(q1 + k);
        m00 = f64x2.pmin(m00, f64x2.add(a0, b0));
        m01 = f64x2.pmin(m01, f64x2.add(a1, b0));
        m10 = f64x2.pmin(m10, f64x2.add(a0, b1));
        m11 = f64x2.pmin(m11, f64x2.add(a1, b1));
      }
      v128.store(at, leastOfEach(m00, m01));
      v128.store(at + outStride, leastOfEach(m10, m11));
    }
  }
}

/** The smaller lane of `x`, and the smaller lane of `y`. */
export function leastOfEach(x: v128, y: v128): v128 {
  return f64x2.pmin(v128.shuffle<f64>(x, y, 0, 2), v128.shuffle<f64>(x, y, 1, 3));
}

/** `bestLevel` of ties.ts for the rows at `a` and `b`, whose sum is at most `bound` somewhere in [from, to). */
export function bestLevel(a: usize, b: usize, from: i32, to: i32, bound: f64): i32 {
  const bounds = f64x2.splat(bound);
  let first = -1;
  let last = 0;
  for (let k = from; k < to; k += 16) {
    const ties = i64x2.bitmask(f64x2.le(f64x2.add(v128.load(a + k), v128.load(b + k)), bounds));
    if (ties == 0) continue;
    if (first < 0) first = (k >> 3) + (~ties & 1);
    last = (k >> 3) + (ties >> 1);
  }
  const middle = (first + last) >> 1;
  return load<f64>(a + (middle << 3)) + load<f64>(b + (middle << 3)) <= bound ? middle : first;
}
