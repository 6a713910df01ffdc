// The numbers of an array, as files store them. Node runs on little-endian processors alone, but for IBM's.
import { sizeOf, type NumberArray } from "../../model/arrays";

/** A fault in a file's content. The reader adds the file's name. */
export class FormatError extends Error {}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : exponent === 0
        ? fraction / 2 ** 24
        : (1024 + fraction) * 2 ** (exponent - 25);
  return bits >> 15 ? -size : size;
}

/** By NumPy's kind and size in bytes. */
const READERS: Record<string, (view: DataView, at: number, isLittleEndian: boolean) => number> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  i1: (view, at) => view.getInt8(at),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  u4: (view, at, little) => view.getUint32(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => Math.sign(view.getUint8(at)),
};

export interface StoredArray {
  /** As "f8" or "i4". */
  readonly type: string;
  readonly shape: readonly number[];
  readonly isLittleEndian: boolean;
  /** The first index runs fastest, as in MATLAB. */
  readonly isColumnMajor: boolean;
  readonly bytes: Uint8Array;
}

export const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

/** Refuses numbers that are more or fewer than the shape says. */
export function checkLength(name: string, type: string, shape: readonly number[], byteCount: number): void {
  const needed = sizeOf(shape) * Number(type.slice(1));
  if (byteCount !== needed)
    throw new FormatError(`it is damaged: ${name} has ${byteCount} bytes, and its shape needs ${needed}`);
}

export function decodeArray(
  name: string,
  { type, shape, isLittleEndian, isColumnMajor, bytes }: StoredArray,
): NumberArray {
  if (!Object.hasOwn(READERS, type)) throw new FormatError(`${name} is no array of real numbers`);
  checkLength(name, type, shape, bytes.length);
  const [read, width, size] = [READERS[type], Number(type.slice(1)), sizeOf(shape)];
  const view = viewOf(bytes);
  const values = new Float64Array(size);
  const rows = isColumnMajor ? (shape[0] ?? 1) : 1;
  const columns = size / rows;
  for (let column = 0, at = 0; column < columns; column++) {
    const within = isColumnMajor ? rowMajorColumn(column, shape) : column;
    for (let row = 0; row < rows; row++, at += width)
      values[row * columns + within] = read(view, at, isLittleEndian);
  }
  return { shape, values };
}

/** Where MATLAB's column `column` of an array is within one of our rows. */
export function rowMajorColumn(column: number, shape: readonly number[]): number {
  let within = 0;
  for (const length of shape.slice(1)) {
    within = within * length + (column % length);
    column = Math.floor(column / length);
  }
  return within;
}

export const bytesOf = (values: ArrayBufferView): Buffer =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength);

/** As float64, or as int64 for an array of whole numbers. */
export function encodeArray({ values, isInteger }: NumberArray): Buffer {
  if (!isInteger) return bytesOf(values);
  const words = new Int32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    words[2 * i] = values[i];
    words[2 * i + 1] = Math.floor(values[i] / 2 ** 32);
  }
  return bytesOf(words);
}

/** What a reader finds in a file. An array is decoded when it is asked for, so others may be of any kind. */
export type StoredArrays = ReadonlyMap<string, () => NumberArray>;

/** Writes one format. All sizes are known from the start, so each batch goes straight to its place in the file. */
export interface ArrayWriter {
  /** Rows of an array whose first axis runs over the networks. They come in order. */
  writeRows(name: string, rows: NumberArray, firstRow: number): void;
  /** `storedCrc` gives the checksum of all that is in the file from an offset on. */
  finish(storedCrc: (start: number) => number): void;
}

export type WriteAt = (bytes: Uint8Array, position: number) => void;
