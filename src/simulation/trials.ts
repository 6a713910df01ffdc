import type { Network } from "../model/links";
import type { NumericParameter, Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { radioOf } from "../model/radio";
import { scorePair } from "../model/score";
import { Matcher } from "../schemes/match";
import type { Scheme } from "../schemes/scheme";
import { UNMATCHED } from "../solver/matching";
import { contextOf, matchingStream } from "./context";
import { dropLinks } from "./drop";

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
}

/** The parameters at each value of the plan, checked. */
export function pointsOf({ params, over, values }: Plan): Params[] {
  return values.map((value) => checkParams({ ...params, [over]: value }));
}

/** Returns a function that runs the trials from `from` up to `to`. A trial's result depends on no other. */
export function trialRunner(plan: Plan, schemes: readonly Scheme[]): (from: number, to: number) => Batch {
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

  return (from, to) => {
    const records = new Float64Array((to - from) * schemes.length * points.length * FIELDS.length);
    const warnings = new Set<string>();
    for (let trial = from; trial < to; trial++) {
      for (const { params, members } of groups) {
        const network = dropLinks(params, trial);
        for (let s = 0; s < schemes.length; s++) {
          const scheme = schemes[s];
          const matcher = new Matcher(network, scheme, contextOf(scheme, params, trial, warnings));
          for (const v of members) {
            const primaryOf = matcher.match(points[v].secondaryCount, matchingStream(scheme, params, trial));
            const at = (((trial - from) * schemes.length + s) * points.length + v) * FIELDS.length;
            record(network, matcher, primaryOf, params, records, at);
          }
        }
      }
    }
    return { records, warnings: [...warnings] };
  };
}

function record(
  network: Network,
  matcher: Matcher,
  primaryOf: ArrayLike<number>,
  params: Params,
  records: Float64Array,
  at: number,
): void {
  const radio = radioOf(params);
  for (let n = 0; n < primaryOf.length; n++) {
    const m = primaryOf[n];
    if (m === UNMATCHED) continue;
    const choice = matcher.choose(m, n);
    const score = scorePair(network.primaries[m], network.secondaries[n], choice, radio);
    records[at] += score.wspW;
    records[at + 1] += score.wseeBitPerJ;
    records[at + 2] += score.primarySe;
    records[at + 3] += score.secondarySe;
    records[at + 4] += 1;
    records[at + 5] += +(score.qosViolations === 0);
    records[at + 6] += score.qosViolations;
  }
}
