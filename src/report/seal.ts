// A file that we write carries its own digest, so that we can tell later whether anyone has changed it.
import { textDigest } from "../files/read";

const PREFIX = "wsp-sha256:";
const BLANK = PREFIX + "0".repeat(64);
const MARKS = new RegExp(`${PREFIX}[0-9a-f]{64}`, "g");

/** The text that `render` makes around a mark, with the digest of that text in the mark. */
export function seal(render: (mark: string) => string): string {
  const text = render(BLANK);
  return text.replace(BLANK, PREFIX + textDigest(text));
}

/** "none" is a file of release 0.1.0, or of someone else. */
export function sealOf(text: string): "whole" | "broken" | "none" {
  const marks = [...text.matchAll(MARKS)];
  if (marks.length === 0) return "none";
  const holds = ({ 0: mark, index }: RegExpExecArray): boolean =>
    mark === PREFIX + textDigest(text.slice(0, index) + BLANK + text.slice(index + mark.length));
  return marks.some(holds) ? "whole" : "broken";
}
