import { Command } from "commander";
import { versionOf } from "../io/package";
import { InputError } from "../model/errors";
import { parametersCommand } from "./parameters";
import { reportCommand } from "./report";
import { solveCommand } from "./solve";
import { trainCommand } from "./train";

export async function main(argv: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  const program = new Command("wsp")
    .description("Weighted sum power minimisation in overlay spectrum sharing.")
    .version(versionOf());
  for (const command of [reportCommand, solveCommand, trainCommand, parametersCommand])
    program.addCommand(command());
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`wsp: ${error.message}`);
    process.exitCode = 1;
  }
}
