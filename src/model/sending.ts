// One link's outcome, in the form in which the library scores it.
import type { Link } from "./links";
import type { LinkOutcome } from "./parts";
import { drawnPerSendingW, linkWspW, overheadW } from "./power";
import { powerW, snrDb, type Radio } from "./radio";
import { cqiAt } from "./rates";
import type { Side } from "./side";
import { wToDbm } from "./units";

/** A link meets its QoS when it reaches this share of it; the rest is rounding. */
export const QOS_SHARE = 1 - 1e-9;

export class Sending implements LinkOutcome {
  se = NaN;
  airtime = NaN;
  radiatedW = NaN;
  /** NaN if the mode gave none. */
  sinrDb = NaN;
  /** `rate` in bps/Hz, `amplifierW` and `powerDbm` hold while the link sends, and are not averaged over the subframe. */
  rate = NaN;
  amplifierW = NaN;
  powerDbm = NaN;
  /** The SINR less the SNR gap, which is what the rate curve sees. */
  curveSnrDb = NaN;
  /** NaN unless the link sends straight to its receiver. */
  noiseRiseDb = NaN;

  /** Eq. (1) or (2): the link sends straight to its receiver. Interference counts as that much less gain. */
  setDirect(
    side: Side,
    gainDb: number,
    powerDbm: number,
    airtime: number,
    noiseRiseDb: number,
    radio: Radio,
  ): this {
    this.curveSnrDb = snrDb(gainDb - noiseRiseDb, powerDbm, side, radio);
    this.sinrDb = this.curveSnrDb + radio.params.snrGapDb;
    this.rate = radio.rate.se(this.curveSnrDb);
    this.amplifierW = powerW(powerDbm, radio);
    this.se = airtime * this.rate;
    this.airtime = airtime;
    this.radiatedW = airtime * this.amplifierW * radio.params.amplifierEfficiency;
    this.powerDbm = powerDbm;
    this.noiseRiseDb = noiseRiseDb;
    return this;
  }

  /** Whether this is still as `setDirect` left it. A mode may have changed a field since. */
  isDirect({ params }: Radio): boolean {
    return (
      this.se === this.airtime * this.rate &&
      this.radiatedW === this.airtime * this.amplifierW * params.amplifierEfficiency &&
      this.sinrDb === this.curveSnrDb + params.snrGapDb
    );
  }

  /** Takes an outcome that a mode worked out itself. */
  setOutcome({ se, airtime, radiatedW, sinrDb = NaN }: LinkOutcome, { params }: Radio): this {
    this.se = se;
    this.airtime = airtime;
    this.radiatedW = radiatedW;
    this.sinrDb = sinrDb;
    this.curveSnrDb = sinrDb - params.snrGapDb;
    this.rate = se / airtime;
    this.amplifierW = airtime > 0 ? radiatedW / airtime / params.amplifierEfficiency : 0;
    this.powerDbm = this.noiseRiseDb = NaN;
    return this;
  }

  meetsQos({ qos }: Link): boolean {
    return this.se >= qos * QOS_SHARE;
  }

  /** The transmit power while the link sends, or the mean of several such powers. */
  sendingDbm({ params }: Radio): number {
    return Number.isNaN(this.powerDbm) ? wToDbm(this.amplifierW * params.amplifierEfficiency) : this.powerDbm;
  }

  drawnW({ params }: Radio): number {
    return this.airtime * this.amplifierW + overheadW(this.airtime, params);
  }

  /** The link's term of Eq. (5). */
  wspW({ weight }: Link, { params }: Radio): number {
    return linkWspW(weight, this.airtime, this.amplifierW, params);
  }

  /** `factor` times the link's bit/J in 1 Hz. A link that carries nothing has 0, whatever it draws. */
  efficiency(factor: number, radio: Radio): number {
    if (this.se === 0) return 0;
    if (this.airtime === 0) return (factor * this.se) / this.drawnW(radio);
    // In S/P the time share cancels.
    return (factor * this.rate) / drawnPerSendingW(this.airtime, this.amplifierW, radio.params);
  }

  /**
   * How far the SINR may fall before the link misses its QoS. −Infinity if the share is too small even at the peak
   * rate, and null if the mode gave no SINR. `airtime` may be the link's own with its binary noise rounded away.
   */
  marginDb({ qos }: Link, { rate }: Radio, airtime: number = this.airtime): number | null {
    if (Number.isNaN(this.curveSnrDb)) return null;
    // A relay's transmitter is on for longer than it carries the link's own data.
    const isDirect = !Number.isNaN(this.noiseRiseDb);
    const dataShare = isDirect ? airtime : this.se / rate.se(this.curveSnrDb) || airtime;
    return this.curveSnrDb - rate.snrDb(qos / dataShare);
  }

  /** Undefined without a rate table, or if the mode gave no SINR. */
  cqi({ rate }: Radio): number | undefined {
    return rate.steps && !Number.isNaN(this.curveSnrDb) ? cqiAt(rate.steps, this.curveSnrDb) : undefined;
  }
}

/** A share without the binary noise of 1 − θ, for readers. */
export const tidyShare = (share: number): number => Number(share.toPrecision(12));
