import { random, startStream } from "./alea";
import { logs } from "./logs";

/**
 * Places `count` links up to a turn about the base station, with each transmitter on the x axis, and draws their
 * fading. From `at` it writes six arrays of `stride` bytes: ln|h|², the logarithm of the length (at least
 * `minDistanceM`), the length, the transmitter's x, and the receiver's x and y.
 */
export function placeLinks(
  state0: u32,
  state1: u32,
  state2: u32,
  at: i32,
  stride: i32,
  count: i32,
  isPrimary: bool,
  cellRadiusM: f64,
  secondaryRangeM: f64,
  fixedDistanceM: f64,
  minDistanceM: f64,
): void {
  startStream(state0, state1, state2);
  const radiusM = secondaryRangeM > 0 ? secondaryRangeM : cellRadiusM;
  for (let to = at; to < at + 8 * count; to += 8) {
    let transmitterX = cellRadiusM * sqrt(random());
    let x: f64 = 0;
    let y: f64 = 0;
    let distanceM = transmitterX;
    if (!isPrimary) {
      do {
        x = radiusM * (2 * random() - 1);
        y = radiusM * (2 * random() - 1);
      } while (x * x + y * y > radiusM * radiusM);
      if (secondaryRangeM > 0) x += transmitterX;
      distanceM = sqrt((x - transmitterX) * (x - transmitterX) + y * y);
    }
    if (fixedDistanceM > 0) {
      if (isPrimary) transmitterX = fixedDistanceM;
      else {
        x = transmitterX + ((x - transmitterX) * fixedDistanceM) / distanceM;
        y *= fixedDistanceM / distanceM;
      }
      distanceM = fixedDistanceM;
    }
    store<f64>(to, random());
    store<f64>(to + stride, distanceM > minDistanceM ? distanceM : minDistanceM);
    store<f64>(to + 2 * stride, distanceM);
    store<f64>(to + 3 * stride, transmitterX);
    store<f64>(to + 4 * stride, x);
    store<f64>(to + 5 * stride, y);
  }
  logs(at, stride >> 2, 1);
  logs(at, stride >> 3, -1); // |h|² = −ln(u) is Exp(1).
}
