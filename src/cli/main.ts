import { Command } from "commander";
import { isUsersCode, versionOf } from "../files/package";
import { InputError, usersErrors } from "../model/errors";
import { initCommand } from "./init";
import { kernelCommand } from "./kernel";
import { labCommand } from "./lab";
import { parametersCommand } from "./parameters";
import { reportCommand } from "./report";
import { solveCommand } from "./solve";
import { guardStdout, printable } from "./terminal";
import { trainCommand } from "./train";
import { verifyCommand } from "./verify";

/** An error from a user's file comes with its first line there. */
function describe(error: Error): string {
  const own = (error.stack ?? "").split("\n").find((line) => /^\s+at /.test(line) && isUsersCode(line));
  const where = usersErrors.has(error) && own ? `\n  ${own.trim()}` : "";
  return (error instanceof InputError ? error.message : `${error.name}: ${error.message}`) + where;
}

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
    if (!(error instanceof InputError || usersErrors.has(error as Error))) throw error;
    console.error(
      `wsp: ${describe(error as Error)
        .split("\n")
        .map(printable)
        .join("\n")}`,
    );
    process.exitCode = 1;
  }
}
