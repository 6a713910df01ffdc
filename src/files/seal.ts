// A file that we write carries its own digest, so that we can tell later whether anyone has changed it.
import { textDigest } from "./read";

/** "none" is a file of someone else, or a report of release 0.1.0. */
export type SealState = "whole" | "broken" | "none";

/** A mark of a prefix and a digest. The digest is of the file as it was before the mark went in. */
export class Seal {
  constructor(readonly prefix: string) {}

  markFor(unsealed: string): string {
    return this.prefix + textDigest(unsealed);
  }

  /** `unseal` gives each text that the file may have been before a mark went in at an index. */
  check(text: string, unseal: (mark: string, index: number) => string[]): SealState {
    const marks = [...text.matchAll(new RegExp(`${this.prefix}[0-9a-f]{64}`, "g"))];
    if (marks.length === 0) return "none";
    const holds = ({ 0: mark, index }: RegExpExecArray): boolean =>
      unseal(mark, index).some((unsealed) => this.markFor(unsealed) === mark);
    return marks.some(holds) ? "whole" : "broken";
  }
}

const REPORT_SEAL = new Seal("wsp-sha256:");
const BLANK = REPORT_SEAL.prefix + "0".repeat(64);

/** The text that `render` makes around a mark, with the digest of that text in the mark. */
export function seal(render: (mark: string) => string): string {
  const text = render(BLANK);
  return text.replace(BLANK, REPORT_SEAL.markFor(text));
}

export function checkSeal(text: string): SealState {
  return REPORT_SEAL.check(text, (mark, index) => [
    text.slice(0, index) + BLANK + text.slice(index + mark.length),
  ]);
}
