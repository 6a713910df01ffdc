import type { Role } from "./links";
import type { RateCurve } from "./rates";

/**
 * The receivers of one role, and the SNR that a QoS needs there at each level of θ. Links mostly share a few QoS
 * values, so each level remembers its last answer, which spares the hot loops their logarithms.
 */
export class Side {
  /** This side's share of the subframe at each level. */
  readonly shares: Float64Array;
  /** The noise that the rate curve sees: with the SNR gap. */
  readonly floorDbm: number;
  private readonly dbQos: Float64Array;
  private readonly db: Float64Array;
  private readonly linearQos: Float64Array;
  private readonly linear: Float64Array;
  private lastQos = NaN;
  private common = { qos: NaN, needsDb: new Float64Array(0) };
  /** Two SNRs, each before its rate. */
  private readonly rates = new Float64Array(4).fill(NaN);

  constructor(
    role: Role,
    thetas: Float64Array,
    private readonly rate: RateCurve,
    readonly noiseDbm: number,
    gapDb: number,
  ) {
    this.shares = role === "primary" ? thetas : thetas.map((theta) => 1 - theta);
    this.floorDbm = noiseDbm + gapDb;
    [this.dbQos, this.db, this.linearQos, this.linear] = [0, 1, 2, 3].map(
      () => new Float64Array(thetas.length),
    );
  }

  /** Infinity above the peak rate. */
  snrDb(qos: number, level: number): number {
    if (this.dbQos[level] !== qos) {
      // In each cache the key follows its value, because an interrupt can end the code at any call.
      this.db[level] = this.rate.snrDb(qos / this.shares[level]);
      this.dbQos[level] = qos;
    }
    return this.db[level];
  }

  /** `snrDb` at all levels, for a QoS that many links have. */
  needsDb(qos: number): Float64Array {
    if (this.common.qos !== qos)
      this.common = { qos, needsDb: this.shares.map((_, level) => this.snrDb(qos, level)) };
    return this.common.needsDb;
  }

  /** The rate at the SNR of a power index. A table asks for the same two neighbours at level after level. */
  se(snrDb: number, index: number): number {
    const { rates } = this;
    const at = 2 * (index & 1);
    if (rates[at] !== snrDb) {
      rates[at + 1] = this.rate.se(snrDb);
      rates[at] = snrDb;
    }
    return rates[at + 1];
  }

  /** Whether the last call had this QoS too. */
  repeats(qos: number): boolean {
    const isRepeated = this.lastQos === qos;
    this.lastQos = qos;
    return isRepeated;
  }

  /** Linear, and for Shannon's rate alone. */
  snr(qos: number, level: number): number {
    if (this.linearQos[level] !== qos) {
      this.linear[level] = Math.expm1((qos * Math.LN2) / this.shares[level]);
      this.linearQos[level] = qos;
    }
    return this.linear[level];
  }
}
