// A faster way holds only for the functions that it was written for. It remembers them, so that a changed copy of its
// part, such as { ...MODES.relay, evaluate }, cannot answer with the physics of the original.
import type { AnyMode, ChannelKnowledge } from "./parts";

/** Shared by all copies of wsp-lab. */
const WRITTEN_FOR = Symbol.for("wsp-lab.written-for");

type AnyFunction = (...values: never[]) => unknown;

/** Some functions of a part, by their names in it. */
type Functions = Readonly<Record<string, AnyFunction>>;

const functionsBehind = (way: AnyFunction): Functions | undefined => Reflect.get(way, WRITTEN_FOR);

/** Whether `part` still has the functions that `way` was written for. */
export function holdsIn(part: object, way: AnyFunction): boolean {
  return Object.entries(functionsBehind(way) ?? {}).every(
    ([name, original]) => Reflect.get(part, name) === original,
  );
}

/**
 * Those of `owner`'s functions `names` that remember nothing yet, as copies that remember `functions`. The originals
 * stay as they are, since their author may give them to another part too.
 */
function boundTo(functions: Functions, owner: object, names: readonly string[]): Functions {
  const entries = names.flatMap((name) => {
    const way: AnyFunction | undefined = Reflect.get(owner, name);
    if (!way || functionsBehind(way)) return [];
    return [[name, Object.assign(way.bind(owner), { [WRITTEN_FOR]: functions })]];
  });
  return Object.fromEntries(entries);
}

/** A part that its author has frozen stays as it is. */
function replaceFields(part: object, fields: object): void {
  for (const [name, value] of Object.entries(fields))
    Reflect.defineProperty(part, name, { value, enumerable: true });
}

/** Makes the mode's new faster ways, and its `largestShare`, remember its `candidates` and `evaluate`. */
export function bindFasterWays(mode: AnyMode): void {
  const { candidates, evaluate, perLink } = mode;
  const physics = { candidates, evaluate };
  replaceFields(mode, boundTo(physics, mode, ["search", "largestShare"]));
  for (const field of ["shortcuts", "rowShortcuts"] as const) {
    const ways = mode[field];
    if (ways) replaceFields(mode, { [field]: { ...ways, ...boundTo(physics, ways, Object.keys(ways)) } });
  }
  if (!perLink) return;
  // Each half of `perLink` restates one function, so a variant may bring one half and keep the other.
  const halves = {
    ...boundTo({ candidates }, perLink, ["candidates"]),
    ...boundTo({ evaluate }, perLink, ["evaluate"]),
  };
  // A spread would lose the method of a class.
  const rest = boundTo({}, perLink, ["allowsSmallerShare"]);
  if (Object.keys(halves).length > 0) replaceFields(mode, { perLink: { ...perLink, ...rest, ...halves } });
}

/** Makes a new `gaussianEstimate` remember the `observe` that it inverts. */
export function bindEstimate(knowledge: ChannelKnowledge): void {
  const { observe, gaussianEstimate: estimate } = knowledge;
  if (!estimate) return;
  const bound = boundTo({ observe }, estimate, ["meanPower", "drawTruth"]);
  replaceFields(knowledge, { gaussianEstimate: { ...estimate, ...bound } });
}

/** The knowledge's `gaussianEstimate`, if that holds in it. */
export function gaussianEstimateOf(knowledge: ChannelKnowledge): ChannelKnowledge["gaussianEstimate"] {
  const estimate = knowledge.gaussianEstimate;
  const holds = estimate && holdsIn(knowledge, estimate.meanPower) && holdsIn(knowledge, estimate.drawTruth);
  return holds ? estimate : undefined;
}
