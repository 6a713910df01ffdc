// The gains of a drop that depend on both links of a pair.
import { pairwiseSetting } from "../model/combinations";
import type { GainsByPrimary, Link, PlacedLink, Point, Role } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { LinkDraws, type Conditions } from "./conditions";
import type { PathLoss } from "./path-loss";
import { propagationOf } from "./propagation";
import { fadingDb, redrawn } from "./scatter";
import { stream, type Random } from "./streams";

interface Draw {
  readonly trial: number;
  readonly frame: number;
  readonly pathLossDb?: PathLoss;
}

/** Gives a frame's secondaries their gains for each primary, if the parameters ask for any. `placed` is its drop. */
export function addPairGains(
  secondaries: readonly Link[],
  placed: Record<"primaries" | "secondaries", readonly PlacedLink[]>,
  params: CheckedParams,
  draw: Draw,
): void {
  if (!pairwiseSetting(params)) return;
  secondaries.forEach((link, n) =>
    Object.assign(link, pairGainsOf(placed.secondaries[n], n, placed.primaries, params, draw)),
  );
}

/** A link's gain with new fading. */
function fadedDb({ meanGainDb, rician }: Conditions, random: Random): number {
  return meanGainDb + fadingDb(redrawn({ specular: rician?.specular ?? 0, re: 0, im: 0 }, 0, 1, random));
}

/**
 * What the secondary at the place `n` gains in one frame. It has streams of its own, which serve the primaries in
 * turn, so a larger M or N only adds values. All but the fading is the same in every frame.
 */
function pairGainsOf(
  secondary: PlacedLink,
  n: number,
  primaries: readonly PlacedLink[],
  params: CheckedParams,
  { trial, frame, pathLossDb }: Draw,
): Pick<PlacedLink, "byPrimary" | "crossBeyond"> {
  const isSelective = params.fadingAcrossBlocks === "independent";
  const fades = (purpose: string): Random => stream(params.seed, trial, `fading/${purpose}/${n}/${frame}`);
  const eachBlock = (gainDb: (m: number) => number): number[] => primaries.map((_, m) => gainDb(m));
  const byPrimary: { -readonly [Name in keyof GainsByPrimary]: number[] } = {};
  if (isSelective) {
    const random = fades("blocks");
    byPrimary.gainDb = eachBlock(() => fadedDb(secondary, random));
  }
  if (params.sharing === "overlay") return { byPrimary };

  const crossBeyond: string[] = [];
  /** Cross links end at a receiver of `role`, and so have that side's channel. */
  const crossLinks = (role: Role): ((from: Point, to: Point) => Conditions) => {
    const side = propagationOf(params, role);
    const draws = new LinkDraws(side, params, trial, pathLossDb, `cross/${role}/${n}`);
    const link: Conditions = { gainDb: NaN, meanGainDb: NaN };
    return (from, to) => {
      const lengthM = Math.sqrt((to.xM - from.xM) ** 2 + (to.yM - from.yM) ** 2);
      draws.next(link, lengthM, Math.log(side.counted(lengthM)), 0);
      if (link.beyond) crossBeyond.push(link.beyond);
      return link;
    };
  };
  // All primaries have one receiver, so this is one link, however many blocks it is heard on.
  const toBaseStation = crossLinks("primary")(secondary.transmitter, primaries[0].receiver);
  const [outward, inward] = [fades("cross/primary"), fades("cross/secondary")];
  const firstDb = fadedDb(toBaseStation, outward);
  byPrimary.toPrimaryDb = eachBlock((m) =>
    isSelective && m > 0 ? fadedDb(toBaseStation, outward) : firstDb,
  );
  const fromPrimary = crossLinks("secondary");
  byPrimary.fromPrimaryDb = eachBlock((m) =>
    fadedDb(fromPrimary(primaries[m].transmitter, secondary.receiver), inward),
  );
  return { byPrimary, crossBeyond };
}
