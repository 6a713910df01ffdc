import { Command } from "commander";
import { dirname, join, relative } from "node:path";
import { shellWord } from "../model/shell-word";
import { findNotebooks, SHIPPED_NOTEBOOKS } from "../notebook/find";
import { Kernel } from "../notebook/kernel";
import type { Run } from "../report/report";
import { DROPS_ADVICE, networksPath, NO_ANSWER } from "../runtime/drops-command";
import {
  fileOption,
  paramOption,
  presetOption,
  parseTimeout,
  timeoutOption,
  readNotebookFlags,
  type ParameterFlags,
} from "./options";
import { interruptible, printable, StatusLine } from "./terminal";

interface Flags extends ParameterFlags {
  readonly out: string;
  readonly timeout: string;
}

export function reportCommand(): Command {
  return new Command("report")
    .description("run notebooks and write each as HTML, CSV and an executed notebook")
    .argument("[notebook...]", "files, folders, or names such as fig3 (default: all shipped ones)")
    .option("--out <dir>", "where to write", "reports")
    .addOption(presetOption("each notebook's own"))
    .addOption(paramOption())
    .addOption(fileOption())
    .addOption(timeoutOption())
    .action(report);
}

/** If a file of answers lacked a network, the failure gets the command that writes all the networks of the notebook. */
function withDropsAdvice(failure: string, { name, path, applied }: Run, flags: Flags): string {
  const lines = failure.split("\n");
  const missing = lines.findIndex((line) => line.includes(NO_ANSWER));
  if (missing < 0) return failure;
  const isFoundByName = dirname(path) === SHIPPED_NOTEBOOKS && findNotebooks(name)[0] === path;
  const settings = (flags.param ?? []).filter((setting) =>
    Object.hasOwn(applied, setting.split("=")[0].trim()),
  );
  const words = [
    isFoundByName ? name : relative(".", path),
    ...["--out", networksPath([lines[missing].split(` ${NO_ANSWER}`)[0]])],
    ...(flags.preset ? ["--preset", flags.preset] : []),
    ...(flags.file ? ["-f", flags.file] : []),
    ...settings.flatMap((setting) => ["-p", setting]),
  ];
  const advice = `  ${DROPS_ADVICE} that this notebook needs, run:\n    npx wsp drops ${words.map(shellWord).join(" ")}`;
  return [...lines.slice(0, missing + 1), advice].join("\n");
}

async function report(names: string[], flags: Flags): Promise<void> {
  const paths = (names.length > 0 ? names : [SHIPPED_NOTEBOOKS]).flatMap(findNotebooks);
  await interruptible(async (signal) => {
    const launched = await Kernel.launch(dirname(paths[0]));
    await reportOn(paths, flags, signal, launched).finally(() => launched.stop());
  });
}

async function reportOn(paths: string[], flags: Flags, signal: AbortSignal, launched: Kernel): Promise<void> {
  const timeoutS = parseTimeout(flags);
  const values = readNotebookFlags(flags);
  // The compiler and the renderers load while the first kernel starts.
  const { planRuns, writeReports } = await import("../report/report.js");
  const runs = planRuns(paths, values);
  for (const name of Object.keys(values)) {
    const others = runs.filter(({ applied }) => !Object.hasOwn(applied, name)).map((run) => run.name);
    if (others.length > 0) console.error(`Note: ${name} does not apply to ${others.join(", ")}.`);
  }

  const line = new StatusLine();
  const running = new Map<string, string>();
  let done = 0;
  const failures = await writeReports(runs, {
    folder: flags.out,
    timeoutS,
    signal,
    launched,
    onStatus(name, status) {
      running.set(name, `${name}: ${status}`);
      line.show(`[${done}/${runs.length}] ${[...running.values()].join(" | ")}`);
    },
    onWarning(name, warning) {
      line.clear();
      console.error(`Warning: ${name}.ipynb: ${printable(warning)}`);
    },
    onDone(name, seconds, failure) {
      running.delete(name);
      done++;
      line.clear();
      if (failure)
        console.error(
          `✗ ${name}.ipynb: ${withDropsAdvice(
            failure,
            runs.find((run) => run.name === name)!,
            flags,
          )}`,
        );
      else console.log(`✓ ${join(flags.out, `${name}.html`)} (${seconds.toFixed(1)} s)`);
    },
  });
  if (failures === 0) return console.log(`Open ${join(flags.out, "index.html")}`);
  console.error(`wsp: ${failures} of ${runs.length} reports were not written. Earlier ones are unchanged.`);
  process.exitCode = 1;
}
