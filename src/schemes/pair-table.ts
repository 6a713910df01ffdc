import { blamed, InputError, quote } from "../model/errors";
import { NO_PATH_DB, type Link, type Network, type PairChoice } from "../model/links";
import type { Params } from "../model/parameters";
import { radioOf } from "../model/radio";
import { scorePair } from "../model/score";
import type { Scheme, SchemeContext } from "./scheme";
import { shortcuts, type PairTable } from "./shortcuts";

const MATCHINGS = ["least-wsp", "most-wsee", "random"];

export function checkScheme(scheme: Scheme): void {
  if (typeof scheme?.name !== "string" || typeof scheme.solvePair !== "function") {
    throw new InputError(`${quote(scheme)} is not a scheme: it needs a name and a function solvePair.`);
  }
  if (scheme.matching !== undefined && !MATCHINGS.includes(scheme.matching)) {
    throw new InputError(
      `Scheme "${scheme.name}": matching = ${quote(scheme.matching)} must be one of ${MATCHINGS.join(", ")}.`,
    );
  }
}

/** Refuses a choice that breaks C3, C4 or C6 of Eq. (6). A missed QoS is counted instead. */
export function checkChoice(choice: PairChoice, scheme: Scheme, params: Params): PairChoice {
  const refuse = (field: keyof PairChoice, allowed: string): never => {
    throw new InputError(
      `Scheme "${scheme.name}" returned ${field} = ${quote(choice?.[field])}: it must be ${allowed}. ` +
        "Return null for a pair that cannot be served.",
    );
  };
  if (!(typeof choice?.theta === "number" && choice.theta > 0 && choice.theta < 1)) {
    refuse("theta", "above 0 and below 1");
  }
  const { minPowerDbm, maxPowerDbm } = params;
  for (const field of ["primaryPowerDbm", "secondaryPowerDbm"] as const) {
    const powerDbm = choice[field];
    if (!(typeof powerDbm === "number" && powerDbm >= minPowerDbm - 1e-9 && powerDbm <= maxPowerDbm + 1e-9)) {
      refuse(field, `from ${minPowerDbm} to ${maxPowerDbm} dBm`);
    }
  }
  return choice;
}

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
    throw blamed(error, `Scheme "${scheme.name}"`);
  }
}

/** The matrix W of Section 3.2, from the scheme's shortcut or else from its `solvePair`. */
export function pairTable(network: Network, scheme: Scheme, context: SchemeContext): PairTable {
  const { primaries, secondaries } = network;
  const size = primaries.length * secondaries.length;
  const shortcut = shortcuts.get(scheme);
  if (shortcut?.pairTable) return shortcut.pairTable(network, context);

  const radio = radioOf(context.params);
  const costs = new Float64Array(size).fill(Infinity);
  const thetas = new Float64Array(size);
  const primaryDbm = new Float64Array(size);
  const secondaryDbm = new Float64Array(size);
  for (let n = 0, at = 0; n < secondaries.length; n++) {
    for (let m = 0; m < primaries.length; m++, at++) {
      const choice = askScheme(scheme, primaries[m], secondaries[n], context);
      if (choice === null) continue;
      const score = scorePair(primaries[m], secondaries[n], checkChoice(choice, scheme, radio.params), radio);
      costs[at] = scheme.matching === "most-wsee" ? -score.wseeBitPerJ : score.wspW;
      thetas[at] = choice.theta;
      primaryDbm[at] = choice.primaryPowerDbm;
      secondaryDbm[at] = choice.secondaryPowerDbm;
    }
  }
  return {
    costs,
    choose(m, n) {
      const at = n * primaries.length + m;
      return { theta: thetas[at], primaryPowerDbm: primaryDbm[at], secondaryPowerDbm: secondaryDbm[at] };
    },
  };
}
