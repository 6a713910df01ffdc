// A mode under one set of parameters. Every call of a mode's code goes through here, and is checked.
import { gainNamed, repeated } from "../model/blocks";
import { blamed, InputError, quote, suggest } from "../model/errors";
import { Grids } from "../model/grids";
import type { Link, PairGain, Role } from "../model/links";
import { newModeRadio } from "../model/mode-radio";
import type { AnyMode, Choice, GainPath, LinkOutcome, ModeRadio, Pair, PairRow } from "../model/parts";
import { sourceOfPath } from "../model/paths";
import type { Radio } from "../model/radio";
import { Sending } from "../model/sending";
import { hasEstimationError, isBuiltIn } from "./built-ins";

/** Every pair of an allocation has these, whatever its mode. */
export const COMMON_FIELDS = ["theta", "primaryPowerDbm", "secondaryPowerDbm", "secondaryShare"];
/** A mode may spread a result of `transmit`, which has more fields than a mode needs to give. */
const OUTCOME_FIELDS = new Set(Object.keys(new Sending()));
const NO_GAINS = Object.freeze({});

/** `choice[field]`. V8 reads a field by its written name faster, and a sweep reads these for every pair. */
export function fieldValue(choice: Choice, field: string): number | undefined {
  if (field === "theta") return choice.theta;
  if (field === "primaryPowerDbm") return choice.primaryPowerDbm;
  if (field === "secondaryPowerDbm") return choice.secondaryPowerDbm;
  return field === "secondaryShare" ? choice.secondaryShare : choice[field];
}

export type Sendings = readonly [primary: Sending, secondary: Sending];

export class CheckedMode {
  readonly name: string;
  /** The required ones, then the optional ones. */
  readonly fields: readonly string[];
  /** For code that may keep what `transmit` returns. */
  readonly radio: ModeRadio;
  /** For the mode's own code. */
  readonly ownRadio: ModeRadio;
  readonly isBuiltIn: boolean;
  readonly grids: Grids;
  /** Under an estimation error the true gains differ from those that a scheme sees by far more than rounding. */
  readonly isRoundingVisible: boolean;
  private readonly powerFields: readonly string[];
  private readonly paths: { name: string; source: GainSource; interferes: boolean }[];
  private readonly sendings: Sendings = [new Sending(), new Sending()];

  /** `planningRadio` has no fade margin. */
  constructor(
    readonly definition: AnyMode,
    private readonly planningRadio: Radio,
  ) {
    this.name = definition.name;
    this.fields = [...definition.fields, ...(definition.optionalFields ?? [])];
    this.powerFields = this.fields.filter((field) => field.endsWith("PowerDbm"));
    this.isBuiltIn = isBuiltIn(definition);
    this.grids = new Grids(planningRadio);
    this.isRoundingVisible = !hasEstimationError(planningRadio.params);
    this.radio = newModeRadio(planningRadio, false);
    this.ownRadio = this.isBuiltIn ? newModeRadio(planningRadio, true) : this.radio;
    this.paths = Object.entries<GainPath>(definition.paths ?? {}).map(([name, path]) => ({
      name,
      source: gainSource(path),
      interferes: path.interferes === true,
    }));
  }

  /** `secondary` is on the block of `primary`. Every gain that carries a wanted signal is lower by `marginDb`. */
  pair(primary: Link, secondary: Link, marginDb: number = 0): Pair {
    const pair = {
      primary: lowered(primary, marginDb),
      secondary: lowered(secondary, marginDb),
      gainsDb: NO_GAINS,
    };
    if (this.paths.length === 0) return pair;
    const gainsDb: Record<string, number> = {};
    for (const { name, source, interferes } of this.paths) {
      const gainDb = source === "primary" ? primary.gainDb : gainNamed(secondary, source);
      if (gainDb === undefined)
        throw this.blame(
          new InputError(`its path ${name} needs the secondary's ${source}, which is missing.`),
        );
      gainsDb[name] = interferes ? gainDb : gainDb - marginDb;
    }
    pair.gainsDb = gainsDb;
    return pair;
  }

