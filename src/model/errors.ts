import { closest, distance } from "fastest-levenshtein";

/** A mistake in what the user gave. The message names the value and the cause, and needs no stack trace. */
export class InputError extends Error {
  override name = "InputError";

  /** What a notebook prints for an error that ends a cell. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.name}: ${this.message}`;
  }
}

/** A value as an error message quotes it. */
export function quote(value: unknown): string {
  const text = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}

/** The nearest of `known` as a question, or the whole list when none is near. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const lower = known.map((candidate) => candidate.toLowerCase());
  const wanted = name.toLowerCase();
  const extended = wanted.length > 2 ? lower.find((candidate) => candidate.startsWith(wanted)) : undefined;
  const nearest = extended ?? closest(wanted, lower);
  return extended || distance(wanted, nearest) <= Math.max(2, wanted.length / 3)
    ? `Did you mean "${known[lower.indexOf(nearest)]}"?`
    : `Known: ${known.join(", ")}.`;
}
