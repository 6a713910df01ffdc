// Linear link budgets on the grid of powers, for two pairs at a time. modes/link-budget.ts has them for one.
import { constant, line } from "../lanes";

/** Powers with the same leading bits share a bucket, and buckets are so narrow that none holds two levels. */
@unmanaged
export class PowerGrid {
  lowestW: f64;
  highestW: f64;
  /** A power in the last bucket, which is past the grid. */
  beyondW: f64;
  /** The upper word of a power, shifted right by `shift`, is the index of its bucket from the address `buckets`. */
  shift: i32;
  buckets: i32;
  /** The address of the levels, ascending. Two Infinities follow the last. */
  levels: i32;
  amplifierEfficiency: f64;
}

/** A bucket holds the first level that is in it or above it, the next level, and the former's amplifier power and address. */
const BUCKET_SHIFT = 5;
const AMPLIFIER = 16;
const LEVEL = 24;
const GRID = memory.data(offsetof<PowerGrid>(), 8);

export function powerGrid(): PowerGrid {
  return changetype<PowerGrid>(GRID);
}

function upperWord(powerW: f64): i32 {
  return <i32>(reinterpret<u64>(powerW) >> 32);
}

/**
 * Takes `count` levels. The powers in a bucket share their exponent and their first `digits` binary digits.
 * Returns the end of the buckets, which start at `buckets`.
 */
export function setPowerGrid(
  levels: i32,
  count: i32,
  digits: i32,
  amplifierEfficiency: f64,
  buckets: i32,
): i32 {
  const grid = powerGrid();
  grid.levels = levels;
  grid.lowestW = load<f64>(levels);
  grid.highestW = load<f64>(levels + 8 * (count - 1));
  grid.shift = 20 - digits;
  grid.amplifierEfficiency = amplifierEfficiency;
  const first = upperWord(grid.lowestW) >> grid.shift;
  const last = (upperWord(grid.highestW) >> grid.shift) + 1;
  grid.beyondW = reinterpret<f64>((<u64>(last << grid.shift)) << 32);
  grid.buckets = buckets - (first << BUCKET_SHIFT);
  return buckets + ((last - first + 1) << BUCKET_SHIFT);
}

/** Fills the buckets of `setPowerGrid`. `amplifiers` has the watts that the amplifier draws at each level, and then Infinity. */
export function fillBuckets(amplifiers: i32): void {
  const grid = powerGrid();
  let level = grid.levels;
  for (
    let bucket = upperWord(grid.lowestW) >> grid.shift;
    bucket <= upperWord(grid.beyondW) >> grid.shift;
    bucket++
  ) {
    if (upperWord(load<f64>(level)) >> grid.shift < bucket) level += 8;
    const at = grid.buckets + (bucket << BUCKET_SHIFT);
    v128.store(at, v128.load(level));
    store<f64>(at, load<f64>(amplifiers + level - grid.levels), AMPLIFIER);
    store<i32>(at, level, LEVEL);
  }
}

/** NaN counts as past the grid. */
function withinBuckets(powersW: v128): v128 {
  const lowestW = v128.load64_splat(GRID, offsetof<PowerGrid>("lowestW"));
  return f64x2.pmax(f64x2.pmin(v128.load64_splat(GRID, offsetof<PowerGrid>("beyondW")), powersW), lowestW);
}

function bucketAt(upper: i32): i32 {
  return powerGrid().buckets + ((upper >> powerGrid().shift) << BUCKET_SHIFT);
}

/** The lowest level that is at least the power in each lane; Infinity if there is none. */
export function roundUp(neededW: v128): v128 {
  const withinW = withinBuckets(neededW);
  const low = v128.load(bucketAt(i32x4.extract_lane(withinW, 1)));
  const high = v128.load(bucketAt(i32x4.extract_lane(withinW, 3)));
  const firstW = v128.shuffle<f64>(low, high, 0, 2);
  return f64x2.pmax(firstW, v128.and(v128.shuffle<f64>(low, high, 1, 3), f64x2.lt(firstW, withinW)));
}

/** What the amplifier draws at the level in each lane. */
export function amplifierW(levelsW: v128): v128 {
  const withinW = withinBuckets(levelsW);
  const low = v128.load64_zero(bucketAt(i32x4.extract_lane(withinW, 1)), AMPLIFIER);
  return v128.load64_lane(bucketAt(i32x4.extract_lane(withinW, 3)), low, 1, AMPLIFIER);
}

/** The address of a level among the levels. */
export function levelAt(levelW: f64): i32 {
  return load<i32>(bucketAt(upperWord(levelW)), LEVEL);
}

// The exponent's bounds, 2^52 + 2^51 + 1023, and then 1/k!.
// prettier-ignore
const CONSTANTS = memory.data<f64>([
  Math.LN10 / Math.LN2 / 10, -1000, 1000, 6755399441056767, Math.LN2,
  1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800,
]);

/** Replaces a row of gains in dB by 10^((gain + offsetDb) / 10), to about 14 digits. −Infinity becomes 10^−301. */
export function toRatios(at: i32, stride: i32, offsetDb: f64): void {
  const offsetsDb = f64x2.splat(offsetDb);
  // A path to the base station mostly has one gain in the whole row.
  let lastDb = f64x2.splat(NaN);
  let ratios = lastDb;
  for (const end = at + stride; at < end; at += 16) {
    const gainsDb = v128.load(at);
    if (v128.any_true(f64x2.ne(gainsDb, lastDb))) ratios = ratiosFromDb(f64x2.add(gainsDb, offsetsDb));
    lastDb = gainsDb;
    v128.store(at, ratios);
  }
}

function ratiosFromDb(db: v128): v128 {
  const octaves = f64x2.pmin(
    f64x2.pmax(f64x2.mul(db, constant(CONSTANTS, 0)), constant(CONSTANTS, 1)),
    constant(CONSTANTS, 2),
  );
  // The sum is a whole number, with the biased exponent in its low bits.
  const biased = f64x2.add(octaves, constant(CONSTANTS, 3));
  const x = f64x2.mul(f64x2.sub(octaves, f64x2.sub(biased, constant(CONSTANTS, 3))), constant(CONSTANTS, 4));
  const x2 = f64x2.mul(x, x);
  const x4 = f64x2.mul(x2, x2);
  const low = f64x2.add(line(CONSTANTS, 5, x), f64x2.mul(x2, line(CONSTANTS, 7, x)));
  const middle = f64x2.add(line(CONSTANTS, 9, x), f64x2.mul(x2, line(CONSTANTS, 11, x)));
  const high = f64x2.add(line(CONSTANTS, 13, x), f64x2.mul(x2, line(CONSTANTS, 15, x)));
  const series = f64x2.add(low, f64x2.mul(x4, f64x2.add(middle, f64x2.mul(x4, high))));
  return f64x2.mul(series, i64x2.shl(biased, 52));
}
