import { Command } from "commander";
import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { readText } from "../io/files";
import { InputError } from "../model/errors";
import { paramOption, timeoutOf, timeoutOption, valuesOf, type ParameterFlags } from "./options";
import { interruptible, printable, StatusLine } from "./terminal";

interface Flags extends ParameterFlags {
  readonly notebook?: string;
  readonly timeout: string;
}

const SHOWN_DIFFERENCES = 20;

export function verifyCommand(): Command {
  return new Command("verify")
    .description(
      "rerun a report's notebook with its parameters, and compare the numbers; no code of the report is run",
    )
    .argument("<report.html>", "a report that wsp report wrote")
    .option("--notebook <file>", "your copy of the notebook, if it is not a shipped one")
    .addOption(paramOption())
    .addOption(timeoutOption())
    .action(verify);
}

async function verify(path: string, flags: Flags): Promise<void> {
  const { codeDigest, readNotebook } = await import("../notebook/document.js");
  const { executeNotebook } = await import("../notebook/execute.js");
  const { inject } = await import("../notebook/inject.js");
  const { parseRecord, recordOf } = await import("../notebook/record.js");
  const { reportHtml } = await import("../notebook/report-html.js");
  const { planRuns } = await import("../notebook/report.js");
  const { compare, notebookFor } = await import("../notebook/verify.js");

  const timeoutS = timeoutOf(flags);
  const html = readText(path);
  const record = parseRecord(html, path);
  const notebookPath = flags.notebook ?? notebookFor(record, path);
  const notebook = readNotebook(notebookPath);
  // A value that the notebook has anyway stays as it is written, such as a path relative to the notebook.
  const own = inject(notebook, {}).effective;
  const changed = Object.entries(record.parameters).filter(
    ([name, value]) => !isDeepStrictEqual(own[name], value),
  );
  const [run] = planRuns([notebookPath], { ...Object.fromEntries(changed), ...valuesOf(flags) });
  console.error(`Rerunning ${notebookPath}`);

  const line = new StatusLine();
  await interruptible(async (signal) => {
    const options = {
      timeoutS,
      threads: availableParallelism(),
      signal,
      onStatus: (status: string) => line.show(status),
    };
    const executed = await executeNotebook(run.notebook, notebookPath, options)
      .catch((error: Error) =>
        Promise.reject(signal.aborted ? error : new InputError(`${run.name}.ipynb: ${error.message}`)),
      )
      .finally(() => line.clear());
    const again = recordOf(record.notebook, executed, run);
    const rerunHtml = reportHtml(executed, again);
    const { compared, skipped, differences } = compare(
      { record, html },
      { record: parseRecord(rerunHtml, "The rerun"), html: rerunHtml },
    );
    const aside = skipped > 0 ? ` ${skipped} timings were left aside.` : "";
    if (differences.length === 0) {
      if (compared > 0)
        return console.log(`Identical: all ${compared} values of ${path} came out the same.${aside}`);
      throw new InputError(`${path} has no figure or named table to compare.${aside}`);
    }
    const versions = Object.entries(again.versions).filter(
      ([name, version]) => record.versions[name] !== version,
    );
    const lines = [
      `Different: ${path} and the rerun disagree in ${differences.length} ${differences.length === 1 ? "place" : "places"}.${aside}`,
      ...differences.slice(0, SHOWN_DIFFERENCES).map((difference) => `  ${difference}`),
      ...(differences.length > SHOWN_DIFFERENCES ? ["  …"] : []),
      ...(codeDigest(notebook) === record.codeSha256
        ? []
        : ["The notebook's code is not the one that made the report."]),
      ...versions.map(
        ([name, version]) => `The report had ${name} ${record.versions[name]}, the rerun ${version}.`,
      ),
    ];
    console.log(lines.map(printable).join("\n"));
    process.exitCode = 1;
  });
}
