// From a true network to the one that schemes see, gain by gain.
import { blamed, InputError, quote } from "../model/errors";
import { fadingDb, fadingOf } from "../model/fading";
import {
  drawnFor,
  LINK_RANGES,
  linkId,
  NO_PATH_DB,
  PAIR_GAINS,
  type CrossGain,
  type Fading,
  type Link,
  type Network,
  type PairGain,
  type PlacedLink,
  type Role,
} from "../model/links";
import type { ChannelKnowledge, Gain, GainPath, KnowledgeContext } from "../model/parts";
import { endsAtBaseStation, sourceOfPath } from "../model/paths";
import { checkRange, describeRange, inRange } from "../model/range";
import type { Problem } from "../problem/problem";
import { stream } from "./streams";

type KnownLink = Link & Partial<PlacedLink>;

/** The fields from which a scheme could tell a link's mean gain. */
const MEAN_FIELDS = [
  "meanGainDb",
  "meanByPrimary",
  "shadow",
  "lineOfSight",
  "transmitter",
  "receiver",
  "distanceM",
];
/** The fields from which a scheme that knows the mean could tell the true gain. */
const FADING_FIELDS = ["rician", "fadingByPrimary"];

class NetworkGain implements Gain {
  constructor(
    readonly gainDb: number,
    private readonly meanDb: number | undefined,
    private readonly coefficient: Fading | undefined,
    /** Where a network would hold the mean. */
    private readonly meanField: string,
  ) {}

  get hasPath(): boolean {
    return this.gainDb !== NO_PATH_DB || Number.isFinite(this.meanDb);
  }

  get meanGainDb(): number {
    if (Number.isFinite(this.meanDb)) return this.meanDb!;
    throw new InputError(`it needs ${this.meanField}, the gain without fading, to tell the fading from it.`);
  }

  get fading(): Fading {
    return fadingOf({ gainDb: this.gainDb, meanGainDb: this.meanGainDb, rician: this.coefficient });
  }
}

interface Observation {
  readonly gainDb: number;
  /** Set if the knowledge gave a coefficient. */
  readonly fading?: Fading;
}

/** One step of knowledge, in one trial and frame. */
class Observer {
  private readonly knowledge: ChannelKnowledge;

  constructor(
    private readonly problem: Problem,
    private readonly step: number,
    private readonly trial: number,
    private readonly frame: number,
  ) {
    this.knowledge = problem.knowledge[step];
  }

  observeSide(role: Role, links: readonly KnownLink[], primaryCount: number): KnownLink[] {
    const context = this.context(role, false);
    return links.map((link, index) => {
      try {
        const gain = new NetworkGain(link.gainDb, link.meanGainDb, link.rician, "meanGainDb");
        const { gainDb, fading } = this.observe(gain, context);
        const known = { ...link, gainDb };
        if (link.rician) known.rician = fading;
        return role === "primary" ? known : this.withPairGains(known, link, index, primaryCount);
      } catch (error) {
        throw blamed(
          error,
          `Knowledge "${this.knowledge.name}", for link ${quote(linkId(link, role, index))}`,
        );
      }
    });
  }

  /** Replaces every gain of `known` that depends on the primary. Each secondary has streams of its own for those. */
  private withPairGains(
    known: Mutable<KnownLink>,
    link: KnownLink,
    n: number,
    primaryCount: number,
  ): KnownLink {
    const byPrimary: Partial<Record<PairGain, number[]>> = {};
    const fadingByPrimary: Partial<Record<PairGain, Fading[]>> = {};
    for (const name of PAIR_GAINS) {
      const isCross = name !== "gainDb";
      const [list, single] = [link.byPrimary?.[name], isCross ? link[name] : undefined];
      if (!list && single === undefined) continue;
      if (isCross && single !== undefined) known[name] = undefined;
      // A gain that no mode needs is not observed, and so must not be passed on.
      if (isCross && !this.problem.crossGains.includes(name)) continue;
      const context = this.context(`${name}/${n}`, isCross && this.onlyInterferes(name));
      const gainAt = (m: number): NetworkGain =>
        new NetworkGain(
          list ? list[m] : single!,
          isCross ? link.meanByPrimary?.[name]?.[m] : link.meanGainDb,
          link.fadingByPrimary?.[name]?.[m],
          isCross ? `meanByPrimary.${name}` : "meanGainDb",
        );
      if (isCross && !list) {
        known[name] = this.observe(gainAt(0), context).gainDb;
        continue;
      }
      const observations: Observation[] = [];
      for (let m = 0; m < primaryCount; m++)
        observations.push(
          repeatsFirstGain(name, list!, m) ? observations[0] : this.observe(gainAt(m), context),
        );
      byPrimary[name] = observations.map(({ gainDb }) => gainDb);
      if (observations.every(({ fading }) => fading))
        fadingByPrimary[name] = observations.map(({ fading }) => fading!);
    }
    if (link.byPrimary) known.byPrimary = byPrimary;
    if (link.fadingByPrimary) known.fadingByPrimary = fadingByPrimary;
    return known;
  }

