// Checks the parts that users and our own files define.
import { InputError, quote, suggest } from "./errors";
import { isParameter, type Params } from "./parameters";
import type { ChannelKnowledge, GainPath, Objective, Parameter, Part, SharingMode } from "./parts";
import { NODES } from "./paths";
import { checkRange } from "./range";
import { LINK_RESULT_FIELDS, SCORE_FIELDS } from "./result-fields";
import { bindEstimate, bindFasterWays, holdsIn } from "./written-for";

const PART_NAME = /^[a-zA-Z][\w-]*$/;
/** Such a name heads a column, and is a key in JSON and in code. */
const COLUMN_NAME = /^[a-zA-Z]\w*$/;

/** A pair of an allocation, or a link's row, holds these beside a choice's fields. */
const RESULT_FIELDS: readonly string[] = [
  ...SCORE_FIELDS,
  ...LINK_RESULT_FIELDS,
  "primary",
  "secondary",
  "primaryIndex",
  "secondaryIndex",
  "primaryCost",
  "secondaryCost",
  "cqi",
  "noiseRiseDb",
];

/** The tables of a sweep hold these beside the swept parameters. */
const TABLE_COLUMNS = [
  "scheme",
  "trial",
  "preset",
  "version",
  "sampleWeight",
  "format_version",
  "metric",
  "mean",
  "low",
  "high",
  "median",
  "x",
  "value",
  "share",
  "iteration",
  "excessPercent",
  "medianPercent",
  "lowPercent",
  "highPercent",
  "wspW",
  "wseeBitPerJ",
  "primarySe",
  "secondarySe",
  "pairs",
  "qosViolations",
  "outageRate",
  "optimumW",
  "objectiveValue",
  "optimumValue",
];

/** The checks of one definition. Each error starts with the kind and the name of the part. */
class Definition {
  private readonly label: string;

  constructor(
    kind: string,
    private readonly given: object,
    name: unknown,
    knownFields: readonly string[],
  ) {
    if (typeof given !== "object" || given === null)
      throw new InputError(`${kind} = ${quote(given)} must be an object with ${knownFields.join(", ")}.`);
    this.label = `${kind} ${quote(name)}`;
    const unknown = Object.keys(given).find((field) => !knownFields.includes(field));
    if (unknown !== undefined)
      throw new InputError(`${this.label} has no field ${quote(unknown)}. ${suggest(unknown, knownFields)}`);
  }

  refuse(cause: string): never {
    throw new InputError(`${this.label}: ${cause}.`);
  }

  /** `field` may name a field of a field, as in "perLink.evaluate". */
  require(field: string, allowed: string, isAllowed: (value: unknown) => boolean): void {
    const value = field.split(".").reduce((owner, key) => Reflect.get(Object(owner), key), this.given);
    if (!isAllowed(value)) this.refuse(`${field} = ${quote(value)} must be ${allowed}`);
  }

  requireType(field: string, type: string): void {
    this.require(field, `a ${type}`, (value) => typeof value === type);
  }

  allowType(field: string, type: string): void {
    this.require(field, `a ${type}`, (value) => value === undefined || typeof value === type);
  }
}

function checkPart(kind: string, part: Part, ownFields: readonly string[]): Definition {
  const definition = new Definition(kind, part, part?.name, [
    "name",
    "description",
    "parameters",
    ...ownFields,
  ]);
  const isName = (name: unknown): boolean => typeof name === "string" && PART_NAME.test(name);
  definition.require("name", "a letter, followed by letters, digits, - or _", isName);
  definition.allowType("description", "string");
  definition.require(
    "parameters",
    "a list of results of defineParameter",
    (list) => list === undefined || (Array.isArray(list) && list.every(isOwnParameter)),
  );
  return definition;
}

/** Whether a value came from `defineParameter`, of any copy of wsp-lab. */
export function isOwnParameter(value: unknown): value is Parameter {
  return typeof (value as Parameter | undefined)?.valueIn === "function";
}

