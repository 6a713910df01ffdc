// Decode and forward. The primary sends for θ, the secondary's transmitter repeats that for θ, and then sends its own
// data for 1 − 2θ. docs/model.md proves the shortcuts.
import {
  combinations,
  dbmToW,
  dbToLinear,
  defineMode,
  linearToDb,
  type Choice,
  type ModeRadio,
  type Pair,
  type Pricing,
} from "../model/public";
import { leastPowerIndex, requiredSinr, snrPerW } from "./link-budget";

type RelayPair = Pair<"toRelayDb" | "fromRelayDb">;
type RelayChoice = Choice<"theta" | "primaryPowerDbm" | "relayPowerDbm" | "secondaryPowerDbm">;

const leavesOwnShare = (theta: number): boolean => theta > 0 && theta < 0.5;

/** The SNRs that a pair's two QoS need at each level of θ. */
interface Demands {
  readonly primaryQos: number;
  readonly secondaryQos: number;
  readonly thetas: readonly number[];
  readonly primarySnrs: readonly number[];
  readonly secondarySnrs: readonly number[];
}

/** Most pairs have the QoS of the pair before, and the logarithms would take most of a pair's time. */
const lastDemands = new WeakMap<ModeRadio, Demands>();

function demandsOf({ primary, secondary }: RelayPair, radio: ModeRadio): Demands {
  const last = lastDemands.get(radio);
  if (last?.primaryQos === primary.qos && last.secondaryQos === secondary.qos) return last;
  const thetas = radio.thetas.filter(leavesOwnShare);
  const demands = {
    primaryQos: primary.qos,
    secondaryQos: secondary.qos,
    thetas,
    primarySnrs: thetas.map((theta) => requiredSinr(primary.qos / theta, radio)),
    secondarySnrs: thetas.map((theta) => requiredSinr(secondary.qos / (1 - 2 * theta), radio)),
  };
  lastDemands.set(radio, demands);
  return demands;
}

/** One pair's link budget. A "level" is an index of θ. */
class Budget {
  readonly demands: Demands;
  /** The SNR for each watt: at the relay, at the base station from the primary and from the relay, and of the secondary. */
  private readonly decodePerW: number;
  private readonly directPerW: number;
  private readonly forwardPerW: number;
  private readonly ownPerW: number;
  private readonly powersW: readonly number[];
  private readonly topW: number;

  constructor(
    private readonly pair: RelayPair,
    private readonly radio: ModeRadio,
  ) {
    this.demands = demandsOf(pair, radio);
    this.decodePerW = snrPerW(pair.gainsDb.toRelayDb, "secondaryTx", radio);
    this.directPerW = snrPerW(pair.primary.gainDb, "primaryRx", radio);
    this.forwardPerW = snrPerW(pair.gainsDb.fromRelayDb, "primaryRx", radio);
    this.ownPerW = snrPerW(pair.secondary.gainDb, "secondaryRx", radio);
    this.powersW = radio.powersW;
    this.topW = this.powersW[this.powersW.length - 1];
  }

  /** The relay must decode, and the base station combines both copies. */
  primarySnr(primaryW: number, relayW: number): number {
    return Math.min(primaryW * this.decodePerW, primaryW * this.directPerW + relayW * this.forwardPerW);
  }

  secondarySnr(secondaryW: number): number {
    return secondaryW * this.ownPerW;
  }

  /** The levels at which the highest powers meet both QoS. There are none if `first` is above `last`. */
  feasibleLevels(): { first: number; last: number } {
    const { primarySnrs, secondarySnrs } = this.demands;
    const [primarySnr, secondarySnr] = [this.primarySnr(this.topW, this.topW), this.secondarySnr(this.topW)];
    let [first, last] = [0, primarySnrs.length - 1];
    while (first <= last && primarySnrs[first] > primarySnr) first++;
    while (last >= first && secondarySnrs[last] > secondarySnr) last--;
    return { first, last };
  }

  /** The powers of least weighted sum that reach two SNRs, which the highest powers do. */
  cheapestPowers(theta: number, primarySnr: number, secondarySnr: number): RelayChoice {
    const { powersW } = this;
    const { primary, secondary } = this.pair;
    const top = powersW.length - 1;
    let [bestI, bestJ, leastW] = [top, top, Infinity];
    // As the primary's power rises, the relay's can only fall.
    for (let i = leastPowerIndex(primarySnr / this.decodePerW, powersW), j = top; i <= top; i++) {
      if (primary.weight * powersW[i] + secondary.weight * powersW[0] >= leastW) break;
      const missingSnr = primarySnr - powersW[i] * this.directPerW;
      if (powersW[j] * this.forwardPerW < missingSnr) continue;
      while (j > 0 && powersW[j - 1] * this.forwardPerW >= missingSnr) j--;
      const costW = primary.weight * powersW[i] + secondary.weight * powersW[j];
      if (costW >= leastW) continue;
      bestI = i;
      bestJ = j;
      leastW = costW;
    }
    return this.choice(
      theta,
      bestI,
      bestJ,
      Math.min(top, leastPowerIndex(secondarySnr / this.ownPerW, powersW)),
    );
  }

