import { Command } from "commander";
import type { SolvedAllocation } from "../engine/results";
import { measure, collectMeasures } from "../experiment/measures";
import { writeAllocation } from "../files/allocation-file";
import { readLinks, type LinkFile } from "../files/links/read";
import { prepareFile } from "../files/write";
import { InputError } from "../model/errors";
import { asSeen } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { wToDbm } from "../model/units";
import { PAPER } from "../problem/built-ins";
import { ownPartsOf } from "../problem/own-parts";
import { partNotesOf } from "../problem/part-notes";
import { withSchemeParameters } from "../problem/presets";
import { problemOf } from "../problem/problem";
import { BUILT_IN_NAMES, checkSchemeName, loadScheme } from "../runtime/schemes";
import { solve } from "../schemes/solve";
import { parseFileOptions, tell, withLinkFlags, type LinkFlags } from "./link-options";
import { needlessForLinkFile } from "./needless-flags";
import { fileOption, paramOption, paramsFromFlags, presetOption, type ParameterFlags } from "./options";
import { printable, textTable } from "./terminal";

interface Flags extends ParameterFlags, LinkFlags {
  readonly primaries?: string;
  readonly secondaries?: string;
  readonly cross?: string;
  readonly scheme: string;
  readonly json?: boolean;
  readonly out?: string;
}

/** Longer lists are cut on the screen. --json and --out have every link. */
const MAX_ROWS = 200;

export function solveCommand(): Command {
  const command = new Command("solve")
    .description("solve your own network")
    .argument("[links.csv]", "a link file with the columns id, role, gain_db, qos, weight")
    .option("--primaries <file>", "the primary links, in a file that needs no role")
    .option("--secondaries <file>", "the secondary links, likewise")
    .option(
      "--cross <file>",
      "for underlay and other modes: the gains between links, with the columns from, to, gain_db",
    );
  return withLinkFlags(command)
    .option(
      "--scheme <name>",
      `${BUILT_IN_NAMES.join(", ")}, or your own .ts, .js or .py file`,
      "newton-exact",
    )
    .addOption(presetOption("as-printed"))
    .addOption(paramOption())
    .addOption(fileOption())
    .option("--json", "print JSON instead of a table")
    .option("--out <file.csv>", "also write the allocation, a row for each link")
    .action(solveFile);
}

function readNetwork(path: string | undefined, flags: Flags, params: CheckedParams): LinkFile {
  const { primaries, secondaries } = flags;
  const files =
    primaries && secondaries && !path ? { primaries, secondaries } : primaries || secondaries ? "" : path;
  if (!files) throw new InputError("Give one link file, or else both --primaries and --secondaries.");
  return readLinks(files, params, { ...parseFileOptions(flags), crossFile: flags.cross });
}

async function solveFile(path: string | undefined, flags: Flags): Promise<void> {
  checkSchemeName(flags.scheme);
  const { preset, params: given } = paramsFromFlags(flags, flags.scheme);
  const network = readNetwork(path, flags, given);
  if (flags.out !== undefined) {
    prepareFile(flags.out, [
      ["link file", path ?? flags.primaries],
      ["link file", flags.secondaries],
      ["file of cross gains", flags.cross],
      ["parameter file", flags.file],
      ["scheme file", flags.scheme],
      ["rate table", given.rateTableFile],
      ["DRL policy", given.drlPolicyFile],
      ["DRL policy", given.drlPlainPolicyFile],
      ...ownPartsOf(given).map(({ file }): [string, string | undefined] => ["file of a part", file?.path]),
    ]);
  }
  const scheme = await loadScheme(flags.scheme, given);
  const params = withSchemeParameters(given, [scheme]);
  const allocation = solve(network, params, scheme);
  const ofMetrics = new Set<string>();
  const metrics = collectMeasures([scheme]).metrics.map((metric): [string, number] => [
    metric[0],
    measure(metric, { ...allocation, pairs: [...allocation.pairs] }, asSeen(network), params, ofMetrics),
  ]);
  if (flags.out !== undefined) writeAllocation(flags.out, network, allocation, params);
  const needless = needlessForLinkFile(flags, params, network);
  // The command knows better what a parameter needs.
  const isTold = (warning: string): boolean =>
    needless.some((told) => told.split(":")[0] === warning.split(":")[0]);
  const ofSolve = allocation.warnings.filter((warning) => !isTold(warning));
  const { notes, warnings } = tell(network.notes, [...needless, ...ofSolve, ...ofMetrics]);
  const json = {
    format: "wsp-lab/allocation",
    version: 1,
    preset,
    ...allocation,
    warnings,
    ...(metrics.length > 0 && { metrics: Object.fromEntries(metrics) }),
    notes,
    params,
    parts: partNotesOf(params).parts,
  };
  console.log(flags.json ? JSON.stringify(json, null, 2) : describe(allocation, preset, params, metrics));
}

