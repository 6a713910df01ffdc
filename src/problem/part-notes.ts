// What a report says of the parts and the user's own parameters. It is plain data.
import type { Definitions, Params } from "../model/parameters";
import type { Part } from "../model/parts";
import { KNOWLEDGE, MODES, OBJECTIVES } from "./built-ins";
import { checkParams } from "./check-params";
import { partsInUse, plainDefinitionsOf } from "./own-parts";
import { problemParts } from "./problem";

export interface PartNote {
  readonly kind: "mode" | "objective" | "knowledge";
  readonly name: string;
  readonly description?: string;
  /** The name of the file that the part came from, without its folder. */
  readonly file?: string;
}

export interface PartNotes {
  readonly parts: PartNote[];
  /** The parameters that the parts and the schemes in use declare. */
  readonly ownParameters: Definitions;
}

/** The functions that a part's description is about. */
const DESCRIBED_FUNCTIONS = ["candidates", "evaluate", "linkValue", "observe"];

/** A changed copy of one of our parts has our description, which is no longer true. */
function ownDescription(part: Part): string | undefined {
  const original = [MODES, OBJECTIVES, KNOWLEDGE]
    .flatMap(Object.values<Part>)
    .find(({ description }) => description === part.description);
  const isChanged =
    original && DESCRIBED_FUNCTIONS.some((name) => Reflect.get(original, name) !== Reflect.get(part, name));
  return isChanged ? undefined : part.description;
}

export function partNotesOf(params: Params): PartNotes {
  const { modes, objective, knowledge } = problemParts(params);
  const inUse = partsInUse(checkParams(params));
  const note = (kind: PartNote["kind"], part: Part): PartNote => {
    const path = inUse.find((own) => own.part === part)?.file?.path;
    return { kind, name: part.name, description: ownDescription(part), file: path?.split(/[\\/]/).at(-1) };
  };
  return {
    parts: [
      ...modes.map((mode) => note("mode", mode)),
      note("objective", objective),
      ...knowledge.map((step) => note("knowledge", step)),
    ],
    ownParameters: plainDefinitionsOf(inUse),
  };
}

export function joinPartNotes(notes: readonly Partial<PartNotes>[]): PartNotes {
  const parts = notes.flatMap((each) => each.parts ?? []);
  return {
    parts: [...new Map(parts.map((part) => [`${part.kind} ${part.name}`, part])).values()],
    ownParameters: Object.assign({}, ...notes.map((each) => each.ownParameters)),
  };
}
