import { z } from "zod";
import { InputError, quote } from "../../model/errors";
import { AGENTS, STATES, type Agent } from "./state";
import type { TrainedRange } from "./trained-range";

export interface TrainingSettings {
  /** The scheme whose state it takes. Without it, "drl". */
  readonly scheme?: Agent;
  readonly seed: number;
  /** Gradient steps. */
  readonly steps: number;
  readonly hiddenUnits: readonly number[];
  readonly batchFrames: number;
  readonly newFramesPerStep: number;
  readonly replayFrames: number;
  readonly learningRate: number;
}

/** A point of the learning curve. */
export interface LearningPoint {
  readonly step: number;
  /** The mean squared error of the Q-values since the point before. */
  readonly loss: number;
  /** The mean reward of the greedy action since the point before; 1 means that no other try was cheaper. */
  readonly greedyReward: number;
}

/** A dense layer: `inputs` rows of `outputs` weights. */
export interface LayerWeights {
  readonly inputs: number;
  readonly outputs: number;
  readonly weights: readonly number[];
  readonly biases: readonly number[];
}

/** A trained Q-network, as stored in a policy file. */
export interface DrlPolicy {
  readonly format: "wsp-lab/drl-policy";
  readonly version: 1;
  readonly settings: TrainingSettings;
  readonly range: TrainedRange;
  readonly learningCurve: readonly LearningPoint[];
  readonly layers: readonly LayerWeights[];
}

const positive = z.number().positive();
const whole = positive.int();
const schema = z.object({
  settings: z.object({
    scheme: z.enum(AGENTS).optional(),
    seed: z.number(),
    steps: whole,
    hiddenUnits: z.array(whole),
    batchFrames: whole,
    newFramesPerStep: whole,
    replayFrames: whole,
    learningRate: positive,
  }),
  range: z.object({
    thetaStep: positive,
    powerStepDb: positive,
    powerSpanDb: z.number(),
    primaryQos: positive,
    secondaryQos: positive,
    weightRatio: positive,
    minQos: positive,
    maxQos: positive,
    maxWeightRatio: positive,
    maxSnrDb: z.number(),
  }),
  learningCurve: z.array(z.object({ step: whole, loss: z.number(), greedyReward: z.number() })),
  layers: z
    .array(
      z.object({ inputs: whole, outputs: whole, weights: z.array(z.number()), biases: z.array(z.number()) }),
    )
    .min(1),
});

export const agentOf = ({ scheme }: TrainingSettings): Agent => scheme ?? "drl";

/** Returns `value` if it is a whole policy; `source` names it in the error. */
export function checkPolicy(value: unknown, source: string): DrlPolicy {
  const policy = value as DrlPolicy;
  const refuse = (cause: string): never => {
    throw new InputError(`${source} is not a usable DRL policy: ${cause}. "wsp train" writes one.`);
  };
  if (policy?.format !== "wsp-lab/drl-policy") refuse('its "format" is not "wsp-lab/drl-policy"');
  if (policy.version !== 1)
    refuse(`it has version ${quote(policy.version)}, and this release reads version 1`);
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue) refuse(`${issue.path.join(".")}: ${issue.message}`);
  let width = STATES[agentOf(policy.settings)].features;
  policy.layers.forEach(({ inputs, outputs, weights, biases }, index) => {
    if (inputs !== width || weights.length !== inputs * outputs || biases.length !== outputs) {
      refuse(`layer ${index + 1} does not hold ${width} × ${outputs} weights and ${outputs} biases`);
    }
    width = outputs;
  });
  return policy;
}
