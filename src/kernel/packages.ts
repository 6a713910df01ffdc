import ts from "@tslab/typescript-for-tslab";
import { existsSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../files/package";

/** The folder of a package that the notebook's own folder has installed. */
function installed(name: string): string | undefined {
  const folders = createRequire(join(process.cwd(), "cell.js")).resolve.paths(name) ?? [];
  return folders
    .map((folder) => join(folder, name))
    .find((folder) => existsSync(join(folder, "package.json")));
}

/** The folder of the wsp-lab that cells import. It may be another copy than the kernel's. */
export function libraryRoot(): string {
  return realpathSync(installed("wsp-lab") ?? PACKAGE_ROOT);
}

/** Lets a notebook in any folder import these by name, where that folder has not installed them. */
export function lendPackages(): void {
  const lent = ["wsp-lab", "danfojs-node", "seedrandom"].filter((name) => !installed(name));
  const slashes = (path: string): string => path.replaceAll("\\", "/");
  const mounts = lent.map((name) => ({
    virtual: slashes(join(process.cwd(), "node_modules", name)),
    real: slashes(name === "wsp-lab" ? PACKAGE_ROOT : dirname(require.resolve(`${name}/package.json`))),
  }));
  const forward = (path: string): string => {
    const mount = mounts.find(({ virtual }) => path === virtual || path.startsWith(`${virtual}/`));
    return mount ? mount.real + path.slice(mount.virtual.length) : path;
  };
  // The compiler reads through ts.sys, and compiled cells load through Node's resolver.
  for (const method of ["fileExists", "directoryExists", "readFile", "realpath"] as const) {
    const original = ts.sys[method] as (path: string) => unknown;
    Object.assign(ts.sys, { [method]: (path: string) => original.call(ts.sys, forward(path)) });
  }
  const loader = Module as unknown as {
    _resolveFilename(id: string, parent: unknown, ...rest: unknown[]): string;
  };
  const resolveFilename = loader._resolveFilename;
  // Only the running tslab can show a figure, so another copy of wsp-lab gets it too.
  const ours = [...lent, "tslab"];
  loader._resolveFilename = (id, parent, ...rest) =>
    resolveFilename.call(Module, id, ours.includes(id.split("/")[0]) ? module : parent, ...rest);
}
