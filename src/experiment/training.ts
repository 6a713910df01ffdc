import { stream } from "../channel/streams";
import { InputError } from "../model/errors";
import type { Params } from "../model/parameters";
import { checkRange } from "../model/range";
import { checkParams, modesSetting } from "../problem/check-params";
import { problemOf, radioOf } from "../problem/problem";
import { trainedRange } from "../schemes/drl/environment";
import type { DrlPolicy, LearningPoint, TrainingSettings } from "../schemes/drl/policy";
import { checkAgent, type Agent } from "../schemes/drl/state";
import { trainPolicy } from "../schemes/drl/train";
import { pause } from "./pause";

export const TRAINING_DEFAULTS = { steps: 20_000, maxSnrDb: 180 } as const;

/** What `trainDrl` takes beside the parameters. */
export interface TrainingOptions {
  /** Whose state the network gets. The default is "drl". */
  readonly scheme?: Agent;
  /** Gradient steps. */
  readonly steps?: number;
  /** The highest SNR at p_min to train on. */
  readonly maxSnrDb?: number;
  /** Called for each point of the learning curve. `snapshot` returns the policy as it is then. */
  readonly onPoint?: (point: LearningPoint, snapshot: () => DrlPolicy) => void | Promise<void>;
  /** Stops the training, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/**
 * Trains the Q-network of `drl` or `drl-plain` from `params.seed`, for the grids, QoS and weights of `params`.
 * @param params Gives the seed, the grids, the QoS and the weights.
 * @param options The length of the training, and what to call on the way.
 * @returns The policy, for `drlScheme`.
 * @throws InputError for an option out of its range, or a QoS that no pair can meet.
 */
export async function trainDrl(params: Params, options: TrainingOptions = {}): Promise<DrlPolicy> {
  const { steps = TRAINING_DEFAULTS.steps, maxSnrDb = TRAINING_DEFAULTS.maxSnrDb, onPoint } = options;
  // The state holds no circuit power, so the reward must not either. And an agent sees the smooth curve alone.
  const { rate, params: given } = radioOf(params);
  if (!problemOf(given).isTimeSplit)
    throw new InputError(`An agent chooses a share θ, and so cannot be trained for ${modesSetting(given)}.`);
  const radio = radioOf(
    checkParams({
      ...given,
      circuitPowerW: 0,
      sleepPowerW: 0,
      fadeMarginDb: 0,
      baseStationNoiseFigureDb: 0,
      handsetNoiseFigureDb: 0,
      rateModel: "shannon",
      rateTableFile: "",
      primaryQos: given.primaryQos / rate.slope,
      secondaryQos: given.secondaryQos / rate.slope,
    }),
  );
  const settings: TrainingSettings = {
    ...(options.scheme !== undefined && options.scheme !== "drl" && { scheme: checkAgent(options.scheme) }),
    seed: radio.params.seed,
    steps: checkRange("steps", steps, { min: 1, max: 10_000_000, integer: true }),
    hiddenUnits: [128, 128, 128],
    batchFrames: 192,
    newFramesPerStep: 64,
    replayFrames: 20_000,
    learningRate: 0.003,
  };
  const range = trainedRange(radio, checkRange("maxSnrDb", maxSnrDb, { min: 0, max: 1000, unit: "dB" }));
  return trainPolicy(
    radio,
    range,
    settings,
    stream(settings.seed, 0, "training"),
    async (point, snapshot) => {
      options.signal?.throwIfAborted();
      await onPoint?.(point, snapshot);
      await pause();
    },
  );
}
