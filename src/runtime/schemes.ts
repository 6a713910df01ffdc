import { InputError, quote, suggest } from "../model/errors";
import type { Params } from "../model/parameters";
import { drlScheme } from "../schemes/drl/scheme";
import { newton, newtonExact } from "../schemes/rules/newton";
import { random } from "../schemes/rules/random";
import type { Scheme } from "../schemes/scheme";
import { exhaustive, wsee } from "../schemes/rules/search";
import { readPolicy } from "../files/policy-file";

/** The built-in schemes, in the order of the figures' legends. */
export const SCHEME_NAMES: readonly string[] = [
  "exhaustive",
  "newton-exact",
  "newton",
  "drl",
  "wsee",
  "random",
];

const PLAIN = [exhaustive, newtonExact, newton, wsee, random];
let shippedDrl: Promise<Scheme> | undefined;

/** Whether another thread gets the same scheme from its name alone. */
export function isBuiltIn(scheme: string | Scheme): boolean {
  return typeof scheme === "string" || PLAIN.includes(scheme);
}

export function checkSchemeName(name: unknown): void {
  if (!SCHEME_NAMES.includes(name as string)) {
    throw new InputError(`Unknown scheme ${quote(name)}. ${suggest(String(name), SCHEME_NAMES)}`);
  }
}

/**
 * A built-in scheme by name; a scheme of your own is returned as it is. `drl` loads TensorFlow.js and the
 * weights in `params.drlPolicyFile`.
 */
export async function loadScheme(scheme: string | Scheme, params?: Params): Promise<Scheme> {
  if (typeof scheme !== "string") return scheme;
  checkSchemeName(scheme);
  const plain = PLAIN.find(({ name }) => name === scheme);
  if (plain) return plain;
  if (params?.drlPolicyFile) return drlScheme(readPolicy(params.drlPolicyFile));
  return (shippedDrl ??= drlScheme(readPolicy()));
}
