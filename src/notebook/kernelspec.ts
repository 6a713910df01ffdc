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

/** Jupyter's data folder for this user, in its classic layout or in that of JUPYTER_PLATFORM_DIRS. */
function userDataFolder(isPlatformLayout: boolean = usesPlatformLayout()): string {
  const { JUPYTER_DATA_DIR, JUPYTER_CONFIG_DIR, APPDATA, LOCALAPPDATA, XDG_DATA_HOME } = process.env;
  const home = homedir();
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") {
    if (!isPlatformLayout) return join(home, "Library", "Jupyter");
    return join(XDG_DATA_HOME || join(home, "Library", "Application Support"), "Jupyter");
  }
  if (process.platform === "win32") {
    if (isPlatformLayout) return join(LOCALAPPDATA || join(home, "AppData", "Local"), "Jupyter");
    return APPDATA ? join(APPDATA, "jupyter") : join(JUPYTER_CONFIG_DIR || join(home, ".jupyter"), "data");
  }
  return join(XDG_DATA_HOME || join(home, ".local", "share"), "jupyter");
}

/** Jupyter takes any value for "yes" but these, even an empty one. */
function usesPlatformLayout(): boolean {
  return !/^(no?|false|off|0|0\.0)$/i.test(process.env.JUPYTER_PLATFORM_DIRS ?? "no");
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
    // Without the flag, Node aborts when an interrupt ends a loop inside a timer's callback.
    argv: [
      process.execPath,
      "--no-force-async-hooks-checks",
      join(__dirname, "kernel-main.js"),
      "{connection_file}",
    ],
    display_name: name === OWN_NAME ? "TypeScript (wsp-lab)" : "TypeScript",
    language: "typescript",
    interrupt_mode: "message",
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
  // The layout may have been the other one at the install, and releases up to 0.2.0 knew only the classic one.
  const folders = new Set([userDataFolder(false), userDataFolder(true)]);
  const files = [...folders]
    .flatMap((folder) => [OWN_NAME, TSLAB].map((name) => specFile(folder, name)))
    .filter(isOurs);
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
