// The interfaces of a problem's parts. A mode says what each link gets and spends, an objective prices that, and
// knowledge says what a scheme sees. docs/problems.md explains them.
import type { Random } from "./fading";
import type { Fading, Link, Role } from "./links";
import type { CheckedParams, ParameterDefinition, Params } from "./parameters";

/** A parameter of your own, from `defineParameter`. */
export interface Parameter<Value extends number | string = number | string> extends ParameterDefinition {
  readonly name: string;
  /** The default. */
  readonly value: Value;
  /** The value that `params` holds for this parameter. */
  valueIn(params: Params): Value;
}

/** What modes, objectives and kinds of knowledge have in common. */
export interface Part {
  /** A letter, then letters, digits, - and _. Parameters, tables and legends show this name. */
  readonly name: string;
  /** One or two sentences, for the methods paragraph of a report. */
  readonly description?: string;
  /** The parameters of your own that the part reads. */
  readonly parameters?: readonly Parameter[];
}

/** One of a pair's four radios. In a drop, "primaryRx" is the base station. */
export type PairNode = "primaryTx" | "primaryRx" | "secondaryTx" | "secondaryRx";

/** A path between two of a pair's nodes. Its gain is the same in both directions, and in every mode. */
export interface GainPath {
  readonly from: PairNode;
  readonly to: PairNode;
  /** True if the path carries interference alone. The fade margin lowers every other gain. */
  readonly interferes?: boolean;
}

/** A primary, a secondary on that primary's block, and the gains of the mode's `paths`. */
export interface Pair<Path extends string = string> {
  readonly primary: Link;
  readonly secondary: Link;
  readonly gainsDb: Readonly<Record<Path, number>>;
}

/** What a scheme decides for one pair: a number for each of the mode's fields. */
export type Choice<Field extends string = string, Optional extends string = never> = Readonly<
  Record<Field, number> & Partial<Record<Optional, number>>
>;

/** What one link gets and spends under a choice. */
export interface LinkOutcome {
  /** The link's own data in bps/Hz, averaged over the subframe. The QoS applies to this. */
  readonly se: number;
  /** The share of the subframe in which the link's transmitter is on, from 0 to 1. */
  readonly airtime: number;
  /** The transmit power, averaged over the subframe. The library adds the amplifier's loss, circuit and sleep power. */
  readonly radiatedW: number;
  /** The SINR at which the link's data is decoded. With it, results have the link's margin and CQI. */
  readonly sinrDb?: number;
}

/** The grids, the noise and the rates that follow from the parameters. */
export interface ModeRadio {
  /** `fadeMarginDb` is 0 here: wherever a choice is planned, the gains are lower by the margin already. */
  readonly params: CheckedParams;
  /** The levels of a time share, ascending: the multiples of `thetaStep` below 1. */
  readonly thetas: readonly number[];
  /** The power levels, ascending, and the same in watts. */
  readonly powersDbm: readonly number[];
  readonly powersW: readonly number[];
  /** The SNR of a signal at `receiver`, with that node's noise and `gainOffsetDb`. */
  snrDb(gainDb: number, powerDbm: number, receiver: PairNode): number;
  /** bps/Hz while sending at an SINR, under the rate model and the SNR gap. */
  se(sinrDb: number): number;
  /** The least SINR that carries `se`; Infinity above the peak rate. */
  requiredSinrDb(se: number): number;
  /** All that a transmitter draws, averaged over the subframe: amplifier, circuit and sleep. */
  drawnW(airtime: number, radiatedW: number): number;
  /**
   * The outcome of a link that sends straight to its receiver, at one power.
   * @param noiseRiseDb By how much interference raises the receiver's noise. The default is 0.
   */
  transmit(role: Role, gainDb: number, powerDbm: number, airtime: number, noiseRiseDb?: number): LinkOutcome;
}

/**
 * A mode in which the two links meet only in the split θ of the subframe. Each link is then searched alone, and the
 * flow matching solves networks of any size.
 */
export interface PerLink<Field extends string = string> {
  /** Every setting of one link's own fields at a level of θ. A pair's choice joins one from each link. */
  candidates(role: Role, theta: number, radio: ModeRadio): Iterable<Partial<Choice<Field>>>;
  evaluate(role: Role, own: Choice<Field>, link: Link, radio: ModeRadio): LinkOutcome;
  /** Whether a link may also take a setting of any level that leaves the other link more of the subframe. */
  allowsSmallerShare?(params: CheckedParams): boolean;
}

/** The objective as costs to minimise, for the two links of one pair. */
export interface Pricing {
  /** The arguments are the fields of a `LinkOutcome`. */
  linkCost(role: Role, se: number, airtime: number, radiatedW: number): number;
  /** The pair's cost: the sum, or the larger of the two. */
  combine(primaryCost: number, secondaryCost: number): number;
}

/** One secondary beside every primary of a network. Each list has a gain for each primary. */
export interface PairRow<Path extends string = string> {
  readonly secondary: Link;
  /** The secondary's own gain on each primary's block. Read this, and not `secondary.gainDb`. */
  readonly secondaryGainsDb: ArrayLike<number>;
  readonly gainsDb: Readonly<Record<Path, ArrayLike<number>>>;
}

