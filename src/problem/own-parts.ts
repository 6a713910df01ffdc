// Parameters hold the names of parts. The user's own parts travel beside those names, under a symbol: a spread copies
// that, and JSON leaves it out.
import { defineKnowledge, defineMode, defineObjective, isOwnParameter } from "../model/define-parts";
import { blamed, InputError, quote, suggest } from "../model/errors";
import { isModulePath } from "../model/module-path";
import { PARAMETERS, type CheckedParams, type Definitions, type PartParameter } from "../model/parameters";
import type { ChannelKnowledge, Parameter, Part } from "../model/parts";
import {
  isBuiltIn,
  KNOWLEDGE,
  knowledgeDeclaring,
  knowledgeSteps,
  MODES,
  OBJECTIVES,
  PART_PARAMETER_DEFINITIONS,
  RESERVED_NAMES,
  settingFor,
} from "./built-ins";

const OWN_PARTS = Symbol.for("wsp-lab.own-parts");

/** The file of code that a part came from, with the text of all that the file needed. */
export interface PartFile {
  readonly path: string;
  readonly sources: Map<string, string>;
}

/** A part or a parameter that some parameters have been given, whether or not they name it still. */
export interface OwnPart {
  readonly kind: PartParameter;
  readonly part: Part | Parameter;
  readonly file?: PartFile;
}

export const PART_KINDS = {
  modes: { noun: "mode", builtIns: MODES, define: defineMode },
  objective: { noun: "objective", builtIns: OBJECTIVES, define: defineObjective },
  knowledge: { noun: "knowledge", builtIns: KNOWLEDGE, define: defineKnowledge },
  ownParameters: { noun: "parameter", builtIns: {}, define: checkedParameter },
} as Record<PartParameter, { noun: string; builtIns: Record<string, Part>; define(part: never): Part }>;

function checkedParameter(parameter: unknown): Part {
  if (isOwnParameter(parameter)) return parameter;
  throw new InputError(`ownParameters has ${quote(parameter)}, which is no result of defineParameter.`);
}

type PartLoader = (path: string) => { readonly exported: Record<string, unknown>; readonly file: PartFile };

let loadFile: PartLoader = (path) => {
  throw new InputError(
    `${quote(path)} cannot be read here. Under Node, import "wsp-lab", not its core alone.`,
  );
};

/** The core reads no files. Its host says once how the file of a part is run. */
export function loadPartsWith(loader: PartLoader): void {
  loadFile = loader;
}

export function ownPartsOf(params: object): readonly OwnPart[] {
  return (params as { [OWN_PARTS]?: OwnPart[] })[OWN_PARTS] ?? [];
}

/** Puts the parts into an object that is not frozen yet. */
export function attachParts<Target extends object>(target: Target, parts: readonly OwnPart[]): Target {
  return parts.length > 0 ? Object.assign(target, { [OWN_PARTS]: parts }) : target;
}

/** The items of a list, or of a text with commas. A comma inside a path divides nothing. */
export function itemsOf(value: unknown): unknown[] {
  const split = (text: string): string[] => {
    const items: string[] = [];
    for (const piece of text.split(",")) {
      const last = items.at(-1) ?? "";
      const isOpenPath = /[\\/]/.test(last) && !isModulePath(last.trim());
      if (isOpenPath) items[items.length - 1] = `${last},${piece}`;
      else items.push(piece);
    }
    return items.map((item) => item.trim()).filter(Boolean);
  };
  return [value].flat().flatMap((item) => (typeof item === "string" ? split(item) : [item]));
}

/** The parameters that a file exports, or that its exported parts and schemes list. */
function parametersIn(exported: Record<string, unknown>): Parameter[] {
  const listed = (value: unknown): unknown[] => {
    const { parameters, ownParameters } = Object(value);
    return [value, parameters, ownParameters].flat();
  };
  return [...new Set([exported, ...Object.values(exported)].flatMap(listed).filter(isOwnParameter))];
}

export function partsInFile(
  kind: PartParameter,
  exported: Record<string, unknown>,
  file: PartFile,
): OwnPart[] {
  if (kind === "ownParameters") return parametersIn(exported).map((part) => ({ kind, part, file }));
  const { noun, define } = PART_KINDS[kind];
  const part = exported.__esModule ? exported.default : exported;
  try {
    if (typeof part !== "object" || part === null)
      throw new InputError(
        `it has no ${noun} as its default export. Write: export default ${define.name}({ … }).`,
      );
    return [{ kind, part: define(part as never), file }];
  } catch (error) {
    throw blamed(error, file.path);
  }
}

/** The parts behind one item: a name, a file or an object. */
function partsGivenAs(kind: PartParameter, item: unknown, known: readonly OwnPart[]): OwnPart[] {
  const { noun, builtIns, define } = PART_KINDS[kind];
  if (isModulePath(item)) {
    const { exported, file } = loadFile(item);
    return partsInFile(kind, exported, file);
  }
  if (typeof item === "object" && item !== null) return [{ kind, part: define(item as never) }];
  const ofKind = known.filter((own) => own.kind === kind);
  const own = ofKind.find(({ part }) => part.name === item);
  if (own) return [own];
  if (typeof item === "string" && Object.hasOwn(builtIns, item)) return [{ kind, part: builtIns[item] }];
  const hint = suggest(String(item), [...Object.keys(builtIns), ...ofKind.map(({ part }) => part.name)]);
  throw new InputError(
    `Unknown ${noun} ${quote(item)} in ${kind}. ${hint && `${hint} `}A file of your own ends in .ts or .js.`,
  );
}

