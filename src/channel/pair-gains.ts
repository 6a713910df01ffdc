// The gains of a drop that depend on both links of a pair.
import { correlatedFading, fadingDb, type Random } from "../model/fading";
import type { CrossGain, Fading, Link, PairGain, PlacedLink, Point, Role } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { CROSS_ENDS, endsAtBaseStation, isTransmitter, roleOfNode } from "../model/paths";
import type { Problem } from "../problem/problem";
import { LinkDraws, type Conditions } from "./conditions";
import type { PathLoss } from "./path-loss";
import { propagationOf, type Propagation } from "./propagation";
import { stream } from "./streams";

interface Draw {
  readonly trial: number;
  readonly frame: number;
  readonly pathLossDb?: PathLoss;
  /** The secondaries of the frame before, if there is one. */
  readonly previous?: readonly Pick<PlacedLink, "fadingByPrimary">[];
}

/** Names the random streams of each cross gain. */
const STREAM_NAMES: Record<CrossGain, string> = {
  toPrimaryDb: "cross/primary",
  fromPrimaryDb: "cross/secondary",
  betweenTransmittersDb: "cross/transmitters",
  betweenReceiversDb: "cross/receivers",
};

type PairGainFields = Pick<PlacedLink, "byPrimary" | "meanByPrimary" | "fadingByPrimary" | "crossBeyond">;
type Lists<Item> = Partial<Record<PairGain, Item[]>>;

/** Gives a frame's secondaries their gains for each primary, if the parameters ask for any. `placed` is its drop. */
export function addPairGains(
  secondaries: readonly Link[],
  placed: Record<"primaries" | "secondaries", readonly PlacedLink[]>,
  problem: Problem,
  draw: Draw,
): void {
  if (!problem.pairwiseSetting) return;
  const { params, crossGains, knowledge } = problem;
  // Means and coefficients take more memory than the gains, so they are kept only where something reads them.
  const keepsFading = knowledge.length > 0 || params.frameCorrelation > 0;
  const paths = crossGains.map((name) => new CrossPath(name, placed.primaries, params));
  secondaries.forEach((link, n) => {
    const gains = new SecondaryGains(n, placed.primaries.length, params, draw, keepsFading);
    if (params.fadingAcrossBlocks === "independent") gains.drawOnBlocks(placed.secondaries[n]);
    for (const path of paths) gains.drawCross(path, placed.secondaries[n]);
    const fields: { -readonly [Name in keyof PairGainFields]: PairGainFields[Name] } = link;
    fields.byPrimary = gains.gainsDb;
    if (paths.length > 0) fields.crossBeyond = gains.beyond;
    if (!keepsFading) return;
    fields.meanByPrimary = gains.meansDb;
    fields.fadingByPrimary = gains.fadings;
  });
}

/** What all secondaries of a drop share of one kind of cross gain. */
class CrossPath {
  readonly side: Propagation;
  readonly isOnePath: boolean;
  /** The path's end at each primary. */
  readonly primaryEnds: readonly Point[];
  readonly secondaryEnd: "transmitter" | "receiver";

  constructor(
    readonly name: CrossGain,
    primaries: readonly PlacedLink[],
    params: CheckedParams,
  ) {
    const ends = CROSS_ENDS[name];
    const endAt = (role: Role): "transmitter" | "receiver" =>
      isTransmitter(ends.find((node) => roleOfNode(node) === role)!) ? "transmitter" : "receiver";
    const primaryEnd = endAt("primary");
    this.side = propagationOf(params, roleOfNode(ends[1]));
    this.isOnePath = endsAtBaseStation(name);
    this.primaryEnds = primaries.map((link) => link[primaryEnd]);
    this.secondaryEnd = endAt("secondary");
  }
}

/**
 * The gains of secondary `n` in one frame. It has streams of its own, which serve the primaries in turn, so a larger M
 * or N only adds values. All but the fading is the same in every frame.
 */
class SecondaryGains {
  readonly gainsDb: Lists<number> = {};
  readonly meansDb: Lists<number> = {};
  readonly fadings: Lists<Fading> = {};
  readonly beyond: string[] = [];
  /** The list in `gainsDb` that is being drawn. */
  private latestDb: number[] = [];

  constructor(
    private readonly n: number,
    private readonly primaryCount: number,
    private readonly params: CheckedParams,
    private readonly draw: Draw,
    private readonly keepsFading: boolean,
  ) {}

  drawOnBlocks(secondary: PlacedLink): void {
    const random = this.start("gainDb", "blocks");
    for (let m = 0; m < this.primaryCount; m++)
      this.add("gainDb", secondary.meanGainDb, this.nextFading("gainDb", m, secondary, random), 1);
  }

  drawCross({ name, side, isOnePath, primaryEnds, secondaryEnd }: CrossPath, secondary: PlacedLink): void {
    const { params, draw, primaryCount } = this;
    const random = this.start(name, STREAM_NAMES[name]);
    const draws = new LinkDraws(side, params, draw.trial, draw.pathLossDb, `${STREAM_NAMES[name]}/${this.n}`);
    const { xM, yM } = secondary[secondaryEnd];
    const path: Conditions = { gainDb: NaN, meanGainDb: NaN };
    const repeats = isOnePath && params.fadingAcrossBlocks !== "independent" ? primaryCount : 1;
    for (let m = 0; m < primaryCount; m += repeats) {
      if (m === 0 || !isOnePath) {
        const acrossM = primaryEnds[m].xM - xM;
        const upM = primaryEnds[m].yM - yM;
        const lengthM = Math.sqrt(acrossM * acrossM + upM * upM);
        draws.next(path, lengthM, Math.log(side.counted(lengthM)), 0);
        if (path.beyond) this.beyond.push(path.beyond);
      }
      this.add(name, path.meanGainDb, this.nextFading(name, m, path, random), repeats);
    }
  }

  /** Begins the lists of a gain, and returns the stream of its fading. */
  private start(name: PairGain, purpose: string): Random {
    this.gainsDb[name] = this.latestDb = [];
    if (this.keepsFading) {
      this.meansDb[name] = [];
      this.fadings[name] = [];
    }
    return stream(this.params.seed, this.draw.trial, `fading/${purpose}/${this.n}/${this.draw.frame}`);
  }

  private nextFading(name: PairGain, m: number, { rician }: Conditions, random: Random): Fading {
    const before = this.draw.previous?.[this.n].fadingByPrimary?.[name];
    const rho = before ? this.params.frameCorrelation : 0;
    return correlatedFading(
      before?.[m] ?? { specular: rician?.specular ?? 0, re: 0, im: 0 },
      rho,
      1 - rho * rho,
      random,
    );
  }

  /** The gain for the next `count` primaries. */
  private add(name: PairGain, meanGainDb: number, fading: Fading, count: number): void {
    const gainDb = meanGainDb + fadingDb(fading);
    for (let i = 0; i < count; i++) {
      this.latestDb.push(gainDb);
      if (!this.keepsFading) continue;
      this.meansDb[name]!.push(meanGainDb);
      this.fadings[name]!.push(fading);
    }
  }
}
