// Named arrays, which is how networks and answers travel to and from Python and MATLAB. docs/python.md has the layout.
import { InputError, quote } from "./errors";

/** The version of that layout. */
export const LAYOUT_VERSION = 1;

/** The last index runs fastest, as in NumPy. A number alone has the shape []. */
export interface NumberArray {
  readonly shape: readonly number[];
  readonly values: Float64Array;
  /** NumPy then gets int64, with which it can index. */
  readonly isInteger?: boolean;
}

export type NamedArrays = Readonly<Record<string, NumberArray | string>>;

export const sizeOf = (shape: readonly number[]): number => shape.reduce((size, length) => size * length, 1);

export function newArray(shape: readonly number[], isInteger: boolean = false): NumberArray {
  return { shape, values: new Float64Array(sizeOf(shape)), isInteger };
}

export const shapeText = (shape: readonly number[]): string =>
  shape.length > 0 ? shape.join(" × ") : "one number";

/** The name of a column or an array for a field, as in primary_power_dbm. */
export const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Refuses two names that are one in snake case, as relayPower and relay_power are. `what` is their plural. */
export function snakeCaseNames(names: readonly string[], what: string): string[] {
  const snakeNames = names.map(snakeCase);
  snakeNames.forEach((snakeName, i) => {
    const first = snakeNames.indexOf(snakeName);
    if (first < i)
      throw new InputError(
        `The ${what} ${quote(names[first])} and ${quote(names[i])} would both be written as ${snakeName}. Rename one of your own.`,
      );
  });
  return snakeNames;
}

/** Networks of one size under one set of parameters. */
export interface ArrayBatch {
  /** The first axis of each of these runs over the networks. */
  readonly byNetwork: Readonly<Record<string, NumberArray>>;
  /** The parameters and the grids. */
  readonly shared: NamedArrays;
}

/** The rows of an array with these indices on its first axis. */
export function rowsAt(array: NumberArray, indices: readonly number[]): NumberArray {
  const width = sizeOf(array.shape.slice(1));
  const rows = newArray([indices.length, ...array.shape.slice(1)], array.isInteger);
  indices.forEach((from, to) =>
    rows.values.set(array.values.subarray(from * width, (from + 1) * width), to * width),
  );
  return rows;
}
