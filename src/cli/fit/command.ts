import { resolve } from "node:path";
import { Command, Option } from "commander";
import { FITTED } from "../../experiment/fit/law";
import { LIMIT_NAMES, type Level, type LimitName, type StatedLimits } from "../../experiment/fit/limits";
import type { PowerKind } from "../../experiment/fit/noise";
import { readLosses, type Losses } from "../../files/links/losses";
import { parseNumber } from "../../files/numbers";
import { isSameFile } from "../../files/read";
import { prepareFile, writeFile } from "../../files/write";
import { InputError, quote } from "../../model/errors";
import { PARAMETERS, type CheckedParams } from "../../model/parameters";
import { describeRange, inRange } from "../../model/range";
import { shellWord } from "../../model/shell-word";
import { parseFileOptions, tell, withLinkFlags, type LinkFlags } from "../link-options";
import { needlessForFit } from "../needless-flags";
import {
  fileOption,
  paramOption,
  paramsFromFlags,
  presetOption,
  repeatable,
  readParameterFlags,
  type ParameterFlags,
} from "../options";
import {
  carrierWarnings,
  chosenCarrier,
  fitCarriers,
  listCarriers,
  withModels,
  type CarrierFit,
} from "./carriers";
import { describeFit, fitJson, lawParameters } from "./output";

interface Flags extends ParameterFlags, LinkFlags {
  readonly missing?: string[];
  readonly floor?: string;
  readonly ceiling?: string;
  readonly power?: PowerKind;
  readonly carrier?: string;
  readonly json?: boolean;
  readonly out?: string;
  readonly plot?: string;
}

export function fitCommand(): Command {
  const command = new Command("fit")
    .description("fit the log-distance law to measured losses, and compare the standard channels with them")
    .argument(
      "<measurements.csv>",
      "a link file with a measurement and a length in each row; it needs no role",
    );
  return withLinkFlags(command)
    .addOption(repeatable("--missing <value>", "a measurement that means none, or column=value"))
    .option(
      "--floor <limit>",
      "the receiver's weakest reading: -140 (dBm), 155dB (a loss) or none (default: detected)",
    )
    .option("--ceiling <limit>", "the receiver's strongest reading, likewise")
    .addOption(
      new Option(
        "--power <kind>",
        "whether a measurement is signal plus noise, which the SNR column then corrects, or the signal alone (default: detected)",
      ).choices(["total", "signal"]),
    )
    .option("--carrier <name>", "of several carriers, the one for --out and the top of --json, as in 800MHz")
    .addOption(presetOption("as-printed"))
    .addOption(paramOption())
    .addOption(fileOption())
    .option("--json", "print JSON instead of tables")
    .option("--out <params.json>", "also write the law as a parameter file, for -f")
    .option("--plot <file.html>", "also write a page with the points and the fitted lines")
    .action(fitFile);
}

function parseLimit(name: LimitName, text: string): Level | "none" {
  if (/^none$/i.test(text.trim())) return "none";
  const [, number, unit = "dBm"] = /^(.*?)\s*(dBm?)?$/is.exec(text.trim())!;
  const [value, isLoss] = [parseNumber(number, ".", false), unit.length === 2];
  if (inRange(value, isLoss ? { min: 0, max: 1000 } : { min: -300, max: 30 }))
    return { value, unit: isLoss ? "dB" : "dBm" };
  throw new InputError(
    `--${name} ${quote(text)} must be a received power from -300 to 30 dBm, as in -140; a positive loss with its unit, as in 155dB; or none.`,
  );
}

function statedLimits(flags: Flags): StatedLimits {
  const limits: StatedLimits = {};
  for (const name of LIMIT_NAMES) if (flags[name] !== undefined) limits[name] = parseLimit(name, flags[name]);
  return limits;
}

function checkHasSnr({ carriers }: Losses): void {
  if (!carriers.some(({ readings }) => readings.some(({ snrDb }) => snrDb !== undefined)))
    throw new InputError(
      "--power total needs each reading's SNR to take the noise out, and no row has one. Name its column with --column snr_db=HEADER.",
    );
}

/** Whether the user or the header has said what the measurements are, so that the verdict on the noise is no guess. */
const isNoiseSettled = ({ noise }: CarrierFit): boolean =>
  noise?.reason === "stated" || noise?.reason === "header";

/** Fails before the work if an output cannot be written, or would replace an input or the other output. */
function prepareOutputs(path: string, { out, plot, file }: Flags, params: CheckedParams): void {
  const inputs: [string, string | undefined][] = [
    ["measurements", path],
    ["parameter file", file],
    ["rate table", params.rateTableFile],
  ];
  if (out !== undefined) prepareFile(out, inputs);
  if (plot === undefined) return;
  const [replaced] =
    [...inputs, ["file of --out", out]].find(
      ([, other]) => other && (resolve(other) === resolve(plot) || isSameFile(other, plot)),
    ) ?? [];
  if (replaced)
    throw new InputError(`Writing ${plot} would replace the ${replaced} itself. Choose another --plot.`);
  if (!/\.html?$/i.test(plot))
    throw new InputError(`--plot ${quote(plot)} must end in .html: the plot is a web page.`);
  prepareFile(plot);
}

/** A sentence for each fitted value that the model does not take. */
function unusableValues(fit: CarrierFit): string[] {
  const law = lawParameters(fit.law);
  return FITTED.filter((name) => !inRange(law[name], PARAMETERS[name].range!)).map(
    (name) =>
      `The fit gives ${name} = ${law[name]}, but the model takes it as ${describeRange(PARAMETERS[name].range!)}.`,
  );
}

