// Rules that pick a level of θ, and take their powers from Eqs. (8) and (9).
import type { PairChoices, PairRule, Scheme, SchemeContext } from "../../engine/scheme";
import { checkPairCount } from "../../model/limits";
import type { Network, PairChoice } from "../../model/links";
import type { Radio } from "../../model/radio";
import { OBJECTIVES } from "../../problem/built-ins";
import { radioOf } from "../../problem/problem";
import { channelOf, choiceAtLevel, gridCostW, NO_LEVEL, type Channel } from "../../solver/pair/channel";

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

export function atLevel(pick: PickLevel): PairRule {
  return (primary, secondary, context) => {
    const radio = radioOf(context.params);
    const level = pick(
      channelOf(primary, radio.primary, radio),
      channelOf(secondary, radio.secondary, radio),
      radio,
      context,
    );
    return level === NO_LEVEL ? null : choiceAtLevel(primary, secondary, level, radio);
  };
}

/** The rule for one pair, and for a network, where each link is prepared once for all its partners. */
export function levelRule(pick: PickLevel, pickAll: PickLevels = eachPair(pick)): Omit<Scheme, "name"> {
  return {
    solvePair: atLevel(pick),
    solveAll(network, context) {
      const radio = radioOf(context.params);
      return new PickedLevels(network, radio, (primaries, secondaries, levels, costsW) => {
        pickAll(primaries, secondaries, levels, context);
        for (let n = 0, at = 0; n < secondaries.length; n++) {
          for (let m = 0; m < primaries.length; m++, at++)
            costsW[at] =
              levels[at] === NO_LEVEL ? Infinity : gridCostW(primaries[m], secondaries[n], levels[at], radio);
        }
      });
    },
  };
}

/** A level of θ and its WSP for every pair of a network. */
export class PickedLevels implements PairChoices {
  readonly objective = OBJECTIVES.wsp;
  private readonly levels: Int16Array;
  private readonly costs: Float64Array;

  /** @param fill Writes both lists, at n·M + m. */
  constructor(
    private readonly network: Network,
    private readonly radio: Radio,
    fill: (primaries: Channel[], secondaries: Channel[], levels: Int16Array, costsW: Float64Array) => void,
  ) {
    checkPairCount(network.primaries.length, network.secondaries.length);
    const primaries = network.primaries.map((link) => channelOf(link, radio.primary, radio));
    const secondaries = network.secondaries.map((link) => channelOf(link, radio.secondary, radio));
    this.levels = new Int16Array(primaries.length * secondaries.length);
    this.costs = new Float64Array(this.levels.length);
    fill(primaries, secondaries, this.levels, this.costs);
  }

  cost(m: number, n: number): number {
    return this.costs[n * this.network.primaries.length + m];
  }

  choice(m: number, n: number): PairChoice | null {
    const { primaries, secondaries } = this.network;
    const level = this.levels[n * primaries.length + m];
    return level === NO_LEVEL ? null : choiceAtLevel(primaries[m], secondaries[n], level, this.radio);
  }

  first(): PairChoices {
    return this;
  }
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
