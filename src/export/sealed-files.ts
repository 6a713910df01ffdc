// Where each exported format carries its seal, so that a later export replaces a file only if nobody has changed it.
import { extname } from "node:path";
import { PNG_END_BYTES, pngChunk } from "../display/paper/png";
import { Seal, type SealState } from "../files/seal";

const EXPORT_SEAL = new Seal("wsp-export-1:");

interface MarkPosition {
  /** The mark as something that readers of the format pass over. */
  wrap(mark: string): string;
  at(content: string): number;
}

const atEnd = (content: string): number => content.length;
const POSITIONS: Record<string, MarkPosition> = {
  ".tex": { wrap: (mark) => `% ${mark}\n`, at: atEnd },
  ".dat": { wrap: (mark) => `# ${mark}\n`, at: atEnd },
  ".svg": { wrap: (mark) => `<!-- ${mark} -->\n`, at: atEnd },
  // No offset in a PDF points beyond this word.
  ".pdf": { wrap: (mark) => `%${mark}\n`, at: (content) => content.lastIndexOf("startxref") },
  ".png": {
    wrap: (mark) => Buffer.from(pngChunk("tEXt", Buffer.from(`Comment\0${mark}`))).toString("latin1"),
    at: (content) => content.length - PNG_END_BYTES,
  },
};

export function stamped(file: string, bytes: Buffer): Buffer {
  const { wrap, at } = POSITIONS[extname(file)];
  const content = bytes.toString("latin1");
  return Buffer.from(
    content.slice(0, at(content)) + wrap(EXPORT_SEAL.markFor(content)) + content.slice(at(content)),
    "latin1",
  );
}

export function checkStamp(file: string, bytes: Buffer): SealState {
  const content = bytes.toString("latin1");
  return EXPORT_SEAL.check(content, (mark) => {
    const piece = POSITIONS[extname(file)].wrap(mark);
    // Git may have changed the line ends of a text.
    return [piece, piece.replace("\n", "\r\n")].map((each) => content.replace(each, ""));
  });
}
