import { radioOf, type Radio } from "../model/radio";
import { channelOf, choiceAt, gridCostW, NO_LEVEL, type Channel } from "../solver/channel";
import type { Scheme, SchemeContext } from "./scheme";

/** Writes the level of θ, or NO_LEVEL, for every pair into `levels`, at n·M + m. */
export type PickLevels = (
  primaries: Channel[],
  secondaries: Channel[],
  levels: Int16Array,
  context: SchemeContext,
) => void;

export type PickLevel = (
  primary: Channel,
  secondary: Channel,
  radio: Radio,
  context: SchemeContext,
) => number;

/** A scheme that picks a level of θ and takes its powers from Eqs. (8) and (9). */
export function levelScheme(name: string, pick: PickLevel, pickAll: PickLevels = eachPair(pick)): Scheme {
  return {
    name,
    solvePair(primaryLink, secondaryLink, context) {
      const radio = radioOf(context.params);
      const primary = channelOf(primaryLink, radio);
      const secondary = channelOf(secondaryLink, radio);
      const level = pick(primary, secondary, radio, context);
      return level === NO_LEVEL ? null : choiceAt(primary, secondary, radio.thetas[level], radio);
    },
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
            levels[at] === NO_LEVEL
              ? Infinity
              : gridCostW(primaries[m], secondaries[n], radio.thetas[levels[at]], radio);
        }
      }
      return {
        costs,
        choose: (m, n) =>
          choiceAt(primaries[m], secondaries[n], radio.thetas[levels[n * primaries.length + m]], radio)!,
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
