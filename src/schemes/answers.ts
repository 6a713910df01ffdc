// A scheme's answers for all pairs of a network.
import { isSeparable, onBlock } from "../model/blocks";
import type { Link, Network, PairChoice } from "../model/links";
import { radioOf, type Radio } from "../model/radio";
import { secondaryShareOf } from "../model/senders";
import { tieBound } from "../solver/pair/ties";
import { askOverlay, askUnderlay, blame, checkDense, costOf } from "./choices";
import type { CheckedContext } from "./context";
import type { PairChoices, Scheme } from "./scheme";

/** From the rule's `solveAll` where it has one, or else pair by pair. */
export function choicesOf(network: Network, scheme: Scheme, context: CheckedContext): PairChoices {
  if (scheme.solveAll && isSeparable(network, context.params)) return solveAll(network, scheme, context);
  checkDense(network);
  const { sharing } = context.params;
  const { primaries, secondaries } = network;
  const answers = new Answers(network, scheme, radioOf(context.params));
  const asksOverlay = sharing !== "underlay" && !scheme.solveAll;
  if (sharing !== "underlay" && scheme.solveAll) {
    // On one block, every secondary has one gain.
    primaries.forEach((primary, m) => {
      const here = secondaries.map((secondary) => onBlock(secondary, m));
      const choices = solveAll({ primaries: [primary], secondaries: here }, scheme, context);
      here.forEach((secondary, n) => answers.offer(m, n, secondary, choices.choice(0, n)));
    });
  }
  if (sharing === "overlay" && !asksOverlay) return answers;
  // Secondary by secondary, so that fewer secondaries get the same random numbers.
  for (let n = 0; n < secondaries.length; n++) {
    for (let m = 0; m < primaries.length; m++) {
      const secondary = onBlock(secondaries[n], m);
      if (asksOverlay) answers.offer(m, n, secondary, askOverlay(scheme, primaries[m], secondary, context));
      if (sharing !== "overlay")
        answers.offer(m, n, secondary, askUnderlay(scheme, primaries[m], secondary, context));
    }
  }
  return answers;
}

function solveAll(network: Network, scheme: Scheme, context: CheckedContext): PairChoices {
  try {
    return scheme.solveAll!(network, context);
  } catch (error) {
    throw blame(error, scheme);
  }
}

/** Keeps the cheapest choice that each pair is offered, and the first of equal ones. */
class Answers implements PairChoices {
  private readonly primaryCount: number;
  private readonly costs: Float64Array;
  /** For each pair: θ, which is 1 in underlay, the two powers, and with sleep the secondary's share. */
  private readonly values: Float64Array;
  private readonly width: number;

  constructor(
    private readonly network: Network,
    private readonly scheme: Scheme,
    private readonly radio: Radio,
  ) {
    this.primaryCount = network.primaries.length;
    this.width = radio.params.idle === "allowed" ? 4 : 3;
    this.costs = new Float64Array(this.primaryCount * network.secondaries.length).fill(Infinity);
    this.values = new Float64Array(this.width * this.costs.length);
  }

  offer(m: number, n: number, secondary: Link, choice: PairChoice | null): void {
    if (choice === null) return;
    const { values, radio, width } = this;
    const pair = n * this.primaryCount + m;
    const cost = costOf(choice, this.network.primaries[m], secondary, this.scheme, radio);
    if (tieBound(cost) >= this.costs[pair]) return;
    this.costs[pair] = cost;
    values[width * pair] = choice.theta;
    values[width * pair + 1] = choice.primaryPowerDbm;
    values[width * pair + 2] = choice.secondaryPowerDbm;
    if (width > 3) values[width * pair + 3] = secondaryShareOf(choice, radio.params);
  }

  cost(m: number, n: number): number {
    return this.costs[n * this.primaryCount + m];
  }

  choice(m: number, n: number): PairChoice | null {
    if (this.cost(m, n) === Infinity) return null;
    const { values, width } = this;
    const at = width * (n * this.primaryCount + m);
    const [theta, primaryPowerDbm, secondaryPowerDbm] = [values[at], values[at + 1], values[at + 2]];
    if (theta === 1) return { theta, primaryPowerDbm, secondaryPowerDbm, mode: "underlay" };
    if (width > 3) return { theta, primaryPowerDbm, secondaryPowerDbm, secondaryShare: values[at + 3] };
    return { theta, primaryPowerDbm, secondaryPowerDbm };
  }

  first(): PairChoices {
    return this;
  }
}
