import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../model/errors";
import { writeFile } from "../files/write";

const WINDOWS = process.platform === "win32";
const ADVICE =
  "Install Python 3.11 or later from python.org or your package manager (on Debian and Ubuntu: apt install python3 python3-venv).";

/** The command for a Python of at least 3.11, if there is one. */
export function findPython(): string | undefined {
  const check = ["-c", "import sys; sys.exit(sys.version_info < (3, 11))"];
  return ["python3", "python", "py"].find((command) => spawnSync(command, check).status === 0);
}

/** The folder of a virtual environment's programs. */
export function programsFolder(folder: string): string {
  return join(folder, WINDOWS ? "Scripts" : "bin");
}

/** Makes a virtual environment with the pinned packages of `requirements`, unless it is there. Returns its Python. */
export function ensureEnvironment(folder: string, requirements: string, purpose: string): string {
  const python = join(programsFolder(folder), WINDOWS ? "python.exe" : "python");
  const stamp = join(folder, "requirements.txt");
  const wanted = readFileSync(requirements, "utf8");
  // An environment's programs hold absolute paths, so they stop working when its folder or its Python moves.
  const works = spawnSync(join(programsFolder(folder), "pip"), ["--version"]).status === 0;
  if (works && existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return python;

  const system = findPython();
  if (!system) throw new InputError(`${purpose} needs Python, and none was found. ${ADVICE}`);
  const why =
    !works && existsSync(stamp)
      ? "The earlier set-up no longer runs, as after a move."
      : "This happens once.";
  console.error(`Setting up ${purpose} in ${folder}. ${why}`);
  const run = (command: string, args: string[], failure: string): void => {
    if (spawnSync(command, args, { stdio: ["ignore", 2, 2] }).status !== 0) throw new InputError(failure);
  };
  run(
    system,
    ["-m", "venv", ...(works ? [] : ["--clear"]), folder],
    `Python could not make a virtual environment. ${ADVICE}`,
  );
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements];
  run(python, install, `pip could not install ${requirements}. Check the network, and try again.`);
  writeFile(stamp, wanted);
  return python;
}
