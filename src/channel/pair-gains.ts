// The gains of a drop that depend on both links of a pair.
import { correlatedFading, fadingDb, type Random } from "../model/fading";
import type { Fading, Link, PairGain, PlacedLink } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import type { Problem } from "../problem/problem";
import { LinkDraws, type Conditions, type Writable } from "./conditions";
import { CrossPath, fadingPurpose, type PairLists, type Placed } from "./cross-path";
import type { PathLoss } from "./path-loss";
import { stream } from "./streams";

interface Draw {
  readonly trial: number;
  readonly frame: number;
  readonly pathLossDb?: PathLoss;
  /** The secondaries of the frame before, if there is one. */
  readonly previous?: readonly Pick<PlacedLink, "fadingByPrimary">[];
}

type PairGainFields = Pick<PlacedLink, "byPrimary" | "meanByPrimary" | "fadingByPrimary" | "crossBeyond">;

const crossPaths = new WeakMap<Problem, CrossPath[]>();

/**
 * Gives a frame's secondaries their gains for each primary, if the parameters ask for any. `placed` is its drop. The
 * lists that a secondary has already may be overwritten.
 */
export function addPairGains(
  secondaries: readonly Link[],
  placed: Placed,
  problem: Problem,
  draw: Draw,
): void {
  if (!problem.pairwiseSetting) return;
  const { params, crossGains, knowledge } = problem;
  const paths = crossPaths.get(problem) ?? crossGains.map((name) => new CrossPath(name, params));
  crossPaths.set(problem, paths);
  // Means and coefficients take more memory than the gains, so they are kept only where something reads them.
  const keepsFading = knowledge.length > 0 || params.frameCorrelation > 0;
  const hasBlockFading = params.fadingAcrossBlocks === "independent";

  function drawSecondary(n: number): void {
    const gains = new SecondaryGains(n, placed.primaries, params, draw, keepsFading);
    if (hasBlockFading) gains.drawOnBlocks(placed.secondaries[n]);
    for (const path of paths) gains.drawCross(path, placed.secondaries[n]);
    const fields: Writable<PairGainFields> = secondaries[n];
    fields.byPrimary = gains.gainsDb;
    if (paths.length > 0) fields.crossBeyond = gains.beyond;
    if (!keepsFading) return;
    fields.meanByPrimary = gains.meansDb;
    fields.fadingByPrimary = gains.fadings;
  }

  const isPlain =
    !keepsFading &&
    !hasBlockFading &&
    !draw.pathLossDb &&
    draw.frame === 0 &&
    paths.every(({ side }) => side.isPlain);
  if (!isPlain) return secondaries.forEach((_, n) => drawSecondary(n));
  for (const fields of secondaries as readonly Writable<PairGainFields>[]) {
    fields.byPrimary ??= {};
    fields.crossBeyond ??= [];
  }
  for (const path of paths) for (const n of path.drawPlain(placed, draw.trial)) drawSecondary(n);
}

/**
 * The gains of secondary `n` in one frame. It has streams of its own, which serve the primaries in turn, so a larger M
 * or N only adds values. All but the fading is the same in every frame.
 */
class SecondaryGains {
  readonly gainsDb: PairLists<number> = {};
  readonly meansDb: PairLists<number> = {};
  readonly fadings: PairLists<Fading> = {};
  readonly beyond: string[] = [];
  /** The list in `gainsDb` that is being drawn. */
  private latestDb: number[] = [];

  constructor(
    private readonly n: number,
    private readonly primaries: readonly PlacedLink[],
    private readonly params: CheckedParams,
    private readonly draw: Draw,
    private readonly keepsFading: boolean,
  ) {}

  drawOnBlocks(secondary: PlacedLink): void {
    const random = this.start("gainDb", "blocks");
    for (let m = 0; m < this.primaries.length; m++)
      this.add("gainDb", secondary.meanGainDb, this.nextFading("gainDb", m, secondary, random), 1);
  }

  drawCross(crossPath: CrossPath, secondary: PlacedLink): void {
    const { name, side, isOnePath, streamName } = crossPath;
    const { params, draw, primaries } = this;
    const primaryCount = primaries.length;
    const random = this.start(name, streamName);
    const draws = new LinkDraws(side, params, draw.trial, draw.pathLossDb, `${streamName}/${this.n}`);
    const path: Conditions = { gainDb: NaN, meanGainDb: NaN };
    const repeats = isOnePath && params.fadingAcrossBlocks !== "independent" ? primaryCount : 1;
    for (let m = 0; m < primaryCount; m += repeats) {
      if (m === 0 || !isOnePath) {
        const lengthM = crossPath.lengthM(primaries[m], secondary);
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
    return stream(this.params.seed, this.draw.trial, fadingPurpose(purpose, this.n, this.draw.frame));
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