/** Returns the names for a parameter such as `modes`, and adds to `known` what `value` brings. */
export function resolveParts(kind: PartParameter, value: unknown, known: OwnPart[]): string {
  const { noun, builtIns } = PART_KINDS[kind];
  const given = itemsOf(value).flatMap((item) => partsGivenAs(kind, item, known));
  const names = given.map(({ part }) => part.name);
  if ((kind === "objective" && names.length !== 1) || (kind === "knowledge" && names.length > 1))
    throw new InputError(`${kind} = ${quote(names.join(","))} is not allowed: it must name one ${noun}.`);
  const twin = names.find((name, i) => names.indexOf(name) < i);
  if (twin && kind === "modes") throw new InputError(`modes has two modes with the name ${quote(twin)}.`);

  for (const own of given) {
    const { name, parameters = [] } = own.part as Part;
    if (!isBuiltIn(own.part) && Object.hasOwn(builtIns, name) && RESERVED_NAMES.includes(name))
      throw new InputError(`The ${noun} ${quote(name)} has the name of a built-in one. Give it another.`);
    const earlier = known.findIndex((each) => each.kind === kind && each.part.name === name);
    if (earlier >= 0) known[earlier] = own;
    else if (!isBuiltIn(own.part) || parameters.length > 0) known.push(own);
  }
  return [...new Set(names)].join(",");
}

const declaredBy = ({ part }: OwnPart): readonly Parameter[] =>
  isOwnParameter(part) ? [part] : (part.parameters ?? []);

/** The parameters that the parts declare, by name. */
export function ownParametersOf(parts: readonly OwnPart[]): Record<string, Parameter> {
  const byName: Record<string, Parameter> = {};
  for (const parameter of parts.flatMap(declaredBy)) {
    const earlier = (byName[parameter.name] ??= parameter);
    // Two files may bring the same parameter.
    if (JSON.stringify(earlier) !== JSON.stringify(parameter))
      throw new InputError(`The parameter ${quote(parameter.name)} is defined twice, in different ways.`);
  }
  return byName;
}

/** Adds to `known` the built-in part that declares each of these names, unless some part there declares the name. */
export function addDeclaringParts(names: readonly string[], known: OwnPart[]): void {
  for (const name of names) {
    const part = Object.hasOwn(PART_PARAMETER_DEFINITIONS, name) && knowledgeDeclaring(name);
    if (part && !Object.hasOwn(ownParametersOf(known), name)) known.push({ kind: "knowledge", part });
  }
}

/** The definitions of the parts' parameters as plain data, for a report or another thread. */
export function plainDefinitionsOf(parts: readonly OwnPart[]): Definitions {
  const declared = Object.values(ownParametersOf(parts));
  return Object.fromEntries(
    declared.map(({ name, value, meaning, range, choices }) => [name, { value, meaning, range, choices }]),
  );
}

/** Our parameters, then the user's own. */
export function definitionsOf(params: object): Definitions {
  return { ...PARAMETERS, ...PART_PARAMETER_DEFINITIONS, ...ownParametersOf(ownPartsOf(params)) };
}

/** The part that checked parameters mean by a name. */
export function partNamed<Kind extends Part>(params: CheckedParams, kind: PartParameter, name: string): Kind {
  return partsGivenAs(kind, name, ownPartsOf(params))[0].part as Kind;
}

/** The steps from the true gains to those that schemes see. */
export function knowledgeOf(params: CheckedParams): ChannelKnowledge[] {
  const named = params.knowledge
    ? partNamed<ChannelKnowledge>(params, "knowledge", params.knowledge)
    : undefined;
  return knowledgeSteps(
    params,
    named,
    ownPartsOf(params).map(({ part }) => part),
  );
}

/** The parts and parameters in `ownPartsOf` that `params` names or selects. */
export function partsInUse(params: CheckedParams): OwnPart[] {
  const steps: Part[] = knowledgeOf(params);
  return ownPartsOf(params).filter(({ kind, part }) =>
    kind === "knowledge" ? steps.includes(part) : params[kind].split(",").includes(part.name),
  );
}

/** A warning for each of the user's parameters that is varied or changed, and whose part none of the points names. */
export function unreadWarnings(points: readonly CheckedParams[], axes: readonly string[]): string[] {
  const read = ownParametersOf(points.flatMap(partsInUse));
  return ownPartsOf(points[0]).flatMap((own) =>
    declaredBy(own)
      .filter(
        ({ name, value, valueIn }) => !read[name] && (axes.includes(name) || valueIn(points[0]) !== value),
      )
      .map(({ name }) => `${name} does nothing here: it needs ${settingFor(own.kind, own.part)}.`),
  );
}

/** The modes, objectives and knowledge of the user's own that `params` names. */
export function ownCodeInUse(params: CheckedParams): OwnPart[] {
  return partsInUse(params).filter(({ kind, part }) => kind !== "ownParameters" && !isBuiltIn(part));
}
