// Parts that we do not ship, and each mode's and objective's equations a second time, in linear units.
import { join } from "node:path";
import * as wsp from "wsp-lab";
import { ROOT } from "./files.mjs";
import { drawnW, levels, linear, metBy, rateAt, snrPerW, watts } from "./oracle.mjs";

export const exampleFile = (name) => join(ROOT, "notebooks", "your-problem", `${name}.ts`);

export const guardShare = wsp.defineParameter("guardShare", {
  value: 0.04,
  meaning: "Share of the subframe that each link loses to switching",
  min: 0,
  max: 0.5,
});

function sendAfterGuard(role, share, powerDbm, { gainDb }, radio) {
  const rate = radio.se(radio.snrDb(gainDb, powerDbm, `${role}Rx`));
  const se = Math.max(0, share - guardShare.valueIn(radio.params)) * rate;
  return { se, airtime: share, radiatedW: share * wsp.dbmToW(powerDbm) };
}

/** Overlay with a guard time. Its costs separate. */
export const guarded = wsp.defineMode({
  name: "guarded",
  parameters: [guardShare],
  fields: ["theta", "primaryPowerDbm", "secondaryPowerDbm"],
  *candidates(_, { thetas, powersDbm }) {
    for (const theta of thetas)
      for (const primaryPowerDbm of powersDbm)
        for (const secondaryPowerDbm of powersDbm) yield { theta, primaryPowerDbm, secondaryPowerDbm };
  },
  evaluate: ({ theta, primaryPowerDbm, secondaryPowerDbm }, { primary, secondary }, radio) => [
    sendAfterGuard("primary", theta, primaryPowerDbm, primary, radio),
    sendAfterGuard("secondary", 1 - theta, secondaryPowerDbm, secondary, radio),
  ],
  perLink: {
    candidates: (role, theta, { powersDbm }) => powersDbm.map((dbm) => ({ theta, [`${role}PowerDbm`]: dbm })),
    evaluate: (role, own, link, radio) =>
      sendAfterGuard(
        role,
        role === "primary" ? own.theta : 1 - own.theta,
        own[`${role}PowerDbm`],
        link,
        radio,
      ),
  },
});

/** In thirds: the primary sends, the secondary's receiver passes that on, and the secondary sends. */
export const handOver = wsp.defineMode({
  name: "hand-over",
  fields: ["sourcePowerDbm", "helperPowerDbm"],
  paths: {
    heardDb: { from: "secondaryRx", to: "primaryTx" },
    passedDb: { from: "primaryRx", to: "secondaryRx" },
  },
  candidates: (_, { powersDbm }) =>
    powersDbm.flatMap((sourcePowerDbm) =>
      powersDbm.map((helperPowerDbm) => ({ sourcePowerDbm, helperPowerDbm })),
    ),
  evaluate({ sourcePowerDbm, helperPowerDbm }, { secondary, gainsDb }, radio) {
    const heardDb = radio.snrDb(gainsDb.heardDb, sourcePowerDbm, "secondaryRx");
    const passedDb = radio.snrDb(gainsDb.passedDb, helperPowerDbm, "primaryRx");
    const ownSe = radio.se(radio.snrDb(secondary.gainDb, helperPowerDbm, "secondaryRx")) / 3;
    return [
      {
        se: radio.se(Math.min(heardDb, passedDb)) / 3,
        airtime: 1 / 3,
        radiatedW: wsp.dbmToW(sourcePowerDbm) / 3,
      },
      { se: ownSe, airtime: 2 / 3, radiatedW: (2 / 3) * wsp.dbmToW(helperPowerDbm) },
    ];
  },
});

export const sumRate = wsp.defineObjective({
  name: "throughput",
  goal: "maximise",
  linkValue: ({ link, se }) => link.weight * se,
});
export const leastRate = wsp.defineObjective({
  name: "least-rate",
  goal: "maximise",
  combine: "worst",
  linkValue: ({ se }) => se,
});
export const peakDraw = wsp.defineObjective({
  name: "peak-draw",
  goal: "minimise",
  combine: "worst",
  linkValue: (use) => use.drawnW,
});

/** Steps of 5 dB towards the safe side, and no path below −135 dB. */
export const coarse = wsp.defineKnowledge({
  name: "coarse",
  observe: ({ gainDb }, { interferes }) =>
    interferes ? 5 * Math.ceil(gainDb / 5) : gainDb < -135 ? -Infinity : 5 * Math.floor(gainDb / 5),
});

/** The linear SNR with no gap, at the base station or at a handset. */
const snr = (gainDb, powerDbm, role, params) =>
  watts(powerDbm) * snrPerW({ gainDb, role }, params) * linear(params.snrGapDb);
const rate = (sinr, params) => rateAt(sinr / linear(params.snrGapDb), params);
const product = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((x) => [...row, x])), [[]]);

