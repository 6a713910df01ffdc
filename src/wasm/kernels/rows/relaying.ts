// The least WSP with decode and forward: the shortcut of modes/relay.ts, for a row of pairs. The tests hold the two to the
// same costs. A "level" is the byte offset of a level of θ, and the loops take two levels at a time.
import { infinities, leastOfEach, lesser, pinned } from "../lanes";
import { levelAt, powerGrid, roundUp } from "./budget";
import { currentRow } from "./row";

/** Every i32 but `stride` is the address of an array by level. */
@unmanaged
class Levels {
  stride: i32;
  thetas: i32;
  /** Each link's circuit and sleep power. */
  primaryOverheadsW: i32;
  secondaryOverheadsW: i32;
  /** The SNR that the secondary's QoS needs. */
  secondarySnrs: i32;
  /** For the current pair: the secondary's cost without the forwarding, the least power that the relay decodes, and a bound on the whole cost. */
  secondaryCostsW: i32;
  decodedW: i32;
  boundsW: i32;
}

/** The SNR for a watt at the base station, from the primary and from the relay; and the weights. */
@unmanaged
class Pair {
  directPerW: f64;
  forwardPerW: f64;
  primaryWeight: f64;
  secondaryWeight: f64;
}

/** The bytes of 64 levels. */
const WORD_OF_LEVELS = 512;
const LEVELS = memory.data(offsetof<Levels>(), 8);
const PAIR = memory.data(offsetof<Pair>(), 8);

/** Writes the costs of the current row. The arrays of `Levels` follow each other from `at`, and the first four are filled. */
export function relayingCosts(at: i32, stride: i32, secondaryWeight: f64): void {
  const row = currentRow();
  const levels = changetype<Levels>(LEVELS);
  const pair = changetype<Pair>(PAIR);
  levels.stride = stride;
  levels.thetas = at;
  levels.primaryOverheadsW = at + stride;
  levels.secondaryOverheadsW = at + 2 * stride;
  levels.secondarySnrs = at + 3 * stride;
  levels.secondaryCostsW = at + 4 * stride;
  levels.decodedW = at + 5 * stride;
  levels.boundsW = at + 6 * stride;
  pair.secondaryWeight = secondaryWeight;
  row.readGains();
  let ownPerW = NaN;
  let end = 0;
  for (let m = 0; m < row.stride; m += 8) {
    if (load<f64>(row.secondaryOwn + m) != ownPerW) {
      ownPerW = load<f64>(row.secondaryOwn + m);
      end = fillSecondaryCosts(levels, ownPerW, secondaryWeight);
    }
    pair.directPerW = load<f64>(row.primaryOwn + m);
    pair.forwardPerW = load<f64>(row.toPrimary + m);
    pair.primaryWeight = load<f64>(row.primaryWeights + m);
    const primarySnrs = <i32>(<u32>load<f64>(row.primarySinrs + m));
    store<f64>(row.costs + m, leastWspW(levels, pair, primarySnrs, load<f64>(row.fromPrimary + m), end));
  }
}

/** Returns the end of the levels at which the secondary can meet its QoS. */
function fillSecondaryCosts(levels: Levels, ownPerW: f64, weight: f64): i32 {
  const perRadiatedW = f64x2.splat(1 / powerGrid().amplifierEfficiency);
  const wattsPerSnr = f64x2.splat(1 / ownPerW);
  let level = 0;
  for (; level < levels.stride; level += 16) {
    const ownW = roundUp(f64x2.mul(v128.load(levels.secondarySnrs + level), wattsPerSnr));
    if (f64x2.extract_lane(ownW, 0) == Infinity) break;
    const thetas = v128.load(levels.thetas + level);
    const ownShares = f64x2.sub(f64x2.splat(1), f64x2.add(thetas, thetas));
    const amplifierW = f64x2.mul(f64x2.mul(perRadiatedW, ownShares), ownW);
    const drawnW = f64x2.add(v128.load(levels.secondaryOverheadsW + level), amplifierW);
    v128.store(levels.secondaryCostsW + level, f64x2.mul(f64x2.splat(weight), drawnW));
  }
  return level;
}

/** The level with the lowest bound goes first, then those whose bound leaves them a chance. */
function leastWspW(levels: Levels, pair: Pair, primarySnrs: i32, decodePerW: f64, end: i32): f64 {
  const mostSnr = powerGrid().highestW * lesser(decodePerW, pair.directPerW + pair.forwardPerW);
  const first = firstFeasible(primarySnrs, mostSnr, end) & ~15;
  const lowestW = fillBounds(levels, pair, primarySnrs, decodePerW, mostSnr, first, end);
  if (lowestW == Infinity) return Infinity;
  let from = first;
  let lowest = levelsUpTo(lowestW, levels.boundsW, from, end);
  while (lowest == 0) {
    from += WORD_OF_LEVELS;
    lowest = levelsUpTo(lowestW, levels.boundsW, from, end);
  }
  const lowestLevel = from + 8 * <i32>ctz(lowest);
  let leastW = costAtW(levels, pair, primarySnrs, lowestLevel);
  for (from = first; from < end && leastW > lowestW; from += WORD_OF_LEVELS) {
    for (let hopeful = levelsUpTo(leastW, levels.boundsW, from, end); hopeful != 0; hopeful &= hopeful - 1) {
      const level = from + 8 * <i32>ctz(hopeful);
      if (level != lowestLevel && load<f64>(levels.boundsW + level) < leastW)
        leastW = lesser(leastW, costAtW(levels, pair, primarySnrs, level));
    }
  }
  return leastW;
}

