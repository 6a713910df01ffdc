import { InputError, quote } from "./errors";

/** The values that a number may take, both ends included. */
export interface Range {
  readonly min: number;
  readonly max: number;
  readonly integer?: boolean;
  readonly unit?: string;
}

export function describeRange({ min, max, integer, unit }: Range): string {
  const show = (x: number): string => (Math.abs(x) >= 1e9 && x % 1e9 === 0 ? x.toExponential() : String(x));
  return `${integer ? "a whole number" : "a number"} from ${show(min)} to ${show(max)}${unit ? ` ${unit}` : ""}`;
}

export function inRange(value: unknown, { min, max, integer }: Range): value is number {
  return (
    Number.isFinite(value) &&
    (value as number) >= min &&
    (value as number) <= max &&
    (!integer || Number.isInteger(value))
  );
}

/** Returns `value`, or throws an error with its name, its value and the allowed range. */
export function checkRange(name: string, value: unknown, range: Range): number {
  if (inRange(value, range)) return value;
  throw new InputError(`${name} = ${quote(value)} is not allowed: it must be ${describeRange(range)}.`);
}
