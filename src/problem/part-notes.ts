// What a report says of the parts and the user's own parameters. It is plain data.
import type { Definitions, Params } from "../model/parameters";
import type { Part } from "../model/parts";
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

export function partNotesOf(params: Params): PartNotes {
  const { modes, objective, knowledge } = problemParts(params);
  const inUse = partsInUse(checkParams(params));
  const note = (kind: PartNote["kind"], part: Part): PartNote => {
    const path = inUse.find((own) => own.part === part)?.file?.path;
    return { kind, name: part.name, description: part.description, file: path?.split(/[\\/]/).at(-1) };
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
