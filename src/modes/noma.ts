// Underlay with successive interference cancellation (SIC). docs/model.md proves the shortcut.
import {
  combinations,
  defineMode,
  sinrDb,
  type Choice,
  type Link,
  type ModeRadio,
  type Pair,
} from "../model/public";
import { oncePerRadio, PowerLevels, requiredSinr, SLACK_DB, SnrPerWatt } from "./link-budget";

type CrossPath = "toPrimaryDb" | "fromPrimaryDb";

/** By how much the other link raises a receiver's noise: not at all, if its signal can be decoded and removed. */
function noiseRiseDb(ownSnrDb: number, otherSnrDb: number, other: Link, radio: ModeRadio): number {
  const cancels = sinrDb(otherSnrDb, ownSnrDb) + SLACK_DB >= radio.requiredSinrDb(other.qos);
  return cancels ? 0 : 0 - sinrDb(0, otherSnrDb);
}

/** One link: the SINR of its QoS, its weight, and the SNR for each watt at its own receiver and at the other link's. */
class Sender {
  sinr = NaN;
  weight = NaN;
  ownPerW = NaN;
  crossPerW = NaN;
  private qos = NaN;

  set({ qos, weight }: Link, ownPerW: number, crossPerW: number, radio: ModeRadio): void {
    if (qos !== this.qos) this.sinr = requiredSinr(qos, radio);
    this.qos = qos;
    this.weight = weight;
    this.ownPerW = ownPerW;
    this.crossPerW = crossPerW;
  }

  /** The power that the link needs beside the other link's power, if the two receivers cancel or do not. */
  neededW(other: Sender, otherW: number, cancels: boolean, isCancelled: boolean): number {
    const heardW = (this.sinr * (cancels ? 1 : 1 + other.crossPerW * otherW)) / this.ownPerW;
    return isCancelled
      ? Math.max(heardW, (this.sinr * (1 + other.ownPerW * otherW)) / this.crossPerW)
      : heardW;
  }
}

/** Finds the cheapest powers of one pair after another. */
class CheapestPowers {
  readonly primary = new Sender();
  readonly secondary = new Sender();
  readonly atBaseStation: SnrPerWatt;
  readonly atSecondary: SnrPerWatt;
  /** What `solve` found last. */
  primaryIndex = 0;
  secondaryIndex = 0;
  private readonly levels: PowerLevels;

  constructor(radio: ModeRadio) {
    this.levels = new PowerLevels(radio);
    this.atBaseStation = new SnrPerWatt("primaryRx", radio);
    this.atSecondary = new SnrPerWatt("secondaryRx", radio);
  }

  /**
   * Returns the least weighted sum of the transmit powers, or Infinity. Once it is fixed which receivers cancel, each link
   * in turn rises to what the other link's power asks of it.
   */
  solve(): number {
    const { primary, secondary, levels } = this;
    const { powersW, count } = levels;
    const quietIndex = levels.indexFor(secondary.sinr / secondary.ownPerW);
    let leastW = Infinity;
    for (let way = 0; way < 4 && quietIndex < count; way++) {
      const baseStationCancels = way >= 2;
      const secondaryCancels = way % 2 === 1;
      for (let j = quietIndex; ;) {
        const i = levels.indexFor(
          primary.neededW(secondary, powersW[j], baseStationCancels, secondaryCancels),
        );
        // The powers only rise, so a way that has reached the cost of an earlier one cannot win.
        if (i === count || primary.weight * powersW[i] + secondary.weight * powersW[j] >= leastW) break;
        const next = levels.indexFor(
          secondary.neededW(primary, powersW[i], secondaryCancels, baseStationCancels),
        );
        if (next === count) break;
        if (next === j) {
          leastW = primary.weight * powersW[i] + secondary.weight * powersW[j];
          this.primaryIndex = i;
          this.secondaryIndex = j;
          break;
        }
        j = next;
      }
    }
    return leastW;
  }
}

const cheapestPowersUnder = oncePerRadio((radio) => new CheapestPowers(radio));

function leastWsp(
  { primary, secondary, gainsDb }: Pair<CrossPath>,
  radio: ModeRadio,
): Choice<"primaryPowerDbm" | "secondaryPowerDbm"> | null {
  const powers = cheapestPowersUnder(radio);
  const { atBaseStation, atSecondary } = powers;
  powers.primary.set(primary, atBaseStation.of(primary.gainDb), atSecondary.of(gainsDb.fromPrimaryDb), radio);
  powers.secondary.set(
    secondary,
    atSecondary.of(secondary.gainDb),
    atBaseStation.of(gainsDb.toPrimaryDb),
    radio,
  );
  if (powers.solve() === Infinity) return null;
  const { powersDbm } = radio;
  return {
    primaryPowerDbm: powersDbm[powers.primaryIndex],
    secondaryPowerDbm: powersDbm[powers.secondaryIndex],
  };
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

  shortcuts: { wsp: leastWsp },

  largestShare: () => 1,
});
