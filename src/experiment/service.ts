// Schemes that serve different numbers of pairs do not compare on equal terms.
import type { Plan } from "./plan";
import type { Estimate } from "./statistics";
import type { Tally } from "./tally";

const MOST_NAMED = 8;

/** Says who serves fewer pairs, of the schemes and at the points with these indices. Undefined if nobody does. */
export function unequalService(
  plan: Plan,
  names: string[],
  tally: Tally,
  schemes: number[] = [...names.keys()],
  points: number[] = [...plan.points.keys()],
): string | undefined {
  if (schemes.length < 2) return undefined;
  const unserved = schemes.map((s) =>
    points.reduce(
      (sum, p) => sum + tally.possiblePairs(p) * tally.mean("outageRate", s * plan.points.length + p),
      0,
    ),
  );
  const least = Math.min(...unserved);
  const mostServed = points.reduce((sum, p) => sum + tally.possiblePairs(p), -least);
  const fewer = schemes.flatMap((s, i) => {
    const percent = (100 * (unserved[i] - least)) / mostServed;
    return percent > 1e-10
      ? [[names[s], `${percent < 0.001 ? "under 0.001" : Number(percent.toPrecision(3))}%`]]
      : [];
  });
  if (fewer.length === 0) return undefined;
  const [[name, share], ...rest] = fewer;
  const others = rest.slice(0, MOST_NAMED).map(([other, its]) => `, ${other} ${its} fewer`);
  const more = rest.length > MOST_NAMED ? ", and so on" : "";
  return `${name} serves ${share} fewer pairs than ${names[schemes[unserved.indexOf(least)]]}${others.join("")}${more}`;
}

export function serviceWarning(caveat: string, hasOptimum: boolean): string {
  return (
    `The means are not on equal terms: ${caveat}. A pair that is not served can look like a saving. ` +
    `${hasOptimum ? "The result's" : "Sweep with equalTerms: true, and the result's"} againstOptimum() compares ` +
    "each scheme with the optimum for as many served pairs."
  );
}

/** The caveat shows when the estimate is printed. It is not enumerable, so that rows made of estimates keep one shape. */
export function withCaveat(estimate: Estimate, caveat: string): Estimate {
  const { value, low, high } = estimate;
  return Object.defineProperties(estimate, {
    caveat: { value: caveat },
    [Symbol.for("nodejs.util.inspect.custom")]: { value: () => ({ value, low, high, caveat }) },
  });
}
