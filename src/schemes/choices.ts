// Asking a scheme's pair rule, and checking its answers.
import { blamed, InputError, quote } from "../model/errors";
import { LIMITS } from "../model/limits";
import { NO_PATH_DB, type Link, type Network, type PairChoice } from "../model/links";
import type { Params } from "../model/parameters";
import { radioOf } from "../model/radio";
import { scorePair, type PairScore } from "../model/score";
import type { PairChoices, Scheme, SchemeContext } from "./scheme";

/** Refuses a choice that breaks C3, C4 or C6 of Eq. (6). A missed QoS is counted instead. */
export function checkChoice(choice: PairChoice, scheme: Scheme, params: Params): PairChoice {
  if (
    isShare(choice?.theta) &&
    isPower(choice.primaryPowerDbm, params) &&
    isPower(choice.secondaryPowerDbm, params)
  )
    return choice;
  throw refusalOf(choice, scheme, params);
}

const isShare = (theta: number): boolean => typeof theta === "number" && theta > 0 && theta < 1;
const isPower = (powerDbm: number, { minPowerDbm, maxPowerDbm }: Params): boolean =>
  typeof powerDbm === "number" && powerDbm >= minPowerDbm - 1e-9 && powerDbm <= maxPowerDbm + 1e-9;

function refusalOf(choice: PairChoice, scheme: Scheme, params: Params): InputError {
  const field = !isShare(choice?.theta)
    ? "theta"
    : isPower(choice.primaryPowerDbm, params)
      ? "secondaryPowerDbm"
      : "primaryPowerDbm";
  const allowed =
    field === "theta" ? "above 0 and below 1" : `from ${params.minPowerDbm} to ${params.maxPowerDbm} dBm`;
  return new InputError(
    `Scheme "${scheme.name}" returned ${field} = ${quote(choice?.[field])}: it must be ${allowed}. ` +
      "Return null for a pair that cannot be served.",
  );
}

export const blame = (error: unknown, scheme: Scheme): Error => blamed(error, `Scheme "${scheme.name}"`);

/** A scheme's answer for one pair. It is not asked about a link with no path, and an error of its own gets its name. */
export function askScheme(
  scheme: Scheme,
  primary: Link,
  secondary: Link,
  context: SchemeContext,
): PairChoice | null {
  if (primary.gainDb === NO_PATH_DB || secondary.gainDb === NO_PATH_DB) return null;
  try {
    return scheme.solvePair(primary, secondary, context);
  } catch (error) {
    throw blame(error, scheme);
  }
}

/** What the matching minimises, unless the scheme has a cost of its own. */
export function objectiveOf(scheme: Scheme, score: PairScore): number {
  return scheme.matching === "most-wsee" ? -score.wseeBitPerJ : score.wspW;
}

/** Refuses a network whose M × N matrix would be too large. */
export function checkDense({ primaries, secondaries }: Network): void {
  if (primaries.length * secondaries.length <= LIMITS.densePairs) return;
  throw new InputError(
    `${primaries.length} × ${secondaries.length} links are too many for a cost matrix: the limit is ${LIMITS.densePairs} pairs. ` +
      "newton-exact, exhaustive and wsee can do without one.",
  );
}

/** The rule's answers for all pairs: from its `solveAll`, or else from `solvePair` for each. */
export function choicesOf(network: Network, scheme: Scheme, context: SchemeContext): PairChoices {
  if (!scheme.solveAll) return new AskedPairs(network, scheme, context);
  try {
    return scheme.solveAll(network, context);
  } catch (error) {
    throw blame(error, scheme);
  }
}

/** Pairs are asked secondary by secondary, so that fewer secondaries get the same random numbers. */
class AskedPairs implements PairChoices {
  /** For each pair: its cost, θ and the two powers. */
  private readonly answers: Float64Array;
  private readonly primaryCount: number;

  constructor(network: Network, scheme: Scheme, context: SchemeContext) {
    checkDense(network);
    const { primaries, secondaries } = network;
    const radio = radioOf(context.params);
    const answers = (this.answers = new Float64Array(4 * primaries.length * secondaries.length));
    this.primaryCount = primaries.length;
    let at = 0;
    for (const secondary of secondaries) {
      for (const primary of primaries) {
        const choice = askScheme(scheme, primary, secondary, context);
        if (choice === null) answers[at] = Infinity;
        else {
          answers[at] = objectiveOf(
            scheme,
            scorePair(primary, secondary, checkChoice(choice, scheme, radio.params), radio),
          );
          answers[at + 1] = choice.theta;
          answers[at + 2] = choice.primaryPowerDbm;
          answers[at + 3] = choice.secondaryPowerDbm;
        }
        at += 4;
      }
    }
  }

  cost(m: number, n: number): number {
    return this.answers[4 * (n * this.primaryCount + m)];
  }

  choice(m: number, n: number): PairChoice | null {
    const { answers } = this;
    const at = 4 * (n * this.primaryCount + m);
    if (answers[at] === Infinity) return null;
    return { theta: answers[at + 1], primaryPowerDbm: answers[at + 2], secondaryPowerDbm: answers[at + 3] };
  }

  first(): PairChoices {
    return this;
  }
}
