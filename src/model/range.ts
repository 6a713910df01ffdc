import * as z from "zod";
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

const schemas = new WeakMap<Range, z.ZodNumber>();

export function inRange(value: unknown, range: Range): value is number {
  let schema = schemas.get(range);
  if (!schema) {
    schema = (range.integer ? z.number().int() : z.number()).min(range.min).max(range.max);
    schemas.set(range, schema);
  }
  return schema.safeParse(value).success;
}

/** Returns `value`, or throws an error with its name, its value and the allowed range. */
export function checkRange(name: string, value: unknown, range: Range): number {
  if (inRange(value, range)) return value;
  throw new InputError(`${name} = ${quote(value)} is not allowed: it must be ${describeRange(range)}.`);
}
