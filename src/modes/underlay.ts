// Both links of a pair send all the time, and each hears the other. docs/model.md proves the two shortcuts.
import {
  dbToLinear,
  defineMode,
  linearToDb,
  sinrDb,
  type Choice,
  type Link,
  type ModeRadio,
  type Pair,
  type PairNode,
} from "../model/public";
import { leastPowerIndex, SLACK_DB } from "./link-budget";

type UnderlayPair = Pair<"toPrimaryDb" | "fromPrimaryDb">;
type Powers = Choice<"primaryPowerDbm" | "secondaryPowerDbm">;
type PowerIndices = [primary: number, secondary: number];

/** One link against the other link's power. */
class Receiver {
  private readonly lowestSnrDb: number;
  /** The power that the link needs with no interference. */
  private readonly quietW: number;
  /** The interference over the noise, for each watt of the other link. */
  private readonly inrPerW: number;

  constructor(
    node: PairNode,
    private readonly link: Link,
    crossGainDb: number,
    private readonly radio: ModeRadio,
  ) {
    const lowestW = radio.powersW[0];
    const lowestDbm = radio.powersDbm[0];
    this.lowestSnrDb = radio.snrDb(link.gainDb, lowestDbm, node) + SLACK_DB;
    this.quietW = lowestW * dbToLinear(radio.requiredSinrDb(link.qos) - this.lowestSnrDb);
    this.inrPerW = dbToLinear(radio.snrDb(crossGainDb, lowestDbm, node)) / lowestW;
  }

  /** The lowest power index from `from` that meets the QoS beside the other link's index; past the grid if none does. */
  leastIndex(otherIndex: number, from: number): number {
    const { powersW } = this.radio;
    return leastPowerIndex(this.quietW * (1 + this.inrPerW * powersW[otherIndex]), powersW, from);
  }

  weightedEfficiency(ownIndex: number, otherIndex: number): number {
    const { powersW, powersDbm, se, drawnW } = this.radio;
    const noiseRiseDb = linearToDb(1 + this.inrPerW * powersW[otherIndex]);
    const rate = se(this.lowestSnrDb + powersDbm[ownIndex] - powersDbm[0] - noiseRiseDb);
    return (this.link.weight * rate) / drawnW(1, powersW[ownIndex]);
  }
}

function receivers({ primary, secondary, gainsDb }: UnderlayPair, radio: ModeRadio): [Receiver, Receiver] {
  return [
    new Receiver("primaryRx", primary, gainsDb.toPrimaryDb, radio),
    new Receiver("secondaryRx", secondary, gainsDb.fromPrimaryDb, radio),
  ];
}

/** Each link in turn rises to what the other link's power asks of it. No feasible pair of powers is lower in either. */
function leastIndices(pair: UnderlayPair, radio: ModeRadio): PowerIndices | null {
  const [primary, secondary] = receivers(pair, radio);
  const levels = radio.powersW.length;
  for (let i = 0, j = 0; ;) {
    i = primary.leastIndex(j, i);
    if (i === levels) return null;
    const next = secondary.leastIndex(i, j);
    if (next === j) return [i, j];
    if (next === levels) return null;
    j = next;
  }
}

/** The feasible powers with the most WSEE. */
function efficientIndices(pair: UnderlayPair, radio: ModeRadio): PowerIndices | null {
  let best = leastIndices(pair, radio);
  const { rateModel, rateTableFile, circuitPowerW } = radio.params;
  const isConcave = !rateTableFile && (rateModel === "shannon" || rateModel === "attenuated");
  // With a concave rate and no circuit power, more power makes both links less efficient.
  if (!best || (isConcave && circuitPowerW === 0)) return best;
  const [primary, secondary] = receivers(pair, radio);
  const [leastI, leastJ] = best;
  const levels = radio.powersW.length;
  // No link does better than beside the other link's least power.
  const secondaryBounds = radio.powersW.map((_, j) =>
    j < leastJ ? 0 : secondary.weightedEfficiency(j, leastI),
  );
  let most = -Infinity;
  for (let i = leastI; i < levels; i++) {
    const primaryBound = primary.weightedEfficiency(i, leastJ);
    for (let j = secondary.leastIndex(i, leastJ); j < levels && primary.leastIndex(j, i) === i; j++) {
      if (primaryBound + secondaryBounds[j] <= most) continue;
      const value = primary.weightedEfficiency(i, j) + secondary.weightedEfficiency(j, i);
      if (value > most) [most, best] = [value, [i, j]];
    }
  }
  return best;
}

function powersAt(indices: PowerIndices | null, { powersDbm }: ModeRadio): Powers | null {
  return indices && { primaryPowerDbm: powersDbm[indices[0]], secondaryPowerDbm: powersDbm[indices[1]] };
}

/** By how much an interferer raises a receiver's noise. */
const noiseRiseDb = (inrDb: number): number => 0 - sinrDb(0, inrDb);

export default defineMode({
  name: "underlay",
  description: "In underlay, the two links of a pair sent at once, under mutual interference.",
  fields: ["primaryPowerDbm", "secondaryPowerDbm"],
  paths: {
    toPrimaryDb: { from: "secondaryTx", to: "primaryRx", interferes: true },
    fromPrimaryDb: { from: "primaryTx", to: "secondaryRx", interferes: true },
  },

  *candidates(_pair, { powersDbm }) {
    for (const primaryPowerDbm of powersDbm)
      for (const secondaryPowerDbm of powersDbm) yield { primaryPowerDbm, secondaryPowerDbm };
  },

  evaluate({ primaryPowerDbm, secondaryPowerDbm }, { primary, secondary, gainsDb }, radio) {
    const primaryRiseDb = noiseRiseDb(radio.snrDb(gainsDb.toPrimaryDb, secondaryPowerDbm, "primaryRx"));
    const secondaryRiseDb = noiseRiseDb(radio.snrDb(gainsDb.fromPrimaryDb, primaryPowerDbm, "secondaryRx"));
    return [
      radio.transmit("primary", primary.gainDb, primaryPowerDbm, 1, primaryRiseDb),
      radio.transmit("secondary", secondary.gainDb, secondaryPowerDbm, 1, secondaryRiseDb),
    ];
  },

  shortcuts: {
    wsp: (pair, radio) => powersAt(leastIndices(pair, radio), radio),
    wsee: (pair, radio) => powersAt(efficientIndices(pair, radio), radio),
  },

  largestShare: () => 1,
});
