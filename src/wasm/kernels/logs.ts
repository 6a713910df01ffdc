import { constant, line } from "./lanes";

/**
 * Replaces each of `count` doubles, an even number, by ln(sign · x), to within a few units in the last place.
 * sign · x must be positive and normal. Math.log would take most of the time of drawing a network.
 */
export function logs(at: usize, count: i32, sign: f64): void {
  for (const end = at + 8 * count; at < end; at += 16) {
    const x = f64x2.mul(v128.load(at), f64x2.splat(sign));
    // x = 2^e · m with m in [√½, √2). The biased e goes into the low bits of 2^52 to become a double.
    const biased = i64x2.shr_u(i64x2.add(x, constant(CONSTANTS, 0)), 52);
    const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), constant(CONSTANTS, 1));
    const e = f64x2.sub(v128.or(biased, constant(CONSTANTS, 2)), constant(CONSTANTS, 3));
    // ln(m) = 2·artanh(s) = 2s · (1 + z/3 + z²/5 + …), with z = s² below 0.03.
    const s = f64x2.div(f64x2.sub(m, constant(CONSTANTS, 1)), f64x2.add(m, constant(CONSTANTS, 1)));
    const z = f64x2.mul(s, s);
    const z2 = f64x2.mul(z, z);
    const z4 = f64x2.mul(z2, z2);
    const low = f64x2.add(line(CONSTANTS, 5, z), f64x2.mul(z2, line(CONSTANTS, 7, z)));
    const high = f64x2.add(
      f64x2.add(line(CONSTANTS, 9, z), f64x2.mul(z2, line(CONSTANTS, 11, z))),
      f64x2.mul(z4, line(CONSTANTS, 13, z)),
    );
    const series = f64x2.add(low, f64x2.mul(z4, high));
    v128.store(at, f64x2.add(f64x2.mul(e, constant(CONSTANTS, 4)), f64x2.mul(s, series)));
  }
}

// Read from memory, because V8 would rebuild each constant vector on every pass of the loop.
// The first is the bits of 1 less the bits of √½.
// prettier-ignore
const CONSTANTS = memory.data<f64>([
  reinterpret<f64>(<i64>0x95f619980c433), 1, 4503599627370496, 4503599627371519, Math.LN2,
  2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19,
]);