/** By mode: the fields, their grids, and each link's [se, airtime, transmit power in dBm]. */
const PHYSICS = {
  overlay: {
    fields: ["theta", "secondaryShare", "primaryPowerDbm", "secondaryPowerDbm"],
    choices: ({ thetas, powersDbm }, { idle }) =>
      product(thetas, thetas, powersDbm, powersDbm)
        .filter(([theta, start]) => start === theta || (start > theta && idle === "allowed"))
        .map(([theta, start, ...powers]) => [theta, 1 - start, ...powers]),
    links: ([theta, rest, p, s], primary, secondary, params) => [
      [theta * rate(snr(primary.gainDb, p, "primary", params), params), theta, p],
      [rest * rate(snr(secondary.gainDb, s, "secondary", params), params), rest, s],
    ],
  },
  guarded: {
    fields: ["theta", "primaryPowerDbm", "secondaryPowerDbm"],
    choices: ({ thetas, powersDbm }) => product(thetas, powersDbm, powersDbm),
    links: ([theta, p, s], primary, secondary, params) =>
      PHYSICS.overlay
        .links([theta, 1 - theta, p, s], primary, secondary, params)
        .map(([se, share, dbm]) => [(se * Math.max(0, share - params.guardShare)) / share, share, dbm]),
  },
  underlay: {
    fields: ["primaryPowerDbm", "secondaryPowerDbm"],
    choices: ({ powersDbm }) => product(powersDbm, powersDbm),
    links([p, s], primary, secondary, params, marginDb) {
      // The margin has lowered every gain, and interference keeps none.
      const heard = (role, gainDb, dbm, crossDb, otherDbm) =>
        rate(snr(gainDb, dbm, role, params) / (1 + snr(crossDb + marginDb, otherDbm, role, params)), params);
      return [
        [heard("primary", primary.gainDb, p, secondary.toPrimaryDb, s), 1, p],
        [heard("secondary", secondary.gainDb, s, secondary.fromPrimaryDb, p), 1, s],
      ];
    },
  },
  noma: {
    fields: ["primaryPowerDbm", "secondaryPowerDbm"],
    choices: ({ powersDbm }) => product(powersDbm, powersDbm),
    links([p, s], primary, secondary, params) {
      const heard = (own, other, otherQos) =>
        rate(rate(other / (1 + own), params) >= otherQos ? own : own / (1 + other), params);
      const [ofPrimary, ofSecondary] = [
        [snr(primary.gainDb, p, "primary", params), snr(secondary.toPrimaryDb, s, "primary", params)],
        [snr(secondary.gainDb, s, "secondary", params), snr(secondary.fromPrimaryDb, p, "secondary", params)],
      ];
      return [
        [heard(...ofPrimary, secondary.qos), 1, p],
        [heard(...ofSecondary, primary.qos), 1, s],
      ];
    },
  },
  relay: {
    fields: ["theta", "primaryPowerDbm", "relayPowerDbm", "secondaryPowerDbm"],
    choices: ({ thetas, powersDbm }) =>
      product(
        thetas.filter((theta) => theta < 0.4999),
        powersDbm,
        powersDbm,
        powersDbm,
      ),
    links([theta, p, r, s], primary, secondary, params) {
      const decoded = snr(secondary.betweenTransmittersDb, p, "secondary", params);
      const combined =
        snr(primary.gainDb, p, "primary", params) + snr(secondary.toPrimaryDb, r, "primary", params);
      const meanW = (theta * watts(r) + (1 - 2 * theta) * watts(s)) / (1 - theta);
      return [
        [theta * rate(Math.min(decoded, combined), params), theta, p],
        [
          (1 - 2 * theta) * rate(snr(secondary.gainDb, s, "secondary", params), params),
          1 - theta,
          30 + 10 * Math.log10(meanW),
        ],
      ];
    },
  },
  superposition: {
    fields: ["primaryPowerDbm", "secondaryPowerDbm", "alpha"],
    choices: ({ thetas, powersDbm }) => product(powersDbm, powersDbm, thetas),
    links([p, s, alpha], primary, secondary, params) {
      const relayed = snr(secondary.toPrimaryDb, s, "primary", params);
      const combined =
        snr(primary.gainDb, p, "primary", params) + (alpha * relayed) / ((1 - alpha) * relayed + 1);
      const decoded = Math.min(combined, snr(secondary.betweenTransmittersDb, p, "secondary", params));
      const cancels = rate(snr(secondary.fromPrimaryDb, p, "secondary", params), params) >= 2 * primary.qos;
      const own = snr(secondary.gainDb, s, "secondary", params);
      const left = cancels ? params.residualShare : 1;
      return [
        [rate(decoded, params) / 2, 0.5, p],
        [rate(((1 - alpha) * own) / (1 + left * alpha * own), params) / 2, 0.5, s],
      ];
    },
  },
  "hand-over": {
    fields: ["sourcePowerDbm", "helperPowerDbm"],
    choices: ({ powersDbm }) => product(powersDbm, powersDbm),
    links([p, s], _, secondary, params) {
      const hops = [
        snr(secondary.fromPrimaryDb, p, "secondary", params),
        snr(secondary.betweenReceiversDb, s, "primary", params),
      ];
      return [
        [rate(Math.min(...hops), params) / 3, 1 / 3, p],
        [rate(snr(secondary.gainDb, s, "secondary", params), params) / 3, 2 / 3, s],
      ];
    },
  },
};