function describe(
  allocation: SolvedAllocation,
  preset: string,
  params: CheckedParams,
  metrics: [string, number][],
): string {
  const {
    scheme,
    wspW,
    noiseDbm,
    secondaryNoiseDbm = noiseDbm,
    pairs,
    unmatched,
    qosViolations,
  } = allocation;
  const offset = params.gainOffsetDb === 0 ? "" : ` Every gain is offset by ${params.gainOffsetDb} dB.`;
  const noise =
    secondaryNoiseDbm === noiseDbm
      ? ""
      : ` at the base station and ${secondaryNoiseDbm.toFixed(2)} dBm at a secondary's receiver,`;
  const rates = params.rateTableFile || (params.rateModel === "shannon" ? "" : params.rateModel);
  const { isTimeSplit, ownFields, objective, knowledge } = problemOf(params);
  const [hasModes, hasSleep] = [!isTimeSplit, params.idle === "allowed"];
  const tidy = (value: number | null | undefined): string =>
    typeof value === "number" ? String(Number(value.toPrecision(5))) : "";
  const planned =
    params.knowledge && knowledge.length > 0 ? ` Planned on the knowledge ${params.knowledge}.` : "";
  const share = (value: number): string =>
    value.toFixed(Math.min(6, Math.max(2, String(params.thetaStep).length - 2)));
  const hasCqis = pairs.some((pair) => (pair.primaryCqi ?? pair.secondaryCqi) !== undefined);
  const parts = [
    `Scheme ${printable(scheme)}, preset ${preset}. Noise power ${noiseDbm.toFixed(2)} dBm${noise} in ${params.bandwidthHz} Hz.${offset}${rates && ` Rates by ${printable(rates)}.`}${planned}`,
  ];
  const alone = unmatched.filter((link) => link.alone).length;
  const more = ({ length }: unknown[]): string =>
    length > MAX_ROWS ? `\n… and ${length - MAX_ROWS} more; --out and --json give them all.` : "";
  if (pairs.length > 0) {
    const header = [
      "primary",
      "secondary",
      ...(hasModes ? ["mode"] : []),
      "θ",
      ...(hasSleep ? ["share_s"] : []),
      "p_p (dBm)",
      "p_s (dBm)",
      ...ownFields,
      "SE_p (bps/Hz)",
      "SE_s (bps/Hz)",
      ...(hasCqis ? ["CQI_p", "CQI_s"] : []),
      "WSP (W)",
    ];
    const rows = pairs
      .slice(0, MAX_ROWS)
      .map((pair) => [
        pair.primary,
        pair.secondary,
        ...(hasModes ? [pair.mode] : []),
        share(pair.theta),
        ...(hasSleep ? [share(pair.secondaryShare)] : []),
        String(Number(pair.primaryPowerDbm.toFixed(3))),
        String(Number(pair.secondaryPowerDbm.toFixed(3))),
        ...ownFields.map((field) => tidy(Reflect.get(pair, field))),
        pair.primarySe.toFixed(3),
        pair.secondarySe.toFixed(3),
        ...(hasCqis ? [tidy(pair.primaryCqi), tidy(pair.secondaryCqi)] : []),
        pair.wspW.toExponential(3),
      ]);
    parts.push(
      textTable([header, ...rows], [...header.keys()].slice(hasModes ? 3 : 2)) + more(pairs),
      `WSP ${wspW.toExponential(4)} W (${wToDbm(wspW).toFixed(2)} dBm) over ${pairs.length} ` +
        `${pairs.length === 1 ? "pair" : "pairs"}${alone > 0 ? ` and ${alone} sending alone` : ""}.${qosViolations > 0 ? ` Links that miss their QoS: ${qosViolations}.` : ""}`,
    );
  } else
    parts.push(
      `No pair is feasible.${alone > 0 ? ` WSP ${wspW.toExponential(4)} W for ${alone} sending alone.` : ""}`,
    );
  if (objective !== PAPER.objective && allocation.objectiveValue !== null)
    parts.push(
      printable(
        `Objective ${objective.name}: ${tidy(allocation.objectiveValue)} ${objective.unit ?? ""}`.trim(),
      ),
    );
  if (allocation.feedbackBitsPerFrame !== undefined)
    parts.push(`The reports of one frame cost ${allocation.feedbackBitsPerFrame} bits.`);
  if (metrics.length > 0)
    parts.push(
      metrics
        .map(([name, value]) => `${name} = ${Number.isNaN(value) ? "none" : Number(value.toPrecision(5))}`)
        .join("\n"),
    );
  if (unmatched.length > 0) {
    const rows = unmatched
      .slice(0, MAX_ROWS)
      .map(({ id, role, reason, alone }) => [
        id,
        role,
        alone
          ? `sends alone at ${alone.powerDbm} dBm${alone.share ? ` for a share of ${share(alone.share)}` : ""}${alone.cqi ? ` and CQI ${alone.cqi}` : ""}; ${reason}`
          : reason,
      ]);
    parts.push(textTable([["unmatched", "role", "reason"], ...rows]) + more(unmatched));
  }
  return parts.join("\n\n");
}