/** Where the method changes a result of release 0.2.0, this note says why. */
function changeNotes(
  { carriers, leftOut }: Losses,
  fits: readonly CarrierFit[],
  params: CheckedParams,
): string[] {
  const readings = fits.flatMap((fit) => fit.readings);
  const shortCount = readings.filter(({ straightM }) => straightM < params.minDistanceM).length;
  const { placeholder, noPositionFix, zeroDistance } = leftOut.counts();
  const changes: [applies: boolean, habit: string][] = [
    [carriers.length > 1, "pooled the carriers"],
    [
      fits.some(({ carrierGhz }) => carrierGhz !== params.carrierGhz),
      `compared the models at carrierGhz = ${params.carrierGhz}`,
    ],
    [readings.some(({ censoring }) => censoring), "took readings at a limit as exact"],
    [fits.some(({ noise }) => noise?.isRemoved), "left the noise in the readings"],
    [placeholder > 0, "knew no placeholders"],
    [noPositionFix > 0, "took 0°, 0° for a position"],
    [shortCount + zeroDistance > 0, `counted a length below minDistanceM as ${params.minDistanceM} m`],
  ];
  const habits = changes.filter(([applies]) => applies).map(([, habit]) => habit);
  const notes =
    habits.length > 0
      ? [`The result differs from that of wsp-lab 0.2.0, which ${habits.join(", and ")}.`]
      : [];
  if (shortCount > 0)
    notes.unshift(
      `${shortCount} ${shortCount === 1 ? "link is" : "links are"} shorter than minDistanceM = ${params.minDistanceM} m. ` +
        "The fit uses each length as it is; lower minDistanceM to do so in a solve too.",
    );
  return notes;
}

async function fitFile(path: string, flags: Flags): Promise<void> {
  const { params } = paramsFromFlags(flags);
  const givenGhz = "carrierGhz" in readParameterFlags(flags) ? params.carrierGhz : undefined;
  const stated = statedLimits(flags);
  const losses = readLosses(path, params, { ...parseFileOptions(flags), missing: flags.missing });
  prepareOutputs(path, flags, params);
  if (flags.power === "total") checkHasSnr(losses);
  const { fitted, failure } = fitCarriers(losses, stated, flags.power);
  const ofFile = tell([...losses.notes, ...losses.leftOut.notes()], []);
  if (failure) throw new InputError(failure);

  const hasSeveral = losses.carriers.length > 1;
  const chosen = chosenCarrier(fitted, flags.carrier, givenGhz);
  const fits = fitted.map((fit) =>
    withModels(fit, params, !hasSeveral || (fit.carrier === chosen && givenGhz !== undefined)),
  );
  const main =
    fits.find(({ carrier }) => carrier === chosen) ??
    fits.reduce((most, fit) => (fit.readings.length > most.readings.length ? fit : most));
  const isUnchosen = fits.length > 1 && !chosen;
  const choice = `The file has ${fits.length} carriers (${listCarriers(fits)}), and each has its own fit.`;
  const about = (fit: CarrierFit, remarks: string[]): string[] =>
    remarks.map((remark) => (hasSeveral ? `At ${fit.carrier.name}: ${remark}` : remark));
  const aboutNoise = (fit: CarrierFit): string[] => about(fit, fit.noise ? [fit.noise.description] : []);
  const ofFits = tell(
    [...changeNotes(losses, fits, params), ...fits.filter(isNoiseSettled).flatMap(aboutNoise)],
    [
      ...(isUnchosen && flags.json
        ? [
            `${choice} The fields outside "fits" are those of ${main.carrier.name}, the first with the most links; --carrier chooses another.`,
          ]
        : []),
      ...carrierWarnings(fits, givenGhz),
      ...needlessForFit(flags),
      ...fits.filter((fit) => !isNoiseSettled(fit)).flatMap(aboutNoise),
      ...fits.flatMap((fit) => about(fit, [...fit.law.warnings, ...unusableValues(fit)])),
    ],
  );
  const [notes, warnings] = [ofFile.notes.concat(ofFits.notes), ofFile.warnings.concat(ofFits.warnings)];

  const obstacles = isUnchosen
    ? [`${choice} Choose one, as in --carrier ${shellWord(main.carrier.name)}.`]
    : unusableValues(main);
  if (flags.out !== undefined && obstacles.length === 0) {
    // A preset's channel would leave the law unused, and its offset would be added to what was measured.
    const whole = { primaryChannel: "log-distance", secondaryChannel: "log-distance", gainOffsetDb: 0 };
    writeFile(
      flags.out,
      `${JSON.stringify({ version: 1, ...lawParameters(main.law), ...whole }, null, 2)}\n`,
    );
  }
  if (flags.plot !== undefined) {
    const { fitPage } = await import("../../report/fit-page.js"); // Only a plot needs the pages' code.
    writeFile(flags.plot, fitPage(path, fits, warnings));
  }
  const json = {
    format: "wsp-lab/fit",
    version: 1,
    ...fitJson(main),
    fits: fits.map(fitJson),
    leftOut: losses.leftOut.counts(),
    notes,
    warnings,
  };
  console.log(
    flags.json ? JSON.stringify(json, null, 2) : fits.map((fit) => describeFit(fit, params)).join("\n\n\n"),
  );
  if (flags.out !== undefined && obstacles.length > 0)
    throw new InputError(`${flags.out} is not written. ${obstacles.join(" ")}`);
}
