import { basename, extname } from "node:path";
import { allocatorOf } from "../engine/batch/allocator";
import type { Scheme } from "../engine/scheme";
import { policyFor } from "../files/policy-file";
import { readBytes } from "../files/read";
import { blamed, InputError, quote, suggest } from "../model/errors";
import { isBatchSchemePath, isCodePath, isModulePath, isPythonPath } from "../model/module-path";
import type { Params } from "../model/parameters";
import { checkParams } from "../problem/check-params";
import { BASELINES, PLAIN_SCHEMES } from "../schemes/built-ins";
import { checkScheme } from "../schemes/define";
import { drlScheme } from "../schemes/drl/scheme";
import { STATES, type Agent } from "../schemes/drl/state";
import { answersScheme } from "./answer-files";
import { loadModule, type Sources } from "./modules";
import { pythonScheme } from "./python/scheme";

/** The schemes of the paper's figures, in the order of their legends. */
export const SCHEME_NAMES: readonly string[] = [
  "exhaustive",
  "newton-exact",
  "newton",
  "drl",
  "wsee",
  "random",
];

/** The other built-in schemes, which follow-up papers compare with. */
export const BASELINE_NAMES: readonly string[] = ["drl-plain", ...BASELINES.map(({ name }) => name)];

export const BUILT_IN_NAMES = [...SCHEME_NAMES, ...BASELINE_NAMES];
const shippedAgents: Partial<Record<Agent, Promise<Scheme>>> = {};

/** What another thread needs to get the same scheme. */
export interface Recipe {
  readonly name: string;
  readonly sources: Sources;
}

const recipes = new WeakMap<Scheme, Recipe>(
  PLAIN_SCHEMES.map((scheme) => [scheme, { name: scheme.name, sources: new Map() }]),
);

/** Undefined for a scheme that exists on this thread alone. */
export function findRecipe(given: string | Scheme, loaded: Scheme): Recipe | undefined {
  if (allocatorOf(loaded)) return undefined;
  return recipes.get(loaded) ?? (typeof given === "string" ? { name: given, sources: new Map() } : undefined);
}

/** Refuses what is neither a built-in name nor a file of code that can be read. Answers may be yet to come. It runs nothing. */
export function checkSchemeName(name: unknown): void {
  if (isCodePath(name)) readBytes(name);
  else if (!BUILT_IN_NAMES.includes(name as string) && !isBatchSchemePath(name))
    throw new InputError(
      `Unknown scheme ${quote(name)}. ${suggest(String(name), BUILT_IN_NAMES)} A file of your own ends in .ts, .js or .py, a file of answers in .npz or .mat, and a folder of those in a slash.`,
    );
}

/**
 * A scheme by its name or its file.
 * @param scheme A built-in name; or the path of a .ts or .js file whose default export is a scheme, which is run, and
 * whose exports `metrics` and `distributions` join the scheme; or the path of a Python file, of a file of answers
 * or of a folder of those; or a scheme, which is returned as it is.
 * @param params For `drl` and `drl-plain`, which load TensorFlow.js and the weights in `drlPolicyFile` or `drlPlainPolicyFile`.
 * @returns The scheme.
 * @throws InputError for an unknown name, or a file that is missing or exports no scheme.
 */
export function loadScheme(scheme: string | Scheme, params?: Params): Promise<Scheme> {
  return loadSchemeUntil(undefined, scheme, params);
}

/** `loadScheme` with a signal that stops a Python file's import. */
export async function loadSchemeUntil(
  signal: AbortSignal | undefined,
  scheme: string | Scheme,
  params?: Params,
): Promise<Scheme> {
  if (typeof scheme !== "string") return scheme;
  checkSchemeName(scheme);
  if (isBatchSchemePath(scheme))
    return isPythonPath(scheme) ? pythonScheme(scheme, signal) : answersScheme(scheme);
  return schemeFrom({ name: scheme, sources: new Map() }, params);
}

export async function schemeFrom({ name, sources }: Recipe, params?: Params): Promise<Scheme> {
  if (isModulePath(name)) return fromFile(name, sources);
  const plain = PLAIN_SCHEMES.find((scheme) => scheme.name === name);
  if (plain) return plain;
  const agent = name as Agent;
  const file = params && checkParams(params)[STATES[agent].parameter];
  return file ? drlScheme(policyFor(agent, file)) : (shippedAgents[agent] ??= drlScheme(policyFor(agent)));
}

function fromFile(path: string, sources: Sources): Scheme {
  const exported = loadModule(path, sources);
  const own = (exported.__esModule ? exported.default : exported) as Scheme;
  if (typeof own !== "object" || own === null)
    throw new InputError(
      `${path} has no scheme as its default export. Write: export default { name, solvePair }.`,
    );
  const joined = (field: "metrics" | "distributions"): PropertyDescriptor => {
    const [first, second] = [own[field], exported[field]];
    return { value: first && second ? { ...first, ...second } : (first ?? second), enumerable: true };
  };
  const scheme: Scheme = Object.create(Object.getPrototypeOf(own), {
    ...Object.getOwnPropertyDescriptors(own),
    name: { value: own.name ?? basename(path, extname(path)), enumerable: true },
    metrics: joined("metrics"),
    distributions: joined("distributions"),
  });
  try {
    checkScheme(scheme);
  } catch (error) {
    throw blamed(error, path);
  }
  recipes.set(scheme, { name: [...sources.keys()][0], sources });
  return scheme;
}