  /** The least weighted radiated power at a level, if powers were free of their grid and of p_max. */
  relaxedW(level: number): number {
    const { thetas, primarySnrs, secondarySnrs } = this.demands;
    const { primary, secondary } = this.pair;
    const lowestW = this.powersW[0];
    const primaryW = Math.max(lowestW, primarySnrs[level] / this.decodePerW);
    const missingSnr = primarySnrs[level] - primaryW * this.directPerW - lowestW * this.forwardPerW;
    const pricePerSnr = Math.min(primary.weight / this.directPerW, secondary.weight / this.forwardPerW);
    const bothCopiesW =
      primary.weight * primaryW + secondary.weight * lowestW + Math.max(0, missingSnr) * pricePerSnr;
    const secondaryW = Math.max(lowestW, secondarySnrs[level] / this.ownPerW);
    return thetas[level] * bothCopiesW + (1 - 2 * thetas[level]) * secondary.weight * secondaryW;
  }

  choice(theta: number, primaryIndex: number, relayIndex: number, secondaryIndex: number): RelayChoice {
    const { powersDbm } = this.radio;
    return {
      theta,
      primaryPowerDbm: powersDbm[primaryIndex],
      relayPowerDbm: powersDbm[relayIndex],
      secondaryPowerDbm: powersDbm[secondaryIndex],
    };
  }
}

/** The least WSP. The level with the lowest bound goes first, and then only those whose bound leaves them a chance. */
function leastPower(pair: RelayPair, radio: ModeRadio): RelayChoice | null {
  const budget = new Budget(pair, radio);
  const { thetas, primarySnrs, secondarySnrs } = budget.demands;
  const { first, last } = budget.feasibleLevels();
  const { primary, secondary } = pair;
  const drawnW = (theta: number, radiatedW: number): number =>
    primary.weight * radio.drawnW(theta, 0) +
    secondary.weight * radio.drawnW(1 - theta, 0) +
    radiatedW / radio.params.amplifierEfficiency;
  const boundsW = thetas.map((theta, level) =>
    level < first || level > last ? Infinity : drawnW(theta, budget.relaxedW(level)),
  );

  let best: RelayChoice | null = null;
  let leastW = Infinity;
  function tryLevel(level: number): void {
    if (!(boundsW[level] < leastW)) return;
    boundsW[level] = Infinity;
    const theta = thetas[level];
    const choice = budget.cheapestPowers(theta, primarySnrs[level], secondarySnrs[level]);
    const costW = drawnW(
      theta,
      primary.weight * theta * dbmToW(choice.primaryPowerDbm) + secondary.weight * secondaryRadiatedW(choice),
    );
    if (costW < leastW) [best, leastW] = [choice, costW];
  }
  tryLevel(boundsW.indexOf(Math.min(...boundsW)));
  for (let level = first; level <= last; level++) tryLevel(level);
  return best;
}

/** For an objective of the two rates alone. Both rates are highest at the highest powers, so only θ is searched. */
function highestRates(
  valueOf: (primarySe: number, secondarySe: number, pair: RelayPair) => number,
): (pair: RelayPair, radio: ModeRadio) => RelayChoice | null {
  return (pair, radio) => {
    const budget = new Budget(pair, radio);
    const { first, last } = budget.feasibleLevels();
    if (first > last) return null;
    const topW = radio.powersW[radio.powersW.length - 1];
    const primaryRate = radio.se(linearToDb(budget.primarySnr(topW, topW)));
    const secondaryRate = radio.se(linearToDb(budget.secondarySnr(topW)));
    const valueAt = (theta: number): number =>
      valueOf(theta * primaryRate, (1 - 2 * theta) * secondaryRate, pair);
    const theta = budget.demands.thetas
      .slice(first, last + 1)
      .reduce((best, each) => (valueAt(each) > valueAt(best) ? each : best));
    // Lower powers may reach the same rates.
    return budget.cheapestPowers(theta, requiredSinr(primaryRate, radio), requiredSinr(secondaryRate, radio));
  };
}