function checkPath(definition: Definition, name: string, path: GainPath): void {
  const isNode = (node: unknown): boolean => (NODES as readonly unknown[]).includes(node);
  definition.require(`paths.${name}`, `{ from, to } with two of ${NODES.join(", ")}`, () => {
    return isNode(path?.from) && isNode(path.to) && path.from !== path.to;
  });
  const unknown = Object.keys(path).find((field) => !["from", "to", "interferes"].includes(field));
  if (unknown)
    definition.refuse(`paths.${name} has no field ${quote(unknown)}, only from, to and interferes`);
}

/**
 * A sharing mode: which choices a pair has, and what each link gets and spends for a choice. A copy of a mode with other
 * `candidates` or another `evaluate` does not use the original's faster ways.
 * @param mode Its name, fields, further paths, `candidates` and `evaluate`.
 * @returns The mode, checked and frozen, for the parameter `modes`.
 * @throws InputError for a field that is missing, unknown or of the wrong kind.
 */
export function defineMode<
  Field extends string,
  Path extends string = never,
  Optional extends string = never,
>(mode: SharingMode<Field, Path, Optional>): SharingMode<Field, Path, Optional> {
  const definition = checkPart("Mode", mode, [
    "fields",
    "optionalFields",
    "paths",
    "candidates",
    "evaluate",
    "refuse",
    "shortcuts",
    "rowShortcuts",
    "search",
    "perLink",
    "largestShare",
  ]);
  definition.require("fields", "a list of the names in a choice", Array.isArray);
  definition.require("optionalFields", "a list", (list) => list === undefined || Array.isArray(list));
  [...mode.fields, ...(mode.optionalFields ?? [])].forEach((field, i, fields) => {
    if (typeof field !== "string" || !COLUMN_NAME.test(field))
      definition.refuse(`the field ${quote(field)} names a column, so use letters, digits and _`);
    if (RESULT_FIELDS.includes(field)) definition.refuse(`results use the name ${quote(field)} already`);
    if (fields.indexOf(field) < i) definition.refuse(`the field ${quote(field)} is listed twice`);
  });
  for (const field of ["candidates", "evaluate"]) definition.requireType(field, "function");
  for (const field of ["refuse", "search", "largestShare", "perLink.allowsSmallerShare"])
    definition.allowType(field, "function");
  for (const field of ["paths", "shortcuts", "rowShortcuts", "perLink"])
    definition.allowType(field, "object");
  for (const [name, path] of Object.entries<GainPath>(mode.paths ?? {})) checkPath(definition, name, path);
  for (const field of ["shortcuts", "rowShortcuts"] as const)
    for (const name of Object.keys(mode[field] ?? {})) definition.requireType(`${field}.${name}`, "function");
  if (mode.perLink)
    for (const field of ["perLink.candidates", "perLink.evaluate"]) definition.requireType(field, "function");
  // A variant with a new `evaluate` may add paths, since it does not use the `perLink` of its original.
  const { perLink, paths } = mode;
  const isInherited = perLink && holdsIn(mode, perLink.candidates) && !holdsIn(mode, perLink.evaluate);
  if (perLink && !isInherited && Object.keys(paths ?? {}).length > 0)
    definition.refuse(
      "perLink does not go with paths, whose gains depend on both links. Give perLink: undefined",
    );
  bindFasterWays(mode);
  return Object.freeze(mode);
}

/**
 * An objective: the value of one link that sends, and whether the sum or the worst of those values counts.
 * @param objective Its name, `goal` and `linkValue`.
 * @returns The objective, checked and frozen, for the parameter `objective`.
 * @throws InputError for a field that is missing, unknown or of the wrong kind.
 * @example defineObjective({ name: "throughput", goal: "maximise", linkValue: ({ se }) => se })
 */
export function defineObjective(objective: Objective): Objective {
  const definition = checkPart("Objective", objective, ["goal", "combine", "unit", "linkValue"]);
  definition.require(
    "goal",
    '"minimise" or "maximise"',
    (goal) => goal === "minimise" || goal === "maximise",
  );
  definition.require("combine", '"sum" or "worst"', (how = "sum") => how === "sum" || how === "worst");
  definition.allowType("unit", "string");
  definition.requireType("linkValue", "function");
  return Object.freeze(objective);
}

