// The bytes of a file that may be larger than one buffer, and their checksum.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import zlib from "node:zlib";
import { buf as slowCrc32 } from "crc-32";
import { describeFileError } from "../read";
import { FormatError } from "./elements";

/** A Uint8Array is one too. */
export interface Bytes {
  readonly length: number;
  subarray(start: number, end: number): Uint8Array;
}

/** The largest buffer of Node 20. */
export const MAX_BUFFER_BYTES = 2 ** 32 - 1;
const CHUNK_BYTES = 2 ** 22;

/** Reads the parts that are asked for. It keeps the file closed in between, and refuses one that has changed. */
export class BytesOnDisk implements Bytes {
  readonly length: number;
  private readonly changedMs: number;

  constructor(private readonly path: string) {
    ({ size: this.length, mtimeMs: this.changedMs } = statSync(path));
  }

  subarray(start: number, end: number): Uint8Array {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(end, this.length) - start));
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.path, "r");
      let done = 0;
      for (let count = 1; count > 0 && done < bytes.length; done += count)
        count = readSync(descriptor, bytes, done, Math.min(CHUNK_BYTES, bytes.length - done), start + done);
      const { size, mtimeMs } = statSync(this.path);
      if (done < bytes.length || size !== this.length || mtimeMs !== this.changedMs)
        throw new Error("it was changed while it was in use");
      return bytes;
    } catch (error) {
      throw new FormatError(describeFileError(error));
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }
}

/** Exactly `size` bytes. */
export function bytesAt(bytes: Bytes, start: number, size: number): Buffer {
  if (start < 0 || start + size > bytes.length) throw new FormatError("it is damaged or cut short");
  if (size > MAX_BUFFER_BYTES)
    throw new FormatError(`an array has ${size} bytes, and the limit is ${MAX_BUFFER_BYTES}`);
  const { buffer, byteOffset } = bytes.subarray(start, start + size);
  return Buffer.from(buffer, byteOffset, size);
}

/** Node has its own from 20.15 on. */
export const crc32 = (bytes: Uint8Array, before: number): number =>
  (zlib.crc32 ?? slowCrc32)(bytes, before) >>> 0;

export function crc32Between(bytes: Bytes, start: number, end: number): number {
  let crc = 0;
  for (let at = start; at < end; at += CHUNK_BYTES)
    crc = crc32(bytesAt(bytes, at, Math.min(CHUNK_BYTES, end - at)), crc);
  return crc;
}
