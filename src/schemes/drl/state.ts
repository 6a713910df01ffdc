import { linearToDb } from "../../model/units";
import type { Channel } from "../../solver/pair/channel";
import type { TrainedRange } from "./policy";

const HARMONICS = 2;
const LINK_FEATURES = 5 + 2 * HARMONICS;

/** The length of a state. Stored policies depend on the order and the scale of the features. */
export const FEATURES = 2 * LINK_FEATURES + 4;

/**
 * What the agent sees of a pair, scaled to about ±1, written to `out` from `at`. Nothing in it depends on an
 * action, so the network cannot read a cost from its input.
 */
export function writeState(
  primary: Channel,
  secondary: Channel,
  range: TrainedRange,
  out: Float32Array,
  at: number,
): void {
  writeLink(primary, primary.qos === range.primaryQos, range, out, at);
  writeLink(secondary, secondary.qos === range.secondaryQos, range, out, at + LINK_FEATURES);
  at += 2 * LINK_FEATURES;
  const weightDb = linearToDb(primary.weight / secondary.weight);
  out[at] = Math.tanh((primary.floorSnrDb - secondary.floorSnrDb - weightDb) / 60) * 4;
  out[at + 1] = weightDb / 5;
  out[at + 2] = Math.sign(weightDb);
  out[at + 3] = (primary.qos / (primary.qos + secondary.qos) - 0.5) * 8;
}

function writeLink(
  link: Channel,
  usualQos: boolean,
  range: TrainedRange,
  out: Float32Array,
  at: number,
): void {
  out[at] = Math.tanh((link.floorSnrDb - 20) / 80) * 3;
  out[at + 1] = (Math.sqrt(link.qos / range.maxQos) - 0.55) * 5;
  out[at + 2] = (Math.min(link.floorShare, 1) - 0.5) * 8;
  out[at + 3] = (link.minShare - 0.3) * 6;
  out[at + 4] = +usualQos;
  // Where the SNR falls between two power levels. It predicts the rounding only at a QoS seen very often.
  const phase = (2 * Math.PI * link.floorSnrDb) / range.powerStepDb;
  for (let h = 1; h <= HARMONICS; h++) {
    out[at + 3 + 2 * h] = usualQos ? Math.sin(h * phase) / (2 * h) : 0;
    out[at + 4 + 2 * h] = usualQos ? Math.cos(h * phase) / (2 * h) : 0;
  }
}
