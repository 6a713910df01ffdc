// Independent references, written from the paper's equations in linear units. They share no code with src/.
import assert from "node:assert/strict";

/** Searches ask for the same few powers of ten again and again. */
function remembered(compute) {
  const known = new Map();
  return (x) => known.get(x) ?? known.set(x, compute(x)).get(x);
}

export const watts = remembered((dbm) => 10 ** (dbm / 10 - 3));
export const linear = remembered((db) => 10 ** (db / 10));

/** Both must be finite numbers, or both null, as for a trial with no value. */
export function close(actual, expected, relative = 1e-9) {
  assert.ok(relative >= 0 && relative < 1, `a tolerance of ${relative} checks nothing`);
  if (actual === null && expected === null) return;
  assert.ok(
    Number.isFinite(actual) &&
      Number.isFinite(expected) &&
      Math.abs(actual - expected) <= relative * Math.abs(expected),
    `${actual} is not within ${relative} of ${expected}`,
  );
}

/** Returns the list, which must have `least` items or more. A check of each item would pass on an empty one. */
export function atLeast(least, list) {
  assert.ok(list.length >= least, `${list.length} cases, and not the ${least} or more that the check needs`);
  return list;
}

/** g / n0, over the SNR gap. A link is a primary unless it has another `role`. */
export function snrPerW(link, params) {
  const ownDb = link.role === "secondary" ? params.handsetNoiseFigureDb : params.baseStationNoiseFigureDb;
  const noiseW = watts(params.noiseDensityDbmPerHz + params.noiseFigureDb + ownDb) * params.bandwidthHz;
  return linear(link.gainDb + params.gainOffsetDb - params.snrGapDb) / noiseW;
}

export const asSecondary = (link) => ({ ...link, role: "secondary" });

const cqis = (bits, rates, thresholdsDb) =>
  bits.map((each, i) => [thresholdsDb[i], (each * rates[i]) / 1024]);
/** Each step as [dB, bps/Hz]. A test adds its own tables by their paths. */
export const TABLES = {
  "cqi-64qam": cqis(
    [2, 2, 2, 2, 2, 2, 4, 4, 4, 6, 6, 6, 6, 6, 6],
    [78, 120, 193, 308, 449, 602, 378, 490, 616, 466, 567, 666, 772, 873, 948],
    [-6.7, -4.7, -2.3, 0.2, 2.4, 4.3, 5.9, 8.1, 10.3, 11.7, 14.1, 16.3, 18.7, 21, 22.7],
  ),
  "cqi-256qam": cqis(
    [2, 2, 2, 4, 4, 4, 6, 6, 6, 6, 6, 8, 8, 8, 8],
    [78, 193, 449, 378, 490, 616, 466, 567, 666, 772, 873, 711, 797, 885, 948],
    [-6.7, -2.3, 2.4, 5.9, 8.1, 10.3, 11.7, 14.1, 16.3, 18.7, 21, 22.7, 24.8, 26.8, 28.3],
  ),
};
export const tableOf = (params) => TABLES[params.rateTableFile || params.rateModel];

/** The rate at a linear SNR. */
export function rateAt(snr, params) {
  const reaches = (thresholdDb) => snr * (1 + 1e-11) >= linear(thresholdDb);
  if (tableOf(params)) return tableOf(params).findLast(([thresholdDb]) => reaches(thresholdDb))?.[1] ?? 0;
  if (params.rateModel === "shannon") return Math.log1p(snr) / Math.LN2;
  const capped = Math.min(snr, linear(params.attenuatedMaxSnrDb));
  return reaches(params.attenuatedMinSnrDb) ? (params.attenuation * Math.log1p(capped)) / Math.LN2 : 0;
}

export const rate = (link, powerDbm, params) => rateAt(watts(powerDbm) * snrPerW(link, params), params);

