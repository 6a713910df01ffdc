// What a sweep measures in each trial: our metrics, the user's, and values for distributions.
import { blamed, InputError, quote, suggest } from "../model/errors";
import { LINK_RANGES, type Role, type SeenNetwork } from "../model/links";
import { isParameter, type Params } from "../model/parameters";
import { radioOf } from "../model/radio";
import { marginDb, tidyShare } from "../model/score";
import { aloneOf, senderOf, type Sender } from "../model/senders";
import type { Allocation } from "../schemes/allocation";
import { measuresIn } from "../schemes/define";
import { leastOfChecked } from "../schemes/least";
import type { Scheme, TrialMetric, TrialValues } from "../schemes/scheme";

/** These have no value in a trial in which no link sends. */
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

const optimumW: TrialMetric = ({ wspW, pairs }, network, params) =>
  wspW > 0 ? leastOfChecked(network, params, pairs.filter((pair) => pair.qosViolations === 0).length) : null;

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
    const radio = radioOf(params);
    const values: number[] = [];
    const add = (role: Role, sender: Sender, se: number): void => {
      const share = role === "secondary" && quantity === "share" ? tidyShare(sender.share) : sender.share;
      const value =
        quantity === "marginDb"
          ? marginDb(sender, radio[role], radio)
          : { powerDbm: sender.powerDbm, se, share }[quantity]!;
      // A share that is too small even at the peak rate has no margin, and a CDF must still count the link.
      values.push(Math.max(value, LINK_RANGES.gainDb.min));
    };
    for (const pair of allocation.pairs) {
      if (side !== "secondary") add("primary", senderOf("primary", pair, network, radio), pair.primarySe);
      if (side !== "primary") add("secondary", senderOf("secondary", pair, network, radio), pair.secondarySe);
    }
    if (side !== "secondary" && params.unmatchedPrimary === "alone")
      for (const { alone, index } of allocation.unmatched)
        if (alone) add("primary", aloneOf(network.primaries[index], alone), alone.se);
    return values;
  };
}

/** The user's functions in a sweep, each with its name. */
export interface Measures {
  readonly metrics: [string, TrialMetric][];
  readonly distributions: [string, TrialValues][];
}

/** These head other columns of the tables that hold metrics. */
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
export function measuresOf(
  schemes: readonly Scheme[],
  metrics: Scheme["metrics"] = {},
  distributions: Distributions = [],
  equalTerms: boolean = false,
): Measures {
  const listed = [distributions].flat();
  const own = listed.filter((each) => typeof each !== "string");
  const ours = new Set(listed.filter((each) => typeof each === "string"));
  return {
    metrics: [
      ...Object.entries(equalTerms ? { [OPTIMUM]: optimumW } : {}),
      ...merged(
        "metric",
        [metrics, ...schemes.map((scheme) => measuresIn(scheme, "metrics"))],
        (name) => RESERVED.includes(name) || isParameter(name),
      ),
    ],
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
