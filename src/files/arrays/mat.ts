// MATLAB's version 5 .mat files, which `save -v6` and `save -v7` write. Each variable is a matrix of tagged elements.
import { inflateSync } from "node:zlib";
import { sizeOf, type ArrayBatch, type NumberArray } from "../../model/arrays";
import {
  bytesOf,
  decodeArray,
  FormatError,
  rowMajorColumn,
  viewOf,
  type ArrayWriter,
  type StoredArrays,
  type WriteAt,
} from "./elements";

const HEADER_BYTES = 128;
const ELEMENT = { int8: 1, uint16: 4, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15 };
const NUMBER_TYPES: Record<number, string> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};
/** The classes from double to uint64 are those of full numeric arrays. */
const CLASS = { char: 4, double: 6, uint64: 15 };
const COMPLEX_FLAG = 0x800;

const paddedTo8 = (bytes: number): number => 8 * Math.ceil(bytes / 8);

interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
}

function* elementsIn(bytes: Uint8Array, isLittleEndian: boolean): Generator<Element> {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length;) {
    const tag = view.getUint32(at, isLittleEndian);
    // Up to four bytes share the eight of their tag.
    const isSmall = tag >>> 16 > 0;
    const size = isSmall ? tag >>> 16 : view.getUint32(at + 4, isLittleEndian);
    const start = at + (isSmall ? 4 : 8);
    if (start + size > bytes.length) throw new FormatError("it is cut short");
    const type = tag & 0xffff;
    yield { type, bytes: bytes.subarray(start, start + size) };
    at = isSmall ? at + 8 : start + (type === ELEMENT.compressed ? size : paddedTo8(size));
  }
}

export function readMat(file: Uint8Array): StoredArrays {
  const header = Buffer.from(file.subarray(0, HEADER_BYTES)).toString("latin1");
  const byteOrder = header.slice(126);
  if (header.startsWith("MATLAB 7.3") || !["IM", "MI"].includes(byteOrder))
    throw new FormatError("it is not in MATLAB's version 5 format. Save it with the option -v7");
  const isLittleEndian = byteOrder === "IM";
  const arrays = new Map<string, () => NumberArray>();
  for (const stored of elementsIn(file.subarray(HEADER_BYTES), isLittleEndian)) {
    const [matrix] =
      stored.type === ELEMENT.compressed ? elementsIn(inflateSync(stored.bytes), isLittleEndian) : [stored];
    if (matrix.type !== ELEMENT.matrix || matrix.bytes.length === 0) continue;
    const [flags, dimensions, label, data] = elementsIn(matrix.bytes, isLittleEndian);
    const name = Buffer.from(label.bytes).toString("latin1");
    arrays.set(name, () => {
      const word = viewOf(flags.bytes).getUint32(0, isLittleEndian);
      const isReal = (word & 0xff) >= CLASS.double && (word & 0xff) <= CLASS.uint64 && !(word & COMPLEX_FLAG);
      const shape = Array.from({ length: dimensions.bytes.length / 4 }, (_, i) =>
        viewOf(dimensions.bytes).getInt32(4 * i, isLittleEndian),
      );
      const type = (isReal && NUMBER_TYPES[data.type]) || "";
      return decodeArray(name, { type, shape, isLittleEndian, isColumnMajor: true, bytes: data?.bytes });
    });
  }
  return arrays;
}

const tag = (type: number, bytes: number): Buffer => bytesOf(Uint32Array.of(type, bytes));

function element(type: number, bytes: Buffer): Buffer {
  return Buffer.concat([tag(type, bytes.length), bytes], 8 + paddedTo8(bytes.length));
}

/** Every number is a double, as MATLAB's arithmetic expects. A list over the networks is a column, and a grid a row. */
export class MatWriter implements ArrayWriter {
  private readonly dataStarts = new Map<string, number>();
  private end = HEADER_BYTES;

  /** `first` is the first batch of `count` networks. */
  constructor(
    private readonly writeAt: WriteAt,
    first: ArrayBatch,
    private readonly count: number,
  ) {
    const description = "MATLAB 5.0 MAT-file, written by wsp-lab".padEnd(116);
    writeAt(Buffer.from(`${description}${"\0".repeat(8)}\0\x01IM`, "latin1"), 0);
    for (const [name, { shape }] of Object.entries(first.byNetwork)) {
      const whole = [count, ...(shape.length > 1 ? shape.slice(1) : [1])];
      this.dataStarts.set(name, this.addMatrix(name, whole, false));
    }
    for (const [name, value] of Object.entries(first.shared)) {
      const isText = typeof value === "string";
      const bytes = isText ? Buffer.from(value, "utf16le") : bytesOf(value.values);
      const start = this.addMatrix(
        name,
        [bytes.length > 0 ? 1 : 0, isText ? value.length : value.values.length],
        isText,
      );
      writeAt(Buffer.concat([bytes], paddedTo8(bytes.length)), start);
    }
  }

  writeRows(name: string, { shape, values }: NumberArray, firstRow: number): void {
    const column = new Float64Array(shape[0]);
    const columns = sizeOf(shape.slice(1));
    for (let index = 0; index < columns; index++) {
      const within = rowMajorColumn(index, shape);
      for (let row = 0; row < column.length; row++) column[row] = values[row * columns + within];
      this.writeAt(bytesOf(column), this.dataStarts.get(name)! + 8 * (index * this.count + firstRow));
    }
  }

  finish(): void {}

  /** Writes all of a matrix but its values, and returns where those go. */
  private addMatrix(name: string, shape: readonly number[], isText: boolean): number {
    const dataBytes = (isText ? 2 : 8) * sizeOf(shape);
    const head = Buffer.concat([
      element(ELEMENT.uint32, bytesOf(Uint32Array.of(isText ? CLASS.char : CLASS.double, 0))),
      element(ELEMENT.int32, bytesOf(Int32Array.from(shape))),
      element(ELEMENT.int8, Buffer.from(name)),
      tag(isText ? ELEMENT.uint16 : ELEMENT.double, dataBytes),
    ]);
    this.writeAt(Buffer.concat([tag(ELEMENT.matrix, head.length + paddedTo8(dataBytes)), head]), this.end);
    const dataStart = this.end + 8 + head.length;
    this.end = dataStart + paddedTo8(dataBytes);
    return dataStart;
  }
}