/** By bisection: the first level whose SNR is at most `mostSnr`, or the level before that. The SNRs fall as θ grows. */
function firstFeasible(snrs: i32, mostSnr: f64, end: i32): i32 {
  let first = 0;
  for (let count = end >> 3; count > 1; count -= count >> 1) {
    const middle = first + 8 * (count >> 1);
    first = select(middle, first, load<f64>(snrs + middle) > mostSnr);
  }
  return first;
}

/** A bit for each of the 64 levels from `first` whose bound is at most `limitW`. */
function levelsUpTo(limitW: f64, boundsW: i32, first: i32, end: i32): u64 {
  const limitsW = pinned(limitW);
  let found: u64 = 0;
  for (let at = boundsW + min(end, first + WORD_OF_LEVELS) - 16; at >= boundsW + first; at -= 16)
    found = (found << 2) | i64x2.bitmask(f64x2.le(v128.load(at), limitsW));
  return found;
}

/** A bound takes the two copies' powers as free of p_max and of their grid, above what decoding needs. Returns the lowest. */
function fillBounds(
  levels: Levels,
  pair: Pair,
  primarySnrs: i32,
  decodePerW: f64,
  mostSnr: f64,
  first: i32,
  end: i32,
): f64 {
  const grid = powerGrid();
  const perRadiatedW = pinned(1 / grid.amplifierEfficiency);
  const wattsPerSnr = pinned(1 / decodePerW);
  const pricePerSnr = pinned(
    lesser(pair.primaryWeight / pair.directPerW, pair.secondaryWeight / pair.forwardPerW),
  );
  const primaryWeights = pinned(pair.primaryWeight);
  const directPerW = pinned(pair.directPerW);
  const leastForwardedSnrs = pinned(grid.lowestW * pair.forwardPerW);
  const leastForwardingW = pinned(pair.secondaryWeight * grid.lowestW);
  const mostSnrs = pinned(mostSnr);
  const never = infinities();
  let lowestW = never;
  for (let level = first; level < end; level += 16) {
    const snrs = v128.load(primarySnrs + level);
    const primaryW = roundUp(f64x2.mul(snrs, wattsPerSnr));
    v128.store(levels.decodedW + level, primaryW);
    const missingSnrs = f64x2.sub(f64x2.sub(snrs, f64x2.mul(primaryW, directPerW)), leastForwardedSnrs);
    const missingW = f64x2.pmax(f64x2.splat(0), f64x2.mul(missingSnrs, pricePerSnr));
    const copiesW = f64x2.add(f64x2.add(f64x2.mul(primaryWeights, primaryW), leastForwardingW), missingW);
    const overheadsW = f64x2.mul(primaryWeights, v128.load(levels.primaryOverheadsW + level));
    const restsW = f64x2.add(overheadsW, v128.load(levels.secondaryCostsW + level));
    const factors = f64x2.mul(perRadiatedW, v128.load(levels.thetas + level));
    const feasibleW = f64x2.add(restsW, f64x2.mul(factors, copiesW));
    const boundsW = f64x2.pmax(feasibleW, v128.and(never, f64x2.gt(snrs, mostSnrs)));
    v128.store(levels.boundsW + level, boundsW);
    lowestW = f64x2.pmin(lowestW, boundsW);
  }
  return f64x2.extract_lane(leastOfEach(lowestW, lowestW), 0);
}

function costAtW(levels: Levels, pair: Pair, primarySnrs: i32, level: i32): f64 {
  const restW =
    pair.primaryWeight * load<f64>(levels.primaryOverheadsW + level) +
    load<f64>(levels.secondaryCostsW + level);
  const copiesW = cheapestCopiesW(pair, load<f64>(primarySnrs + level), load<f64>(levels.decodedW + level));
  return restW + (1 / powerGrid().amplifierEfficiency) * load<f64>(levels.thetas + level) * copiesW;
}

/** The least weighted sum of the primary's and the relay's power that reaches an SNR, which the highest powers do. */
function cheapestCopiesW(pair: Pair, snr: f64, decodedW: f64): f64 {
  const grid = powerGrid();
  const snrs = f64x2.splat(snr);
  const wattsPerSnr = f64x2.splat(1 / pair.forwardPerW);
  const leastForwardingW = pair.secondaryWeight * grid.lowestW;
  let leastW = (pair.primaryWeight + pair.secondaryWeight) * grid.highestW;
  for (let at = levelAt(decodedW); pair.primaryWeight * load<f64>(at) + leastForwardingW < leastW; at += 16) {
    const primaryW = v128.load(at);
    const missingSnrs = f64x2.sub(snrs, f64x2.mul(primaryW, f64x2.splat(pair.directPerW)));
    const relayW = roundUp(f64x2.mul(missingSnrs, wattsPerSnr));
    const costsW = f64x2.add(
      f64x2.mul(f64x2.splat(pair.primaryWeight), primaryW),
      f64x2.mul(f64x2.splat(pair.secondaryWeight), relayW),
    );
    leastW = f64x2.extract_lane(f64x2.pmin(f64x2.splat(leastW), leastOfEach(costsW, costsW)), 0);
  }
  return leastW;
}
