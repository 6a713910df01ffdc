import { Command } from "commander";
import { resolve } from "node:path";
import { packageVersion } from "../files/package";
import { holdSignalsWhileWriting } from "../files/write";
import { reportingFailure } from "./failure";
import { guardStdout } from "./terminal";

/** Each loads only what it needs. */
const COMMANDS: Record<string, () => Promise<Command>> = {
  report: async () => (await import("./report.js")).reportCommand(),
  export: async () => (await import("./export.js")).exportCommand(),
  solve: async () => (await import("./solve.js")).solveCommand(),
  drops: async () => (await import("./drops.js")).dropsCommand(),
  fit: async () => (await import("./fit/command.js")).fitCommand(),
  lab: async () => (await import("./lab.js")).labCommand(),
  init: async () => (await import("./init.js")).initCommand(),
  verify: async () => (await import("./verify.js")).verifyCommand(),
  train: async () => (await import("./train.js")).trainCommand(),
  kernel: async () => (await import("./kernel.js")).kernelCommand(),
  parameters: async () => (await import("./parameters.js")).parametersCommand(),
};

export async function main(argv: string[]): Promise<void> {
  guardStdout();
  holdSignalsWhileWriting();
  // A kernel runs in its notebook's folder.
  if (/[\\/]/.test(process.env.WSP_PYTHON ?? "")) process.env.WSP_PYTHON = resolve(process.env.WSP_PYTHON!);
  const program = new Command("wsp")
    .description("Weighted sum power minimisation in overlay spectrum sharing.")
    .version(packageVersion());
  const names = Object.hasOwn(COMMANDS, argv[2]) ? [argv[2]] : Object.keys(COMMANDS);
  for (const name of names) program.addCommand(await COMMANDS[name]());
  await reportingFailure(() => program.parseAsync(argv));
}
