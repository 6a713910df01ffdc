import type { Scheme } from "../schemes/scheme";
import { sweep as sweepHere, type SweepOptions } from "../simulation/sweep";
import type { SweepResult } from "../simulation/sweep-result";
import { loadScheme } from "./schemes";

/**
 * Monte Carlo trials of several schemes along one parameter. All schemes and values see the same drops.
 * A scheme is a built-in name or your own `Scheme`.
 * @example
 * const result = await sweep({ params, schemes: ["newton", mine], over: "secondaryCount", values: [5, 10] });
 * result.summary("wspW");
 */
export async function sweep(options: SweepOptions<string | Scheme>): Promise<SweepResult> {
  const { params, schemes } = options;
  if (!Array.isArray(schemes)) return sweepHere(options as SweepOptions); // Refused there.
  return sweepHere({
    ...options,
    schemes: await Promise.all(schemes.map((scheme) => loadScheme(scheme, params))),
  });
}
