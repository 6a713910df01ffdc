// The gains of a drop that depend on both links of a pair.
import { correlatedFading, fadingDb } from "../model/fading";
import type { CrossGain, Fading, Link, PairGain, PlacedLink, Point } from "../model/links";
import type { PairNode } from "../model/parts";
import { CROSS_ENDS, endsAtBaseStation, isTransmitter, roleOfNode } from "../model/paths";
import type { Problem } from "../problem/problem";
import { LinkDraws, type Conditions } from "./conditions";
import type { PathLoss } from "./path-loss";
import { propagationOf } from "./propagation";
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

/** Gives a frame's secondaries their gains for each primary, if the parameters ask for any. `placed` is its drop. */
export function addPairGains(
  secondaries: readonly Link[],
  placed: Record<"primaries" | "secondaries", readonly PlacedLink[]>,
  problem: Problem,
  draw: Draw,
): void {
  if (!problem.pairwiseSetting) return;
  secondaries.forEach((link, n) =>
    Object.assign(link, pairGainsOf(placed.secondaries[n], n, placed.primaries, problem, draw)),
  );
}

/**
 * The gains of secondary `n` in one frame. It has streams of its own, which serve the primaries in turn, so a larger M
 * or N only adds values. All but the fading is the same in every frame.
 */
function pairGainsOf(
  secondary: PlacedLink,
  n: number,
  primaries: readonly PlacedLink[],
  { params, crossGains, knowledge }: Problem,
  { trial, frame, pathLossDb, previous }: Draw,
): Pick<PlacedLink, "byPrimary" | "meanByPrimary" | "fadingByPrimary" | "crossBeyond"> {
  const isSelective = params.fadingAcrossBlocks === "independent";
  // Means and coefficients take more memory than the gains, so they are kept only where something reads them.
  const keepsFading = knowledge.length > 0 || params.frameCorrelation > 0;
  const byPrimary: Partial<Record<PairGain, number[]>> = {};
  const meanByPrimary: Partial<Record<PairGain, number[]>> = {};
  const fadingByPrimary: Partial<Record<PairGain, Fading[]>> = {};

  function drawGains(
    name: PairGain,
    purpose: string,
    pathTo: (m: number) => Conditions,
    fadesOnce: boolean,
  ): void {
    const random = stream(params.seed, trial, `fading/${purpose}/${n}/${frame}`);
    const before = previous?.[n].fadingByPrimary?.[name];
    const rho = before ? params.frameCorrelation : 0;
    const [meansDb, fadings]: [number[], Fading[]] = [[], []];
    let fading: Fading | undefined;
    byPrimary[name] = primaries.map((_, m) => {
      const { meanGainDb, rician } = pathTo(m);
      if (!fading || !fadesOnce) {
        const start = before?.[m] ?? { specular: rician?.specular ?? 0, re: 0, im: 0 };
        fading = correlatedFading(start, rho, 1 - rho * rho, random);
      }
      if (keepsFading) {
        meansDb.push(meanGainDb);
        fadings.push(fading);
      }
      return meanGainDb + fadingDb(fading);
    });
    meanByPrimary[name] = meansDb;
    fadingByPrimary[name] = fadings;
  }

  if (isSelective) drawGains("gainDb", "blocks", () => secondary, false);
  const crossBeyond: string[] = [];
  for (const name of crossGains) {
    const [from, to] = CROSS_ENDS[name];
    const side = propagationOf(params, roleOfNode(to));
    const draws = new LinkDraws(side, params, trial, pathLossDb, `${STREAM_NAMES[name]}/${n}`);
    const isOnePath = endsAtBaseStation(name);
    const path: Conditions = { gainDb: NaN, meanGainDb: NaN };
    const [start, end] = [from, to].map((node) => positionOf(node, primaries, secondary));
    const pathTo = (m: number): Conditions => {
      if (isOnePath && m > 0) return path;
      const lengthM = Math.sqrt((end(m).xM - start(m).xM) ** 2 + (end(m).yM - start(m).yM) ** 2);
      draws.next(path, lengthM, Math.log(side.counted(lengthM)), 0);
      if (path.beyond) crossBeyond.push(path.beyond);
      return path;
    };
    drawGains(name, STREAM_NAMES[name], pathTo, isOnePath && !isSelective);
  }
  return {
    byPrimary,
    ...(crossGains.length > 0 && { crossBeyond }),
    ...(keepsFading && { meanByPrimary, fadingByPrimary }),
  };
}

/** Where a node is in the pair with primary m. */
function positionOf(
  node: PairNode,
  primaries: readonly PlacedLink[],
  secondary: PlacedLink,
): (m: number) => Point {
  const end = isTransmitter(node) ? "transmitter" : "receiver";
  return roleOfNode(node) === "primary" ? (m) => primaries[m][end] : () => secondary[end];
}
