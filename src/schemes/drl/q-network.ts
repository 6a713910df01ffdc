import type { Tensor, Tensor2D, Variable } from "@tensorflow/tfjs-core";
import type { TensorFlow } from "./backend";
import type { LayerWeights } from "./policy";

/** A ReLU network from a state to one Q-value for each level of θ. */
export class QNetwork {
  readonly actions: number;
  private readonly inputs: number;
  private readonly layers: { weights: Variable; biases: Variable }[];

  constructor(
    private readonly tf: TensorFlow,
    layers: readonly LayerWeights[],
  ) {
    this.inputs = layers[0].inputs;
    this.actions = layers[layers.length - 1].outputs;
    this.layers = tf.tidy(() =>
      layers.map(({ inputs, outputs, weights, biases }) => ({
        weights: tf.variable(tf.tensor2d(Float32Array.from(weights), [inputs, outputs])),
        biases: tf.variable(tf.tensor1d(Float32Array.from(biases))),
      })),
    );
  }

  /** The Q-values of each state in `states`, a row a state. */
  predict(states: Float32Array): Float32Array {
    const output = this.tf.tidy(() => this.forward(states)[this.layers.length]);
    const qValues = output.dataSync() as Float32Array;
    output.dispose();
    return qValues;
  }

  /**
   * The gradient of a loss, by variable name. `lossSlope` turns the Q-values into the loss's derivative by them.
   * Back-propagation is spelled out because the automatic one multiplies by transposed matrices, for which
   * the WebAssembly back end has no SIMD code.
   */
  gradients(
    states: Float32Array,
    lossSlope: (qValues: Float32Array) => Float32Array,
  ): Record<string, Tensor> {
    const { tf, layers } = this;
    return tf.tidy(() => {
      const activations = this.forward(states);
      const output = activations[layers.length];
      let slope = tf.tensor2d(lossSlope(output.dataSync() as Float32Array), output.shape);
      const ones = tf.ones([1, output.shape[0]]);
      const gradients: Record<string, Tensor> = {};
      for (let i = layers.length - 1; i >= 0; i--) {
        gradients[layers[i].weights.name] = tf.matMul(tf.transpose(activations[i]), slope);
        gradients[layers[i].biases.name] = tf.reshape(tf.matMul(ones, slope), [-1]);
        if (i > 0) slope = tf.mul(tf.matMul(slope, tf.transpose(layers[i].weights)), tf.step(activations[i]));
      }
      return gradients;
    });
  }

  /** The weights, to the five digits that a policy file keeps. */
  save(): LayerWeights[] {
    const digits = (tensor: Tensor): number[] =>
      Array.from(tensor.dataSync(), (x) => Number(x.toPrecision(5)));
    return this.layers.map(({ weights, biases }) => ({
      inputs: weights.shape[0],
      outputs: biases.size,
      weights: digits(weights),
      biases: digits(biases),
    }));
  }

  dispose(): void {
    this.tf.dispose(this.layers);
  }

  private forward(states: Float32Array): Tensor2D[] {
    const activations = [this.tf.tensor2d(states, [states.length / this.inputs, this.inputs])];
    this.layers.forEach(({ weights, biases }, i) => {
      const activation = i < this.layers.length - 1 ? "relu" : "linear";
      activations.push(
        this.tf.fused.matMul({ a: activations[i], b: weights, bias: biases, activation }) as Tensor2D,
      );
    });
    return activations;
  }
}
