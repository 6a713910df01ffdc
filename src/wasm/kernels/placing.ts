// Places links up to a turn about the base station, and draws their fading. From `at` there are six arrays of `stride`
// bytes, which `Placement` of channel/placement.ts names.
import { random, startStream } from "./alea";
import { pinned } from "./lanes";
import { logs } from "./logs";

export function placePrimaries(
  state0: u32,
  state1: u32,
  state2: u32,
  at: i32,
  stride: i32,
  count: i32,
  cellRadiusM: f64,
  fixedDistanceM: f64,
): void {
  startStream(state0, state1, state2);
  for (const end = at + 8 * count; at < end; at += 8) {
    const drawnM = cellRadiusM * sqrt(random());
    const distanceM = fixedDistanceM > 0 ? fixedDistanceM : drawnM;
    writeLink(at, stride, distanceM, distanceM, 0, 0);
  }
}

export function placeSecondaries(
  state0: u32,
  state1: u32,
  state2: u32,
  at: i32,
  stride: i32,
  count: i32,
  cellRadiusM: f64,
  secondaryRangeM: f64,
  fixedDistanceM: f64,
): void {
  startStream(state0, state1, state2);
  const radiusM = secondaryRangeM > 0 ? secondaryRangeM : cellRadiusM;
  for (const end = at + 8 * count; at < end; at += 8) {
    const transmitterX = cellRadiusM * sqrt(random());
    let x: f64;
    let y: f64;
    do {
      x = radiusM * (2 * random() - 1);
      y = radiusM * (2 * random() - 1);
    } while (x * x + y * y > radiusM * radiusM);
    if (secondaryRangeM > 0) x += transmitterX;
    let distanceM = sqrt((x - transmitterX) * (x - transmitterX) + y * y);
    if (fixedDistanceM > 0) {
      x = transmitterX + ((x - transmitterX) * fixedDistanceM) / distanceM;
      y *= fixedDistanceM / distanceM;
      distanceM = fixedDistanceM;
    }
    writeLink(at, stride, distanceM, transmitterX, x, y);
  }
}

/** It also draws the number of the link's fading. */
function writeLink(
  at: i32,
  stride: i32,
  distanceM: f64,
  transmitterX: f64,
  receiverX: f64,
  receiverY: f64,
): void {
  store<f64>(at, random());
  store<f64>(at + 2 * stride, distanceM);
  store<f64>(at + 3 * stride, transmitterX);
  store<f64>(at + 4 * stride, receiverX);
  store<f64>(at + 5 * stride, receiverY);
}

/** Finishes the first two arrays, once both sides are placed. */
export function logFadingsAndLengths(at: i32, stride: i32, minDistanceM: f64): void {
  const leastM = pinned(minDistanceM);
  for (let link = at + stride; link < at + 2 * stride; link += 16)
    v128.store(link, f64x2.pmax(leastM, v128.load(link + stride)));
  logs(at, stride >> 2, 1);
  logs(at, stride >> 3, -1); // |h|² = −ln(u) is Exp(1).
}