  private observe(gain: NetworkGain, context: KnowledgeContext): Observation {
    if (!gain.hasPath) return { gainDb: NO_PATH_DB };
    const seen = this.knowledge.observe(gain, context);
    const isFading = typeof seen === "object" && seen !== null;
    const gainDb = isFading ? gain.meanGainDb + fadingDb(seen) : seen;
    if (gainDb === NO_PATH_DB || inRange(gainDb, LINK_RANGES.gainDb))
      return { gainDb, fading: isFading ? seen : undefined };
    throw new InputError(
      `observe returned ${quote(seen)} for a gain of ${gain.gainDb} dB: it must be ${describeRange(LINK_RANGES.gainDb)}, ` +
        "−Infinity for no path, or a fading coefficient.",
    );
  }

  private onlyInterferes(gain: CrossGain): boolean {
    const paths = this.problem.modes.flatMap(({ definition }) =>
      Object.values<GainPath>(definition.paths ?? {}),
    );
    return paths.every((path) => path.interferes || sourceOfPath(path) !== gain);
  }

  private context(gains: string, interferes: boolean): KnowledgeContext {
    const { params } = this.problem;
    const step = this.step > 0 ? `/step ${this.step}` : "";
    const frame = this.frame > 0 ? `/frame ${this.frame}` : "";
    return { params, random: stream(params.seed, this.trial, `csi/${gains}${step}${frame}`), interferes };
  }
}

type Mutable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

/** The network after one step of the problem's knowledge. Its links still have their means and positions. */
export function observedNetwork(
  { primaries, secondaries }: Network,
  problem: Problem,
  step: number,
  trial: number,
  frame: number = 0,
): Network {
  const observer = new Observer(problem, step, trial, frame);
  return {
    primaries: observer.observeSide("primary", primaries, primaries.length),
    secondaries: observer.observeSide("secondary", secondaries, primaries.length),
  };
}

/** What the reports of one frame cost: one for each gain that the modes need. Null if the knowledge has no reports. */
export function feedbackBitsPerFrame({ primaries, secondaries }: Network, problem: Problem): number | null {
  const reporting = problem.knowledge.find((step) => step.bitsPerGain);
  if (!reporting) return null;
  const bits = reporting.bitsPerGain!(problem.params);
  checkRange(`Knowledge "${reporting.name}": bitsPerGain`, bits, { min: 0, max: 1e9 });
  let reports = primaries.length;
  for (const { byPrimary } of secondaries)
    for (const name of ["gainDb", ...problem.crossGains] as const) {
      const list = byPrimary?.[name];
      if (!list) reports++;
      else for (let m = 0; m < primaries.length; m++) reports += Number(!repeatsFirstGain(name, list, m));
    }
  return bits * reports;
}

/** One path to the base station with one fading has one estimate and one report, on whichever block it is heard. */
function repeatsFirstGain(name: PairGain, gainsDb: ArrayLike<number>, m: number): boolean {
  return m > 0 && name !== "gainDb" && endsAtBaseStation(name) && gainsDb[m] === gainsDb[0];
}

function withoutMeans(link: Link): Link {
  const isHidden = (field: string): boolean => MEAN_FIELDS.includes(field) || FADING_FIELDS.includes(field);
  return Object.fromEntries(Object.entries(link).filter(([field]) => !isHidden(field))) as unknown as Link;
}

/**
 * What schemes see of a network: the network itself under perfect CSI.
 * @param firstStep The steps of the knowledge before this one have been taken already.
 */
export function knownNetwork(
  network: Network,
  problem: Problem,
  trial: number,
  frame: number = 0,
  firstStep: number = 0,
): Network {
  const { knowledge } = problem;
  if (knowledge.length === 0) return network;
  for (let step = firstStep; step < knowledge.length; step++)
    network = observedNetwork(network, problem, step, trial, frame);
  const visible = (links: readonly Link[]): readonly Link[] =>
    knowledge.every(({ knowsMeans }) => knowsMeans) ? links : links.map(withoutMeans);
  return drawnFor(
    { primaries: visible(network.primaries), secondaries: visible(network.secondaries) },
    trial,
    frame,
  );
}
