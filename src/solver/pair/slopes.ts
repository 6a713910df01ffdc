import type { Channel } from "./channel";

/** The bracketed term of Eqs. (14) and (15), e^u·(u − 1) + 1, by its series where it would cancel. */
function slopeFactor(u: number, expU: number): number {
  return u < 1e-3 ? u * u * (1 / 2 + u / 3 + (u * u) / 8) : expU * (u - 1) + 1;
}

/** The derivatives of the relaxed cost at one θ: w′ = rise − fall, and w″ = bendP + bendS. */
export class Slopes {
  fall = NaN;
  rise = NaN;
  bendP = NaN;
  bendS = NaN;
  /** w‴ */
  third = NaN;

  /**
   * `paperCase` says which links are above the floor. The terms that are linear in θ, those of a link on the floor
   * and of the overhead, have the slope `bias`.
   */
  at(x: number, primary: Channel, secondary: Channel, paperCase: 1 | 2 | 3, bias: number): this {
    const scaleP = paperCase === 2 ? 0 : primary.weight * primary.unitSnrPowerW;
    const scaleS = paperCase === 3 ? 0 : secondary.weight * secondary.unitSnrPowerW;
    const y = 1 - x;
    const u = (primary.smoothQos * Math.LN2) / x;
    const v = (secondary.smoothQos * Math.LN2) / y;
    const expU = Math.exp(u);
    const expV = Math.exp(v);
    this.fall = scaleP * slopeFactor(u, expU) + (bias < 0 ? -bias : 0); // −f1′, Eq. (14)
    this.rise = scaleS * slopeFactor(v, expV) + (bias > 0 ? bias : 0); // f2′, Eq. (15)
    this.bendP = (scaleP * u * u * expU) / x; // Eq. (16)
    this.bendS = (scaleS * v * v * expV) / y; // Eq. (17)
    this.third = (this.bendS * (v + 3)) / y - (this.bendP * (u + 3)) / x;
    return this;
  }

  /** Whether w′ > 0. */
  get isRising(): boolean {
    return this.rise > this.fall;
  }

  /** w′/w″ of Eq. (18). */
  get paperStep(): number {
    return (this.rise - this.fall) / (this.bendP + this.bendS);
  }

  /** Newton's step on ln(rise / fall), which is nearly linear where w′ is exponential. */
  get logStep(): number {
    return Math.log(this.rise / this.fall) / (this.bendP / this.fall + this.bendS / this.rise);
  }

  /** Section 3.3: w″² > |w′·w‴|/2, divided by w″². */
  get meetsStartRule(): boolean {
    return Math.abs((this.paperStep * this.third) / (this.bendP + this.bendS)) < 2;
  }
}
