// One carrier's readings, from the placeholders and the receiver's limits to the law.
import { fitLaw, whyNoFit, type LawFit } from "./law";
import {
  censor,
  CENSORING,
  checkComparable,
  findPile,
  LIMIT_NAMES,
  type Level,
  type LimitName,
  type Pile,
  type StatedLimits,
} from "./limits";
import { leastSquares } from "./line";
import { toSample, type Reading } from "./measurements";
import { implausiblePlaceholders, outlierWarnings, spikeWarnings } from "./outliers";

export interface Limit extends Level {
  readonly isStated: boolean;
}

export interface Screened {
  /** What the law is fitted to, in the file's order. */
  readonly readings: Reading[];
  readonly placeholders: Reading[];
  readonly limits: Partial<Record<LimitName, Limit>>;
  readonly warnings: string[];
}

export const describeLevel = ({ value, unit }: Level): string =>
  unit === "dB" ? `a loss of ${value} dB` : `${value} dBm`;
const asOption = (name: LimitName, { value, unit }: Level): string =>
  `--${name} ${value}${unit === "dB" ? "dB" : ""}`;

/** From so many readings at a limit, half a step of this size biases the fit by a good part of its interval. */
const [LARGE_PILE, COARSE_STEP_DB] = [200, 0.5];

/** A reading that is rounded to the limit may lie half a step inside it. */
function halfStepAdvice(name: LimitName, { level, readings, stepDb }: Pile): string {
  if (readings.length < LARGE_PILE || stepDb < COARSE_STEP_DB) return "";
  const inwards = (level.unit === "dBm" ? 1 : -1) * CENSORING[name];
  const value = Number((level.value + (inwards * stepDb) / 2).toFixed(6));
  return ` If the readings are rounded to the nearest step, ${asOption(name, { ...level, value })} is more exact.`;
}

function pileWarning(name: LimitName, pile: Pile, total: number): string {
  const { kind, level, readings } = pile;
  const what = `${readings.length} of ${total} readings ${readings.length === 1 ? "is" : "are"} at ${describeLevel(level)}`;
  const extreme = name === "floor" ? "weakest" : "strongest";
  return {
    limit: `${what}, which is taken for the receiver's ${name}. If the receiver has no such limit, give --${name} none.${halfStepAdvice(name, pile)}`,
    doubtful: `${what}, the ${extreme} value, and are fitted as they are. If that is the receiver's ${name}, give ${asOption(name, level)}.`,
    placeholder:
      `${what}, which suits no ${name} at their lengths, so it is taken for a placeholder. ` +
      `If it stands for readings beyond the receiver's ${name}, give that limit with --${name}; --${name} none fits them as they are.`,
  }[kind];
}

/** Leaves out the placeholders, and censors the readings at a limit. `known` are limits found at other carriers. */
export function screen(
  given: readonly Reading[],
  stated: StatedLimits,
  known: Partial<Record<LimitName, Level[]>> = {},
): Screened {
  let readings = [...given];
  let placeholders: Reading[] = [];
  const leaveOut = (found: readonly Reading[]): void => {
    const lines = new Set(found.map(({ line }) => line));
    readings = readings.filter(({ line }) => !lines.has(line));
    placeholders = placeholders.concat(found);
  };
  const limits: Screened["limits"] = {};
  const warnings: string[] = [];
  leaveOut(implausiblePlaceholders(readings));
  for (const name of LIMIT_NAMES) {
    const level = stated[name];
    if (level === undefined || level === "none") continue;
    checkComparable(readings, name, level);
    readings = censor(readings, name, level);
    limits[name] = { ...level, isStated: true };
  }
  const sought = LIMIT_NAMES.filter((name) => stated[name] === undefined);
  // A placeholder may hide a limit behind it, and distorts the test at the other end. So all placeholders go first.
  let piles: [LimitName, Pile | undefined][];
  for (;;) {
    piles = sought.map((name) => [name, findPile(readings, name, known[name])]);
    const [name, pile] = piles.find(([, each]) => each?.kind === "placeholder") ?? [];
    if (!name || !pile) break;
    warnings.push(pileWarning(name, pile, readings.length));
    leaveOut(pile.readings);
  }
  for (const [name, pile] of piles) {
    if (!pile) continue;
    warnings.push(pileWarning(name, pile, readings.length));
    if (pile.kind === "doubtful") continue;
    readings = censor(readings, name, pile.level);
    limits[name] = { ...pile.level, isStated: false };
  }
  return { readings, placeholders, limits, warnings };
}

/** Screens each carrier's readings. A limit that one carrier reveals also holds where another carrier's readings end at it. */
export function screenCarriers(carriers: readonly (readonly Reading[])[], stated: StatedLimits): Screened[] {
  const alone = carriers.map((readings) => screen(readings, stated));
  if (carriers.length === 1) return alone;
  const [floor, ceiling] = LIMIT_NAMES.map((name) => alone.flatMap(({ limits }) => limits[name] ?? []));
  return carriers.map((readings) => screen(readings, stated, { floor, ceiling }));
}

/** The law, with the warnings of the screening and what the censoring changed; or why there is no law. */
export function fitScreened({ readings, warnings }: Screened): LawFit | string {
  const cause = whyNoFit(readings);
  if (cause) return cause;
  const law = fitLaw(readings);
  const doubts = [censoringWarnings, outlierWarnings, spikeWarnings].flatMap((find) => find(readings));
  return { ...law, warnings: [...warnings, ...doubts, ...law.warnings] };
}

function censoringWarnings(readings: readonly Reading[]): string[] {
  const count = readings.filter(({ censoring }) => censoring).length;
  if (count === 0) return [];
  const [atMetreDb, exponent, logDeviation] = leastSquares(readings.map(toSample)).values;
  return [
    `${count} of ${readings.length} readings only ${count === 1 ? "bounds" : "bound"} the loss, so the fit maximises the censored likelihood, which assumes normal shadowing. ` +
      `Least squares would take the bounds for losses, and give ${atMetreDb.toFixed(2)} dB at 1 m, an exponent of ${exponent.toFixed(3)} ` +
      `and a shadowing of ${Math.exp(logDeviation).toFixed(2)} dB.`,
  ];
}
