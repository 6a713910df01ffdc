// Underlay with successive interference cancellation (SIC). docs/model.md proves the shortcut.
import {
  combinations,
  defineMode,
  sinrDb,
  type Choice,
  type Link,
  type ModeRadio,
  type Pair,
  type PairNode,
} from "../model/public";
import { leastPowerIndex, requiredSinr, SLACK_DB, snrPerW } from "./link-budget";

type NomaPair = Pair<"toPrimaryDb" | "fromPrimaryDb">;

/** By how much the other link raises a receiver's noise: not at all, if its signal can be decoded and removed. */
function noiseRiseDb(ownSnrDb: number, otherSnrDb: number, other: Link, radio: ModeRadio): number {
  const cancels = sinrDb(otherSnrDb, ownSnrDb) + SLACK_DB >= radio.requiredSinrDb(other.qos);
  return cancels ? 0 : 0 - sinrDb(0, otherSnrDb);
}

/** A link must send at least `quietW` · (1 + `risePerW` · the other link's power). */
interface PowerBound {
  readonly quietW: number;
  readonly risePerW: number;
}

const NO_BOUND: PowerBound = { quietW: 0, risePerW: 0 };

/** What one way of decoding at a receiver asks of that receiver's own link, and of the other link. */
interface Decoding {
  readonly own: PowerBound;
  readonly other: PowerBound;
}

/** A receiver's two ways: the other link's signal counts as noise, or is decoded first. */
function decodings(
  receiver: PairNode,
  gainsDb: { own: number; other: number },
  sinrs: { own: number; other: number },
  radio: ModeRadio,
): Decoding[] {
  const ownPerW = snrPerW(gainsDb.own, receiver, radio);
  const otherPerW = snrPerW(gainsDb.other, receiver, radio);
  const quietW = sinrs.own / ownPerW;
  return [
    { own: { quietW, risePerW: otherPerW }, other: NO_BOUND },
    { own: { quietW, risePerW: 0 }, other: { quietW: sinrs.other / otherPerW, risePerW: ownPerW } },
  ];
}

function neededW(first: PowerBound, second: PowerBound, otherW: number): number {
  return Math.max(
    first.quietW * (1 + first.risePerW * otherW),
    second.quietW * (1 + second.risePerW * otherW),
  );
}

/** With both ways of decoding fixed, each link in turn rises to what the other link's power asks of it. */
function leastIndices(
  atBaseStation: Decoding,
  atSecondary: Decoding,
  powersW: readonly number[],
): [primary: number, secondary: number] | null {
  for (let i = 0, j = 0; ;) {
    i = leastPowerIndex(neededW(atBaseStation.own, atSecondary.other, powersW[j]), powersW, i);
    if (i === powersW.length) return null;
    const next = leastPowerIndex(neededW(atSecondary.own, atBaseStation.other, powersW[i]), powersW, j);
    if (next === j) return [i, j];
    if (next === powersW.length) return null;
    j = next;
  }
}

/** The cheapest of the least powers of the four combinations of decodings. */
function leastPowers(
  { primary, secondary, gainsDb }: NomaPair,
  radio: ModeRadio,
): Choice<"primaryPowerDbm" | "secondaryPowerDbm"> | null {
  const { powersW, powersDbm } = radio;
  const primarySinr = requiredSinr(primary.qos, radio);
  const secondarySinr = requiredSinr(secondary.qos, radio);
  const atBaseStation = decodings(
    "primaryRx",
    { own: primary.gainDb, other: gainsDb.toPrimaryDb },
    { own: primarySinr, other: secondarySinr },
    radio,
  );
  const atSecondary = decodings(
    "secondaryRx",
    { own: secondary.gainDb, other: gainsDb.fromPrimaryDb },
    { own: secondarySinr, other: primarySinr },
    radio,
  );
  let best: [number, number] | null = null;
  let leastW = Infinity;
  for (const first of atBaseStation)
    for (const second of atSecondary) {
      const indices = leastIndices(first, second, powersW);
      if (!indices) continue;
      const costW = primary.weight * powersW[indices[0]] + secondary.weight * powersW[indices[1]];
      if (costW >= leastW) continue;
      leastW = costW;
      best = indices;
    }
  return best && { primaryPowerDbm: powersDbm[best[0]], secondaryPowerDbm: powersDbm[best[1]] };
}

export default defineMode({
  name: "noma",
  description:
    "In noma, the two links of a pair sent at once, and a receiver first removed the other link's signal " +
    "wherever it could decode that signal at that link's required rate.",
  fields: ["primaryPowerDbm", "secondaryPowerDbm"],
  // Neither path only interferes: a receiver may decode what comes over it.
  paths: {
    toPrimaryDb: { from: "secondaryTx", to: "primaryRx" },
    fromPrimaryDb: { from: "primaryTx", to: "secondaryRx" },
  },

  candidates: (_pair, { powersDbm }) =>
    combinations({ primaryPowerDbm: powersDbm, secondaryPowerDbm: powersDbm }),

  evaluate({ primaryPowerDbm, secondaryPowerDbm }, { primary, secondary, gainsDb }, radio) {
    const primaryRiseDb = noiseRiseDb(
      radio.snrDb(primary.gainDb, primaryPowerDbm, "primaryRx"),
      radio.snrDb(gainsDb.toPrimaryDb, secondaryPowerDbm, "primaryRx"),
      secondary,
      radio,
    );
    const secondaryRiseDb = noiseRiseDb(
      radio.snrDb(secondary.gainDb, secondaryPowerDbm, "secondaryRx"),
      radio.snrDb(gainsDb.fromPrimaryDb, primaryPowerDbm, "secondaryRx"),
      primary,
      radio,
    );
    return [
      radio.transmit("primary", primary.gainDb, primaryPowerDbm, 1, primaryRiseDb),
      radio.transmit("secondary", secondary.gainDb, secondaryPowerDbm, 1, secondaryRiseDb),
    ];
  },

  shortcuts: { wsp: leastPowers },

  largestShare: () => 1,
});
