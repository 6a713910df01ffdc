import type { Link, PairChoice } from "../../model/links";
import type { Radio } from "../../model/radio";
import { floorSnrDb, powerIndexAt } from "./channel";
import type { PowerRule } from "./power-rules";
import { bestLevel } from "./ties";

/**
 * The paper's exhaustive search: every θ × p_p × p_s is tested and costed, 405,504 points on the grids of Table 4.
 * It uses neither convexity nor the order of the costs. The logarithms are taken outside the loops, which keeps it
 * a fair peer in timings.
 */
export function literalSearch(
  primary: Link,
  secondary: Link,
  rule: PowerRule,
  radio: Radio,
): PairChoice | null {
  const { thetas, powersDbm, powersW, params } = radio;
  const primaryFloorDb = floorSnrDb(primary, radio.primary, radio);
  const secondaryFloorDb = floorSnrDb(secondary, radio.secondary, radio);
  const [primaryRates, secondaryRates] = [primaryFloorDb, secondaryFloorDb].map((floorDb) =>
    powersDbm.map((powerDbm) => radio.rate.se(floorDb + powerDbm - powersDbm[0])),
  );
  const primaryCosts = new Float64Array(powersW.length);
  const secondaryCosts = new Float64Array(powersW.length);
  const fillCosts = (out: Float64Array, { weight }: Link, rates: Float64Array, share: number): void => {
    for (let j = 0; j < out.length; j++)
      out[j] = rule.costAtRate(weight, share, rates[j], powersW[j], params);
  };
  const powers = powersW.length;

  // The second half stays zero: `bestLevel` adds two rows.
  const costs = new Float64Array(2 * thetas.length);
  let leastOfAll = Infinity;
  const points = new Int32Array(thetas.length);
  for (let k = 0; k < thetas.length; k++) {
    const theta = thetas[k];
    const rest = 1 - theta;
    fillCosts(primaryCosts, primary, primaryRates, theta);
    fillCosts(secondaryCosts, secondary, secondaryRates, rest);
    const primaryLeast = powerIndexAt(primary.qos, primaryFloorDb, radio.primary, k, radio);
    const secondaryLeast = powerIndexAt(secondary.qos, secondaryFloorDb, radio.secondary, k, radio);
    let least = Infinity;
    for (let i = 0; i < powers; i++) {
      const primaryMet = i >= primaryLeast;
      const primaryCost = primaryCosts[i];
      for (let j = 0; j < powers; j++) {
        if (j >= secondaryLeast && primaryMet) {
          const cost = primaryCost + secondaryCosts[j];
          if (cost < least) {
            least = cost;
            points[k] = i * powers + j;
          }
        }
      }
    }
    costs[k] = least;
    leastOfAll = Math.min(leastOfAll, least);
  }
  if (leastOfAll === Infinity) return null;
  const best = bestLevel(costs, 0, thetas.length, 0, thetas.length - 1, leastOfAll);
  return {
    theta: thetas[best],
    primaryPowerDbm: powersDbm[Math.floor(points[best] / powers)],
    secondaryPowerDbm: powersDbm[points[best] % powers],
  };
}
