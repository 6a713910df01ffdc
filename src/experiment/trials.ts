import type { Network } from "../model/links";
import type { NumericParameter, Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { Totals } from "../model/score";
import { Matcher } from "../schemes/match";
import type { Scheme } from "../schemes/scheme";
import { shortcuts } from "../schemes/shortcuts";
import { TrialContext } from "../schemes/context";
import { estimateOf, hasPerfectCsi } from "../channel/csi";
import { drop, dropLinks, type DropOptions } from "../channel/drop";

/** What is recorded of each trial: sums over its matched pairs. */
export const FIELDS = [
  "wspW",
  "wseeBitPerJ",
  "primarySe",
  "secondarySe",
  "pairs",
  "servedPairs",
  "qosViolations",
] as const;

/** The points of a sweep, as plain data. */
export interface Plan {
  readonly params: Params;
  readonly over: NumericParameter;
  readonly values: readonly number[];
}

export interface Batch {
  /** FIELDS for each trial, scheme and value, nested in that order. */
  readonly records: Float64Array;
  readonly warnings: string[];
  readonly elapsedMs: number;
}

/** The parameters at each value of the plan, checked. */
export function pointsOf({ params, over, values }: Plan): Params[] {
  return values.map((value) => checkParams({ ...params, [over]: value }));
}

/** Returns a function that runs the trials from `from` up to `to`. A trial's result depends on no other. */
export function trialRunner(
  plan: Plan,
  schemes: readonly Scheme[],
  options: DropOptions = {},
): (from: number, to: number) => Batch {
  const points = pointsOf(plan);
  // Fewer secondaries are a prefix of the drop, so all N share the pair table of the largest.
  const groups =
    plan.over === "secondaryCount"
      ? [
          {
            params: points.reduce((a, b) => (b.secondaryCount > a.secondaryCount ? b : a)),
            members: [...points.keys()],
          },
        ]
      : points.map((params, index) => ({ params, members: [index] }));

  // A user's scheme may keep a link, say as the key of a cache.
  const mayReuseLinks = schemes.every((scheme) => shortcuts.has(scheme));

  return (from, to) => {
    const started = performance.now();
    const records = new Float64Array((to - from) * schemes.length * points.length * FIELDS.length);
    const warnings = new Set<string>();
    for (const { params, members } of groups) {
      const contexts = schemes.map((scheme) => new TrialContext(scheme, params, warnings));
      const isPlain = hasPerfectCsi(params) && !options.pathLossDb;
      let network: Network | undefined;
      for (let trial = from; trial < to; trial++) {
        const placed = isPlain ? undefined : drop(params, trial, options);
        network = placed
          ? estimateOf(placed, params, trial)
          : dropLinks(params, trial, mayReuseLinks ? network : undefined);
        for (let s = 0; s < schemes.length; s++) {
          contexts[s].trial = trial;
          const matcher = new Matcher(network, schemes[s], contexts[s]);
          for (const v of members) {
            matcher.addUp(
              matcher.match(points[v].secondaryCount, contexts[s].matchingStream()),
              placed ?? network,
              totals.clear(),
            );
            record(records, (((trial - from) * schemes.length + s) * points.length + v) * FIELDS.length);
          }
        }
      }
    }
    return { records, warnings: [...warnings], elapsedMs: performance.now() - started };
  };
}

const totals = new Totals();

function record(records: Float64Array, at: number): void {
  records[at] = totals.wspW;
  records[at + 1] = totals.wseeBitPerJ;
  records[at + 2] = totals.primarySe;
  records[at + 3] = totals.secondarySe;
  records[at + 4] = totals.pairs;
  records[at + 5] = totals.servedPairs;
  records[at + 6] = totals.qosViolations;
}
