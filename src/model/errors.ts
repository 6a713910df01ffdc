import { closest, distance } from "fastest-levenshtein";

/** A mistake in what the user gave. The message names the value and the cause, and needs no stack trace. */
export class InputError extends Error {
  override name = "InputError";

  /** What a notebook prints for an error that ends a cell. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.name}: ${this.message}`;
  }
}

/** The errors that `blamed` has seen. They are no fault of ours. */
export const usersErrors = new WeakSet<Error>();

/** An error from a user's function, with `culprit` before its message. It keeps its class and its stack. */
export function blamed(error: unknown, culprit: string): Error {
  if (!(error instanceof Error)) return blamed(new Error(quote(error), { cause: error }), culprit);
  usersErrors.add(error);
  if (error.message.startsWith(culprit)) return error;
  const message = `${culprit}: ${error.message}`;
  const stack = error.stack?.replace(`: ${error.message}`, () => `: ${message}`);
  for (const [field, value] of Object.entries({ message, stack }))
    Reflect.defineProperty(error, field, { value, writable: true, configurable: true });
  return error;
}

/** A value as an error message quotes it. */
export function quote(value: unknown): string {
  const text = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** The one of `known` that `name` may be meant for. */
export function nearestOf(name: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const lower = known.map((candidate) => candidate.toLowerCase());
  const wanted = name.toLowerCase();
  const extended = wanted.length > 2 ? lower.find((candidate) => candidate.startsWith(wanted)) : undefined;
  const nearest = extended ?? closest(wanted, lower);
  return extended || distance(wanted, nearest) <= Math.max(2, wanted.length / 3)
    ? known[lower.indexOf(nearest)]
    : undefined;
}

/** The nearest of `known` as a question, or the whole list when none is near. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestOf(name, known);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return known.length > 0 ? `Known: ${known.join(", ")}.` : "";
}

/** A warning for each of the options that `owner` does not know. */
export function unknownOptions(owner: string, options: object, known: readonly string[]): string[] {
  return Object.keys(options)
    .filter((name) => !known.includes(name))
    .map((name) => `${owner} has no option ${quote(name)}, so it is ignored. ${suggest(name, known)}`);
}
