// What a sweep measures in each trial: our metrics, the user's, and values for distributions.
import { feedbackBitsPerFrame } from "../channel/observe";
import type { SearchMemo } from "../engine/answers";
import { optimumForPairs } from "../engine/equal-terms";
import { senderIn } from "../engine/matched";
import type { Allocation } from "../engine/results";
import type { Scheme, TrialMetric, TrialValues } from "../engine/scheme";
import { sendingAlone } from "../engine/score";
import { blamed, InputError, quote, suggest } from "../model/errors";
import { LINK_RANGES, type Link, type Network, type Role, type SeenNetwork } from "../model/links";
import { isParameter, isPartParameter, type Params } from "../model/parameters";
import { tidyShare, type Sending } from "../model/sending";
import { PAPER } from "../problem/built-ins";
import { problemOf, type Problem } from "../problem/problem";
import { measuresIn } from "../schemes/define";
import type { Plan } from "./plan";

/** The metrics that have no value in a trial in which no link sends. */
export const SUMS = ["wspW", "wseeBitPerJ", "primarySe", "secondarySe"] as const;
export const METRICS = [...SUMS, "pairs", "qosViolations", "outageRate"] as const;

/**
 * WSP, WSEE and the two SEs are sums over the links that send. A trial in which none does has none of them,
 * rather than a zero. `qosViolations` counts links that send. `outageRate` is the share of the min(M, N)
 * possible pairs that are unmatched or miss a QoS.
 */
export type Metric = (typeof METRICS)[number];

/** Under `equalTerms`: the least WSP that serves as many pairs as the scheme did. */
export const OPTIMUM = "optimumW";

/** Under another objective than the paper's: its value, and under `equalTerms` its best value for as many pairs. */
export const OBJECTIVE_VALUE = "objectiveValue";
export const OPTIMUM_VALUE = "optimumValue";

/** A metric that the library adds to some sweeps. */
type OurMetric = (trial: {
  allocation: Allocation;
  truth: Network;
  problem: Problem;
  memo: SearchMemo | undefined;
}) => number | null;

const servedPairs = ({ pairs }: Allocation): number =>
  pairs.filter((pair) => pair.qosViolations === 0).length;

const optimumW: OurMetric = ({ allocation, truth, problem, memo }) =>
  allocation.wspW > 0
    ? optimumForPairs(truth, problem.under(PAPER.objective), servedPairs(allocation), memo).wspW
    : null;

const objectiveValue: OurMetric = ({ allocation }) => allocation.objectiveValue!;

const bestValue: OurMetric = ({ allocation, truth, problem, memo }) => {
  if (allocation.objectiveValue === null) return null;
  // A scheme may send, and serve no pair. A sum over no links is then 0, and there is no worst link.
  const best = optimumForPairs(truth, problem, servedPairs(allocation), memo).objectiveValue;
  return best ?? (problem.countsWorstLink ? null : 0);
};

const feedbackBits: OurMetric = ({ truth, problem }) => feedbackBitsPerFrame(truth, problem);

const QUANTITIES = ["powerDbm", "se", "marginDb", "share"] as const;
type Quantity = (typeof QUANTITIES)[number];

/** A value of each link that sends, on both sides or on one. */
export type LinkQuantity = Quantity | `${Role}.${Quantity}`;

/** Names of ours, and functions of your own by their names. */
export type Distributions = readonly (LinkQuantity | Readonly<Record<string, TrialValues>>)[];

const LINK_QUANTITIES = ["", "primary.", "secondary."].flatMap((side) =>
  QUANTITIES.map((name) => side + name),
);

function linkValues(name: string): TrialValues {
  if (!LINK_QUANTITIES.includes(name))
    throw new InputError(`Unknown distribution ${quote(name)}. ${suggest(name, LINK_QUANTITIES)}`);
  const [quantity, side] = name.split(".").reverse();
  return (allocation, network, params) => {
    const problem = problemOf(params);
    const { radio } = problem;
    const values: number[] = [];
    const add = (role: Role, { link, sending }: { link: Link; sending: Sending }, se: number): void => {
      const share = role === "secondary" ? tidyShare(sending.airtime) : sending.airtime;
      const value =
        quantity === "marginDb"
          ? sending.marginDb(link, radio)
          : { powerDbm: sending.sendingDbm(radio), se, share }[quantity]!;
      if (value === null)
        throw new InputError(`a margin needs the mode's evaluate to give the ${role}'s sinrDb.`);
      // A share that is too small even at the peak rate has no margin, and a CDF must still count the link.
      values.push(Math.max(value, LINK_RANGES.gainDb.min));
    };
    for (const pair of allocation.pairs) {
      if (side !== "secondary") add("primary", senderIn(pair, "primary", network, problem), pair.primarySe);
      if (side !== "primary")
        add("secondary", senderIn(pair, "secondary", network, problem), pair.secondarySe);
    }
    if (side !== "secondary" && params.unmatchedPrimary === "alone")
      for (const { alone, index } of allocation.unmatched) {
        if (!alone) continue;
        const link = network.primaries[index];
        add(
          "primary",
          { link, sending: sendingAlone(link, alone.share ?? 1, alone.powerDbm, radio) },
          alone.se,
        );
      }
    return values;
  };
}

