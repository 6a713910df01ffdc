// Linear link budgets on the grid of powers, for the shortcuts of our modes.
import { dbToLinear, type ModeRadio, type PairNode } from "../model/public";

/** A link that meets its QoS exactly must not be pushed a power level up by rounding. */
export const SLACK_DB = 1e-10;

/** The least linear SINR that carries `se`; Infinity above the peak rate. */
export function requiredSinr(se: number, radio: ModeRadio): number {
  return dbToLinear(radio.requiredSinrDb(se) - SLACK_DB);
}

/** Turns gains into the SNR at one receiver for each watt that is sent. */
export class SnrPerWatt {
  private lastGainDb = NaN;
  private last = NaN;

  constructor(
    private readonly receiver: PairNode,
    private readonly radio: ModeRadio,
  ) {}

  /** A path to the base station mostly has the gain of the call before. */
  of(gainDb: number): number {
    if (gainDb !== this.lastGainDb) {
      const { radio } = this;
      this.last = dbToLinear(radio.snrDb(gainDb, radio.powersDbm[0], this.receiver)) / radio.powersW[0];
      this.lastGainDb = gainDb;
    }
    return this.last;
  }
}

/** The grid of powers, in which the level for a wanted power is found without a logarithm or a search. */
export class PowerLevels {
  /** The index past the grid. */
  readonly count: number;
  readonly powersW: Float64Array;
  private readonly single = new Float32Array(1);
  private readonly bits = new Int32Array(this.single.buffer);
  /** By the exponent and the first four digits of a float32: an index that is not above the level for such a power. */
  private readonly startIndices = new Int32Array(2 ** 12);

  constructor({ powersW }: ModeRadio) {
    this.count = powersW.length;
    this.powersW = Float64Array.from(powersW);
    for (let bucket = 0, index = 0; bucket < this.startIndices.length; bucket++) {
      this.bits[0] = bucket << 19;
      // A power may have been rounded up to the bucket's first float32.
      while (powersW[index] < this.single[0] * (1 - 1e-6)) index++;
      this.startIndices[bucket] = index;
    }
  }

  /** The index of the lowest power that is at least `neededW`, which is not negative; `count` if there is none. */
  indexFor(neededW: number): number {
    const { powersW } = this;
    if (!(neededW <= powersW[this.count - 1])) return this.count;
    this.single[0] = neededW;
    let index = this.startIndices[this.bits[0] >> 19];
    while (powersW[index] < neededW) index++;
    return index;
  }
}

/** Makes a mode's working memory once for each set of parameters. */
export function oncePerRadio<Value>(make: (radio: ModeRadio) => Value): (radio: ModeRadio) => Value {
  const made = new WeakMap<ModeRadio, Value>();
  return (radio) => made.get(radio) ?? made.set(radio, make(radio)).get(radio)!;
}
