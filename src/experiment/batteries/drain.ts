// What one frame takes from each battery. Lists of links hold the primaries, then the secondaries.
import type { DropOptions } from "../../channel/drop";
import { hasPerfectCsi } from "../../channel/csi";
import { forPrimaries } from "../../model/blocks";
import { InputError } from "../../model/errors";
import { LINK_RANGES, linkId, type Link, type Network, type Role } from "../../model/links";
import type { CheckedParams, Params } from "../../model/parameters";
import { overheadW } from "../../model/power";
import { checkParams } from "../../model/presets";
import { powerW } from "../../model/radio";
import { checkRange } from "../../model/range";
import { secondaryShareOf } from "../../model/senders";
import { choicesOf } from "../../schemes/answers";
import type { SchemeRun } from "../../schemes/context";
import { decide, type Decision } from "../../schemes/decide";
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
  const params = checkParams(options.params);
  if (!hasPerfectCsi(params))
    throw new InputError("A lifetime assumes perfect CSI: set estimationError and dopplerHz to 0.");
  return {
    params,
    batteryJ: checkRange("batteryJ", options.batteryJ, { min: 1e-30, max: 1e9, unit: "J" }),
    frameCount: checkRange("frames", options.frames, { min: 1, max: 10_000_000, integer: true }),
    frameS:
      SUBFRAMES * checkRange("subframeS", options.subframeS ?? 1e-3, { min: 1e-9, max: 1000, unit: "s" }),
  };
}

/** The links that take part, by their places in those lists. */
export type Members = Readonly<Record<Role, readonly number[]>>;

export function membersOf(residualJ: readonly number[], primaryCount: number): Members {
  const alive = [...residualJ.keys()].filter((i) => residualJ[i] > 0);
  return {
    primary: alive.filter((i) => i < primaryCount),
    secondary: alive.filter((i) => i >= primaryCount),
  };
}

/** Decides one frame among its members, with a weight for each link. */
export function decideFrame(
  { primaries, secondaries }: Network,
  members: Members,
  weights: readonly number[],
  run: SchemeRun,
): Decision {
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
  const links = {
    primaries: members.primary.map((i) => weighted(primaries[i], "primary", i, i)),
    secondaries: members.secondary.map((i) =>
      weighted(secondaries[i - primaries.length], "secondary", i - primaries.length, i),
    ),
  };
  return decide(links, choicesOf(links, run.scheme, run.rule), run);
}

/** What each of `count` links draws under a decision. One that does not send sleeps. */
export function drawnW(
  { primaryOf, choices, alone, radio }: Decision,
  members: Members,
  count: number,
): number[] {
  const { params } = radio;
  const drawn = new Array<number>(count).fill(params.sleepPowerW);
  const sending = (share: number, powerDbm: number): number =>
    share * powerW(powerDbm, radio) + overheadW(share, params);
  primaryOf.forEach((m, n) => {
    if (m === UNMATCHED) return;
    drawn[members.primary[m]] = sending(choices[n].theta, choices[n].primaryPowerDbm);
    drawn[members.secondary[n]] = sending(secondaryShareOf(choices[n], params), choices[n].secondaryPowerDbm);
  });
  alone?.forEach(
    (solo, m) => solo && (drawn[members.primary[m]] = sending(solo.share, radio.powersDbm[solo.index])),
  );
  return drawn;
}