export function levels(params) {
  const [thetas, powersDbm] = [[], []];
  for (let k = 1; k * params.thetaStep < 1 - 1e-9; k++) thetas.push(k * params.thetaStep);
  for (let dbm = params.minPowerDbm; dbm <= params.maxPowerDbm + 1e-9; dbm += params.powerStepDb)
    powersDbm.push(dbm);
  return { thetas, powersDbm };
}

/** All that a link draws, averaged over the subframe. */
export const drawnW = (share, powerW, params) =>
  share * (powerW / params.amplifierEfficiency + params.circuitPowerW) + (1 - share) * params.sleepPowerW;

/** The least `cost(share, dbm)` among the powers that meet the link's QoS; Infinity if none does. */
export function bestAt(link, share, params, cost) {
  const enough = levels(params).powersDbm.filter(
    (dbm) => share * rate(link, dbm, params) >= link.qos * (1 - 1e-12),
  );
  return Math.min(...enough.map((dbm) => cost(link, share, dbm, params)));
}
export const wspCost = (link, share, dbm, params) => link.weight * drawnW(share, watts(dbm), params);
export const wseeCost = (link, share, dbm, params) =>
  (-link.weight * params.bandwidthHz * share * rate(link, dbm, params)) / drawnW(share, watts(dbm), params);

/** Eq. (10), with powers free of their grid. */
export function relaxed(primary, secondary, theta, params) {
  const term = (link, share) =>
    link.weight *
    drawnW(
      share,
      Math.max(watts(params.minPowerDbm), (2 ** (link.qos / share) - 1) / snrPerW(link, params)),
      params,
    );
  return term(primary, theta) + term(secondary, 1 - theta);
}

/** The most pairs, then the least cost, by trying every matching. `costs[i][j]` is Infinity if forbidden. */
export function bruteMatching(costs, row = 0, used = []) {
  if (row === costs.length) return { pairs: 0, cost: 0 };
  let best = bruteMatching(costs, row + 1, used);
  costs[row].forEach((cost, column) => {
    if (cost === Infinity || used.includes(column)) return;
    const rest = bruteMatching(costs, row + 1, [...used, column]);
    const found = { pairs: rest.pairs + 1, cost: rest.cost + cost };
    if (found.pairs > best.pairs || (found.pairs === best.pairs && found.cost < best.cost)) best = found;
  });
  return best;
}

/** Checks everything about an allocation but its optimality: C1 to C6, the grids, the sums and the reasons. */
export function validate(network, allocation, params) {
  const { thetas, powersDbm } = levels(params);
  const onGrid = (grid, value) =>
    assert.ok(
      grid.some((level) => Math.abs(level - value) < 1e-9),
      `${value} is off the grid`,
    );
  let wspW = 0;
  for (const pair of allocation.pairs) {
    const [primary, secondary] = [
      network.primaries[pair.primaryIndex],
      metBy(pair.primaryIndex, network.secondaries[pair.secondaryIndex]),
    ];
    const { theta, secondaryShare, primaryPowerDbm, secondaryPowerDbm } = pair;
    let rates = [rate(primary, primaryPowerDbm, params), rate(secondary, secondaryPowerDbm, params)];
    assert.ok(["best", pair.mode].includes(params.sharing));
    if (pair.mode === "underlay") {
      assert.deepEqual([theta, secondaryShare], [1, 1]);
      rates = underlayRates(primary, secondary, primaryPowerDbm, secondaryPowerDbm, params);
    } else {
      for (const level of [theta, 1 - secondaryShare]) onGrid(thetas, level);
      assert.ok(
        theta + secondaryShare < 1 + 1e-12 &&
          (params.idle === "allowed" || theta + secondaryShare > 1 - 1e-12),
      );
    }
    for (const [link, share, powerDbm, se, itsRate] of [
      [primary, theta, primaryPowerDbm, pair.primarySe, rates[0]],
      [secondary, secondaryShare, secondaryPowerDbm, pair.secondarySe, rates[1]],
    ]) {
      onGrid(powersDbm, powerDbm);
      close(se, share * itsRate);
      assert.ok(se >= link.qos * (1 - 1e-9), `${se} misses the QoS ${link.qos}`);
      wspW += wspCost(link, share, powerDbm, params);
    }
  }
  for (const { alone, index, role } of allocation.unmatched) {
    const link = network.primaries[index];
    const couldSend =
      role === "primary" &&
      params.unmatchedPrimary === "alone" &&
      bestAt({ ...link, gainDb: link.gainDb - params.fadeMarginDb }, 1, params, wspCost) < Infinity;
    assert.equal(Boolean(alone), couldSend);
    if (!alone) continue;
    assert.ok((alone.share ?? 1) * rate(link, alone.powerDbm, params) >= link.qos * (1 - 1e-9));
    wspW += wspCost(link, alone.share ?? 1, alone.powerDbm, params);
  }
  close(allocation.wspW, wspW);
  assert.equal(allocation.qosViolations, 0);
  const ids = [
    ...allocation.pairs.flatMap((pair) => [pair.primary, pair.secondary]),
    ...allocation.unmatched.map(({ id }) => id),
  ];
  assert.equal(ids.length, network.primaries.length + network.secondaries.length);
  assert.equal(new Set(ids).size, ids.length);
  for (const { reason } of allocation.unmatched)
    assert.match(reason, /^(?!.*(NaN|undefined|Infinity)).{10,}$/);
}

