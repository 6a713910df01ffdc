import { join } from "node:path";
import { InputError } from "../model/errors";
import { agentOf, checkPolicy, type DrlPolicy } from "../schemes/drl/policy";
import { STATES, type Agent } from "../schemes/drl/state";
import { readJson } from "./read";
import { PACKAGE_ROOT } from "./package";
import { writeFile } from "./write";

export const shippedPolicyFile = (agent: Agent): string => join(PACKAGE_ROOT, "data", `${agent}-policy.json`);

/**
 * Reads weights that `wsp train` wrote, with their settings and learning curve. The default is the shipped ones.
 * @param path A policy file; empty for the shipped one of `drl`.
 * @returns The policy, for `drlScheme`.
 * @throws InputError if the file is missing, damaged or of an unknown version.
 */
export function readPolicy(path: string = ""): DrlPolicy {
  path ||= shippedPolicyFile("drl");
  return checkPolicy(readJson(path), path);
}

/** The weights of one agent: those in `path`, or else the shipped ones. */
export function policyFor(agent: Agent, path: string = ""): DrlPolicy {
  const policy = readPolicy(path || shippedPolicyFile(agent));
  const found = agentOf(policy.settings);
  if (found === agent) return policy;
  throw new InputError(
    `${path} holds weights for ${found}, not ${agent}. Give it as ${STATES[found].parameter}.`,
  );
}

/** A line for each field, so that the settings can be read above the weights. */
export function writePolicy(path: string, policy: DrlPolicy): void {
  const fields = Object.entries(policy).map(([name, value]) => `"${name}": ${JSON.stringify(value)}`);
  writeFile(path, `{\n${fields.join(",\n")}\n}\n`);
}
