import { Command } from "commander";
import { paramOption, parseTimeout, timeoutOption, readNotebookFlags, type ParameterFlags } from "./options";
import { interruptible, printable, StatusLine } from "./terminal";

interface Flags extends ParameterFlags {
  readonly notebook?: string;
  readonly timeout: string;
}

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
  const { verifyReport } = await import("../report/verify.js");
  const line = new StatusLine();
  await interruptible(async (signal) => {
    const { isConfirmed, lines } = await verifyReport(path, {
      notebookPath: flags.notebook,
      values: readNotebookFlags(flags),
      timeoutS: parseTimeout(flags),
      signal,
      onNote: (note) => console.error(printable(note)),
      onStatus: (status) => line.show(status),
    }).finally(() => line.clear());
    console.log(lines.map(printable).join("\n"));
    if (!isConfirmed) process.exitCode = 1;
  });
}
