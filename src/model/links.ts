import { InputError, quote, suggest } from "./errors";
import { LIMITS } from "./limits";
import { checkRange, inRange, type Range } from "./range";

/** One transmitter and its receiver. */
export interface Link {
  /** Defaults to PL1, PL2, … or SL1, SL2, … */
  readonly id?: string;
  /** The whole channel gain, path loss and fading, before `gainOffsetDb`. Normally negative; −Infinity for a link with no path. */
  readonly gainDb: number;
  /** The least spectral efficiency that the link accepts, in bps/Hz. */
  readonly qos: number;
  /** μ or ν of Eq. (5): what a watt of this link costs. */
  readonly weight: number;
  /** Of a secondary, for a mode that asks: the gain from its transmitter to the primary's receiver, and the other way round. */
  readonly toPrimaryDb?: number;
  readonly fromPrimaryDb?: number;
  /** Of a secondary, for a mode that asks: the gain between the two links' transmitters, and between their receivers. */
  readonly betweenTransmittersDb?: number;
  readonly betweenReceiversDb?: number;
  /** Of a secondary in a network: the gains that depend on the primary. A pair rule gets those of its one pair in `gainDb` and the cross gains. */
  readonly byPrimary?: GainsByPrimary;
}

export const CROSS_GAINS = [
  "toPrimaryDb",
  "fromPrimaryDb",
  "betweenTransmittersDb",
  "betweenReceiversDb",
] as const;
export type CrossGain = (typeof CROSS_GAINS)[number];

/** The gains that can depend on both links of a pair. */
export const PAIR_GAINS = ["gainDb", ...CROSS_GAINS] as const;
export type PairGain = (typeof PAIR_GAINS)[number];

/** Each list has a value for every primary, in the network's order. */
export type GainsByPrimary = { readonly [Name in PairGain]?: ArrayLike<number> };

/** The links that one base station allocates. */
export interface Network {
  readonly primaries: readonly Link[];
  readonly secondaries: readonly Link[];
  /** The trial and the frame that it was drawn for. They name the random streams of a scheme that solves it. */
  readonly trial?: number;
  readonly frame?: number;
  /**
   * A generator's promise that each link's `gainDb` is its `meanGainDb` plus Rayleigh fading, on which nothing else
   * in the network depends. Importance sampling needs it.
   */
  readonly fading?: "rayleigh";
}

/** Marks a network with its trial and frame. They are not enumerable, so that its values stay its two sides. */
export function drawnFor<N extends Network>(network: N, trial: number, frame: number = 0): N {
  return Object.defineProperties(network, { trial: { value: trial }, frame: { value: frame } });
}

/** A position in metres. The base station is at the origin. */
export interface Point {
  readonly xM: number;
  readonly yM: number;
}

/** A link of a drop. */
export interface PlacedLink extends Link {
  readonly transmitter: Point;
  readonly receiver: Point;
  /** Along the ground. */
  readonly distanceM: number;
  /** The gain without fading: antennas, path loss and shadowing. */
  readonly meanGainDb: number;
  /** `lineOfSight`, `rician`, `shadow` and `beyond` are set only where the parameters give them a meaning. */
  readonly lineOfSight?: boolean;
  readonly rician?: Fading;
  /** The shadowing that its loss holds, and the standard deviation that it was drawn with. */
  readonly shadow?: { readonly lossDb: number; readonly deviationDb: number };
  /** The limit of the link's channel model that the link is beyond. */
  readonly beyond?: string;
  /** The limit that each of a secondary's cross links is beyond, for those that are beyond one. */
  readonly crossBeyond?: readonly string[];
  /** Under imperfect CSI or correlated frames: the gains of `byPrimary` without fading, and their fading. */
  readonly meanByPrimary?: GainsByPrimary;
  readonly fadingByPrimary?: { readonly [Name in PairGain]?: readonly Fading[] };
}

/** The fading coefficient h = re + i·im, whose mean is `specular` and whose mean power is 1. */
export interface Fading {
  readonly specular: number;
  readonly re: number;
  readonly im: number;
}

/** A network as a matching or a metric sees it. Links have positions if they come from our drops. */
export interface SeenNetwork extends Network {
  readonly primaries: readonly (Link & Partial<PlacedLink>)[];
  readonly secondaries: readonly (Link & Partial<PlacedLink>)[];
}

