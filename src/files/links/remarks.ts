const WARNING = "Warning: ";

/** Whether a note of a link file doubts the numbers, rather than states an assumption. */
export const isWarning = (note: string): boolean => note.startsWith(WARNING);
export const asWarning = (text: string): string => WARNING + text;
export const withoutLabel = (warning: string): string => warning.slice(WARNING.length);

/** The note with its file's name. */
export function aboutFile(path: string, note: string): string {
  return isWarning(note) ? asWarning(`${path}: ${withoutLabel(note)}`) : `${path}: ${note}`;
}

/** What the user should hear of a link file. What holds for many links is said once, with their count. */
export class Remarks {
  private readonly notes: string[] = [];
  private readonly counts = new Map<
    string,
    { count: number; line: number; lastLine: number; doubt?: string }
  >();

  note(text: string): void {
    this.notes.push(text);
  }

  noteOnce(text: string): void {
    if (!this.notes.includes(text)) this.notes.push(text);
  }

  /** Counts a link that has `what`, once. With a `doubt` it is a warning. */
  count(what: string, line: number, doubt?: string): void {
    const entry = this.counts.get(what);
    if (!entry) this.counts.set(what, { count: 1, line, lastLine: line, doubt });
    else if (entry.lastLine !== line) [entry.count, entry.lastLine] = [entry.count + 1, line];
  }

  list(): string[] {
    const counted = [...this.counts].map(([what, { count, line, doubt }]) => {
      const text = `${count} ${count === 1 ? "link has" : "links have"} ${what}`;
      return doubt
        ? asWarning(`${text} (${count === 1 ? "" : "first on "}line ${line}). ${doubt}`)
        : `${text}.`;
    });
    return [...this.notes, ...counted];
  }
}
