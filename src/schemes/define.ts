import { noOverlayRule, solveAllOf } from "../compat/scheme-rules";
import { optimalUnderlayPowers } from "../compat/underlay-powers";
import type { PairRule, Scheme } from "../engine/scheme";
import { isOwnParameter } from "../model/define-parts";
import { InputError, nearestOf, quote, unknownOptions } from "../model/errors";

/** What `defineScheme` takes. */
export interface SchemeParts extends Pick<
  Scheme,
  | "name"
  | "solveUnderlay"
  | "modeRules"
  | "ownParameters"
  | "pairCost"
  | "matchPairs"
  | "metrics"
  | "distributions"
> {
  /** A function for one pair, or a scheme such as `exhaustive`, of which the pair rules and the objective are taken. */
  readonly rule: PairRule | Omit<Scheme, "name">;
}

/** What `defineScheme` takes for a scheme that has `modeRules` alone. */
type PartsWithoutRule = Omit<SchemeParts, "rule"> &
  Required<Pick<Scheme, "modeRules">> & { readonly rule?: undefined };

const MATCHINGS = ["least-wsp", "most-wsee", "random"];
const FUNCTIONS = ["solveAll", "solveUnderlay", "pairCost", "matchPairs"] as const;
const MEASURES = ["metrics", "distributions"] as const;
type MeasureField = (typeof MEASURES)[number];
const FIELDS = ["name", "solvePair", "matching", "modeRules", "ownParameters", ...MEASURES, ...FUNCTIONS];

/**
 * Joins a pair rule to a matching. A built-in rule keeps its speed, which `{ ...exhaustive }` would lose.
 * @param parts The name, the rule or the rules by mode, and a matching or a cost if it is not the optimal matching.
 * @returns A frozen scheme.
 * @throws InputError if a part is missing, unknown or of the wrong kind.
 * @example defineScheme({ name: "greedy-newton", rule: newton, matchPairs: greedyMatching })
 */
export function defineScheme(parts: SchemeParts | PartsWithoutRule): Scheme {
  const [unknown] = unknownOptions("defineScheme", parts ?? {}, [
    "name",
    "rule",
    "solveUnderlay",
    "modeRules",
    "ownParameters",
    "pairCost",
    "matchPairs",
    "metrics",
    "distributions",
  ]);
  if (unknown) throw new InputError(unknown.replace(", so it is ignored", ""));
  const { rule = parts?.modeRules && noOverlayRule, solveUnderlay, modeRules, ...rest } = parts ?? {};
  const source: Omit<Scheme, "name"> = typeof rule === "function" ? { solvePair: rule } : rule!;
  if (typeof source?.solvePair !== "function")
    throw new InputError(`rule = ${quote(rule)} must be a function, or a scheme such as exhaustive.`);
  const scheme = {
    ...rest,
    solvePair: source.solvePair === noOverlayRule ? noOverlayRule : source.solvePair.bind(source),
    ...(source.ownParameters && { ownParameters: [...source.ownParameters, ...(rest.ownParameters ?? [])] }),
    ...(source.matching && { matching: source.matching }),
  };
  // Not enumerable, so that { ...newton, solvePair: mine } cannot take a route past its own rule.
  Object.defineProperties(scheme, {
    solveAll: { value: solveAllOf(source)?.bind(source) },
    solveUnderlay: {
      value:
        solveUnderlay ??
        (source.solveUnderlay === optimalUnderlayPowers
          ? optimalUnderlayPowers
          : source.solveUnderlay?.bind(source)),
    },
    modeRules: { value: source.modeRules ? { ...source.modeRules, ...modeRules } : modeRules },
  });
  checkScheme(scheme);
  return Object.freeze(scheme);
}

/** Release 0.1.0 left these two names free, so a scheme may keep state of its own there, such as a count of calls. */
function holdsOwnState(scheme: Scheme, field: MeasureField): boolean {
  const value: unknown = scheme[field];
  if (value === undefined || typeof value === "function") return false;
  return !Object.values(value ?? {}).some((each) => typeof each === "function");
}

/** The metrics or the distributions that a scheme brings. */
export function measuresIn<Field extends MeasureField>(
  scheme: Scheme,
  field: Field,
): NonNullable<Scheme[Field]> {
  return holdsOwnState(scheme, field) ? {} : (scheme[field] ?? {});
}

/** Refuses what is no scheme. Returns a warning for each field that looks like a slip of the keys. */
export function checkScheme(scheme: Scheme): string[] {
  if (typeof scheme?.name !== "string" || (typeof scheme.solvePair !== "function" && !scheme.modeRules)) {
    throw new InputError(
      `${quote(scheme)} is not a scheme: it needs a name and a function solvePair, or modeRules. defineScheme builds one on a rule of ours.`,
    );
  }
  const refuse = (field: keyof Scheme, allowed: string): never => {
    throw new InputError(`Scheme "${scheme.name}": ${field} = ${quote(scheme[field])} must be ${allowed}.`);
  };
  if (scheme.matching !== undefined && !MATCHINGS.includes(scheme.matching))
    refuse("matching", `one of ${MATCHINGS.join(", ")}; a function goes in matchPairs`);
  for (const field of FUNCTIONS)
    if (scheme[field] !== undefined && typeof scheme[field] !== "function") refuse(field, "a function");
  const { modeRules = {}, ownParameters = [] } = scheme;
  if (
    typeof modeRules !== "object" ||
    !Object.values(modeRules ?? [0]).every((rule) => typeof rule === "function")
  )
    refuse("modeRules", "an object with a function for the name of each mode");
  if (!Array.isArray(ownParameters) || !ownParameters.every(isOwnParameter))
    refuse("ownParameters", "a list of results of defineParameter");
  const ignored = MEASURES.filter(
    (field) => holdsOwnState(scheme, field) && Object.keys(scheme[field] ?? {}).length > 0,
  ).map((field) => `Scheme "${scheme.name}" has no function in its field "${field}", which is ignored.`);
  const slips = Object.keys(scheme).flatMap((field) => {
    const meant = FIELDS.includes(field)
      ? undefined
      : field === "match"
        ? "matchPairs"
        : field.length > 4 && nearestOf(field, FIELDS);
    return meant
      ? `Scheme "${scheme.name}" has a field ${quote(field)}, which is ignored. Did you mean "${meant}"?`
      : [];
  });
  return [...ignored, ...slips];
}
