// A carrier's fit as JSON and as tables.
import { FITTED, type LawFit } from "../../experiment/fit/law";
import { CENSORING, LIMIT_NAMES } from "../../experiment/fit/limits";
import { describeLevel, summariseNoise } from "../../experiment/fit/screen";
import type { CheckedParams } from "../../model/parameters";
import { printable, textTable } from "../terminal";
import type { CarrierFit } from "./carriers";

const rounded = (value: number): number => Number(value.toFixed(6));

export function lawParameters({ estimates }: LawFit): Record<string, number> {
  return Object.fromEntries(FITTED.map((name) => [name, rounded(estimates[name].value)]));
}

/** The counts of the readings that are bounds. */
function censoredCounts({ readings }: CarrierFit): Record<string, number> {
  return Object.fromEntries(
    LIMIT_NAMES.map((name) => [
      name,
      readings.filter(({ censoring }) => censoring === CENSORING[name]).length,
    ]),
  );
}

export function fitJson(fit: CarrierFit): object {
  const { law, limits, noise } = fit;
  return {
    ...lawParameters(law),
    intervals: Object.fromEntries(
      FITTED.map((name) => [name, [law.estimates[name].low, law.estimates[name].high].map(rounded)]),
    ),
    intervalCaveat: law.intervalCaveat ?? null,
    links: fit.readings.length,
    lengthsM: law.lengthsM,
    rmsErrorDb: law.rmsErrorDb,
    carrier: fit.carrier.name || null,
    carrierGhz: fit.carrierGhz,
    censored: censoredCounts(fit),
    limits: Object.fromEntries(LIMIT_NAMES.map((name) => [name, limits[name] ?? null])),
    fadingDb: law.fadingDb ?? null,
    noise: noise
      ? { readingsUnder: noise.readingsUnder, isRemoved: noise.isRemoved, reason: noise.reason }
      : null,
    models: fit.models,
  };
}

const STATES = { random: "the likelier", always: "always", never: "never" };

export function describeFit(fit: CarrierFit, params: CheckedParams): string {
  const { law, carrier, limits } = fit;
  const [shortestM, longestM] = law.lengthsM.map((lengthM) => Number(lengthM.toPrecision(4)));
  const estimates = FITTED.map((name) => {
    const [value, low, high] = Object.values(law.estimates[name]).map((x: number) =>
      x.toFixed(name.endsWith("Db") ? 2 : 3),
    );
    return [name, value, `${low} to ${high}${law.intervalCaveat ? " (too narrow)" : ""}`];
  });
  const counts = censoredCounts(fit);
  const censored = LIMIT_NAMES.filter((name) => counts[name] > 0 || limits[name]).map(
    (name) =>
      `${counts[name]} at the ${name}${limits[name] ? ` (${describeLevel(limits[name])})` : ""}` +
      (name === "floor" && fit.noise?.isRemoved ? " or the noise" : ""),
  );
  const parts = [
    `The log-distance law${carrier.name && ` at ${printable(carrier.name)}`}, fitted to ${fit.readings.length} links of ${shortestM} to ${longestM} m. ` +
      (censored.length > 0 ? `Censored readings: ${censored.join(" and ")}. ` : "") +
      (fit.noise ? `${summariseNoise(fit.noise)} ` : "") +
      "The shadowing is all the scatter about it, fading too.",
    textTable([["parameter", "value", "95% interval"], ...estimates], [1, 2]),
    ...(law.intervalCaveat ? [law.intervalCaveat] : []),
  ];
  if (fit.carrierGhz === null) return parts.join("\n\n");
  const errors = fit.models.map(({ channel, lineOfSight, meanErrorDb, rmsErrorDb, linksOutOfRange }) => [
    channel === "log-distance"
      ? `${channel} (${params.pathLossAt1mDb} dB, ${params.pathLossExponent})`
      : channel,
    lineOfSight ? STATES[lineOfSight] : "",
    meanErrorDb.toFixed(2),
    rmsErrorDb.toFixed(2),
    String(linksOutOfRange),
  ]);
  const origin = fit.carrierGhz === carrier.frequencyGhz ? "the file's carrier" : "-p carrierGhz=…";
  return [
    ...parts,
    `Each model's loss less the measured one, at ${fit.carrierGhz} GHz (${origin}) and without antenna gains.` +
      (counts.floor + counts.ceiling > 0
        ? " A censored reading counts with the losses that the fit expects beyond its bound."
        : ""),
    textTable(
      [
        ["model", "line of sight", "mean error (dB)", "RMS error (dB)", "links out of range"],
        ["this fit", "", "0.00", law.rmsErrorDb.toFixed(2), "0"],
        ...errors,
      ],
      [2, 3, 4],
    ),
  ].join("\n\n");
}
