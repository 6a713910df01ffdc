// Making a typed array with a buffer of its own takes about a microsecond, so small ones are cut from a shared buffer.
const POOL_DOUBLES = 8192;

let pool = new ArrayBuffer(0);
let usedBytes = 0;

/** Zeros, as from `new Float64Array(count)`. No part of a buffer is given out twice. */
export function newDoubles(count: number): Float64Array {
  if (count > POOL_DOUBLES / 4) return new Float64Array(count);
  if (usedBytes + 8 * count > pool.byteLength) {
    pool = new ArrayBuffer(8 * POOL_DOUBLES);
    usedBytes = 0;
  }
  usedBytes += 8 * count;
  return new Float64Array(pool, usedBytes - 8 * count, count);
}