  /** `pair` for one secondary of a network, and all its primaries. */
  row(secondary: Link, primaries: readonly Link[], marginDb: number): PairRow {
    const gainsDb: Record<string, ArrayLike<number>> = {};
    for (const { name, source, interferes } of this.paths)
      gainsDb[name] = gainsInRow(source, secondary, primaries, interferes ? 0 : marginDb);
    return { secondary, secondaryGainsDb: gainsInRow("gainDb", secondary, primaries, marginDb), gainsDb };
  }

  /** The result lasts until the next call. The outcomes' values are always checked, and their names if `checksNames`. */
  evaluate(choice: Choice, pair: Pair, checksNames: boolean = true): Sendings {
    if (this.isBuiltIn) {
      const outcomes = this.definition.evaluate(choice, pair, this.ownRadio);
      if (outcomes[0] instanceof Sending && outcomes[1] instanceof Sending) return outcomes as Sendings;
      this.sendings[0].setOutcome(outcomes[0], this.planningRadio);
      this.sendings[1].setOutcome(outcomes[1], this.planningRadio);
      return this.sendings;
    }
    try {
      const outcomes = this.definition.evaluate(choice, pair, this.radio);
      if (!Array.isArray(outcomes) || outcomes.length !== 2)
        throw new InputError(`it returned ${quote(outcomes)}, not [the primary's outcome, the secondary's].`);
      return [
        this.checkedOutcome(outcomes[0], "primary", checksNames),
        this.checkedOutcome(outcomes[1], "secondary", checksNames),
      ];
    } catch (error) {
      throw this.blame(error, `evaluate of ${JSON.stringify(choice)}`);
    }
  }

  /** `evaluate` of the mode's `perLink`. */
  evaluateLink(role: Role, own: Choice, link: Link): Sending {
    try {
      const outcome = this.definition.perLink!.evaluate(role, own, link, this.ownRadio);
      return this.isBuiltIn ? (outcome as Sending) : this.checkedOutcome(outcome, role);
    } catch (error) {
      throw this.blame(
        error,
        `perLink.evaluate of ${JSON.stringify(own)} for a ${role} of ${link.gainDb} dB`,
      );
    }
  }

  /** What is wrong with the values of a choice, as in "theta = 2: it must be …". Further fields are not looked at. */
  faultInValues(choice: Choice): string | undefined {
    if (typeof choice !== "object" || choice === null || choice instanceof Promise)
      return `${choice instanceof Promise ? "a promise" : quote(choice)}: it must be a choice with ${this.fields.join(", ")}`;
    const { fields, definition, radio } = this;
    for (let i = 0; i < fields.length; i++) {
      const value = fieldValue(choice, fields[i]);
      const isLeftOut = i >= definition.fields.length && (value === undefined || value === null);
      if (!isLeftOut && !Number.isFinite(value)) return `${fields[i]} = ${quote(value)}: it must be a number`;
    }
    const fault = definition.refuse?.(choice, radio);
    if (fault) return fault;
    const { minPowerDbm, maxPowerDbm } = radio.params;
    for (const field of this.powerFields) {
      const powerDbm = fieldValue(choice, field) ?? minPowerDbm;
      if (powerDbm < minPowerDbm - 1e-9 || powerDbm > maxPowerDbm + 1e-9)
        return `${field} = ${powerDbm}: it must be from ${minPowerDbm} to ${maxPowerDbm} dBm`;
    }
    return undefined;
  }

  /** Whether θ or a power of a choice is no level of its grid. */
  isOffGrid(choice: Choice): boolean {
    if (choice.theta !== undefined && this.grids.nearestTheta(choice.theta) !== choice.theta) return true;
    for (const field of this.powerFields) {
      const powerDbm = fieldValue(choice, field);
      if (typeof powerDbm === "number" && this.grids.nearestPowerDbm(powerDbm) !== powerDbm) return true;
    }
    return false;
  }

