// Closed forms for a link that sends straight to its receiver: its best power for a share, and what that costs.
import type { Link } from "../../model/links";
import type { CheckedParams } from "../../model/parameters";
import { drawnPerSendingW, hasOverhead, linkWspW } from "../../model/power";
import { snrDb, type Radio } from "../../model/radio";
import type { Side } from "../../model/side";
import { floorSnrDb, powerIndex } from "./channel";

export interface PowerRule {
  /** The best power is the least one that meets the QoS, and the cost is Eq. (5). */
  readonly isLeastPower: boolean;
  /** The best power index from `least` up. It never falls as the share falls. */
  bestIndex(link: Link, side: Side, share: number, least: number, radio: Radio): number;
  cost(link: Link, side: Side, share: number, index: number, radio: Radio): number;
  /** The cost up to a constant factor, from a rate that is at hand. */
  costAtRate(weight: number, share: number, rate: number, powerW: number, params: CheckedParams): number;
}

export const LEAST_POWER: PowerRule = {
  isLeastPower: true,
  bestIndex: (_link, _side, _share, least) => least,
  cost: ({ weight }, _side, share, index, { powersW, params }) =>
    linkWspW(weight, share, powersW[index], params),
  costAtRate: (weight, share, _rate, powerW, params) => linkWspW(weight, share, powerW, params),
};

/** A link's bit/J for 1 Hz at a power index, as the allocation plans it. */
function efficiency(link: Link, side: Side, share: number, index: number, radio: Radio): number {
  return plannedRate(link, side, index, radio) / drawnPerSendingW(share, radio.powersW[index], radio.params);
}

/**
 * The most efficient power from `index` up. A concave rate over an affine power rises to one peak, and without
 * overhead it only falls. Under a table, the best power is the first that reaches some step.
 */
function efficientIndex(link: Link, side: Side, share: number, index: number, radio: Radio): number {
  const { params, powersW, rate } = radio;
  if (rate.steps) {
    const floorDb = floorSnrDb(link, side, radio);
    let [best, most] = [index, 0];
    for (let step = rate.steps.length - 1; step >= 0; step--) {
      const first = powerIndex(rate.steps[step].snrDb, floorDb, radio);
      if (first < index) break;
      if (first >= powersW.length) continue;
      const value = rate.steps[step].efficiency / drawnPerSendingW(share, powersW[first], params);
      if (value < most) continue;
      best = first;
      most = value;
    }
    return best;
  }
  if (!hasOverhead(params)) return index;
  for (let here = efficiency(link, side, share, index, radio); index + 1 < powersW.length; index++) {
    const next = efficiency(link, side, share, index + 1, radio);
    if (next <= here) break;
    here = next;
  }
  return index;
}

/** The rate of a link at a power index, as the allocation plans it. */
function plannedRate(link: Link, side: Side, index: number, radio: Radio): number {
  return side.se(snrDb(link.gainDb - radio.params.fadeMarginDb, radio.powersDbm[index], side, radio), index);
}

/** The lowest power that gives the rate of the highest. The rate enters as a negative cost. */
export function highestRate(isWeighted: boolean): PowerRule {
  return {
    isLeastPower: false,
    bestIndex(link, side, _share, least, radio) {
      const top = radio.powersW.length - 1;
      if (radio.isShannon) return top;
      const neededDb = radio.rate.snrDb(plannedRate(link, side, top, radio));
      return Math.max(least, Math.min(top, powerIndex(neededDb, floorSnrDb(link, side, radio), radio)));
    },
    cost: (link, side, share, index, radio) =>
      -(isWeighted ? link.weight : 1) * (share * plannedRate(link, side, index, radio)),
    costAtRate: (weight, share, rate) => -(isWeighted ? weight : 1) * share * rate,
  };
}

/** The WSEE enters as a negative cost. */
export const MOST_EFFICIENT: PowerRule = {
  isLeastPower: false,
  bestIndex: efficientIndex,
  cost: (link, side, share, index, radio) =>
    -link.weight * radio.params.bandwidthHz * efficiency(link, side, share, index, radio),
  costAtRate: (weight, share, rate, powerW, params) =>
    (-weight * rate) / drawnPerSendingW(share, powerW, params),
};
