/** Costs closer than this, relative to their size, differ by rounding alone. */
export const TIE = 1e-13;

/** The highest cost that ties with `least`. */
export function tieBound(least: number): number {
  return least + Math.abs(least) * TIE;
}

/**
 * The level from `first` to `last` at which the rows at `a` and `b` of `table` sum to their `least`. Of tied
 * levels (equal weights at equal powers, mostly on the floor) it is the middle one, which shares the spare
 * rate; or the lowest, if the middle one does not tie.
 */
export function bestLevel(
  table: Float64Array,
  a: number,
  b: number,
  first: number,
  last: number,
  least: number,
): number {
  const bound = tieBound(least);
  while (table[a + first] + table[b + first] > bound) first++;
  while (table[a + last] + table[b + last] > bound) last--;
  const middle = (first + last) >> 1;
  return table[a + middle] + table[b + middle] <= bound ? middle : first;
}
