// Why a link is unmatched, in any modes.
import { hasBlockGains, onBlock } from "../model/blocks";
import { CROSS_GAINS, LINK_RANGES, NO_PATH_DB, type Link, type Network, type Role } from "../model/links";
import { holdsIn } from "../model/written-for";
import { PAPER } from "../problem/built-ins";
import type { CheckedMode } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import { UNMATCHED } from "../solver/matching/dense";
import { floorSnrDb, powerIndex } from "../solver/pair/channel";
import type { LinkTables } from "../solver/pair/link-tables";
import {
  explainSplit,
  NO_PATH,
  notChosen,
  peakOf,
  shortOf,
  splitAbovePeak,
  splitExplainer,
  type Reason,
} from "../solver/pair/reasons";
import { bestChoice, tablesOf } from "./optimum";

type Explain = (link: Link, index: number) => Reason;

const otherRoleOf = (role: Role): Role => (role === "primary" ? "secondary" : "primary");
const modeList = ({ modes }: Problem): string => modes.map(({ name }) => name).join(" or ");

/** Any objective serves the same pairs, and the paper's has the most shortcuts. */
function canBeServed(primary: Link, secondary: Link, problem: Problem): boolean {
  const isServedIn = (mode: CheckedMode): boolean =>
    bestChoice(
      mode,
      mode.pair(primary, secondary, problem.params.fadeMarginDb),
      problem.under(PAPER.objective),
    ) !== null;
  return problem.modes.some(isServedIn);
}

/** The most of the subframe that a link gets in any mode. Undefined if a further path may help the link. */
function largestShare(role: Role, { modes }: Problem): number | undefined {
  const shares = modes.map(({ definition, radio }) =>
    definition.largestShare && holdsIn(definition, definition.largestShare)
      ? definition.largestShare(role, radio)
      : NaN,
  );
  return shares.some(Number.isNaN) ? undefined : Math.max(...shares);
}

/** Says so if no gains let a pair with these two QoS share a block. */
export function peakWarning(primaryQos: number, secondaryQos: number, problem: Problem): string | undefined {
  const { radio } = problem;
  if (problem.isTimeSplit) return splitAbovePeak(primaryQos, secondaryQos, radio);
  if (radio.rate.peak === Infinity || largestShare("primary", problem) === undefined) return undefined;
  const ideal = (qos: number): Link => ({ gainDb: LINK_RANGES.gainDb.max, qos, weight: 1 });
  const noInterference = Object.fromEntries(CROSS_GAINS.map((gain) => [gain, NO_PATH_DB]));
  if (canBeServed(ideal(primaryQos), { ...ideal(secondaryQos), ...noInterference }, problem))
    return undefined;
  const most = Math.max(primaryQos, secondaryQos);
  return most > radio.rate.peak
    ? `the QoS of ${most} bps/Hz is above ${peakOf(radio)}`
    : `the QoS of ${primaryQos} + ${secondaryQos} bps/Hz needs a rate above ${peakOf(radio)} in ${modeList(problem)}`;
}

/** Why a link misses its QoS beside any partner, if its own gain and QoS tell that. */
function ownFault(link: Link, role: Role, leastOtherQos: number, problem: Problem): Reason | undefined {
  const { radio } = problem;
  const share = largestShare(role, problem);
  if (share === undefined) return undefined;
  const gainsDb = Array.from(link.byPrimary?.gainDb ?? []);
  const best = gainsDb.length > 0 ? { ...link, gainDb: gainsDb.reduce((a, b) => Math.max(a, b)) } : link;
  if (best.gainDb === NO_PATH_DB) return NO_PATH;
  if (link.qos > radio.rate.peak)
    return { cause: "above-peak", reason: `its QoS of ${link.qos} bps/Hz is above ${peakOf(radio)}` };
  // A partner that is too fast by itself is no fault of this link.
  const [primaryQos, secondaryQos] =
    role === "primary" ? [link.qos, leastOtherQos] : [leastOtherQos, link.qos];
  const together = leastOtherQos <= radio.rate.peak && peakWarning(primaryQos, secondaryQos, problem);
  if (together)
    return { cause: "above-peak", reason: `beside the least demanding ${otherRoleOf(role)}, ${together}` };
  const index = powerIndex(radio.rate.snrDb(link.qos / share), floorSnrDb(best, radio[role], radio), radio);
  if (index < radio.powersW.length) return undefined;
  return shortOf(
    best,
    role,
    share,
    radio,
    "too-weak",
    best === link ? "the most that it can get" : "on its best block",
  );
}

