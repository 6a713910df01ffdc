import assert from "node:assert/strict";

/** The truth is within so many standard errors of an estimate, whose interval is at most `maxWidth` of the truth wide. */
export function assertWithinErrors(
  { mean, value = mean, low, high },
  truth,
  { errors = 3.5, maxWidth = 0.5 } = {},
) {
  assert.ok(
    Math.abs(value - truth) <= (errors * (high - low)) / 3.92,
    `${value} (${low} to ${high}) against ${truth}`,
  );
  assert.ok(high - low < maxWidth * Math.abs(truth), `${low} to ${high} says little of ${truth}`);
}
