import { Command } from "commander";
import { versionOf } from "../files/package";
import { InputError } from "../model/errors";
import { initCommand } from "./init";
import { kernelCommand } from "./kernel";
import { labCommand } from "./lab";
import { parametersCommand } from "./parameters";
import { reportCommand } from "./report";
import { solveCommand } from "./solve";
import { guardStdout, printable } from "./terminal";
import { trainCommand } from "./train";
import { verifyCommand } from "./verify";

export async function main(argv: string[]): Promise<void> {
  guardStdout();
  const program = new Command("wsp")
    .description("Weighted sum power minimisation in overlay spectrum sharing.")
    .version(versionOf());
  for (const command of [
    reportCommand,
    solveCommand,
    labCommand,
    initCommand,
    verifyCommand,
    trainCommand,
    kernelCommand,
    parametersCommand,
  ])
    program.addCommand(command());
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`wsp: ${error.message.split("\n").map(printable).join("\n")}`);
    process.exitCode = 1;
  }
}