/** What a sweep measures beside METRICS, each with its name. */
export interface Measures {
  readonly ourMetrics: [string, OurMetric][];
  readonly metrics: [string, TrialMetric][];
  readonly distributions: [string, TrialValues][];
}

/** Names that a metric cannot have, because other columns of a sweep's tables have them. */
const RESERVED: readonly string[] = [
  ...METRICS,
  OPTIMUM,
  "servedPairs",
  "sampleWeight",
  "scheme",
  "trial",
  "preset",
  "format_version",
];

/** Gathers the metrics and distributions of the options and of the schemes. */
export function collectMeasures(
  schemes: readonly Scheme[],
  metrics: Scheme["metrics"] = {},
  distributions: Distributions = [],
  equalTerms: boolean = false,
  plan: Pick<Plan, "axes" | "hasOtherObjective" | "hasFeedback"> = {
    axes: [],
    hasOtherObjective: false,
    hasFeedback: false,
  },
): Measures {
  const listed = [distributions].flat();
  const own = listed.filter((each) => typeof each !== "string");
  const ours = new Set(listed.filter((each) => typeof each === "string"));
  const ourMetrics = Object.entries({
    ...(equalTerms && { [OPTIMUM]: optimumW }),
    ...(plan.hasOtherObjective && { [OBJECTIVE_VALUE]: objectiveValue }),
    ...(plan.hasOtherObjective && equalTerms && { [OPTIMUM_VALUE]: bestValue }),
    ...(plan.hasFeedback && { feedbackBitsPerFrame: feedbackBits }),
  });
  // Programs of earlier releases may have a metric such as "objective", which clashes only in a sweep that varies that.
  const columns = [...RESERVED, ...plan.axes, ...ourMetrics.map(([name]) => name)];
  const isTaken = (name: string): boolean =>
    columns.includes(name) || (isParameter(name) && !isPartParameter(name));
  return {
    ourMetrics,
    metrics: merged("metric", [metrics, ...schemes.map((scheme) => measuresIn(scheme, "metrics"))], isTaken),
    distributions: [
      ...[...ours].map((name): [string, TrialValues] => [name, linkValues(name)]),
      ...merged(
        "distribution",
        [...own, ...schemes.map((scheme) => measuresIn(scheme, "distributions"))],
        (name) => LINK_QUANTITIES.includes(name),
      ),
    ],
  };
}

function merged<F>(
  kind: string,
  groups: Readonly<Record<string, F>>[],
  isTaken: (name: string) => boolean,
): [string, F][] {
  const all = new Map<string, F>();
  for (const group of groups) {
    if (typeof group !== "object" || group === null || Array.isArray(group))
      throw new InputError(
        `${kind}s = ${quote(group)} must be an object of functions, as in { mine: (allocation) => … }.`,
      );
    for (const [name, measure] of Object.entries(group)) {
      const refuse = (cause: string): never => {
        throw new InputError(`The ${kind} ${quote(name)} ${cause}.`);
      };
      if (typeof measure !== "function") refuse(`is ${quote(measure)}, not a function`);
      if (!/^[a-zA-Z]\w*$/.test(name)) refuse("names a column and a file: use letters, digits and _");
      if (isTaken(name)) refuse("has a name that is ours");
      // Two files may bring the same function.
      if (all.has(name) && String(all.get(name)) !== String(measure))
        refuse("is defined twice, in different ways");
      if (!all.has(name)) all.set(name, measure);
    }
  }
  return [...all];
}

/** The metric's value, or NaN for none. */
export function measure(
  [name, metric]: [string, TrialMetric],
  allocation: Allocation,
  network: SeenNetwork,
  params: Params,
  warnings: Set<string>,
): number {
  let value: ReturnType<TrialMetric>;
  try {
    value = metric(allocation, network, params);
  } catch (error) {
    throw blamed(error, `Metric "${name}"`);
  }
  if (Number.isFinite(value) || typeof value === "boolean") return Number(value);
  if (Number.isNaN(value))
    warnings.add(
      `The metric "${name}" was NaN in some trials, which are left out of its mean. Return null to leave one out.`,
    );
  else if (value !== null) {
    throw new InputError(
      `The metric "${name}" returned ${quote(value)} for ${allocation.scheme} with ${allocation.pairs.length} pairs: it must be a ` +
        "finite number, or null for a trial that has none. Lists go in distributions.",
    );
  }
  return NaN;
}

/** Appends a distribution's values for one trial to `out`. */
export function collect(
  [name, valuesOf]: [string, TrialValues],
  allocation: Allocation,
  network: SeenNetwork,
  params: Params,
  out: number[],
): void {
  try {
    const values = valuesOf(allocation, network, params);
    if (typeof values !== "object" || values?.length === undefined)
      throw new InputError(`it returned ${quote(values)}, not a list of numbers.`);
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i]))
        throw new InputError(`it returned ${quote(values[i])} in its list, not a finite number.`);
      out.push(values[i]);
    }
  } catch (error) {
    throw blamed(error, `Distribution "${name}"`);
  }
}
