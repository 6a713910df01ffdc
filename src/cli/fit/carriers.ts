// Fits each carrier of a file, and settles which carrier the single results are of.
import type { LawFit } from "../../experiment/fit/law";
import type { StatedLimits } from "../../experiment/fit/limits";
import { modelErrors, type ModelError } from "../../experiment/fit/model-errors";
import type { PowerKind } from "../../experiment/fit/noise";
import { fitScreened, screenCarriers, type Screened } from "../../experiment/fit/screen";
import { frequencyName, parseFrequencyGhz, type Carrier } from "../../files/links/carriers";
import type { Losses } from "../../files/links/losses";
import { InputError, quote } from "../../model/errors";
import { PARAMETERS, type CheckedParams } from "../../model/parameters";
import { inRange } from "../../model/range";

export interface FittedCarrier extends Pick<Screened, "readings" | "limits" | "noise"> {
  readonly carrier: Carrier;
  readonly law: LawFit;
}

export interface CarrierFit extends FittedCarrier {
  /** Where the standard models are compared. Null if the carrier's frequency is unknown, and then there are no `models`. */
  readonly carrierGhz: number | null;
  readonly models: ModelError[];
}

/** Fits each carrier that has enough readings, and adds the rows that go unused to `leftOut`. `failure` says why none has. */
export function fitCarriers(
  { carriers, leftOut, powerClues }: Losses,
  stated: StatedLimits,
  power: PowerKind | undefined,
): { fitted: FittedCarrier[]; failure?: string } {
  const fitted: FittedCarrier[] = [];
  const causes: string[] = [];
  const screenings = screenCarriers(
    carriers.map(({ readings }) => readings),
    stated,
    { ...powerClues, stated: power },
  );
  screenings.forEach((screened, i) => {
    const [{ carrier }, { readings, limits, noise, placeholders }] = [carriers[i], screened];
    for (const { line, text } of placeholders) leftOut.add("placeholder", line, text);
    const law = fitScreened(screened);
    if (typeof law !== "string") fitted.push({ carrier, readings, limits, noise, law });
    else if (carriers.length === 1) causes.push(law);
    else {
      causes.push(`None of the ${carriers.length} carriers can be fitted. At ${carrier.name}: ${law}`);
      for (const { line } of readings) leftOut.add("carrierNotFitted", line, `At ${carrier.name}: ${law}`);
    }
  });
  return { fitted, failure: fitted.length === 0 ? causes[0] : undefined };
}

const isSame = (firstGhz?: number | null, secondGhz?: number): boolean =>
  Math.abs((firstGhz ?? NaN) / (secondGhz ?? NaN) - 1) < 1e-9;

export const listCarriers = (fits: readonly FittedCarrier[]): string =>
  fits.length > 10
    ? `${fits[0].carrier.name} to ${fits.at(-1)!.carrier.name}`
    : fits.map(({ carrier }) => carrier.name).join(", ");

/** The carrier that the user has named, by --carrier or else by the parameter carrierGhz. */
export function chosenCarrier(
  fits: readonly FittedCarrier[],
  named: string | undefined,
  givenGhz: number | undefined,
): Carrier | undefined {
  const carriers = fits.map(({ carrier }) => carrier);
  if (named === undefined) return carriers.find((carrier) => isSame(carrier.frequencyGhz, givenGhz));
  const wanted = named.trim().toLowerCase();
  const chosen = carriers.find(
    (carrier) =>
      [carrier.text, carrier.name].some((text) => text.toLowerCase() === wanted) ||
      (["ghz", "mhz"] as const).some((unit) =>
        isSame(carrier.frequencyGhz, parseFrequencyGhz(wanted, unit, ".")),
      ),
  );
  if (chosen) return chosen;
  const known = carriers[0].name
    ? `Those are ${listCarriers(fits)}.`
    : "The file has no column of carriers; -p carrierGhz=… gives the carrier of all its rows.";
  throw new InputError(`--carrier ${quote(named)} is none of the fitted carriers. ${known}`);
}

/**
 * Compares the standard models with one carrier's readings, at the carrier that the file gives.
 * @param mayUseParameter Whether the parameter carrierGhz is this carrier's, if the file gives no frequency.
 */
export function withModels(fit: FittedCarrier, params: CheckedParams, mayUseParameter: boolean): CarrierFit {
  const { frequencyGhz } = fit.carrier;
  const carrierGhz = inRange(frequencyGhz, PARAMETERS.carrierGhz.range!)
    ? frequencyGhz
    : mayUseParameter
      ? params.carrierGhz
      : null;
  const models = carrierGhz === null ? [] : modelErrors(fit.law.expectedLosses, { ...params, carrierGhz });
  return { ...fit, carrierGhz, models };
}

/** Says where the parameter carrierGhz and the file disagree, and which carriers have no comparison. */
export function carrierWarnings(fits: readonly CarrierFit[], givenGhz: number | undefined): string[] {
  const warnings: string[] = [];
  if (givenGhz !== undefined && !fits.some(({ carrierGhz }) => isSame(carrierGhz, givenGhz)))
    warnings.push(
      `carrierGhz = ${givenGhz} is not used, since the file has ${listCarriers(fits)}. To ignore the file's carriers, give --column carrier=`,
    );
  const unknown = fits.filter(({ carrierGhz }) => carrierGhz === null);
  if (unknown.length > 0)
    warnings.push(
      `The standard models are not compared for ${listCarriers(unknown)}, for lack of a frequency that they take. ` +
        "Name a column with its unit, as in --column carrier_mhz=HEADER, or give --carrier with -p carrierGhz=….",
    );
  for (const { carrier, carrierGhz } of fits)
    if (carrierGhz !== null && carrier.frequencyGhz !== undefined && carrier.frequencyGhz !== carrierGhz)
      warnings.push(
        `The file's carrier, ${carrier.name}, is outside the models' range, so they are compared at ${frequencyName(carrierGhz)}. Is the column's unit right?`,
      );
  return warnings;
}
