import { InputError, quote } from "./errors";
import type { Choice } from "./parts";

/** A list of choices that makes each one when it is asked for. */
export interface Combinations<Field extends string> extends Iterable<Choice<Field>> {
  readonly length: number;
  at(index: number): Choice<Field> | undefined;
}

/**
 * Every combination of some levels, as a mode's candidates. The scheme `random` can draw one without listing them all.
 * @param levels The values of each field. The last field runs fastest.
 * @returns The choices.
 * @throws InputError for a field whose levels are no list.
 * @example combinations({ primaryPowerDbm: radio.powersDbm, secondaryPowerDbm: radio.powersDbm })
 */
export function combinations<Field extends string>(
  levels: Readonly<Record<Field, readonly number[]>>,
): Combinations<Field> {
  const fields = Object.keys(levels) as Field[];
  const lists = fields.map((field) => {
    if (Array.isArray(levels[field])) return levels[field];
    throw new InputError(
      `combinations was given ${field} = ${quote(levels[field])}, which is no list of levels.`,
    );
  });
  const length = lists.reduce((product, list) => product * list.length, 1);
  const template = Object.fromEntries(fields.map((field, i) => [field, lists[i][0]])) as Record<
    Field,
    number
  >;

  function at(index: number): Choice<Field> | undefined {
    if (!(index >= 0 && index < length)) return undefined;
    const choice = { ...template };
    for (let i = fields.length - 1; i >= 0; i--) {
      choice[fields[i]] = lists[i][index % lists[i].length];
      index = Math.floor(index / lists[i].length);
    }
    return choice as Choice<Field>;
  }

  return {
    length,
    at,
    *[Symbol.iterator]() {
      for (let index = 0; index < length; index++) yield at(index)!;
    },
  };
}
