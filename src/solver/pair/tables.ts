// The paper's time split in closed form, which is many times faster than a search of each link's candidates.
import type { Link, Role } from "../../model/links";
import type { Choice } from "../../model/parts";
import { hasOverhead, linkWspW } from "../../model/power";
import type { Radio } from "../../model/radio";
import type { Side } from "../../model/side";
import { choiceAtLevel, floorSnrDb, powerIndex, powerIndexAt, powerIndexOnce } from "./channel";
import { allowSmallerShares, cheapestSmallerShare, type LinkTables, type Solo } from "./link-tables";
import type { PowerRule } from "./power-rules";
import { tieBound } from "./ties";

export class SplitTables implements LinkTables {
  readonly isPlainWsp: boolean;
  private readonly maySleep: boolean;

  constructor(
    private readonly rule: PowerRule,
    readonly radio: Radio,
  ) {
    this.maySleep = radio.params.idle === "allowed";
    this.isPlainWsp = rule.isLeastPower && !hasOverhead(radio.params) && !this.maySleep;
  }

  writeCosts(link: Link, role: Role, out: Float64Array, at: number): number {
    const feasible = this.writeShareCosts(link, role, out, at);
    if (this.maySleep) allowSmallerShares(role, this.radio.thetas.length, out, at);
    return feasible;
  }

  choiceAt(primary: Link, secondary: Link, level: number): Choice {
    const { radio, maySleep } = this;
    if (this.rule.isLeastPower && !maySleep) return choiceAtLevel(primary, secondary, level, radio);
    const first = this.soloAt(primary, "primary", level);
    const second = this.soloAt(secondary, "secondary", level);
    return {
      theta: first.share,
      primaryPowerDbm: radio.powersDbm[first.index],
      secondaryPowerDbm: radio.powersDbm[second.index],
      ...(maySleep && { secondaryShare: second.share }),
    };
  }

  /** How a primary sends on a block of its own. Undefined if it misses its QoS even there. */
  alone(primary: Link): Solo | undefined {
    const { radio } = this;
    const { powersW, thetas, primary: side } = radio;
    const floorDb = floorSnrDb(primary, side, radio);
    const least = powerIndex(radio.rate.snrDb(primary.qos), floorDb, radio);
    if (least >= powersW.length) return undefined;
    const whole = this.bestSolo(primary, side, 1, least);
    const top = thetas.length - 1;
    if (!this.maySleep || powerIndexAt(primary.qos, floorDb, side, top, radio) >= powersW.length)
      return whole;
    const part = this.soloAt(primary, "primary", top);
    return tieBound(part.cost) < whole.cost ? part : whole;
  }

  /** `writeCosts` for a link that sends for all of its share. */
  private writeShareCosts(link: Link, role: Role, out: Float64Array, at: number): number {
    const { radio, rule } = this;
    const { powersW, params } = radio;
    const { qos, weight } = link;
    const side = radio[role];
    const { shares } = side;
    const floorDb = floorSnrDb(link, side, radio);
    const direction = role === "primary" ? -1 : 1;
    let k = role === "primary" ? shares.length - 1 : 0;
    let feasible = 0;
    const needsDb = side.repeats(qos) ? side.needsDb(qos) : undefined;
    if (needsDb && rule.isLeastPower) {
      // The usual case, in a loop that calls nothing else.
      for (; feasible < shares.length; feasible++, k += direction) {
        const index = powerIndex(needsDb[k], floorDb, radio);
        if (index >= powersW.length) break;
        out[at + k] = linkWspW(weight, shares[k], powersW[index], params);
      }
    } else
      for (let best = 0; feasible < shares.length; feasible++, k += direction) {
        const index =
          needsDb || !radio.isShannon
            ? powerIndexAt(qos, floorDb, side, k, radio)
            : powerIndexOnce(qos, floorDb, side, k, radio);
        if (index >= powersW.length) break;
        best = rule.bestIndex(link, side, shares[k], Math.max(index, best), radio);
        out[at + k] = rule.cost(link, side, shares[k], best, radio);
      }
    for (let left = shares.length - feasible; left > 0; left--, k += direction) out[at + k] = Infinity;
    return feasible;
  }

  /** How a link sends when it is left the share of a feasible level. It sleeps only where that gains more than rounding. */
  private soloAt(link: Link, role: Role, level: number): Solo {
    const { radio } = this;
    const side = radio[role];
    if (this.maySleep) {
      const costs = new Float64Array(side.shares.length);
      this.writeShareCosts(link, role, costs, 0);
      level = cheapestSmallerShare(role, costs, level);
    }
    const least = powerIndexAt(link.qos, floorSnrDb(link, side, radio), side, level, radio);
    return this.bestSolo(link, side, side.shares[level], least);
  }

  private bestSolo(link: Link, side: Side, share: number, leastIndex: number): Solo {
    const index = this.rule.bestIndex(link, side, share, leastIndex, this.radio);
    return { share, index, cost: this.rule.cost(link, side, share, index, this.radio) };
  }
}
