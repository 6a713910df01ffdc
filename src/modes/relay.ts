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
import { oncePerRadio, PowerLevels, requiredSinr, SnrPerWatt } from "./link-budget";

type RelayPath = "toRelayDb" | "fromRelayDb";
type RelayPair = Pair<RelayPath>;
type RelayChoice = Choice<"theta" | "primaryPowerDbm" | "relayPowerDbm" | "secondaryPowerDbm">;

const leavesOwnShare = (theta: number): boolean => theta > 0 && theta < 0.5;

/** The SNR that a QoS needs at each level of θ. Most links have the QoS of the link before, which spares the logarithms. */
class Demand {
  readonly snrs: Float64Array;
  private qos = NaN;

  constructor(
    private readonly shares: readonly number[],
    private readonly radio: ModeRadio,
  ) {
    this.snrs = new Float64Array(shares.length);
  }

  set(qos: number): void {
    if (qos === this.qos) return;
    this.qos = NaN; // An interrupt may end the loop midway.
    this.shares.forEach((share, level) => (this.snrs[level] = requiredSinr(qos / share, this.radio)));
    this.qos = qos;
  }
}

/** The link budget of one pair after another. A "level" is an index of θ. */
class Budget {
  readonly thetas: readonly number[];
  readonly primary: Demand;
  readonly secondary: Demand;
  /** The levels at which the highest powers meet both QoS. There are none if `first` is above `last`. */
  first = 0;
  last = 0;
  /** What `leastWspW` found last. */
  bestLevel = 0;
  /** What `cheapestCopiesW` found last. */
  private primaryIndex = 0;
  private relayIndex = 0;
  private primaryWeight = NaN;
  private secondaryWeight = NaN;
  /** The SNR for each watt: at the relay, at the base station from the primary and from the relay, and of the secondary. */
  private decodePerW = NaN;
  private directPerW = NaN;
  private forwardPerW = NaN;
  private ownPerW = NaN;
  private readonly paths: Record<"decode" | "forward" | "own", SnrPerWatt>;
  private readonly levels: PowerLevels;
  /** By level: each link's circuit and sleep power, the cost of all but the two copies, and a bound on the whole cost. */
  private readonly primaryOverheadsW: Float64Array;
  private readonly secondaryOverheadsW: Float64Array;
  private readonly restsW: Float64Array;
  private readonly boundsW: Float64Array;

  constructor(private readonly radio: ModeRadio) {
    const thetas = (this.thetas = radio.thetas.filter(leavesOwnShare));
    this.primary = new Demand(thetas, radio);
    this.secondary = new Demand(
      thetas.map((theta) => 1 - 2 * theta),
      radio,
    );
    this.levels = new PowerLevels(radio);
    this.paths = {
      decode: new SnrPerWatt("secondaryTx", radio),
      forward: new SnrPerWatt("primaryRx", radio),
      own: new SnrPerWatt("secondaryRx", radio),
    };
    this.primaryOverheadsW = Float64Array.from(thetas, (theta) => radio.drawnW(theta, 0));
    this.secondaryOverheadsW = Float64Array.from(thetas, (theta) => radio.drawnW(1 - theta, 0));
    this.restsW = new Float64Array(thetas.length);
    this.boundsW = new Float64Array(thetas.length);
  }

  setPair({ primary, secondary, gainsDb }: RelayPair): this {
    this.primary.set(primary.qos);
    this.secondary.set(secondary.qos);
    this.primaryWeight = primary.weight;
    this.secondaryWeight = secondary.weight;
    this.directPerW = this.paths.forward.of(primary.gainDb);
    this.decodePerW = this.paths.decode.of(gainsDb.toRelayDb);
    this.forwardPerW = this.paths.forward.of(gainsDb.fromRelayDb);
    this.ownPerW = this.paths.own.of(secondary.gainDb);
    const topW = this.levels.powersW[this.levels.count - 1];
    const primarySnr = this.primarySnr(topW, topW);
    const secondarySnr = this.secondarySnr(topW);
    let [first, last] = [0, this.thetas.length - 1];
    while (first <= last && this.primary.snrs[first] > primarySnr) first++;
    while (last >= first && this.secondary.snrs[last] > secondarySnr) last--;
    this.first = first;
    this.last = last;
    return this;
  }

