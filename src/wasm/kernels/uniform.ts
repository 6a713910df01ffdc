// The WSP optimum where all links of a side share a QoS and a weight, as in a sweep. These loops are
// `writeCosts` for that case, and the tests hold the two to the same answers.
import { greater, lesser, pinned, wholeNumber } from "./lanes";
import { bestLevel, minPlus } from "./tables";

@unmanaged
class UniformLinks {
  qos: f64;
  weight: f64;
  count: i32;
  /** Addresses: each link's SNR at p_min, the SNR needed at each level of θ, both in dB; weight · share; the cost table. */
  floors: i32;
  needs: i32;
  weightedShares: i32;
  table: i32;
}

@unmanaged
class Grids {
  thetaStep: f64;
  levels: f64;
  stepDb: f64;
  perDb: f64;
  powerLevels: f64;
  /** The address of the powers in W. Infinity follows the last. */
  powers: i32;
}

const PRIMARIES = memory.data(offsetof<UniformLinks>(), 8);
const SECONDARIES = memory.data(offsetof<UniformLinks>(), 8);
const GRIDS = memory.data(offsetof<Grids>(), 8);

export function setSide(
  isPrimary: bool,
  qos: f64,
  weight: f64,
  count: i32,
  floors: i32,
  needs: i32,
  weightedShares: i32,
  table: i32,
): void {
  const side = changetype<UniformLinks>(isPrimary ? PRIMARIES : SECONDARIES);
  side.qos = qos;
  side.weight = weight;
  side.count = count;
  side.floors = floors;
  side.needs = needs;
  side.weightedShares = weightedShares;
  side.table = table;
}

export function setGrids(thetaStep: f64, levels: f64, stepDb: f64, powerLevels: f64, powers: i32): void {
  const grids = changetype<Grids>(GRIDS);
  grids.thetaStep = thetaStep;
  grids.levels = levels;
  grids.stepDb = stepDb;
  grids.perDb = 1 / stepDb;
  grids.powerLevels = powerLevels;
  grids.powers = powers;
}

const DB_PER_LN = 10 / Math.LN10;
/** The dB of SNR that each bps/Hz takes at a high SNR: 2^se is a little more than the SNR needed. */
const DB_PER_BIT = DB_PER_LN * Math.LN2;

/**
 * Fills both cost tables and their min-plus product, over a window of θ in which every pair has its best level.
 * Returns the window, of a multiple of four levels, as two byte offsets, in the low and the high 16 bits.
 */
export function uniformCosts(product: i32, stride: i32, productStride: i32, isShannon: bool): i32 {
  const p = changetype<UniformLinks>(PRIMARIES);
  const s = changetype<UniformLinks>(SECONDARIES);
  const grids = changetype<Grids>(GRIDS);
  const window = isShannon ? shannonWindow(p, s, grids) : peakWindow(p, s, stride);
  const bytes = (max(0, (window >> 16) - (window & 0xffff)) + 31) & ~31;
  const from = min(window & 0xffff, stride - bytes);
  const to = from + bytes;
  writeTable(p, grids, stride, from, to);
  writeTable(s, grids, stride, from, to);
  minPlus(p.table, s.table, product, stride, productStride, from, to);
  return from | (to << 16);
}

/** The levels at which neither side needs more than the peak rate. */
function peakWindow(p: UniformLinks, s: UniformLinks, stride: i32): i32 {
  let from = 0;
  let to = stride;
  while (from < to && load<f64>(p.needs + from) == Infinity) from += 8;
  while (from < to && load<f64>(s.needs + to - 8) == Infinity) to -= 8;
  return from | (to << 16);
}

/**
 * Let U be the heavier weight times a power that is enough for the best primary and for the worst secondary at some level,
 * even after rounding up. There a primary s times weaker costs at most s·U with any secondary. Where the best primary
 * alone costs over U with its power unrounded, the weaker one costs over s·U, so such levels are never best.
 * The same holds with the sides swapped.
 */
function shannonWindow(p: UniformLinks, s: UniformLinks, grids: Grids): i32 {
  const primaries = extremes(p);
  const secondaries = extremes(s);
  const bestP = f64x2.extract_lane(primaries, 0);
  const bestS = f64x2.extract_lane(secondaries, 0);
  const heavier = greater(p.weight, s.weight);
  const shareP = leastShare(
    p,
    bestP,
    commonPowerDb(p, bestP, s, -f64x2.extract_lane(secondaries, 1), grids),
    heavier,
    grids,
  );
  const shareS = leastShare(
    s,
    bestS,
    commonPowerDb(p, -f64x2.extract_lane(primaries, 1), s, bestS, grids),
    heavier,
    grids,
  );
  const from = 8 * max(0, wholeNumber(ceil(lesser(shareP, 1) / grids.thetaStep)) - 1);
  const to = 8 * wholeNumber(lesser(grids.levels, floor((1 - lesser(shareS, 1)) / grids.thetaStep)));
  return from | (to << 16);
}

/** The best SNR of a side, and its worst one negated. */
function extremes(side: UniformLinks): v128 {
  let found = f64x2.splat(-Infinity);
  for (let at = side.floors, end = at + 8 * side.count; at < end; at += 8) {
    found = f64x2.pmax(found, f64x2.mul(v128.load64_splat(at), f64x2(1, -1)));
  }
  return found;
}

