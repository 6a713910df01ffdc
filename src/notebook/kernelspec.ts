import { spawnSync } from "node:child_process";
import { existsSync, rmdirSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { readJson } from "../files/read";
import { writeFile } from "../files/write";
import { InputError } from "../model/errors";

const OWN_NAME = "wsp-lab";
/** What the notebooks ask for, so that they also run on a user's own tslab. */
const TSLAB = "tslab";

/** Jupyter's data folder for this user. */
export function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32")
    return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** The other folders in which Jupyter looks for kernels. */
function otherDataFolders(): string[] {
  const { JUPYTER_PATH = "", PROGRAMDATA, VIRTUAL_ENV, CONDA_PREFIX } = process.env;
  const prefixes = [VIRTUAL_ENV, CONDA_PREFIX, "/usr/local", "/usr"].flatMap((prefix) =>
    prefix ? [join(prefix, "share", "jupyter")] : [],
  );
  const known = [...JUPYTER_PATH.split(delimiter), PROGRAMDATA && join(PROGRAMDATA, "jupyter"), ...prefixes];
  try {
    known.push(...JSON.parse(spawnSync("jupyter", ["--paths", "--json"], { encoding: "utf8" }).stdout).data);
  } catch {
    // There is no Jupyter on PATH to ask.
  }
  return known.filter((folder): folder is string => Boolean(folder));
}

const specFile = (dataFolder: string, name: string): string =>
  join(dataFolder, "kernels", name, "kernel.json");

function isOurs(file: string): boolean {
  try {
    return "wsp_lab" in (readJson(file) as { metadata: object }).metadata;
  } catch {
    return false;
  }
}

/** Writes a kernelspec that starts tslab through kernel-main.ts. Returns its file. */
export function writeSpec(dataFolder: string, name: string = TSLAB): string {
  const spec = {
    argv: [process.execPath, join(__dirname, "kernel-main.js"), "{connection_file}"],
    display_name: name === OWN_NAME ? "TypeScript (wsp-lab)" : "TypeScript",
    language: "typescript",
    metadata: { wsp_lab: { version: 1 } },
  };
  writeFile(specFile(dataFolder, name), `${JSON.stringify(spec, null, 2)}\n`);
  return specFile(dataFolder, name);
}

/** Installs the kernel "wsp-lab", and the same as "tslab" unless the user has a kernel of that name. Says what it did. */
export function installKernel(): string[] {
  const folder = userDataFolder();
  const isForeign = (file: string): boolean => existsSync(file) && !isOurs(file);
  if (isForeign(specFile(folder, OWN_NAME))) {
    throw new InputError(`${specFile(folder, OWN_NAME)} was not written by wsp, so it is left alone.`);
  }
  const theirs = [folder, ...otherDataFolders()].map((each) => specFile(each, TSLAB)).find(isForeign);
  return [
    `Installed ${writeSpec(folder, OWN_NAME)}`,
    theirs
      ? `Your own tslab kernel is unchanged (${theirs}). The notebooks open with it; choose "TypeScript (wsp-lab)" to use ours.`
      : `Installed ${writeSpec(folder, TSLAB)}, the name that the notebooks ask for.`,
  ];
}

/** Removes what `installKernel` wrote, and nothing else. Says what it did. */
export function removeKernel(): string[] {
  const files = [OWN_NAME, TSLAB].map((name) => specFile(userDataFolder(), name)).filter(isOurs);
  for (const file of files) {
    rmSync(file);
    try {
      rmdirSync(join(file, ".."));
    } catch {
      // The user keeps other files there.
    }
  }
  return files.length > 0
    ? files.map((file) => `Removed ${file}`)
    : [`No wsp-lab kernel is installed in ${userDataFolder()}.`];
}
