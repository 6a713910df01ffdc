// A network's key: a hash of all that a scheme sees. Stored answers are found by it, so it must never change.
import { PARAMETERS, type ParameterName } from "../../model/parameters";
import { ownParametersOf, partsInUse } from "../../problem/own-parts";
import type { Problem } from "../../problem/problem";

/** The parameters that change which networks are drawn or how files are named, and not what the best answer to a network is. */
const UNKEYED: readonly ParameterName[] = [
  "seed",
  "trials",
  "sampling",
  "precisionShare",
  "primaryCount",
  "secondaryCount",
  "sharing",
  "modes",
  "ownParameters",
  "rateTableFile",
  "drlPolicyFile",
  "drlPlainPolicyFile",
];

/** The parameters that differ from their defaults. So a parameter of a later release changes no key. */
function keyedSettings({ params, modes, radio }: Problem): unknown {
  const ofParts = ownParametersOf(partsInUse(params).filter(({ kind }) => kind !== "ownParameters"));
  const changed = Object.entries({ ...PARAMETERS, ...ofParts })
    .filter(
      ([name, { value }]) => !UNKEYED.includes(name as ParameterName) && Reflect.get(params, name) !== value,
    )
    .map(([name]) => `${name}=${Reflect.get(params, name)}`);
  const steps = params.rateTableFile && radio.rate.steps!.map(({ snrDb, efficiency }) => [snrDb, efficiency]);
  return [modes.map(({ name }) => name), changed.sort(), steps];
}

/** Two multiplicative hashes of 32 bits. A key has 52 of their bits, so that MATLAB's doubles hold it exactly. */
export class KeyHash {
  private low = 0x243f6a88;
  private high = 0x13198a2e;
  private readonly start: { readonly low: number; readonly high: number };
  private readonly single = new Float32Array(1);
  private readonly bits = new Int32Array(this.single.buffer);

  constructor(problem: Problem, primaryCount: number, secondaryCount: number) {
    const settings = JSON.stringify([primaryCount, secondaryCount, keyedSettings(problem)]);
    for (let i = 0; i < settings.length; i++) this.mix(settings.charCodeAt(i));
    this.start = { low: this.low, high: this.high };
  }

  /** The key of the network in row `row` of all arrays. */
  keyOf(arrays: readonly { readonly values: Float64Array; readonly width: number }[], row: number): number {
    this.low = this.start.low;
    this.high = this.start.high;
    for (const { values, width } of arrays)
      for (let at = row * width, end = at + width; at < end; at++) {
        // The last digits of a gain differ between processors, so only those of a float32 count.
        this.single[0] = values[at];
        this.mix(this.bits[0]);
      }
    this.mix(0); // Spreads the last value over all bits.
    return (this.high >>> 12) * 2 ** 32 + (this.low >>> 0);
  }

  private mix(word: number): void {
    const low = Math.imul(this.low ^ word, 0x85ebca6b);
    const high = Math.imul(this.high + word, 0xc2b2ae35);
    this.low = low ^ (low >>> 15);
    this.high = high ^ (high >>> 13);
  }
}
