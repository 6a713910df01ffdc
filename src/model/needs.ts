import type { Role } from "./links";
import { requiredSnrDb } from "./units";

/**
 * The SNR that a QoS needs at each level of θ, for one side. Links mostly share a few QoS values, so each level
 * remembers its last answer, which spares the hot loops their logarithms.
 */
export class Needs {
  /** This side's share of the subframe at each level. */
  readonly shares: Float64Array;
  private readonly dbQos: Float64Array;
  private readonly db: Float64Array;
  private readonly linearQos: Float64Array;
  private readonly linear: Float64Array;
  private lastQos = NaN;

  constructor(role: Role, thetas: Float64Array) {
    this.shares = role === "primary" ? thetas : thetas.map((theta) => 1 - theta);
    [this.dbQos, this.db, this.linearQos, this.linear] = [0, 1, 2, 3].map(
      () => new Float64Array(thetas.length),
    );
  }

  snrDb(qos: number, level: number): number {
    if (this.dbQos[level] !== qos) {
      this.dbQos[level] = qos;
      this.db[level] = requiredSnrDb(qos / this.shares[level]);
    }
    return this.db[level];
  }

  /** Whether the last call had this QoS too. */
  repeats(qos: number): boolean {
    return this.lastQos === (this.lastQos = qos);
  }

  snr(qos: number, level: number): number {
    if (this.linearQos[level] !== qos) {
      this.linearQos[level] = qos;
      this.linear[level] = Math.expm1((qos * Math.LN2) / this.shares[level]);
    }
    return this.linear[level];
  }
}
