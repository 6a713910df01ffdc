import { radioOf, type Radio } from "../../model/radio";
import { channelOf, choiceAtLevel, gridCostW, NO_LEVEL, type Channel } from "../../solver/pair/channel";
import type { Scheme, SchemeContext } from "../scheme";
import { withShortcut, type Shortcut } from "../shortcuts";

/** Returns a feasible level of θ, or NO_LEVEL. */
export type PickLevel = (
  primary: Channel,
  secondary: Channel,
  radio: Radio,
  context: SchemeContext,
) => number;

/** Writes the level of every pair into `levels`, at n·M + m. */
export type PickLevels = (
  primaries: Channel[],
  secondaries: Channel[],
  levels: Int16Array,
  context: SchemeContext,
) => void;

/** A scheme that picks a level of θ and takes its powers from Eqs. (8) and (9). */
export function levelScheme(
  name: string,
  pick: PickLevel,
  shortcut: Shortcut = levelTable(eachPair(pick)),
): Scheme {
  const solvePair: Scheme["solvePair"] = (primary, secondary, context) => {
    const radio = radioOf(context.params);
    const level = pick(channelOf(primary, radio), channelOf(secondary, radio), radio, context);
    return level === NO_LEVEL ? null : choiceAtLevel(primary, secondary, level, radio);
  };
  return withShortcut({ name, solvePair }, shortcut);
}

/** Prepares each link once for all its partners. */
export function levelTable(pickAll: PickLevels): Shortcut {
  return {
    pairTable(network, context) {
      const radio = radioOf(context.params);
      const primaries = network.primaries.map((link) => channelOf(link, radio));
      const secondaries = network.secondaries.map((link) => channelOf(link, radio));
      const levels = new Int16Array(primaries.length * secondaries.length);
      pickAll(primaries, secondaries, levels, context);
      const costs = new Float64Array(levels.length);
      for (let n = 0, at = 0; n < secondaries.length; n++) {
        for (let m = 0; m < primaries.length; m++, at++) {
          costs[at] =
            levels[at] === NO_LEVEL ? Infinity : gridCostW(primaries[m], secondaries[n], levels[at], radio);
        }
      }
      return {
        costs,
        choose: (m, n) =>
          choiceAtLevel(
            network.primaries[m],
            network.secondaries[n],
            levels[n * primaries.length + m],
            radio,
          ),
      };
    },
  };
}

function eachPair(pick: PickLevel): PickLevels {
  return (primaries, secondaries, levels, context) => {
    const radio = radioOf(context.params);
    let at = 0;
    for (const secondary of secondaries) {
      for (const primary of primaries) levels[at++] = pick(primary, secondary, radio, context);
    }
  };
}
