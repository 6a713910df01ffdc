// Math.log, Math.sin and Math.cos to their last bit, for two doubles at a time and several times as fast. Drops were
// released with those bits. V8 uses the method and the coefficients of Sun's fdlibm, so these do too, in the same order of
// operations. Where that method has a rare special case, a lane gets NaN, and the caller asks Math instead.
import { constant } from "./lanes";

// Constants are read from memory: see lanes.ts.
// prettier-ignore
const LOG_SERIES = memory.data<f64>([
  6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01, 2.222219843214978396e-01,
  1.818357216161805012e-01, 1.531383769920937332e-01, 1.479819860511658591e-01,
]);
// prettier-ignore
const SINE_SERIES = memory.data<f64>([
  -1.66666666666666324348e-01, 8.33333333332248946124e-03, -1.98412698298579493134e-04,
  2.75573137070700676789e-06, -2.50507602534068634195e-08, 1.58969099521155010221e-10,
]);
// prettier-ignore
const COSINE_SERIES = memory.data<f64>([
  4.16666666666666019037e-02, -1.38888888888741095749e-03, 2.48015872894767294178e-05,
  -2.75573143513906633035e-07, 2.08757232129817482790e-09, -1.13596475577881948265e-11,
]);
const ONE = memory.data<f64>([1]);
const TWO = memory.data<f64>([2]);
const HALF = memory.data<f64>([0.5]);
/** ln 2 and π/2, each as a short number whose multiples are exact, and the rest. */
const LN2 = memory.data<f64>([6.9314718036912381649e-1, 1.90821492927058770002e-10]);
const QUARTER_TURN = memory.data<f64>([1.57079632673412561417, 6.07710050650619224932e-11, 2 / Math.PI]);
/** 2^52, and that plus the exponent's bias. */
const WHOLE = memory.data<f64>([4503599627370496, 4503599627371519]);
/** Added to a double, this carries into the exponent from a mantissa of √2 on. */
const SQRT2_CARRY = memory.data<u64>([0x00095f6400000000]);
/** The mantissas near √2 and √½ that take a second formula. */
const FAR_FROM_ONE = memory.data<u64>([0x3ff6147a00000000, 0x3fe6b85200000000]);
const NEAR_ONE = memory.data<f64>([2e-6]);
const USUAL_ANGLES = memory.data<f64>([1e-5, 0.78539]);
/** From the first angle on the cosine splits off a quarter of the angle, and from the second on a fixed number. */
const COSINE_SPLIT = memory.data<u64>([
  0x3fd3333300000000, 0x3fe9000100000000, 0x3fd2000000000000, 0xffffffff00000000,
]);
const QUARTER = memory.data<f64>([0.25]);

/** One step of Horner's rule. */
function horner(series: usize, index: i32, x: v128, rest: v128): v128 {
  return f64x2.add(constant(series, index), f64x2.mul(x, rest));
}

/** Replaces positive, normal doubles by their logarithms. NaN stays NaN. */
export function exactLogs(at: i32, bytes: i32): void {
  for (const end = at + bytes; at < end; at += 16) {
    const x = v128.load(at);
    // x = 2^e · (1 + f), with 1 + f from √½ to √2.
    const biased = i64x2.shr_u(i64x2.add(x, constant(SQRT2_CARRY)), 52);
    const mantissa = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), constant(ONE));
    const e = f64x2.sub(v128.or(biased, constant(WHOLE)), constant(WHOLE, 1));
    const f = f64x2.sub(mantissa, constant(ONE));
    const s = f64x2.div(f, f64x2.add(constant(TWO), f));
    const z = f64x2.mul(s, s);
    const w = f64x2.mul(z, z);
    const odd = horner(
      LOG_SERIES,
      0,
      w,
      horner(LOG_SERIES, 2, w, horner(LOG_SERIES, 4, w, constant(LOG_SERIES, 6))),
    );
    const even = horner(LOG_SERIES, 1, w, horner(LOG_SERIES, 3, w, constant(LOG_SERIES, 5)));
    const series = f64x2.add(f64x2.mul(z, odd), f64x2.mul(w, even));
    const eLow = f64x2.mul(e, constant(LN2, 1));
    const halfSquare = f64x2.mul(f64x2.mul(constant(HALF), f), f);
    const farLoss = f64x2.sub(halfSquare, f64x2.add(f64x2.mul(s, f64x2.add(halfSquare, series)), eLow));
    const nearLoss = f64x2.sub(f64x2.mul(s, f64x2.sub(f, series)), eLow);
    const isFar = v128.or(
      f64x2.ge(mantissa, constant(FAR_FROM_ONE)),
      f64x2.lt(mantissa, constant(FAR_FROM_ONE, 1)),
    );
    const log = f64x2.sub(
      f64x2.mul(e, constant(LN2)),
      f64x2.sub(v128.bitselect(farLoss, nearLoss, isFar), f),
    );
    const isSpecial = v128.or(f64x2.lt(f64x2.abs(f), constant(NEAR_ONE)), f64x2.ne(x, x));
    v128.store(at, v128.or(log, isSpecial));
  }
}