/** A power, in dB over p_min, that is enough for both links at some level of θ even after rounding up. */
function commonPowerDb(
  p: UniformLinks,
  primaryDb: f64,
  s: UniformLinks,
  secondaryDb: f64,
  grids: Grids,
): f64 {
  // Both need the same power where a/θ − b/(1 − θ) = gap, a quadratic.
  const a = DB_PER_BIT * p.qos;
  const b = DB_PER_BIT * s.qos;
  const gap = primaryDb - secondaryDb;
  const root = (2 * a) / (a + b + gap + sqrt((a + b + gap) * (a + b + gap) - 4 * a * gap));
  const theta = grids.thetaStep * greater(1, lesser(grids.levels, nearest(root / grids.thetaStep)));
  return greater(0, greater(a / theta - primaryDb, b / (1 - theta) - secondaryDb) + grids.stepDb);
}

/** The share below which the side's best link is infeasible, or costs over U. */
function leastShare(side: UniformLinks, bestDb: f64, commonDb: f64, heavier: f64, grids: Grids): f64 {
  const spanDb = (grids.powerLevels - 1) * grids.stepDb;
  let share = shareAt(side.qos, bestDb + spanDb);
  // No level that is left has a smaller share, so a second round has a tighter bound.
  for (let round = 0; round < 2; round++) {
    const boundDb = commonDb + decibelsAbove(heavier / (side.weight * share));
    if (commonDb < spanDb && boundDb < spanDb) share = shareAt(side.qos, bestDb + boundDb);
  }
  return share;
}

/** At most 0.3 dB more than a ratio in dB. The bits of a double, read as a whole number, are nearly its logarithm. */
function decibelsAbove(ratio: f64): f64 {
  return DB_PER_BIT * (<f64>reinterpret<i64>(ratio) / 4503599627370496 - 1023 + 0.0861);
}

/** A little less than the share that meets `qos` at this SNR, with no logarithm. */
function shareAt(qos: f64, snrDb: f64): f64 {
  return (DB_PER_BIT * qos) / (snrDb > 20 ? snrDb + 0.05 : greater(snrDb, 0) + 3.02);
}

const ZERO = memory.data<f64>([0]);
/** Added to a whole number, 2^49 leaves eight times that number in the low bits. */
const TO_ADDRESS: f64 = 562949953421312;

/** weight · share · power, with the power of `powerIndex` in solver/pair/channel.ts. */
function writeTable(side: UniformLinks, grids: Grids, stride: i32, from: i32, to: i32): void {
  const floors = side.floors;
  const end = floors + 8 * side.count;
  const perDb = pinned(grids.perDb);
  const top = pinned(grids.powerLevels);
  const zero = v128.load64_splat(ZERO);
  const toAddress = pinned(TO_ADDRESS + (grids.powers >> 3));
  for (let k = from; k < to; k += 32) {
    const lowNeeds = v128.load(side.needs + k);
    const highNeeds = v128.load(side.needs + k, 16);
    const lowShares = v128.load(side.weightedShares + k);
    const highShares = v128.load(side.weightedShares + k, 16);
    for (let at = floors, out = side.table + k; at < end; at += 8, out += stride) {
      const floor = v128.load64_splat(at);
      v128.store(
        out,
        f64x2.mul(lowShares, powersFor(f64x2.sub(lowNeeds, floor), perDb, zero, top, toAddress)),
      );
      v128.store(
        out,
        f64x2.mul(highShares, powersFor(f64x2.sub(highNeeds, floor), perDb, zero, top, toAddress)),
        16,
      );
    }
  }
}

function powersFor(missingDb: v128, perDb: v128, zero: v128, top: v128, toAddress: v128): v128 {
  const steps = f64x2.ceil(f64x2.mul(missingDb, perDb));
  const addresses = f64x2.add(f64x2.pmin(f64x2.pmax(steps, zero), top), toAddress);
  const low = v128.load64_zero(i32x4.extract_lane(addresses, 0));
  return v128.shuffle<f64>(low, v128.load64_zero(i32x4.extract_lane(addresses, 2)), 0, 2);
}

/** Writes three whole numbers to `out`: the best level of θ for a pair that costs at most `bound`, and its power indices. */
export function uniformChoice(m: i32, n: i32, stride: i32, from: i32, to: i32, bound: f64, out: i32): void {
  const p = changetype<UniformLinks>(PRIMARIES);
  const s = changetype<UniformLinks>(SECONDARIES);
  const perDb = changetype<Grids>(GRIDS).perDb;
  const level = bestLevel(p.table + m * stride, s.table + n * stride, from, to, bound);
  store<i32>(out, level);
  store<i32>(out + 4, powerIndex(p, m, level, perDb));
  store<i32>(out + 8, powerIndex(s, n, level, perDb));
}

/** For each of `count` secondaries, writes its partner from `matchRows` and then `uniformChoice`. Returns the sum of the costs. */
export function uniformChoices(
  partners: i32,
  count: i32,
  product: i32,
  productStride: i32,
  stride: i32,
  from: i32,
  to: i32,
  tie: f64,
  out: i32,
): f64 {
  let sum: f64 = 0;
  for (let n = 0; n < count; n++, out += 16) {
    const m = load<i32>(partners + 8 * n) >> 3;
    store<i32>(out, m);
    if (m < 0) continue;
    const cost = load<f64>(product + n * productStride + 8 * m);
    uniformChoice(m, n, stride, from, to, cost + cost * tie, out + 4);
    sum += cost;
  }
  return sum;
}

function powerIndex(side: UniformLinks, link: i32, level: i32, perDb: f64): i32 {
  const steps = ceil((load<f64>(side.needs + 8 * level) - load<f64>(side.floors + 8 * link)) * perDb);
  return max(0, wholeNumber(steps));
}
