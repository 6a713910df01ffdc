import { InputError, quote } from "../../model/errors";
import { linearToDb } from "../../model/units";
import type { Channel } from "../../solver/pair/channel";
import type { TrainedRange } from "./trained-range";

const HARMONICS = 2;
const LINK_FEATURES = 5 + 2 * HARMONICS;

/**
 * What an agent sees of a pair, scaled to about ±1. Nothing in it depends on an action, so the network cannot read
 * a cost from its input. Stored policies depend on the order and the scale of the features.
 */
export interface State {
  readonly features: number;
  /** The parameter that replaces the shipped weights. */
  readonly parameter: "drlPolicyFile" | "drlPlainPolicyFile";
  write(primary: Channel, secondary: Channel, range: TrainedRange, out: Float32Array, at: number): void;
}

/** The schemes that are Q-networks. They differ in their state alone. */
export type Agent = "drl" | "drl-plain";

export const STATES: Readonly<Record<Agent, State>> = {
  // With our hand-built features: the closed-form limits, Newton's start and the phase of the rounding.
  drl: {
    features: 2 * LINK_FEATURES + 4,
    parameter: "drlPolicyFile",
    write(primary, secondary, range, out, at) {
      writeLink(primary, primary.smoothQos === range.primaryQos, range, out, at);
      writeLink(secondary, secondary.smoothQos === range.secondaryQos, range, out, at + LINK_FEATURES);
      writeBalance(primary, secondary, out, at + 2 * LINK_FEATURES);
      out[at + 2 * LINK_FEATURES + 3] =
        (primary.smoothQos / (primary.smoothQos + secondary.smoothQos) - 0.5) * 8;
    },
  },
  // Gains, QoS and weights alone.
  "drl-plain": {
    features: 7,
    parameter: "drlPlainPolicyFile",
    write(primary, secondary, range, out, at) {
      writeGainAndQos(primary, range, out, at);
      writeGainAndQos(secondary, range, out, at + 2);
      writeBalance(primary, secondary, out, at + 4);
    },
  },
};

export const AGENTS = Object.keys(STATES) as Agent[];

export function checkAgent(scheme: unknown): Agent {
  if (AGENTS.includes(scheme as Agent)) return scheme as Agent;
  throw new InputError(`scheme = ${quote(scheme)} cannot be trained: it must be ${AGENTS.join(" or ")}.`);
}

function writeGainAndQos(link: Channel, range: TrainedRange, out: Float32Array, at: number): void {
  out[at] = Math.tanh((link.smoothSnrDb - 20) / 80) * 3;
  out[at + 1] = (Math.sqrt(link.smoothQos / range.maxQos) - 0.55) * 5;
}

/** How the two gains and the two weights compare. */
function writeBalance(primary: Channel, secondary: Channel, out: Float32Array, at: number): void {
  const weightDb = linearToDb(primary.weight / secondary.weight);
  out[at] = Math.tanh((primary.smoothSnrDb - secondary.smoothSnrDb - weightDb) / 60) * 4;
  out[at + 1] = weightDb / 5;
  out[at + 2] = Math.sign(weightDb);
}

function writeLink(
  link: Channel,
  usualQos: boolean,
  range: TrainedRange,
  out: Float32Array,
  at: number,
): void {
  writeGainAndQos(link, range, out, at);
  out[at + 2] = (Math.min(link.floorShare, 1) - 0.5) * 8;
  out[at + 3] = (link.minShare - 0.3) * 6;
  out[at + 4] = +usualQos;
  // Where the SNR falls between two power levels. It predicts the rounding only at a QoS seen very often.
  const phase = (2 * Math.PI * link.smoothSnrDb) / range.powerStepDb;
  for (let h = 1; h <= HARMONICS; h++) {
    out[at + 3 + 2 * h] = usualQos ? Math.sin(h * phase) / (2 * h) : 0;
    out[at + 4 + 2 * h] = usualQos ? Math.cos(h * phase) / (2 * h) : 0;
  }
}