  /** The relay must decode, and the base station combines both copies. */
  primarySnr(primaryW: number, relayW: number): number {
    return Math.min(primaryW * this.decodePerW, primaryW * this.directPerW + relayW * this.forwardPerW);
  }

  secondarySnr(secondaryW: number): number {
    return secondaryW * this.ownPerW;
  }

  /** The powers of least weighted sum that reach two SNRs, which the highest powers do. */
  cheapestChoice(theta: number, primarySnr: number, secondarySnr: number): RelayChoice {
    this.cheapestCopiesW(primarySnr);
    return this.choice(theta, this.primaryIndex, this.relayIndex, this.ownIndex(secondarySnr));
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

  /** Infinity if no level is feasible. The level with the lowest bound goes first, then those whose bound leaves them a chance. */
  leastWspW(): number {
    const { thetas, first, last, restsW, boundsW } = this;
    if (first > last) return Infinity;
    const perRadiatedW = 1 / this.radio.params.amplifierEfficiency;
    const lowest = this.fillBounds(perRadiatedW);
    let leastW =
      restsW[lowest] + perRadiatedW * thetas[lowest] * this.cheapestCopiesW(this.primary.snrs[lowest]);
    this.bestLevel = lowest;
    for (let level = first; level <= last; level++) {
      if (level === lowest || boundsW[level] >= leastW) continue;
      const costW =
        restsW[level] + perRadiatedW * thetas[level] * this.cheapestCopiesW(this.primary.snrs[level]);
      if (costW >= leastW) continue;
      leastW = costW;
      this.bestLevel = level;
    }
    return leastW;
  }

  /** A bound takes the two copies' powers as free of p_max and of their grid, above what decoding needs. Returns the lowest one's level. */
  private fillBounds(perRadiatedW: number): number {
    const { thetas, restsW, boundsW, levels, primaryWeight, secondaryWeight, directPerW, forwardPerW } = this;
    const { powersW } = levels;
    const pricePerSnr = Math.min(primaryWeight / directPerW, secondaryWeight / forwardPerW);
    const { first, last, decodePerW, ownPerW, primaryOverheadsW, secondaryOverheadsW } = this;
    const [primarySnrs, secondarySnrs] = [this.primary.snrs, this.secondary.snrs];
    const top = levels.count - 1;
    let lowest = first;
    let ownIndex = this.ownIndex(secondarySnrs[first]);
    let decodeIndex = this.decodeIndex(primarySnrs[first]);
    for (let level = first; level <= last; level++) {
      const theta = thetas[level];
      const primarySnr = primarySnrs[level];
      // As θ grows, the secondary needs more power and the primary less.
      while (ownIndex < top && powersW[ownIndex] * ownPerW < secondarySnrs[level]) ownIndex++;
      while (decodeIndex > 0 && powersW[decodeIndex - 1] * decodePerW >= primarySnr) decodeIndex--;
      restsW[level] =
        primaryWeight * primaryOverheadsW[level] +
        secondaryWeight * (secondaryOverheadsW[level] + perRadiatedW * (1 - 2 * theta) * powersW[ownIndex]);
      const primaryW = powersW[decodeIndex];
      const missingSnr = primarySnr - primaryW * directPerW - powersW[0] * forwardPerW;
      const copiesW =
        primaryWeight * primaryW +
        secondaryWeight * powersW[0] +
        (missingSnr > 0 ? missingSnr * pricePerSnr : 0);
      boundsW[level] = restsW[level] + perRadiatedW * theta * copiesW;
      if (boundsW[level] < boundsW[lowest]) lowest = level;
    }
    return lowest;
  }

  /** The least weighted sum of the primary's and the relay's power that reaches an SNR, which the highest powers do. */
  private cheapestCopiesW(primarySnr: number): number {
    const { levels, primaryWeight, secondaryWeight } = this;
    const { powersW, count } = levels;
    let leastW = (primaryWeight + secondaryWeight) * powersW[count - 1];
    this.primaryIndex = this.relayIndex = count - 1;
    for (let i = this.decodeIndex(primarySnr); i < count; i++) {
      if (primaryWeight * powersW[i] + secondaryWeight * powersW[0] >= leastW) break;
      const missingSnr = primarySnr - powersW[i] * this.directPerW;
      const j = missingSnr > 0 ? levels.indexFor(missingSnr / this.forwardPerW) : 0;
      if (j === count) continue;
      const costW = primaryWeight * powersW[i] + secondaryWeight * powersW[j];
      if (costW >= leastW) continue;
      this.primaryIndex = i;
      this.relayIndex = j;
      leastW = costW;
    }
    return leastW;
  }

  /** The highest power reaches these SNRs, so an index past the grid could only come from rounding. */
  private decodeIndex(primarySnr: number): number {
    return Math.min(this.levels.count - 1, this.levels.indexFor(primarySnr / this.decodePerW));
  }

  private ownIndex(secondarySnr: number): number {
    return Math.min(this.levels.count - 1, this.levels.indexFor(secondarySnr / this.ownPerW));
  }
}

const budgetUnder = oncePerRadio((radio) => new Budget(radio));

function leastWsp(pair: RelayPair, radio: ModeRadio): RelayChoice | null {
  const budget = budgetUnder(radio).setPair(pair);
  if (budget.leastWspW() === Infinity) return null;
  const level = budget.bestLevel;
  return budget.cheapestChoice(
    budget.thetas[level],
    budget.primary.snrs[level],
    budget.secondary.snrs[level],
  );
}

/** For an objective of the two rates alone. Both rates are highest at the highest powers, so only θ is searched. */
function highestRates(
  valueOf: (primarySe: number, secondarySe: number, pair: RelayPair) => number,
): (pair: RelayPair, radio: ModeRadio) => RelayChoice | null {
  return (pair, radio) => {
    const budget = budgetUnder(radio).setPair(pair);
    const { first, last } = budget;
    if (first > last) return null;
    const topW = radio.powersW[radio.powersW.length - 1];
    const primaryRate = radio.se(linearToDb(budget.primarySnr(topW, topW)));
    const secondaryRate = radio.se(linearToDb(budget.secondarySnr(topW)));
    const valueAt = (theta: number): number =>
      valueOf(theta * primaryRate, (1 - 2 * theta) * secondaryRate, pair);
    const theta = budget.thetas
      .slice(first, last + 1)
      .reduce((best, each) => (valueAt(each) > valueAt(best) ? each : best));
    // Lower powers may reach the same rates.
    return budget.cheapestChoice(theta, requiredSinr(primaryRate, radio), requiredSinr(secondaryRate, radio));
  };
}

/** For any objective. With θ and the relay's power fixed, each link's own power is searched alone. */
function searchLinksApart(pair: RelayPair, radio: ModeRadio, pricing: Pricing): RelayChoice | null {
  // A budget of its own, because an objective may itself solve a pair.
  const budget = new Budget(radio).setPair(pair);
  const { thetas, first, last } = budget;
  const [primarySnrs, secondarySnrs] = [budget.primary.snrs, budget.secondary.snrs];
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
    wsp: leastWsp,
    "sum-rate": highestRates(
      (primarySe, secondarySe, { primary, secondary }) =>
        primary.weight * primarySe + secondary.weight * secondarySe,
    ),
    "max-min": highestRates((primarySe, secondarySe) => Math.min(primarySe, secondarySe)),
  },
  search: searchLinksApart,
});
