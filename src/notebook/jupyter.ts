import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { PACKAGE_ROOT } from "../files/package";
import { ensureEnvironment, programsFolder } from "./python";

/** The pinned JupyterLab in `.wsp/jupyter` below `folder`, set up if need be. Returns the command `jupyter`. */
export function pinnedJupyter(folder: string): string {
  const environment = resolve(folder, ".wsp", "jupyter");
  ensureEnvironment(environment, join(PACKAGE_ROOT, "data", "jupyter-requirements.txt"), "JupyterLab");
  return join(programsFolder(environment), "jupyter");
}

/** The command `jupyter` on PATH if it has JupyterLab 4 or later, else the pinned one. */
export function findJupyter(): string {
  const { status, stdout } = spawnSync("jupyter", ["lab", "--version"], { encoding: "utf8" });
  return status === 0 && parseInt(stdout, 10) >= 4 ? "jupyter" : pinnedJupyter(process.cwd());
}
