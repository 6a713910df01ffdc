// The messages to and from Python. wsp_messages.py describes their form.
import { encodeArray } from "../../files/arrays/elements";
import type { NamedArrays, NumberArray } from "../../model/arrays";

export interface FileRead {
  readonly path: string;
  /** Whether it is in the scheme's folder or package, and so belongs in a report's record. */
  readonly isOwn: boolean;
  /** Whether it has changed since Python opened it. */
  readonly hasChanged: boolean;
}

export interface Reply {
  readonly kind: "reply";
  /** Why the request failed, if it did. */
  readonly failure?: string;
  /** The user's files that Python has read since its last reply. */
  readonly files: FileRead[];
  readonly name?: string | null;
  readonly givenNames?: string[];
  readonly maskedNames?: string[];
  readonly arrays: Record<string, NumberArray>;
}

export type PythonMessage =
  | Reply
  | { readonly kind: "print"; readonly text: string }
  | { readonly kind: "started" }
  | { readonly kind: "ended"; readonly cause: string };

/** The result has a memory of its own, which can move to another thread. */
export function encodeRequest(
  kind: "load" | "allocate",
  batch: NamedArrays = {},
  wanted: string[] = [],
): Uint8Array<ArrayBuffer> {
  const texts: Record<string, string> = {};
  const arrays: object[] = [];
  const contents: Buffer[] = [];
  for (const [name, value] of Object.entries(batch)) {
    if (typeof value === "string") texts[name] = value;
    else {
      contents.push(encodeArray(value));
      arrays.push({
        name,
        shape: value.shape,
        dtype: value.isInteger ? "<i8" : "<f8",
        bytes: 8 * value.values.length,
      });
    }
  }
  const header = Buffer.from(JSON.stringify({ kind, wanted, texts, arrays }));
  const message = new Uint8Array(contents.reduce((sum, { length }) => sum + length, 4 + header.length));
  new DataView(message.buffer).setUint32(0, header.length, true);
  let at = 4;
  for (const part of [header, ...contents]) {
    message.set(part, at);
    at += part.length;
  }
  return message;
}

/** A header is a few names and one text. A larger length means that the stream holds something else. */
const MAX_HEADER_BYTES = 2 ** 28;

/** Decodes the messages in a stream of bytes. */
export async function* messagesIn(stream: AsyncIterable<Buffer>): AsyncGenerator<PythonMessage> {
  const chunks = stream[Symbol.asyncIterator]();
  let unread: Buffer = Buffer.alloc(0);
  /** False if the stream ends first. */
  async function fill(target: Uint8Array): Promise<boolean> {
    for (let at = 0; at < target.length;) {
      if (unread.length === 0) {
        const { value, done } = await chunks.next();
        if (done) return false;
        unread = value;
      }
      const count = unread.copy(target, at);
      unread = unread.subarray(count);
      at += count;
    }
    return true;
  }

  for (const length = Buffer.alloc(4); await fill(length);) {
    if (length.readUInt32LE() > MAX_HEADER_BYTES)
      throw new Error(
        `it printed ${JSON.stringify(`${length}${unread.subarray(0, 80)}`)} before it ran the scheme`,
      );
    const text = Buffer.alloc(length.readUInt32LE());
    if (!(await fill(text))) return;
    const header = JSON.parse(text.toString());
    const arrays: Record<string, NumberArray> = {};
    for (const { name, shape, bytes } of header.arrays ?? []) {
      arrays[name] = { shape, values: new Float64Array(bytes / 8) };
      if (!(await fill(new Uint8Array(arrays[name].values.buffer)))) return;
    }
    yield { ...header, arrays };
  }
}