/** By objective: a link's cost from its weight, rate and drawn power; the sign of its value; and how costs add. */
const sum = (costs) => costs.reduce((a, b) => a + b, 0);
const worst = (costs) => Math.max(...costs);
const PRICES = {
  wsp: [(weight, _, powerW) => weight * powerW, 1, sum],
  wsee: [(weight, se, powerW, params) => (-weight * params.bandwidthHz * se) / powerW, -1, sum],
  "priced-rate": [(weight, se, powerW, params) => weight * (params.pricePerW * powerW - se), -1, sum],
  throughput: [(weight, se) => -weight * se, -1, sum],
  "least-rate": [(_, se) => -se, -1, worst],
  "sum-rate": [(weight, se) => -weight * se, -1, sum],
  "max-min": [(_, se) => -se, -1, worst],
  "peak-draw": [(_, __, powerW) => powerW, 1, worst],
};

const lowered = (link, marginDb) =>
  Object.fromEntries(
    Object.entries(link).map(([name, value]) => [name, name.endsWith("Db") ? value - marginDb : value]),
  );

/** Solves and scores one network by trying everything. Gains are lower by `marginDb`. */
export class BruteForce {
  constructor(network, params, marginDb = 0) {
    Object.assign(this, { network, params, marginDb });
    [this.linkPrice, this.sign, this.combine] = PRICES[params.objective];
  }

  linkCost(link, [se, airtime, dbm]) {
    return this.linkPrice(link.weight, se, drawnW(airtime, watts(dbm), this.params), this.params);
  }

  pairAt(m, n) {
    const links = [this.network.primaries[m], metBy(m, this.network.secondaries[n])];
    return links.map((link) => lowered(link, this.marginDb));
  }

  /** Each link's rate and cost, and whether both meet their QoS. */
  score(links, mode, values) {
    const outcomes = PHYSICS[mode].links(values, ...links, this.params, this.marginDb);
    return {
      rates: outcomes.map(([se]) => se),
      isServed: outcomes.every(([se], i) => se >= links[i].qos * (1 - 1e-10)),
      cost: this.combine(outcomes.map((outcome, i) => this.linkCost(links[i], outcome))),
    };
  }

  scorePair(pair) {
    const values = PHYSICS[pair.mode].fields.map((field) => pair[field]);
    return this.score(this.pairAt(pair.primaryIndex, pair.secondaryIndex), pair.mode, values);
  }

  /** The cost of primary m alone, for a share and a power; Infinity if it misses its QoS. */
  aloneCost(m, share, dbm) {
    const link = lowered(this.network.primaries[m], this.marginDb);
    const se = share * rate(snr(link.gainDb, dbm, "primary", this.params), this.params);
    return se >= link.qos * (1 - 1e-10) ? this.linkCost(link, [se, share, dbm]) : Infinity;
  }

  /** The best value for each number of pairs that can be served; null where no link sends. */
  bestValues(modes) {
    const { network, params } = this;
    const grids = levels(params);
    const choices = modes.flatMap((mode) =>
      PHYSICS[mode].choices(grids, params).map((values) => [mode, values]),
    );
    const least = (costs) => costs.reduce((a, b) => Math.min(a, b), Infinity);
    const costs = network.primaries.map((_, m) =>
      network.secondaries.map((_, n) => {
        const links = this.pairAt(m, n);
        const scores = choices.map(([mode, values]) => this.score(links, mode, values));
        return least(scores.filter(({ isServed }) => isServed).map(({ cost }) => cost));
      }),
    );
    const solos =
      params.unmatchedPrimary === "alone"
        ? product(params.idle === "allowed" ? [1, ...grids.thetas] : [1], grids.powersDbm)
        : [];
    const alone = network.primaries.map((_, m) =>
      [least(solos.map((solo) => this.aloneCost(m, ...solo)))].filter(Number.isFinite),
    );

    const best = [];
    const extend = (m, used, terms) => {
      if (m === costs.length) {
        const cost = terms.length > 0 ? this.combine(terms) : null;
        if (best[used.length] === undefined || cost < best[used.length]) best[used.length] = cost;
        return;
      }
      extend(m + 1, used, [...terms, ...alone[m]]);
      costs[m].forEach(
        (cost, n) => cost < Infinity && !used.includes(n) && extend(m + 1, [...used, n], [...terms, cost]),
      );
    };
    extend(0, [], []);
    return { values: best.map((cost) => (cost === null ? null : this.sign * cost)), costs };
  }

  /** The value of an allocation's choices on this network's gains, if they all meet their QoS there. */
  valueOf({ pairs, unmatched }) {
    const scores = pairs.map((pair) => this.scorePair(pair));
    const terms = [
      ...scores.map(({ cost, isServed }) => (isServed ? cost : Infinity)),
      ...unmatched.flatMap(({ alone, index }) =>
        alone ? this.aloneCost(index, alone.share ?? 1, alone.powerDbm) : [],
      ),
    ];
    return terms.length > 0 ? this.sign * this.combine(terms) : null;
  }
}