/** The network with its first `count` secondaries, which is the drop of that smaller N. */
export function firstSecondaries(network: Network, count: number): Network {
  const { primaries, secondaries } = network;
  return count >= secondaries.length ? network : { primaries, secondaries: secondaries.slice(0, count) };
}

/** With lists that cannot be sorted in place, which would change what an index means. */
export function asSeen({ primaries, secondaries }: Network): SeenNetwork {
  return { primaries: Object.freeze(primaries.slice()), secondaries: Object.freeze(secondaries.slice()) };
}

/** A primary owns a resource block, and a secondary may share it. */
export type Role = "primary" | "secondary";

/** How one primary and one secondary share a block. The primary sends for the share `theta`. */
export interface PairChoice {
  readonly theta: number;
  readonly primaryPowerDbm: number;
  readonly secondaryPowerDbm: number;
  /** Under `idle = "allowed"` it may be less than 1 − θ, which is the default. */
  readonly secondaryShare?: number;
  /** In underlay both links send at once, and both shares are 1. The default is "overlay". */
  readonly mode?: "overlay" | "underlay";
}

export const LINK_RANGES: Readonly<Record<"gainDb" | "qos" | "weight", Range>> = {
  gainDb: { min: -1000, max: 100, unit: "dB" },
  qos: { min: 1e-6, max: 1000, unit: "bps/Hz" },
  weight: { min: 1e-12, max: 1e12 },
};

/** The gain of a link whose receiver hears nothing. It stays unmatched. */
export const NO_PATH_DB = -Infinity;

export function linkId(link: Pick<Link, "id">, role: Role, index: number): string {
  return link.id ?? `${role === "primary" ? "PL" : "SL"}${index + 1}`;
}

function checkGain(name: string, gainDb: unknown): void {
  if (gainDb !== NO_PATH_DB) checkRange(name, gainDb, LINK_RANGES.gainDb);
}

export function checkLink(link: Link, name: string): void {
  for (const field of ["gainDb", "qos", "weight"] as const) {
    if (!inRange(link?.[field], LINK_RANGES[field]) && !(field === "gainDb" && link?.gainDb === NO_PATH_DB)) {
      checkRange(`${name}: ${field}`, link?.[field], LINK_RANGES[field]);
    }
  }
  for (const gain of CROSS_GAINS) if (link[gain] !== undefined) checkGain(`${name}: ${gain}`, link[gain]);
}

function checkByPrimary(gains: GainsByPrimary, name: string, primaryCount: number): void {
  for (const [field, list] of Object.entries(gains)) {
    const whole = `${name}: byPrimary.${field}`;
    if (!(PAIR_GAINS as readonly string[]).includes(field))
      throw new InputError(`${whole} is unknown. ${suggest(field, PAIR_GAINS)}`);
    if (list === undefined) continue;
    if (list?.length !== primaryCount)
      throw new InputError(
        `${whole} must list a gain for each of the ${primaryCount} primaries, and has ${list?.length ?? "none"}.`,
      );
    const { min, max } = LINK_RANGES.gainDb;
    for (let m = 0; m < primaryCount; m++) {
      const gainDb: unknown = list[m];
      if (!(typeof gainDb === "number" && gainDb >= min && gainDb <= max))
        checkGain(`${whole}[${m}]`, gainDb);
    }
  }
}

export function checkNetwork(network: Network): void {
  const ids = new Set<string>();
  for (const [role, side] of [
    ["primary", "primaries"],
    ["secondary", "secondaries"],
  ] as const) {
    const links = network?.[side];
    if (!Array.isArray(links)) throw new InputError(`${side} = ${quote(links)} must be a list of links.`);
    if (links.length > LIMITS.linksPerSide) {
      throw new InputError(`${links.length} ${side} are too many: the limit is ${LIMITS.linksPerSide}.`);
    }
    for (const [index, link] of links.entries()) {
      const id = linkId(link ?? {}, role, index);
      checkLink(link, `Link ${quote(id)}`);
      if (link.byPrimary && role === "primary")
        throw new InputError(`Link ${quote(id)} is a primary, and byPrimary belongs to the secondaries.`);
      if (link.byPrimary) checkByPrimary(link.byPrimary, `Link ${quote(id)}`, network.primaries.length);
      if (ids.has(id)) throw new InputError(`Two links have the id ${quote(id)}.`);
      ids.add(id);
    }
  }
}