/** A secondary, as primary m meets it. */
export function metBy(m, secondary) {
  const own = Object.entries(secondary.byPrimary ?? {}).map(([name, list]) => [name, list[m]]);
  return asSecondary({ ...secondary, ...Object.fromEntries(own), byPrimary: undefined });
}

/** Both rates while the two send at once. */
export function underlayRates(primary, secondary, primaryDbm, secondaryDbm, params) {
  const one = (link, ownDbm, crossDb, otherDbm) => {
    const overNoise = watts(otherDbm) * snrPerW({ ...link, gainDb: crossDb + params.snrGapDb }, params);
    return rateAt((watts(ownDbm) * snrPerW(link, params)) / (1 + overNoise), params);
  };
  return [
    one(primary, primaryDbm, secondary.toPrimaryDb, secondaryDbm),
    one(secondary, secondaryDbm, secondary.fromPrimaryDb, primaryDbm),
  ];
}

/** The least cost of a pair, by trying every share or every pair of powers that the parameters allow. */
export function brutePair(primary, secondary, params, cost) {
  const { thetas, powersDbm } = levels(params);
  let least = Infinity;
  if (params.sharing !== "underlay") {
    const first = thetas.map((theta) => bestAt(primary, theta, params, cost));
    const second = thetas.map((theta) => bestAt(secondary, 1 - theta, params, cost));
    first.forEach((a, k) =>
      second.forEach(
        (b, l) => (l === k || (l > k && params.idle === "allowed")) && (least = Math.min(least, a + b)),
      ),
    );
  }
  if (params.sharing === "overlay") return least;
  for (const primaryDbm of powersDbm)
    for (const secondaryDbm of powersDbm) {
      const rates = underlayRates(primary, secondary, primaryDbm, secondaryDbm, params);
      const parts = [
        [primary, primaryDbm],
        [secondary, secondaryDbm],
      ].map(([link, dbm], i) => {
        if (rates[i] < link.qos * (1 - 1e-12)) return Infinity;
        const powerW = drawnW(1, watts(dbm), params);
        return link.weight * (cost === wspCost ? powerW : (-params.bandwidthHz * rates[i]) / powerW);
      });
      least = Math.min(least, parts[0] + parts[1]);
    }
  return least;
}

/** What an unmatched primary costs. */
export function bruteAlone(primary, params, cost) {
  const shares = params.idle === "allowed" ? [1, ...levels(params).thetas] : [1];
  const least = Math.min(...shares.map((share) => bestAt(primary, share, params, cost)));
  return params.unmatchedPrimary === "alone" && least < Infinity ? least : 0;
}
