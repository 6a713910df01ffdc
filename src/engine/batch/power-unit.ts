// Tells powers in watts or mW from powers in dBm. Both are legal as dBm, so this goes by signs that dBm seldom show.
import { snakeCase } from "../../model/arrays";
import { ROUNDING_DB } from "../../model/grids";
import type { Link } from "../../model/links";
import type { Choice } from "../../model/parts";
import type { Radio } from "../../model/radio";
import { linearToDb, wToDbm } from "../../model/units";
import { fieldValue } from "../../problem/checked-mode";
import type { BatchAnswer } from "./answers";

const SAMPLED_PAIRS = 1000;
/** 24 dBm, a little over a handset's highest power. */
const HANDSET_W = 0.25;
/** A choice of dBm has no reason to lie between 0 and this. */
const JUST_ABOVE_ZERO = 0.01;
/** Fewer different values, or fewer links, may show a sign by chance. */
const ENOUGH_VALUES = 3;
const ENOUGH_LINKS = 4;

const TO_DBM = { dBm: (power: number): number => power, watts: wToDbm, mW: linearToDb };
type Unit = keyof typeof TO_DBM;
const LINEAR_UNITS = ["watts", "mW"] as const;

/** The values of one power, such as `primaryPowerDbm`. */
class PowerValues {
  readonly values = new Set<number>();
  /** The units in which every value is a level of the grid. */
  readonly gridUnits = new Set<Unit>(["dBm", ...LINEAR_UNITS]);

  add(power: number, { mode }: BatchAnswer): void {
    this.values.add(power);
    for (const unit of this.gridUnits) {
      const powerDbm = TO_DBM[unit](power);
      if (!(Math.abs(mode.grids.nearestPowerDbm(powerDbm) - powerDbm) < ROUNDING_DB / 10))
        this.gridUnits.delete(unit);
    }
  }

  get isPositive(): boolean {
    return Math.min(...this.values) > 0;
  }

  /** Levels of the grid are taken for dBm. What is next to 0 may be 0 dBm with a rounding error, or microwatts. */
  get mayBeLinear(): boolean {
    const mayBeMicrowatts =
      this.highest <= JUST_ABOVE_ZERO && (this.values.size >= ENOUGH_VALUES || this.gridUnits.has("watts"));
    return this.isPositive && (!this.gridUnits.has("dBm") || mayBeMicrowatts);
  }

  get highest(): number {
    return Math.max(...this.values);
  }

  /** Whether these values give their unit away, whatever the other powers are. */
  get showsLinearUnit(): boolean {
    const values = [...this.values];
    const isOnLinearGrid =
      LINEAR_UNITS.some((unit) => this.gridUnits.has(unit)) &&
      values.some((power) => !Number.isInteger(power * 100));
    // Linear powers span decades, and so crowd above 0.
    const crowded = values.filter((power) => power <= JUST_ABOVE_ZERO).length;
    const isCrowded = crowded === values.length || crowded >= Math.max(ENOUGH_VALUES, values.length / 10);
    return isOnLinearGrid || isCrowded || (values.length >= ENOUGH_VALUES && this.highest <= HANDSET_W);
  }
}

export class PowerUnitCheck {
  private pairs = 0;
  private readonly powers = new Map<string, PowerValues>();
  /** For each reading of the powers, the links that it gives about the power that their QoS needs. */
  private readonly fittingLinks: Record<Unit, number> = { dBm: 0, watts: 0, mW: 0 };

  get isFull(): boolean {
    return this.pairs >= SAMPLED_PAIRS;
  }

  /** `secondary` is on the block of `primary`. */
  add(primary: Link, secondary: Link, answer: BatchAnswer, radio: Radio): void {
    if (this.isFull) return;
    this.pairs++;
    const { mode } = answer;
    const choice: Choice = { ...answer.choice, ...answer.nearZero };
    const fields = mode.fields.filter((field) => field.endsWith("PowerDbm") && field in choice);
    for (const field of fields) {
      if (!this.powers.has(field)) this.powers.set(field, new PowerValues());
      this.powers.get(field)!.add(fieldValue(choice, field)!, answer);
    }
    const { powerStepDb, fadeMarginDb } = radio.params;
    for (const unit of ["dBm", ...LINEAR_UNITS] as const) {
      const inDbm = fields.map((field) => [field, TO_DBM[unit](fieldValue(choice, field)!)]);
      const reading: Choice = { ...choice, ...Object.fromEntries(inDbm) };
      if (mode.faultInValues(reading)) continue;
      const sendings = mode.evaluate(reading, mode.pair(primary, secondary));
      [primary, secondary].forEach((link, i) => {
        const marginDb = sendings[i].marginDb(link, radio) ?? NaN;
        if (marginDb >= -10 * ROUNDING_DB && marginDb <= fadeMarginDb + powerStepDb)
          this.fittingLinks[unit]++;
      });
    }
  }

  /** What follows the scheme's name in a warning, if a power seems to be in another unit. */
  get suspicion(): string | undefined {
    if (this.fits("dBm")) return undefined;
    const all = [...this.powers];
    const fittingUnit = LINEAR_UNITS.find((unit) => 2 * this.pairs >= ENOUGH_LINKS && this.fits(unit));
    const areAllSmall = all.every(([, power]) => power.isPositive && power.highest <= HANDSET_W);
    const suspects = all.filter(([, power]) =>
      fittingUnit ? power.isPositive : power.mayBeLinear && (areAllSmall || power.showsLinearUnit),
    );
    if (suspects.length === 0) return undefined;

    const names = suspects.map(([field]) => snakeCase(field)).join(" and ");
    const values = suspects.flatMap(([, power]) => [...power.values]);
    const [lowest, highest] = [Math.min(...values), Math.max(...values)].map((power) =>
      Number(power.toPrecision(2)),
    );
    const range = lowest === highest ? `of ${lowest}` : `from ${lowest} to ${highest}`;
    return (
      `gives ${names} ${range}, which looks like ${fittingUnit ?? "watts or mW"}, and is scored as dBm. ` +
      "A power in dBm is 10·log10 of the power in mW, or 30 more than 10·log10 of the power in watts."
    );
  }

  private fits(unit: Unit): boolean {
    return this.fittingLinks[unit] >= 0.75 * 2 * this.pairs;
  }
}
