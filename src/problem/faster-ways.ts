// Which of a mode's faster ways may serve an objective.
import type { AnyMode, Objective } from "../model/parts";
import { holdsIn } from "../model/written-for";
import { isBuiltIn, MODES } from "./built-ins";

export interface DeclaredWays {
  readonly shortcut?: NonNullable<AnyMode["shortcuts"]>[string];
  readonly rowShortcut?: NonNullable<AnyMode["rowShortcuts"]>[string];
  readonly search?: AnyMode["search"];
  readonly perLink?: AnyMode["perLink"];
}

const OUR_MODES = Object.values<AnyMode>(MODES);

const OUR_WAYS = new Set<unknown>(
  OUR_MODES.flatMap(({ shortcuts = {}, rowShortcuts = {}, search, perLink }) => [
    ...Object.values(shortcuts),
    ...Object.values(rowShortcuts),
    search,
    perLink,
  ]),
);

/** Whether a faster way came from the user, so that none of our tests holds it to the candidates. */
export const isOwnWay = (way: object | undefined): boolean => way !== undefined && !OUR_WAYS.has(way);

/** Ours are for our objectives, and not for a user's objective that has the same name. */
function namedFor<Field extends "shortcuts" | "rowShortcuts">(
  objective: Objective,
  field: Field,
  mode: AnyMode,
): NonNullable<AnyMode[Field]>[string] | undefined {
  const { name } = objective;
  const way = Object.hasOwn(mode[field] ?? {}, name) ? mode[field]![name] : undefined;
  const fits = isOwnWay(way) || (isBuiltIn(objective) && OUR_MODES.some((our) => our[field]?.[name] === way));
  return (fits ? way : undefined) as NonNullable<AnyMode[Field]>[string] | undefined;
}

/** All that the mode has for an objective, whatever functions they were written for. */
export function declaredWays(mode: AnyMode, objective: Objective): DeclaredWays {
  const rowShortcut = namedFor(objective, "rowShortcuts", mode);
  return {
    shortcut: namedFor(objective, "shortcuts", mode),
    // Our rows differ from the shortcuts in the last bit. A user's copy of our mode goes without, and so keeps its choice among ties.
    rowShortcut: isOwnWay(rowShortcut) || isBuiltIn(mode) ? rowShortcut : undefined,
    search: mode.search,
    perLink: mode.perLink,
  };
}

/** Those of `declaredWays` that were written for the mode's own functions. `search` gives way to a shortcut. */
export function waysThatHold(mode: AnyMode, objective: Objective): DeclaredWays {
  const declared = declaredWays(mode, objective);
  const ifHolds = <Way extends (...values: never[]) => unknown>(way: Way | undefined): Way | undefined =>
    way && holdsIn(mode, way) ? way : undefined;
  const shortcut = ifHolds(declared.shortcut);
  return {
    shortcut,
    rowShortcut: ifHolds(declared.rowShortcut),
    search: shortcut ? undefined : ifHolds(declared.search),
    perLink: ifHolds(mode.perLink?.candidates) && ifHolds(mode.perLink?.evaluate) && mode.perLink,
  };
}
