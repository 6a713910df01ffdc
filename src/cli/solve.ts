import { Command } from "commander";
import { writeAllocation } from "../files/allocation-file";
import { readLinks, type LinkFile } from "../files/links/read";
import { isWarning, withoutLabel } from "../files/links/remarks";
import { BUILT_IN_NAMES, checkSchemeName, loadScheme } from "../runtime/schemes";
import { prepareFile } from "../files/write";
import { measure, measuresOf } from "../experiment/measures";
import { asSeen } from "../model/links";
import { InputError } from "../model/errors";
import type { Params } from "../model/parameters";
import { wToDbm } from "../model/units";
import type { Allocation } from "../schemes/allocation";
import { solve } from "../schemes/solve";
import {
  fileOption,
  paramOption,
  paramsOf,
  presetOption,
  repeatable,
  settingsOf,
  type ParameterFlags,
} from "./options";
import { printable, textTable } from "./terminal";

interface Flags extends ParameterFlags {
  readonly primaries?: string;
  readonly secondaries?: string;
  readonly column?: string[];
  readonly fill?: string[];
  readonly encoding?: string;
  readonly scheme: string;
  readonly json?: boolean;
  readonly out?: string;
}

/** Longer lists are cut on the screen. --json and --out have every link. */
const MAX_ROWS = 200;

export function solveCommand(): Command {
  return new Command("solve")
    .description("solve your own network")
    .argument("[links.csv]", "a link file with the columns id, role, gain_db, qos, weight")
    .option("--primaries <file>", "the primary links, in a file that needs no role")
    .option("--secondaries <file>", "the secondary links, likewise")
    .addOption(repeatable("--column <name=header>", "say which header is a column, as in path_loss_db=PL"))
    .addOption(repeatable("--fill <name=value>", "a value for links that have none, as in tx_power_dbm=23"))
    .option("--encoding <name>", "of the link files, such as gbk or cp1251 (default: detected)")
    .option("--scheme <name>", `${BUILT_IN_NAMES.join(", ")}, or your own .ts or .js file`, "newton-exact")
    .addOption(presetOption("as-printed"))
    .addOption(paramOption())
    .addOption(fileOption())
    .option("--json", "print JSON instead of a table")
    .option("--out <file.csv>", "also write the allocation, a row for each link")
    .action(solveFile);
}

function networkOf(path: string | undefined, flags: Flags, params: Params): LinkFile {
  const { primaries, secondaries, column = [], fill = [], encoding } = flags;
  const files =
    primaries && secondaries && !path ? { primaries, secondaries } : primaries || secondaries ? "" : path;
  if (!files) throw new InputError("Give one link file, or else both --primaries and --secondaries.");
  const columns = new Map<string, string[]>();
  for (const [name, header] of settingsOf("--column", column, "path_loss_db=PL"))
    columns.set(name, [...(columns.get(name) ?? []), header]);
  return readLinks(files, params, {
    columns: Object.fromEntries(columns),
    fill: Object.fromEntries(settingsOf("--fill", fill, "tx_power_dbm=23")),
    encoding,
  });
}

async function solveFile(path: string | undefined, flags: Flags): Promise<void> {
  const { preset, params } = paramsOf(flags);
  checkSchemeName(flags.scheme);
  const network = networkOf(path, flags, params);
  if (flags.out !== undefined) {
    prepareFile(flags.out, [
      ["link file", path ?? flags.primaries],
      ["link file", flags.secondaries],
      ["parameter file", flags.file],
      ["scheme file", flags.scheme],
      ["DRL policy", params.drlPolicyFile],
      ["DRL policy", params.drlPlainPolicyFile],
    ]);
  }
  const scheme = await loadScheme(flags.scheme, params);
  const allocation = solve(network, params, scheme);
  const ofMetrics = new Set<string>();
  const metrics = measuresOf([scheme]).metrics.map((metric): [string, number] => [
    metric[0],
    measure(metric, { ...allocation, pairs: [...allocation.pairs] }, asSeen(network), params, ofMetrics),
  ]);
  if (flags.out !== undefined) writeAllocation(flags.out, network, allocation, params);
  const notes = network.notes.filter((note) => !isWarning(note));
  const warnings = [
    ...network.notes.filter(isWarning).map(withoutLabel),
    ...allocation.warnings,
    ...ofMetrics,
  ];
  for (const note of notes) console.error(`Note: ${printable(note)}`);
  for (const warning of warnings) console.error(`Warning: ${printable(warning)}`);
  const json = {
    format: "wsp-lab/allocation",
    version: 1,
    preset,
    ...allocation,
    warnings,
    ...(metrics.length > 0 && { metrics: Object.fromEntries(metrics) }),
    notes,
    params,
  };
  console.log(flags.json ? JSON.stringify(json, null, 2) : describe(allocation, preset, params, metrics));
}

function describe(
  allocation: Allocation,
  preset: string,
  params: Params,
  metrics: [string, number][],
): string {
  const { scheme, wspW, noiseDbm, pairs, unmatched, qosViolations } = allocation;
  const offset = params.gainOffsetDb === 0 ? "" : ` Every gain is offset by ${params.gainOffsetDb} dB.`;
  const parts = [
    `Scheme ${printable(scheme)}, preset ${preset}. Noise power ${noiseDbm.toFixed(2)} dBm in ${params.bandwidthHz} Hz.${offset}`,
  ];
  const alone = unmatched.filter((link) => link.alone).length;
  const more = ({ length }: unknown[]): string =>
    length > MAX_ROWS ? `\n… and ${length - MAX_ROWS} more; --out and --json give them all.` : "";
  if (pairs.length > 0) {
    const header = [
      "primary",
      "secondary",
      "θ",
      "p_p (dBm)",
      "p_s (dBm)",
      "SE_p (bps/Hz)",
      "SE_s (bps/Hz)",
      "WSP (W)",
    ];
    const rows = pairs
      .slice(0, MAX_ROWS)
      .map((pair) => [
        pair.primary,
        pair.secondary,
        pair.theta.toFixed(Math.min(6, Math.max(2, String(params.thetaStep).length - 2))),
        String(Number(pair.primaryPowerDbm.toFixed(3))),
        String(Number(pair.secondaryPowerDbm.toFixed(3))),
        pair.primarySe.toFixed(3),
        pair.secondarySe.toFixed(3),
        pair.wspW.toExponential(3),
      ]);
    parts.push(
      textTable([header, ...rows], [2, 3, 4, 5, 6, 7]) + more(pairs),
      `WSP ${wspW.toExponential(4)} W (${wToDbm(wspW).toFixed(2)} dBm) over ${pairs.length} ` +
        `${pairs.length === 1 ? "pair" : "pairs"}${alone > 0 ? ` and ${alone} sending alone` : ""}.${qosViolations > 0 ? ` Links that miss their QoS: ${qosViolations}.` : ""}`,
    );
  } else
    parts.push(
      `No pair is feasible.${alone > 0 ? ` WSP ${wspW.toExponential(4)} W for ${alone} sending alone.` : ""}`,
    );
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
        alone ? `sends alone at ${alone.powerDbm} dBm; ${reason}` : reason,
      ]);
    parts.push(textTable([["unmatched", "role", "reason"], ...rows]) + more(unmatched));
  }
  return parts.join("\n\n");
}