/**
 * Readies a mode for a network's primaries. The function that it returns writes one secondary's least cost with each of
 * them to `costs`: the objective's value, negated if that is maximised, or Infinity if the pair cannot be served.
 * @param amplifierW What the amplifier draws at each power level.
 */
export type RowShortcut<Path extends string = string> = (
  primaries: readonly Link[],
  radio: ModeRadio,
  amplifierW: ArrayLike<number>,
) => (row: PairRow<Path>, costs: Float64Array) => void;

/** A way in which a primary and a secondary share a block. `defineMode` checks one. */
export interface SharingMode<
  Field extends string = string,
  Path extends string = never,
  Optional extends string = never,
> extends Part {
  /** The numbers of a choice. A field that ends in "PowerDbm" must lie from `minPowerDbm` to `maxPowerDbm`. */
  readonly fields: readonly Field[];
  /** Fields that a choice may leave out. */
  readonly optionalFields?: readonly Optional[];
  /** The further gains that the mode needs, by the names under which `pair.gainsDb` holds them. */
  readonly paths?: Readonly<Record<Path, GainPath>>;
  /** Every choice that exists. The optimum is the best of those that meet both QoS, and the first of equal ones. */
  candidates(pair: Pair<Path>, radio: ModeRadio): Iterable<Choice<Field, Optional>>;
  /** The physics: the primary's outcome, then the secondary's. */
  evaluate(
    choice: Choice<Field, Optional>,
    pair: Pair<Path>,
    radio: ModeRadio,
  ): readonly [primary: LinkOutcome, secondary: LinkOutcome];
  /** Says what is wrong with a scheme's choice that no radio could make, or returns nothing. */
  refuse?(choice: Choice<Field, Optional>, radio: ModeRadio): string | undefined;
  /** By an objective's name: a faster way to the best candidate, or to null. `checkMode` tests each. */
  readonly shortcuts?: Readonly<
    Record<string, (pair: Pair<Path>, radio: ModeRadio) => Choice<Field, Optional> | null>
  >;
  /** By an objective's name: the best costs of many pairs at once. Only the matched pairs then need a choice. */
  readonly rowShortcuts?: Readonly<Record<string, RowShortcut<Path>>>;
  /** A faster way to the best candidate, or to null, under any objective that has no shortcut. `checkMode` tests it. */
  search?(pair: Pair<Path>, radio: ModeRadio, pricing: Pricing): Choice<Field, Optional> | null;
  readonly perLink?: PerLink<Field | Optional>;
  /**
   * For a mode in which no link does better than it would alone: the largest share in which the link sends. The reason for
   * an unmatched link can then say how many dB the link lacks.
   */
  largestShare?(role: Role, radio: ModeRadio): number;
}

/** A mode with any fields and paths. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyMode = SharingMode<any, any, any>;

/** One link that sends, as an objective prices it. */
export interface LinkUse {
  readonly role: Role;
  readonly link: Link;
  /** In bps/Hz, averaged over the subframe. */
  readonly se: number;
  readonly airtime: number;
  readonly radiatedW: number;
  /** With the amplifier's loss, circuit and sleep power. */
  readonly drawnW: number;
}

/** What an allocation optimises, after serving the most pairs. `defineObjective` checks one. */
export interface Objective extends Part {
  readonly goal: "minimise" | "maximise";
  /** How the values of the links that send become the network's value. The default is "sum". */
  readonly combine?: "sum" | "worst";
  /** Of the value, such as "bps/Hz". */
  readonly unit?: string;
  linkValue(use: LinkUse, params: CheckedParams): number;
}

/** One gain of a network. A link file has no mean and no fading, and reading either one is then an error. */
export interface Gain {
  readonly gainDb: number;
  /** Without fading. */
  readonly meanGainDb: number;
  readonly fading: Fading;
}

/** What knowledge may use beside a gain. */
export interface KnowledgeContext {
  readonly params: CheckedParams;
  /** Uniform on (0, 1). All schemes and all points of a sweep get the same numbers. */
  readonly random: Random;
  /** True for a path that carries interference alone, where the cautious plan is a higher gain. */
  readonly interferes: boolean;
}

/** What the base station learns of each gain. `defineKnowledge` checks one. */
export interface ChannelKnowledge extends Part {
  /** The gain in dB on which schemes plan (−Infinity for no path), or else the fading coefficient that they believe. */
  observe(gain: Gain, context: KnowledgeContext): number | Fading;
  /** The length of one gain's report. With it, results have `feedbackBitsPerFrame`. */
  bitsPerGain?(params: CheckedParams): number;
  /** True if schemes also see each link's mean gain, shadowing and position. By default they see none of these. */
  readonly knowsMeans?: boolean;
  /**
   * For knowledge whose `observe` returns a complex Gaussian estimate ĥ. Powers follow ĥ, so importance sampling is
   * most precise if it forces ĥ into a fade, and draws the true coefficient for that.
   */
  readonly gaussianEstimate?: {
    /** E|ĥ|² under Rayleigh fading. */
    meanPower(params: CheckedParams): number;
    drawTruth(estimate: Fading, params: CheckedParams, random: Random): Fading;
  };
}