/**
 * A kind of channel knowledge: the gain on which schemes plan, for each true gain.
 * @param knowledge Its name and `observe`.
 * @returns The knowledge, checked and frozen, for the parameter `knowledge`.
 * @throws InputError for a field that is missing, unknown or of the wrong kind.
 * @example defineKnowledge({ name: "whole-db", observe: ({ gainDb }) => Math.floor(gainDb) })
 */
export function defineKnowledge(knowledge: ChannelKnowledge): ChannelKnowledge {
  const definition = checkPart("Knowledge", knowledge, [
    "observe",
    "bitsPerGain",
    "knowsMeans",
    "gaussianEstimate",
  ]);
  definition.requireType("observe", "function");
  definition.allowType("bitsPerGain", "function");
  definition.allowType("knowsMeans", "boolean");
  if (knowledge.gaussianEstimate !== undefined)
    for (const field of ["meanPower", "drawTruth"])
      definition.requireType(`gaussianEstimate.${field}`, "function");
  bindEstimate(knowledge);
  return Object.freeze(knowledge);
}

interface NumberDefinition {
  /** The default. */
  readonly value: number;
  readonly meaning: string;
  readonly min: number;
  readonly max: number;
  readonly integer?: boolean;
  readonly unit?: string;
}

interface WordDefinition<Word extends string> {
  /** The default. */
  readonly value: Word;
  readonly meaning: string;
  readonly choices: readonly Word[];
}

/**
 * A parameter of your own. List it in the `parameters` of a part, or in the `ownParameters` of a scheme.
 * @param name Letters, digits and _, ending in the unit, as ours do.
 * @param definition The default `value`, the `meaning`, and either `min` and `max` or the `choices`.
 * @returns The parameter. Its `valueIn(params)` reads the value.
 * @throws InputError for a name that is taken, or a default outside the range.
 * @example const bits = defineParameter("reportBits", { value: 4, meaning: "Bits of a report", min: 1, max: 16 });
 */
export function defineParameter(name: string, definition: NumberDefinition): Parameter<number>;
export function defineParameter<Word extends string>(
  name: string,
  definition: WordDefinition<Word>,
): Parameter<Word>;
export function defineParameter(name: string, given: NumberDefinition | WordDefinition<string>): Parameter {
  const isWord = typeof given?.value === "string";
  const knownFields = isWord
    ? ["value", "meaning", "choices"]
    : ["value", "meaning", "min", "max", "integer", "unit"];
  const definition = new Definition("Parameter", given, name, knownFields);
  if (typeof name !== "string" || !COLUMN_NAME.test(name) || name.endsWith("File"))
    definition.refuse('use letters, digits and _ in the name, and another ending than "File"');
  if (isParameter(name) || TABLE_COLUMNS.includes(name) || name in Object.prototype)
    definition.refuse("wsp-lab uses this name already");
  definition.requireType("meaning", "string");

  const { value, meaning, ...limits } = given;
  if ("choices" in limits || isWord) {
    const holdsDefault = (list: unknown): boolean =>
      Array.isArray(list) && list.includes(value) && list.every((word) => typeof word === "string");
    definition.require("choices", `a list of words that holds the default ${quote(value)}`, holdsDefault);
  } else {
    for (const end of ["min", "max"])
      definition.require(end, "a number", (limit) => typeof limit === "number" && !Number.isNaN(limit));
    checkRange(`Parameter ${quote(name)}: value`, value, limits);
  }

  function valueIn(params: Params): number | string {
    const held = (params as unknown as Record<string, number | string | undefined>)?.[name];
    if (held !== undefined) return held;
    throw new InputError(
      `The parameters hold no ${name}. List that parameter in the part's parameters, or in ownParameters.`,
    );
  }
  return Object.freeze({
    name,
    value,
    meaning,
    ...("choices" in limits ? limits : { range: limits }),
    valueIn,
  });
}
