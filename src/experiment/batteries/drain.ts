// What one frame takes from each battery. Lists of links hold the primaries, then the secondaries.
import type { DropOptions } from "../../channel/drop";
import { answersOf } from "../../engine/answers";
import type { SchemeRun } from "../../engine/context";
import { decide, type Decision } from "../../engine/decide";
import { evaluate, sendingAlone } from "../../engine/score";
import { forPrimaries, onBlock } from "../../model/blocks";
import { LINK_RANGES, linkId, type Link, type Network, type Role } from "../../model/links";
import type { CheckedParams, Params } from "../../model/parameters";
import { checkRange } from "../../model/range";
import { checkParams } from "../../problem/check-params";
import { UNMATCHED } from "../../solver/matching/dense";

/** A network's batteries, and how long they are followed. */
export interface Batteries extends DropOptions {
  readonly params: Params;
  /** Every transmitter starts with this. */
  readonly batteryJ: number;
  /** The simulation ends after this many frames. */
  readonly frames: number;
  /** The default is 1 ms, as in LTE. */
  readonly subframeS?: number;
}

const SUBFRAMES = 10;

export function checkBatteries(options: Batteries): {
  params: CheckedParams;
  batteryJ: number;
  frameCount: number;
  frameS: number;
} {
  return {
    params: checkParams(options.params),
    batteryJ: checkRange("batteryJ", options.batteryJ, { min: 1e-30, max: 1e9, unit: "J" }),
    frameCount: checkRange("frames", options.frames, { min: 1, max: 10_000_000, integer: true }),
    frameS:
      SUBFRAMES * checkRange("subframeS", options.subframeS ?? 1e-3, { min: 1e-9, max: 1000, unit: "s" }),
  };
}

/** The links that take part, by their indices in those lists. */
export type Members = Readonly<Record<Role, readonly number[]>>;

export function membersOf(residualJ: readonly number[], primaryCount: number): Members {
  const alive = [...residualJ.keys()].filter((i) => residualJ[i] > 0);
  return {
    primary: alive.filter((i) => i < primaryCount),
    secondary: alive.filter((i) => i >= primaryCount),
  };
}

/** One frame's network of just its members, with a weight for each link. */
export function membersNetwork(
  { primaries, secondaries }: Network,
  members: Members,
  weights: readonly number[],
): Network {
  const { min, max } = LINK_RANGES.weight;
  const weighted = ({ gainDb, qos, byPrimary }: Link, role: Role, index: number, i: number): Link => {
    const link = {
      id: linkId({}, role, index),
      gainDb,
      qos,
      weight: Math.min(max, Math.max(min, weights[i])),
    };
    return byPrimary ? forPrimaries({ ...link, byPrimary }, members.primary) : link;
  };
  return {
    primaries: members.primary.map((i) => weighted(primaries[i], "primary", i, i)),
    secondaries: members.secondary.map((i) =>
      weighted(secondaries[i - primaries.length], "secondary", i - primaries.length, i),
    ),
  };
}

export function decideFrame(known: Network, run: SchemeRun): Decision {
  return decide(known, answersOf(known, run), run);
}

/** What each of `count` links draws under a decision, on the members' network `links`. One that does not send sleeps. */
export function drawnW(
  { primaryOf, answers, alone, scorer }: Decision,
  links: Network,
  members: Members,
  count: number,
): number[] {
  const { radio } = scorer.problem;
  const drawn = new Array<number>(count).fill(radio.params.sleepPowerW);
  primaryOf.forEach((m, n) => {
    if (m === UNMATCHED) return;
    const [ofPrimary, ofSecondary] = evaluate(
      links.primaries[m],
      onBlock(links.secondaries[n], m),
      answers[n],
    );
    drawn[members.primary[m]] = ofPrimary.drawnW(radio);
    drawn[members.secondary[n]] = ofSecondary.drawnW(radio);
  });
  alone?.forEach((solo, m) => {
    if (!solo) return;
    const sending = sendingAlone(links.primaries[m], solo.share, radio.powersDbm[solo.index], radio);
    drawn[members.primary[m]] = sending.drawnW(radio);
  });
  return drawn;
}
