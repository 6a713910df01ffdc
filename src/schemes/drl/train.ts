import type { Radio } from "../../model/radio";
import { gridCostW } from "../../solver/pair/channel";
import { loadTensorFlow } from "./backend";
import { drawFrame, type Frame } from "./environment";
import {
  agentOf,
  type DrlPolicy,
  type LayerWeights,
  type LearningPoint,
  type TrainingSettings,
} from "./policy";
import { QNetwork } from "./q-network";
import { STATES, type State } from "./state";
import type { TrainedRange } from "./trained-range";

/** A frame has ten subframes on one channel, so the agent gets ten tries at each state. */
const TRIES = 10;
const CURVE_POINTS = 100;
/** ε falls from 1 to this in the first 4% of the steps. */
const FINAL_EPSILON = 0.2;
/** The scale, in levels, of the tries near the greedy level. */
const NEARBY_LEVELS = 1.5;
/** Below this a Q-value need only stay low, which leaves the network's capacity for the good levels. */
const POOR_REWARD = 0.2;

/** The newest frames: a state, the levels tried and their rewards. */
interface Replay {
  readonly state: State;
  readonly states: Float32Array;
  readonly actions: Int16Array;
  readonly rewards: Float32Array;
  /** Frames stored so far, overwritten ones too. */
  count: number;
}

/**
 * Deep Q-learning with ε-greedy exploration and experience replay. Fading is independent from frame to frame,
 * so an action has no future: the discount is 0, the target is the reward, and no target network is needed.
 */
export async function trainPolicy(
  radio: Radio,
  range: TrainedRange,
  settings: TrainingSettings,
  random: () => number,
  onPoint: (point: LearningPoint, snapshot: () => DrlPolicy) => void | Promise<void>,
): Promise<DrlPolicy> {
  const { steps, replayFrames, newFramesPerStep } = settings;
  const tf = await loadTensorFlow();
  const state = STATES[agentOf(settings)];
  const widths = [state.features, ...settings.hiddenUnits, radio.thetas.length];
  const network = new QNetwork(tf, initialLayers(widths, random));
  const optimizer = tf.train.adam(settings.learningRate, 0.9, 0.99, 1e-8);
  const replay: Replay = {
    state,
    states: new Float32Array(replayFrames * state.features),
    actions: new Int16Array(replayFrames * TRIES),
    rewards: new Float32Array(replayFrames * TRIES),
    count: 0,
  };
  const learningCurve: LearningPoint[] = [];
  const snapshot = (): DrlPolicy => ({
    format: "wsp-lab/drl-policy",
    version: 1,
    settings,
    range,
    learningCurve: [...learningCurve],
    layers: network.save(),
  });
  try {
    let [loss, reward, since] = [0, 0, 0];
    for (let step = 1; step <= steps; step++) {
      const done = step / steps;
      const frames = Array.from({ length: newFramesPerStep }, () => drawFrame(range, radio, random));
      reward += play(frames, Math.max(FINAL_EPSILON, 1 - 20 * done), network, replay, range, radio, random);

      const batch = sample(replay, settings, random);
      const gradients = network.gradients(batch.states, (qValues) => {
        const slope = new Float32Array(qValues.length);
        batch.actions.forEach((action, i) => {
          const at = Math.floor(i / TRIES) * network.actions + action;
          const error =
            Math.max(qValues[at], batch.rewards[i]) < POOR_REWARD ? 0 : qValues[at] - batch.rewards[i];
          slope[at] += error / batch.actions.length;
          loss += (error * error) / batch.actions.length;
        });
        return slope;
      });
      // The optimiser has no public setter for its rate, which rises briefly and then falls to 0.
      Object.assign(optimizer, { learningRate: settings.learningRate * Math.min(50 * done, 1 - done) });
      optimizer.applyGradients(gradients as Parameters<typeof optimizer.applyGradients>[0]);
      tf.dispose(gradients);

      since++;
      if (step % Math.ceil(steps / CURVE_POINTS) === 0 || step === steps) {
        const mean = (sum: number): number => Number((sum / since).toPrecision(5));
        const point = { step, loss: mean(loss), greedyReward: mean(reward) };
        learningCurve.push(point);
        [loss, reward, since] = [0, 0, 0];
        await onPoint(point, snapshot);
      }
    }
    return snapshot();
  } finally {
    network.dispose();
    optimizer.dispose();
  }
}

/** He's uniform initialisation, with a quiet last layer. */
function initialLayers(widths: number[], random: () => number): LayerWeights[] {
  return widths.slice(1).map((outputs, i) => {
    const inputs = widths[i];
    const scale = Math.sqrt(6 / inputs) * (i === widths.length - 2 ? 0.02 : 0.6);
    const weights = Array.from({ length: inputs * outputs }, () => scale * (2 * random() - 1));
    return { inputs, outputs, weights, biases: new Array<number>(outputs).fill(0) };
  });
}

/**
 * Plays each frame: the greedy level first, then a random one with probability `epsilon`, else one near the
 * greedy. A try earns (the least WSP spent in the frame / its own WSP)², which puts every frame on (0, 1].
 * Returns the mean reward of the greedy tries.
 */
function play(
  frames: Frame[],
  epsilon: number,
  network: QNetwork,
  replay: Replay,
  range: TrainedRange,
  radio: Radio,
  random: () => number,
): number {
  const { features, write } = replay.state;
  const states = new Float32Array(frames.length * features);
  frames.forEach((frame, i) => write(frame.primary, frame.secondary, range, states, i * features));
  const qValues = network.predict(states);
  const spentW = new Float64Array(TRIES);
  let greedyReward = 0;
  frames.forEach(({ primary, secondary, first, last }, i) => {
    const row = i * network.actions;
    let greedy = first;
    for (let k = first + 1; k <= last; k++) if (qValues[row + k] > qValues[row + greedy]) greedy = k;
    const slot = replay.count++ % (replay.actions.length / TRIES);
    replay.states.set(states.subarray(i * features, (i + 1) * features), slot * features);
    for (let t = 0; t < TRIES; t++) {
      let level = t === 0 ? greedy : -1;
      if (t > 0 && random() >= epsilon) {
        level = greedy + (t % 2 ? 1 : -1) * Math.ceil(-NEARBY_LEVELS * Math.log(random()));
      }
      if (level < first || level > last) level = first + Math.floor(random() * (last - first + 1));
      replay.actions[slot * TRIES + t] = level;
      spentW[t] = gridCostW(primary, secondary, level, radio);
    }
    const leastW = Math.min(...spentW);
    for (let t = 0; t < TRIES; t++) replay.rewards[slot * TRIES + t] = (leastW / spentW[t]) ** 2;
    greedyReward += replay.rewards[slot * TRIES];
  });
  return greedyReward / frames.length;
}

function sample(
  replay: Replay,
  { batchFrames, replayFrames }: TrainingSettings,
  random: () => number,
): Omit<Replay, "count" | "state"> {
  const { features } = replay.state;
  const states = new Float32Array(batchFrames * features);
  const actions = new Int16Array(batchFrames * TRIES);
  const rewards = new Float32Array(batchFrames * TRIES);
  for (let i = 0; i < batchFrames; i++) {
    const slot = Math.floor(random() * Math.min(replay.count, replayFrames));
    states.set(replay.states.subarray(slot * features, (slot + 1) * features), i * features);
    actions.set(replay.actions.subarray(slot * TRIES, (slot + 1) * TRIES), i * TRIES);
    rewards.set(replay.rewards.subarray(slot * TRIES, (slot + 1) * TRIES), i * TRIES);
  }
  return { states, actions, rewards };
}
