import { Command } from "commander";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { describeFileError } from "../files/read";
import { InputError } from "../model/errors";
import { notebooksIn } from "../notebook/find";
import { findJupyter } from "../notebook/jupyter";
import { writeSpec } from "../notebook/kernelspec";
import { copyNotebooks } from "./init";

export function labCommand(): Command {
  return new Command("lab")
    .description("open JupyterLab on the notebooks, with the kernel ready")
    .argument(
      "[dir]",
      "the folder to open (default: ./notebooks, which is made if this folder has no notebook)",
    )
    .argument("[options...]", "passed to JupyterLab, such as --no-browser or --port=9000")
    .allowUnknownOption()
    .action((_dir, _options, _flags, command: Command) => lab(command.args));
}

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

async function lab(args: string[]): Promise<void> {
  const named = args.length > 0 && !args[0].startsWith("-") ? args.shift() : undefined;
  if (named !== undefined && !isFolder(named))
    throw new InputError(`${named} is not a folder. "wsp init" makes one with the notebooks.`);
  const jupyter = findJupyter();
  const folder = named ?? (!isFolder("notebooks") && notebooksIn(".").length > 0 ? "." : "notebooks");
  if (!isFolder(folder)) copyNotebooks(folder);

  // A kernelspec for this server alone, so that nothing of the user's changes.
  const data = mkdtempSync(join(tmpdir(), "wsp-lab-"));
  try {
    writeSpec(data);
    const env = {
      ...process.env,
      JUPYTER_PATH: [data, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter),
    };
    const asRoot = process.getuid?.() === 0 ? ["--allow-root"] : [];
    const server = spawn(jupyter, ["lab", ...asRoot, ...args], { cwd: folder, env, stdio: "inherit" });
    // A terminal sends Ctrl-C to JupyterLab too, which then asks before it stops.
    process.on("SIGINT", () => process.stdin.isTTY || server.kill("SIGTERM"));
    for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => server.kill("SIGTERM"));
    [process.exitCode] = await once(server, "exit").catch((error: unknown) => {
      throw new InputError(`Cannot start ${jupyter}: ${describeFileError(error)}.`);
    });
  } finally {
    rmSync(data, { recursive: true, force: true });
  }
}