  /** What is wrong with a choice, if anything is. */
  faultIn(choice: Choice): string | undefined {
    for (const field in typeof choice === "object" ? choice : {})
      if (!this.fields.includes(field))
        return `${field} = ${quote(choice[field])}: ${this.name} has no such field. ${suggest(field, this.fields)}`;
    return this.faultInValues(choice);
  }

  /** Refuses a choice that the mode's own function `source` gave. */
  checkOwnChoice(choice: Choice, source: string): Choice {
    const fault = this.faultIn(choice);
    if (fault) throw this.blame(new InputError(`${source} gave ${asSentence(fault)}`));
    return choice;
  }

  /** An error of the mode's code, with the mode's name before its message. */
  blame(error: unknown, source?: string): Error {
    const culprit = `Mode "${this.name}"`;
    if (error instanceof Error && error.message.startsWith(culprit)) return error;
    if (error instanceof InputError && error.message.includes("gainDb = undefined"))
      error.message += ` The mode's paths give pair.gainsDb: ${this.paths.map(({ name }) => name).join(", ") || "nothing"}.`;
    return blamed(error, source ? `${culprit}, in ${source}` : culprit);
  }

  private checkedOutcome(outcome: LinkOutcome, role: Role, checksNames: boolean = true): Sending {
    if (typeof outcome !== "object" || outcome === null)
      throw new InputError(`the ${role}'s outcome is ${quote(outcome)}, not { se, airtime, radiatedW }.`);
    const isTransmitted = outcome instanceof Sending;
    const { se, airtime, radiatedW, sinrDb } = outcome;
    if (checksNames && !isTransmitted)
      for (const field in outcome)
        if (!OUTCOME_FIELDS.has(field))
          refuseOutcome(role, field, outcome, "one of se, airtime, radiatedW and sinrDb");
    if (!(Number.isFinite(airtime) && airtime >= 0 && airtime <= 1 + 1e-12))
      refuseOutcome(role, "airtime", outcome, "from 0 to 1");
    if (!(Number.isFinite(se) && se >= 0)) refuseOutcome(role, "se", outcome, "a finite number from 0");
    if (!(Number.isFinite(radiatedW) && radiatedW >= 0))
      refuseOutcome(role, "radiatedW", outcome, "a finite number of watts from 0");
    if (airtime === 0 && radiatedW > 0) refuseOutcome(role, "radiatedW", outcome, "0 where the airtime is 0");
    if (sinrDb !== undefined && (typeof sinrDb !== "number" || Number.isNaN(sinrDb)))
      refuseOutcome(role, "sinrDb", outcome, "a number, or left out");
    if (isTransmitted && outcome.isDirect(this.planningRadio)) return outcome;
    return this.sendings[role === "primary" ? 0 : 1].setOutcome(outcome, this.planningRadio);
  }
}

/** The primary's own gain, or one of the secondary's. */
type GainSource = "primary" | PairGain;

function gainSource(path: GainPath): GainSource {
  const source = sourceOfPath(path);
  return source === "secondary" ? "gainDb" : source;
}

function gainsInRow(
  source: GainSource,
  secondary: Link,
  primaries: readonly Link[],
  lowerByDb: number,
): ArrayLike<number> {
  const { byPrimary } = secondary;
  const gainsDb =
    source === "primary"
      ? primaries.map(({ gainDb }) => gainDb)
      : ((byPrimary && gainNamed(byPrimary, source)) ??
        repeated(gainNamed(secondary, source)!, primaries.length));
  return lowerByDb === 0 ? gainsDb : Array.from(gainsDb, (gainDb) => gainDb - lowerByDb);
}

function refuseOutcome(role: Role, field: string, outcome: LinkOutcome, allowed: string): never {
  throw new InputError(
    `the ${role} has ${field} = ${quote(Reflect.get(outcome, field))}: it must be ${allowed}.`,
  );
}

/** The link as a choice is planned for it. */
export function lowered(link: Link, marginDb: number): Link {
  return marginDb === 0 ? link : { ...link, gainDb: link.gainDb - marginDb };
}

export const asSentence = (text: string): string => (/[.?]$/.test(text) ? text : `${text}.`);