/** (radius · cos)² + (radius · sin)², for angles from 0 to 2π. The quadrant only swaps the two terms. */
export function squaredMagnitude(radius: v128, angle: v128): v128 {
  const turns = f64x2.nearest(f64x2.mul(angle, constant(QUARTER_TURN, 2)));
  const coarse = f64x2.sub(angle, f64x2.mul(turns, constant(QUARTER_TURN)));
  const fine = f64x2.mul(turns, constant(QUARTER_TURN, 1));
  // The angle within its quadrant is x + tail.
  const x = f64x2.sub(coarse, fine);
  const tail = f64x2.sub(f64x2.sub(coarse, x), fine);
  const size = f64x2.abs(x);
  const along = f64x2.mul(radius, cosine(x, tail));
  const across = f64x2.mul(radius, sine(x, tail, f64x2.lt(turns, constant(HALF))));
  const isSpecial = v128.or(
    f64x2.lt(size, constant(USUAL_ANGLES)),
    f64x2.gt(size, constant(USUAL_ANGLES, 1)),
  );
  return v128.or(f64x2.add(f64x2.mul(along, along), f64x2.mul(across, across)), isSpecial);
}

function sine(x: v128, tail: v128, hasNoTail: v128): v128 {
  const z = f64x2.mul(x, x);
  const cube = f64x2.mul(z, x);
  const last = horner(SINE_SERIES, 3, z, horner(SINE_SERIES, 4, z, constant(SINE_SERIES, 5)));
  const series = horner(SINE_SERIES, 1, z, horner(SINE_SERIES, 2, z, last));
  const plain = f64x2.add(x, f64x2.mul(cube, horner(SINE_SERIES, 0, z, series)));
  const small = f64x2.sub(
    f64x2.mul(z, f64x2.sub(f64x2.mul(constant(HALF), tail), f64x2.mul(cube, series))),
    tail,
  );
  return v128.bitselect(
    plain,
    f64x2.sub(x, f64x2.sub(small, f64x2.mul(cube, constant(SINE_SERIES)))),
    hasNoTail,
  );
}

function cosine(x: v128, tail: v128): v128 {
  const z = f64x2.mul(x, x);
  const last = horner(COSINE_SERIES, 3, z, horner(COSINE_SERIES, 4, z, constant(COSINE_SERIES, 5)));
  const series = f64x2.mul(
    z,
    horner(COSINE_SERIES, 0, z, horner(COSINE_SERIES, 1, z, horner(COSINE_SERIES, 2, z, last))),
  );
  const size = f64x2.abs(x);
  const quarter = v128.and(f64x2.mul(size, constant(QUARTER)), constant(COSINE_SPLIT, 3));
  const split = v128.and(
    v128.bitselect(constant(COSINE_SPLIT, 2), quarter, f64x2.ge(size, constant(COSINE_SPLIT, 1))),
    f64x2.ge(size, constant(COSINE_SPLIT)),
  );
  const small = f64x2.sub(f64x2.mul(z, series), f64x2.mul(x, tail));
  return f64x2.sub(
    f64x2.sub(constant(ONE), split),
    f64x2.sub(f64x2.sub(f64x2.mul(constant(HALF), z), split), small),
  );
}
