// Rayleigh fading as `correlatedFading` of model/fading.ts draws it. A test holds the two to the same bits.
import { random, startStream } from "./alea";
import { exactLogs, squaredMagnitude } from "./exact-math";

/** Writes `count` paths' numbers from a stream: the first of each path from `at` on, and its angle `stride` bytes later. */
export function drawFadingNumbers(
  state0: u32,
  state1: u32,
  state2: u32,
  at: i32,
  stride: i32,
  count: i32,
): void {
  startStream(state0, state1, state2);
  for (const end = at + 8 * count; at < end; at += 8) {
    store<f64>(at, random());
    store<f64>(at + stride, 2 * Math.PI * random());
  }
}

/**
 * From `at` there are three arrays of `stride` bytes: the paths' lengths, and the two of `drawFadingNumbers`. The first
 * becomes ln(length), and the second ln|h|². Either may be NaN: see exact-math.ts.
 */
export function finishCrossPaths(at: i32, stride: i32): void {
  exactLogs(at, 2 * stride);
  for (let path = at + stride, end = path + stride; path < end; path += 16) {
    const radius = f64x2.sqrt(f64x2.neg(v128.load(path)));
    v128.store(path, squaredMagnitude(radius, v128.load(path + stride)));
  }
  exactLogs(at + stride, stride);
}