/** Whether a link can be served with any partner, and with one that is free. */
type FindPartners = (link: Link, index: number) => { fitsAny: boolean; fitsFree: boolean };

function partnersByPair(
  role: Role,
  network: Network,
  isFree: (other: number) => boolean,
  problem: Problem,
): FindPartners {
  const others = role === "primary" ? network.secondaries : network.primaries;
  return (link, index) => {
    const fits = (other: Link, i: number): boolean =>
      role === "primary"
        ? canBeServed(link, onBlock(other, index), problem)
        : canBeServed(other, onBlock(link, i), problem);
    const fitsFree = others.some((other, i) => isFree(i) && fits(other, i));
    return { fitsFree, fitsAny: fitsFree || others.some((other, i) => !isFree(i) && fits(other, i)) };
  };
}

/** Where the costs separate, two links fit if some level of θ serves both. That takes time in M + N. */
function partnersByLevel(
  role: Role,
  others: readonly Link[],
  isFree: (other: number) => boolean,
  tables: LinkTables,
): FindPartners {
  const costs = new Float64Array(tables.radio.thetas.length);
  const feasibleLevels = (link: Link, itsRole: Role): number[] => {
    tables.writeCosts(link, itsRole, costs, 0);
    return [...costs.keys()].filter((level) => costs[level] < Infinity);
  };
  const [servesAny, servesFree] = [new Uint8Array(costs.length), new Uint8Array(costs.length)];
  others.forEach((other, i) => {
    for (const level of feasibleLevels(other, otherRoleOf(role))) {
      servesAny[level] = 1;
      if (isFree(i)) servesFree[level] = 1;
    }
  });
  return (link) => {
    const levels = feasibleLevels(link, role);
    return {
      fitsAny: levels.some((level) => servesAny[level]),
      fitsFree: levels.some((level) => servesFree[level]),
    };
  };
}

/** The tables of a problem whose pair costs are sums or maxima of one term for each link, in this network. */
export function separableTables(network: Network, problem: Problem): LinkTables | undefined {
  return problem.modes.length === 1 && !hasBlockGains(network)
    ? tablesOf(problem.modes[0], problem)
    : undefined;
}

/** Explains why a link of `role` has no partner. `partnerOf` holds the partners of the other side. */
export function explainer(
  role: Role,
  network: Network,
  partnerOf: ArrayLike<number>,
  schemeName: string,
  problem: Problem,
): Explain {
  const otherRole = otherRoleOf(role);
  const others = role === "primary" ? network.secondaries : network.primaries;
  const tables = separableTables(network, problem);
  if (tables && problem.isTimeSplit)
    return splitExplainer(role, others, partnerOf, schemeName, problem.radio);
  const isFree = (other: number): boolean => partnerOf[other] === UNMATCHED;
  const findPartners = tables
    ? partnersByLevel(role, others, isFree, tables)
    : partnersByPair(role, network, isFree, problem);
  const leastQos = others.reduce((least, { qos }) => Math.min(least, qos), Infinity);

  return (link, index) => {
    const fault = ownFault(link, role, leastQos, problem);
    if (fault) return fault;
    if (others.length === 0) return { cause: "no-partner", reason: `there is no ${otherRole} link` };
    const { fitsAny, fitsFree } = findPartners(link, index);
    if (fitsAny) return notChosen(otherRole, fitsFree, schemeName);
    return {
      cause: "no-partner",
      reason: `with each ${otherRole}, one of the two misses its QoS in ${modeList(problem)}`,
    };
  };
}

/** Why a scheme returned nothing for one pair. */
export function explainPair(primary: Link, secondary: Link, schemeName: string, problem: Problem): string {
  if (problem.isTimeSplit) return explainSplit(primary, secondary, schemeName, problem.radio);
  const ofPrimary = ownFault(primary, "primary", secondary.qos, problem);
  if (ofPrimary) return `the primary: ${ofPrimary.reason}`;
  const ofSecondary = ownFault(secondary, "secondary", primary.qos, problem);
  if (ofSecondary) return `the secondary: ${ofSecondary.reason}`;
  return canBeServed(primary, secondary, problem)
    ? `the scheme ${schemeName} passed over this pair, although it is feasible`
    : `no choice in ${modeList(problem)} meets both QoS`;
}
