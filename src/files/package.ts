import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The folder that holds package.json, data/ and notebooks/. */
export const PACKAGE_ROOT = join(__dirname, "..", "..");

/** The version of wsp-lab or of one of its dependencies. */
export function packageVersion(name: string = "wsp-lab"): string {
  const file =
    name === "wsp-lab" ? join(PACKAGE_ROOT, "package.json") : require.resolve(`${name}/package.json`);
  return JSON.parse(readFileSync(file, "utf8")).version;
}

/** Whether a file, or a stack frame that names one, is the user's own: not ours, Node's or a package's. */
export function isUsersCode(path: string): boolean {
  return !path.includes(join(PACKAGE_ROOT, "dist")) && !/node_modules|node:|<anonymous>\)/.test(path);
}
