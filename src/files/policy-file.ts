import { join } from "node:path";
import { checkPolicy, type DrlPolicy } from "../schemes/drl/policy";
import { readJson } from "./read";
import { PACKAGE_ROOT } from "./package";
import { writeFile } from "./write";

export const SHIPPED_POLICY = join(PACKAGE_ROOT, "data", "drl-policy.json");

/**
 * Reads weights that `wsp train` wrote, with their settings and learning curve. The default is the shipped ones.
 * @param path A policy file; empty for the shipped one.
 * @returns The policy, for `drlScheme`.
 * @throws InputError if the file is missing, damaged or of an unknown version.
 */
export function readPolicy(path: string = ""): DrlPolicy {
  path ||= SHIPPED_POLICY;
  return checkPolicy(readJson(path), path);
}

/** A line for each field, so that the settings can be read above the weights. */
export function writePolicy(path: string, policy: DrlPolicy): void {
  const fields = Object.entries(policy).map(([name, value]) => `"${name}": ${JSON.stringify(value)}`);
  writeFile(path, `{\n${fields.join(",\n")}\n}\n`);
}
