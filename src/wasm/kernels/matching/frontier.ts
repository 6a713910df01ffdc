// The columns that a search of large.ts has yet to reach, with their distances.
import { closeSlot, fourBits, infinities, leastOfEach, pinned } from "../lanes";

// A column's four slots lie at fixed offsets from its address, which spares an addition in every load. The offsets are
// no multiples of 4 kB, which would put all four in one set of the cache.
const SPACING: i32 = 65536 + 320;
/** The column's price, and its distance. Both are Infinity once the search has reached the column. */
export const OPEN_PRICE: i32 = 0;
export const DISTANCE: i32 = SPACING;
/** The step of the search that gave the distance. */
const VIA: i32 = 2 * SPACING;
/** All bits are set for a matched column. That is a NaN, which pmin passes over. */
const TAKEN: i32 = 3 * SPACING;
/** From the first column on: the least distance in each block of columns. */
const BLOCK_LEAST: i32 = 4 * SPACING;
export const FRONTIER_BYTES: i32 = BLOCK_LEAST + 2048;

const BLOCK_SHIFT = 8;
const BLOCK = 1 << BLOCK_SHIFT;

@unmanaged
export class Frontier {
  /** The address of the first column, and the bytes of an even number of columns. */
  first: i32;
  stride: i32;
  private leastFree: f64;

  freeAll(): void {
    memory.fill(this.first + TAKEN, 0, this.stride);
  }

  take(column: i32): void {
    store<i64>(this.first + column, -1, TAKEN);
  }

  open(price: i32): void {
    const never = infinities();
    const blocksEnd = wholeBlocks(this.stride);
    memory.copy(this.first + OPEN_PRICE, price, this.stride);
    for (let j = 0; j < blocksEnd; j += 16) v128.store(this.first + j, never, DISTANCE);
    for (let j = 0; j < wholeBlocks(blockSlot(blocksEnd)); j += 16)
      v128.store(this.first + j, never, BLOCK_LEAST);
    this.leastFree = Infinity;
  }

  /** Shortens the distances through a whole row. Of equal ways, that of the earlier step stays. */
  relaxAll(costs: i32, change: f64, step: i32): void {
    const changes = pinned(change);
    const steps = i32x4.splat(step);
    let leastFree = infinities();
    for (let at = this.first, block = at, end = at + this.stride; at < end; block += 8) {
      let least = infinities();
      for (const blockEnd = min(end, at + BLOCK); at < blockEnd; at += 16, costs += 16) {
        const through = f64x2.add(f64x2.add(v128.load(costs), v128.load(at, OPEN_PRICE)), changes);
        const known = v128.load(at, DISTANCE);
        // The step of the longer way gets all its bits set, and so is not the lesser.
        const viaKnown = v128.or(v128.load(at, VIA), f64x2.lt(through, known));
        const viaThrough = v128.or(steps, f64x2.lt(known, through));
        const shorter = f64x2.pmin(known, through);
        v128.store(at, i32x4.min_u(viaKnown, viaThrough), VIA);
        v128.store(at, shorter, DISTANCE);
        least = f64x2.pmin(least, shorter);
        leastFree = f64x2.pmin(leastFree, v128.or(shorter, v128.load(at, TAKEN)));
      }
      v128.store64_lane(block, leastOfEach(least, least), 0, BLOCK_LEAST);
    }
    this.leastFree = f64x2.extract_lane(leastOfEach(leastFree, leastFree), 0);
  }

  /** Gives the column at the address `at` a shorter distance, which is in the first lane. */
  shorten(at: i32, distance: v128, step: i32): void {
    const block = this.first + blockSlot(at - this.first);
    v128.store64_lane(at, distance, 0, DISTANCE);
    store<i32>(at, step, VIA);
    v128.store64_lane(block, f64x2.pmin(v128.load64_zero(block, BLOCK_LEAST), distance), 0, BLOCK_LEAST);
    if (!load<i32>(at, TAKEN)) this.leastFree = min(this.leastFree, f64x2.extract_lane(distance, 0));
  }

  leastDistance(): f64 {
    return leastOf(this.first + BLOCK_LEAST, blockSlot(wholeBlocks(this.stride)));
  }

  /** The first free column at the least distance, or else the first matched one. */
  nearestColumn(least: f64): i32 {
    let at = this.first;
    if (this.leastFree == least) {
      while (load<f64>(at, DISTANCE) != least || load<i32>(at, TAKEN)) at += 8;
      return at - this.first;
    }
    const block = firstEqual(at + BLOCK_LEAST, least) << (BLOCK_SHIFT - 3);
    return block + firstEqual(at + DISTANCE + block, least);
  }

  stepTo(column: i32): i32 {
    return load<i32>(this.first + column, VIA);
  }

  close(column: i32): void {
    closeSlot(this.first + OPEN_PRICE, column);
    closeSlot(this.first + DISTANCE, column);
    const least = leastOf(this.first + DISTANCE + (column & -BLOCK), BLOCK);
    store<f64>(this.first + blockSlot(column), least, BLOCK_LEAST);
  }
}

function wholeBlocks(bytes: i32): i32 {
  return (bytes + BLOCK - 1) & -BLOCK;
}

/** The byte offset of a column's block among the blocks. */
function blockSlot(column: i32): i32 {
  return (column >> BLOCK_SHIFT) << 3;
}

/** It reads on to a multiple of 64 bytes. */
function leastOf(at: i32, bytes: i32): f64 {
  let least = infinities();
  let other = least;
  for (const end = at + bytes; at < end; at += 64) {
    least = f64x2.pmin(least, f64x2.pmin(v128.load(at), v128.load(at, 16)));
    other = f64x2.pmin(other, f64x2.pmin(v128.load(at, 32), v128.load(at, 48)));
  }
  least = f64x2.pmin(least, other);
  return f64x2.extract_lane(leastOfEach(least, least), 0);
}

/** The byte offset of the first double from `at` that equals `value`. There must be one. */
function firstEqual(at: i32, value: f64): i32 {
  const values = pinned(value);
  let block = at - BLOCK;
  let found: u32 = 0;
  while (found == 0) {
    block += BLOCK;
    for (let j = block + BLOCK - 32; j >= block; j -= 32)
      found = (found << 4) | fourBits(f64x2.eq(v128.load(j), values), f64x2.eq(v128.load(j, 16), values));
  }
  return block - at + 8 * ctz(found);
}
