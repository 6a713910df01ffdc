// From a pair of an allocation back to its choice, and to what each of its links gets.
import { onBlock } from "../model/blocks";
import { InputError } from "../model/errors";
import type { Link, Network, Role } from "../model/links";
import type { Choice, SharingMode } from "../model/parts";
import type { Sending } from "../model/sending";
import { PAPER } from "../problem/built-ins";
import { modesSetting } from "../problem/check-params";
import type { Problem } from "../problem/problem";
import type { FullScore, MatchedPair, PairScore } from "./results";
import { evaluate } from "./score";

/**
 * A pair's choice, with the types of a mode's own fields.
 * @param mode From `defineMode`, or from `MODES`.
 * @param pair Of an allocation, or a candidate of a matching.
 * @returns The choice; null if the pair is in another mode.
 * @example const relayed = allocation.pairs.flatMap((pair) => choiceIn(relay, pair) ?? []);
 */
export function choiceIn<Field extends string, Path extends string, Optional extends string>(
  mode: SharingMode<Field, Path, Optional>,
  pair: PairScore,
): Choice<Field, Optional> | null {
  if (modeNameOf(pair) !== mode.name) return null;
  const fields = [...mode.fields, ...(mode.optionalFields ?? [])];
  const values = fields.map((field) => [field, Reflect.get(pair, field)]);
  return Object.fromEntries(values.filter(([, value]) => value !== null && value !== undefined));
}

/** A pair that a program of release 0.1.0 has built names no mode. */
export const modeNameOf = (pair: PairScore): string => (pair as FullScore).mode ?? PAPER.mode.name;

/** One link of a matched pair, as it is on its block. `sending` lasts until the mode's next evaluation. */
export function senderIn(
  pair: MatchedPair,
  role: Role,
  network: Network,
  problem: Problem,
): { link: Link; sending: Sending } {
  const mode = problem.modes.find(({ name }) => name === modeNameOf(pair));
  if (!mode)
    throw new InputError(
      `The pair ${pair.primary} and ${pair.secondary} is in the mode ${modeNameOf(pair)}, which ` +
        `${modesSetting(problem.params)} does not have. Give the parameters that it was solved with.`,
    );
  const primary = network.primaries[pair.primaryIndex];
  const secondary = onBlock(network.secondaries[pair.secondaryIndex], pair.primaryIndex);
  const [ofPrimary, ofSecondary] = evaluate(primary, secondary, {
    mode,
    choice: choiceIn(mode.definition, pair)!,
  });
  return role === "primary"
    ? { link: primary, sending: ofPrimary }
    : { link: secondary, sending: ofSecondary };
}
