// What the two Kuhn–Munkres kernels share. A row or a column is named by its byte offset in an array of 8-byte slots.

/** Copies a matrix into rows of `stride` bytes, which it pads with Infinity. */
export function copyCosts(
  source: i32,
  rowStep: i32,
  columnStep: i32,
  rows: i32,
  columns: i32,
  costs: i32,
  stride: i32,
): void {
  for (let i = 0, to = costs; i < rows; i++, to += stride) {
    store<f64>(to + stride - 8, Infinity); // The padding, if there is any.
    for (let j = 0; j < columns; j++)
      store<f64>(to + 8 * j, load<f64>(source + i * rowStep + j * columnStep));
  }
}

/** Whether the kernels can read the matrix where it is, two columns at a time. */
export function needsNoCopy(columnStep: i32, columns: i32): bool {
  return columnStep == 8 && !(columns & 1);
}

/**
 * Where every column ends up matched, any first prices are valid. Those that take out each column's mean save
 * two fifths of the steps on our matrices. A forbidden pair could leave a column free, and then they are 0.
 */
export function startPrices(price: i32, costs: i32, rowStep: i32, size: i32, stride: i32): void {
  const scale = f64x2.splat(-1.0 / size);
  for (let j = 0; j < stride; j += 16) {
    let sum = f64x2.splat(0);
    for (let at = costs + j, end = at + size * rowStep; at < end; at += rowStep)
      sum = f64x2.add(sum, v128.load(at));
    v128.store(price + j, f64x2.mul(sum, scale));
  }
  if (size & 1) store<f64>(price + 8 * size, 0); // The padding.
  if (largestSize(price, stride) < Infinity) return;
  for (let j = 0; j < stride; j += 8) store<f64>(price + j, 0);
}

export function largestSize(at: i32, bytes: i32): f64 {
  let largest = f64x2.splat(0);
  for (let j = 0; j < bytes; j += 16) largest = f64x2.pmax(largest, f64x2.abs(v128.load(at + j)));
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}
