import { InputError } from "../../model/errors";
import { snrDb, type Radio } from "../../model/radio";
import { requiredSnrDb } from "../../model/units";
import { channelOf, firstLevel, lastLevel, type Channel } from "../../solver/pair/channel";
import type { TrainedRange } from "./trained-range";

/** One frame of training: a pair, and the levels of θ that p_max allows it. */
export interface Frame {
  readonly primary: Channel;
  readonly secondary: Channel;
  readonly first: number;
  readonly last: number;
}

export function powerSpanDb({ powersDbm }: Radio): number {
  return powersDbm[powersDbm.length - 1] - powersDbm[0];
}

/** A range that covers the parameters' own QoS and weights, and a wide band around the paper's. */
export function trainedRange(radio: Radio, maxSnrDb: number): TrainedRange {
  const { thetaStep, powerStepDb, primaryQos, secondaryQos, primaryWeight, secondaryWeight } = radio.params;
  const weightRatio = primaryWeight / secondaryWeight;
  return {
    thetaStep,
    powerStepDb,
    powerSpanDb: powerSpanDb(radio),
    primaryQos,
    secondaryQos,
    weightRatio,
    minQos: Math.min(0.5, primaryQos, secondaryQos),
    maxQos: Math.max(20, primaryQos, secondaryQos),
    maxWeightRatio: Math.max(10, weightRatio, 1 / weightRatio),
    maxSnrDb,
  };
}

/** A random feasible pair. These are not the simulation's drops, so every drop is unseen. */
export function drawFrame(range: TrainedRange, radio: Radio, random: () => number): Frame {
  const between = (low: number, high: number): number => low + (high - low) * random();
  const snrAtZeroGainDb = snrDb(0, radio.powersDbm[0], radio.primary, radio);
  for (let attempt = 0; attempt < 100_000; attempt++) {
    const usual = random() < 0.45;
    // Uniform in its root: a change of 1 bps/Hz matters more to a low QoS.
    const drawQos = (own: number): number =>
      usual || random() < 0.2
        ? own
        : Math.min(range.maxQos, between(Math.sqrt(range.minQos), Math.sqrt(range.maxQos)) ** 2);
    const primaryQos = drawQos(range.primaryQos);
    const secondaryQos = drawQos(range.secondaryQos);
    const weight = usual || random() < 0.4 ? range.weightRatio : range.maxWeightRatio ** between(-1, 1);
    // θ matters most between the SNR that needs p_max and the SNR that p_min gives.
    const neededDb = requiredSnrDb(primaryQos + secondaryQos);
    const centreDb = neededDb + between(-range.powerSpanDb - 5, 15);
    const drawGainDb = (): number =>
      (random() < 0.05
        ? between(-range.powerSpanDb, range.maxSnrDb)
        : Math.min(range.maxSnrDb, centreDb + (usual ? 9 : 12) * Math.log(1 / random() - 1))) -
      snrAtZeroGainDb;
    const primary = channelOf({ gainDb: drawGainDb(), qos: primaryQos, weight }, radio.primary, radio);
    const secondary = channelOf(
      { gainDb: drawGainDb(), qos: secondaryQos, weight: 1 },
      radio.secondary,
      radio,
    );
    const first = firstLevel(primary, radio);
    const last = lastLevel(secondary, radio);
    if (first <= last) return { primary, secondary, first, last };
  }
  throw new InputError(
    `No pair with an SNR up to ${range.maxSnrDb} dB can meet this QoS: nothing to train on.`,
  );
}
