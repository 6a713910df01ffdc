// One carrier's readings, from the placeholders, the receiver's limits and its noise to the law.
import { fitLaw, whyNoFit, type LawFit } from "./law";
import {
  censor,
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
import { countUnderNoise, describeNoise, Noise, type NoiseVerdict, type PowerClues } from "./noise";
import { implausiblePlaceholders, outlierWarnings, spikeWarnings } from "./outliers";
import { withRoundedBounds } from "./rounding";

export interface Limit extends Level {
  readonly isStated: boolean;
}

export interface Screened {
  /** What the law is fitted to, in the file's order. */
  readonly readings: Reading[];
  readonly placeholders: Reading[];
  readonly limits: Partial<Record<LimitName, Limit>>;
  /** What was done about the noise, if it matters to any reading. */
  readonly noise?: NoiseVerdict & { readonly readingsUnder: number; readonly description: string };
  readonly warnings: string[];
}

type KnownLimits = Partial<Record<LimitName, Level[]>>;

export const describeLevel = ({ value, unit }: Level): string =>
  unit === "dB" ? `a loss of ${value} dB` : `${value} dBm`;

export const summariseNoise = ({ isRemoved, readingsUnder }: NonNullable<Screened["noise"]>): string =>
  `Readings under the noise: ${readingsUnder}. ` +
  (isRemoved ? "Each loss is corrected for the noise by its SNR." : "No loss is corrected for the noise.");

const asOption = (name: LimitName, { value, unit }: Level): string =>
  `--${name} ${value}${unit === "dB" ? "dB" : ""}`;

function pileWarning(name: LimitName, pile: Pile, total: number): string {
  const { kind, level, readings } = pile;
  const what = `${readings.length} of ${total} readings ${readings.length === 1 ? "is" : "are"} at ${describeLevel(level)}`;
  const extreme = name === "floor" ? "weakest" : "strongest";
  return {
    limit: `${what}, which is taken for the receiver's ${name}. If the receiver has no such limit, give --${name} none.`,
    doubtful: `${what}, the ${extreme} value, and are fitted as they are. If that is the receiver's ${name}, give ${asOption(name, level)}.`,
    placeholder:
      `${what}, which suits no ${name} at their lengths, so it is taken for a placeholder. ` +
      `If it stands for readings beyond the receiver's ${name}, give that limit with --${name}; --${name} none fits them as they are.`,
  }[kind];
}

/** Leaves out the placeholders, and censors the readings at a limit. A pile that `noise` explains is neither. */
function screenLimits(
  given: readonly Reading[],
  stated: StatedLimits,
  known: KnownLimits,
  noise?: Noise,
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
    piles = sought.map((name) => {
      const pile = findPile(readings, name, known[name]);
      return [name, pile && noise?.explains(pile) ? undefined : pile];
    });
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
  for (const name of LIMIT_NAMES) {
    const rounded = withRoundedBounds(readings, name);
    if (!rounded) continue;
    readings = rounded.readings;
    warnings.push(
      `The readings come in steps of ${rounded.stepDb} dB, so one at the ${name} may lie half a step inside it. The fit takes its bound from there.`,
    );
  }
  return { readings, placeholders, limits, warnings };
}

/**
 * The readings as the law takes them. Limits act on the power as it is logged, so the noise is taken out after them.
 * @param known The limits that were found at other carriers.
 */
export function screen(
  given: readonly Reading[],
  stated: StatedLimits,
  clues: PowerClues = {},
  known: KnownLimits = {},
): Screened {
  const first = screenLimits(given, stated, known);
  const noise = new Noise(first.readings);
  const verdict = noise.judge(clues);
  if (!verdict) return first;
  const logged = verdict.isRemoved ? screenLimits(given, stated, known, noise) : first;
  const corrected = logged.readings.map((reading) => noise.removeFrom(reading));
  return {
    ...logged,
    readings: verdict.isRemoved ? corrected : logged.readings,
    noise: {
      ...verdict,
      readingsUnder: countUnderNoise(logged.readings),
      description: describeNoise(logged.readings, corrected, verdict, clues),
    },
  };
}

/** Screens each carrier's readings. A limit that one carrier reveals also holds where another carrier's readings end at it. */
export function screenCarriers(
  carriers: readonly (readonly Reading[])[],
  stated: StatedLimits,
  clues: PowerClues,
): Screened[] {
  const alone = carriers.map((readings) => screen(readings, stated, clues));
  if (carriers.length === 1) return alone;
  const [floor, ceiling] = LIMIT_NAMES.map((name) => alone.flatMap(({ limits }) => limits[name] ?? []));
  return carriers.map((readings) => screen(readings, stated, clues, { floor, ceiling }));
}

/** The law, with the warnings of the screening and what the censoring changed; or why there is no law. */
export function fitScreened({ readings, warnings }: Screened): LawFit | string {
  const cause = whyNoFit(readings);
  if (cause) return cause;
  const law = fitLaw(readings);
  const doubts = [
    censoringWarnings(readings, law),
    outlierWarnings(readings),
    spikeWarnings(readings),
  ].flat();
  return { ...law, warnings: [...warnings, ...doubts, ...law.warnings] };
}

function censoringWarnings(readings: readonly Reading[], { fadingDb }: LawFit): string[] {
  const count = readings.filter(({ censoring }) => censoring).length;
  if (count === 0) return [];
  const [atMetreDb, exponent, logDeviation] = leastSquares(readings.map(toSample)).values;
  const shape = fadingDb
    ? `The scatter is skewed, and is fitted as normal shadowing with ${fadingDb.toFixed(1)} dB of Rayleigh-like fading; shadowingDb holds both.`
    : "It takes the scatter for normal shadowing, and the intervals also allow for fading.";
  return [
    `${count} of ${readings.length} readings only ${count === 1 ? "bounds" : "bound"} the loss, so the fit maximises the censored likelihood. ${shape} ` +
      `Least squares would take the bounds for losses, and give ${atMetreDb.toFixed(2)} dB at 1 m, an exponent of ${exponent.toFixed(3)} ` +
      `and a shadowing of ${Math.exp(logDeviation).toFixed(2)} dB.`,
  ];
}