/** For any objective. With θ and the relay's power fixed, each link's own power is searched alone. */
function searchLinksApart(pair: RelayPair, radio: ModeRadio, pricing: Pricing): RelayChoice | null {
  const budget = new Budget(pair, radio);
  const { thetas, primarySnrs, secondarySnrs } = budget.demands;
  const { first, last } = budget.feasibleLevels();
  if (first > last) return null;
  const { powersW } = radio;
  const rateAt = (snr: number): number => radio.se(linearToDb(snr));
  const secondaryRates = powersW.map((powerW) => rateAt(budget.secondarySnr(powerW)));
  let best: RelayChoice | null = null;
  let least = Infinity;

  powersW.forEach((relayW, relayIndex) => {
    const snrs = powersW.map((powerW) => budget.primarySnr(powerW, relayW));
    const primaryRates = snrs.map(rateAt);
    for (let level = first; level <= last; level++) {
      const theta = thetas[level];
      const ownShare = 1 - 2 * theta;
      let [primaryIndex, primaryCost] = [-1, Infinity];
      for (let i = powersW.length - 1; i >= 0 && snrs[i] >= primarySnrs[level]; i--) {
        const cost = pricing.linkCost("primary", theta * primaryRates[i], theta, theta * powersW[i]);
        if (cost > primaryCost) continue;
        primaryIndex = i;
        primaryCost = cost;
      }
      if (primaryIndex < 0) continue;
      for (
        let j = powersW.length - 1;
        j >= 0 && budget.secondarySnr(powersW[j]) >= secondarySnrs[level];
        j--
      ) {
        const radiatedW = theta * relayW + ownShare * powersW[j];
        const secondaryCost = pricing.linkCost(
          "secondary",
          ownShare * secondaryRates[j],
          1 - theta,
          radiatedW,
        );
        const cost = pricing.combine(primaryCost, secondaryCost);
        if (cost >= least) continue;
        best = budget.choice(theta, primaryIndex, relayIndex, j);
        least = cost;
      }
    }
  });
  return best;
}

/** The secondary pays for the forwarding. */
function secondaryRadiatedW({ theta, relayPowerDbm, secondaryPowerDbm }: RelayChoice): number {
  return theta * dbmToW(relayPowerDbm) + (1 - 2 * theta) * dbmToW(secondaryPowerDbm);
}

export default defineMode({
  name: "relay",
  description:
    "In relay, the secondary's transmitter decoded the primary's data and repeated it for an equal time, " +
    "the base station combined both copies, and the secondary sent its own data in the rest of the subframe.",
  fields: ["theta", "primaryPowerDbm", "relayPowerDbm", "secondaryPowerDbm"],
  paths: {
    toRelayDb: { from: "primaryTx", to: "secondaryTx" },
    fromRelayDb: { from: "secondaryTx", to: "primaryRx" },
  },

  candidates: (_pair, { thetas, powersDbm }) =>
    combinations({
      theta: thetas.filter(leavesOwnShare),
      primaryPowerDbm: powersDbm,
      relayPowerDbm: powersDbm,
      secondaryPowerDbm: powersDbm,
    }),

  evaluate(choice, { primary, secondary, gainsDb }, radio) {
    const { theta, primaryPowerDbm, relayPowerDbm, secondaryPowerDbm } = choice;
    const combinedSnr =
      dbToLinear(radio.snrDb(primary.gainDb, primaryPowerDbm, "primaryRx")) +
      dbToLinear(radio.snrDb(gainsDb.fromRelayDb, relayPowerDbm, "primaryRx"));
    const decodeDb = radio.snrDb(gainsDb.toRelayDb, primaryPowerDbm, "secondaryTx");
    const primaryDb = Math.min(decodeDb, linearToDb(combinedSnr));
    const secondaryDb = radio.snrDb(secondary.gainDb, secondaryPowerDbm, "secondaryRx");
    return [
      {
        se: theta * radio.se(primaryDb),
        airtime: theta,
        radiatedW: theta * dbmToW(primaryPowerDbm),
        sinrDb: primaryDb,
      },
      {
        se: (1 - 2 * theta) * radio.se(secondaryDb),
        airtime: 1 - theta,
        radiatedW: secondaryRadiatedW(choice),
        sinrDb: secondaryDb,
      },
    ];
  },

  refuse: ({ theta }) =>
    leavesOwnShare(theta) ? undefined : `theta = ${theta}: it must be above 0 and below 0.5`,

  shortcuts: {
    wsp: leastPower,
    "sum-rate": highestRates(
      (primarySe, secondarySe, { primary, secondary }) =>
        primary.weight * primarySe + secondary.weight * secondarySe,
    ),
    "max-min": highestRates((primarySe, secondarySe) => Math.min(primarySe, secondarySe)),
  },
  search: searchLinksApart,
});
