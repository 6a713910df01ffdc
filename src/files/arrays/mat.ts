// MATLAB's version 5 .mat files, which `save -v6` and `save -v7` write. Each variable is a matrix of tagged elements.
import { inflateSync } from "node:zlib";
import { sizeOf, type ArrayBatch, type NumberArray } from "../../model/arrays";
import { quote } from "../../model/errors";
import { bytesAt, crc32Between, type Bytes } from "./bytes";
import {
  bytesOf,
  checkLength,
  decodeArray,
  FormatError,
  rowMajorColumn,
  viewOf,
  type ArrayWriter,
  type StoredArrays,
  type WriteAt,
} from "./elements";

const HEADER_BYTES = 128;
const ELEMENT = {
  int8: 1,
  uint16: 4,
  int32: 5,
  uint32: 6,
  double: 9,
  matrix: 14,
  compressed: 15,
  utf8: 16,
  utf16: 17,
};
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
const CLASS = { char: 4, double: 6, uint64: 15, opaque: 17 };
const COMPLEX_FLAG = 0x800;
const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";

const paddedTo8 = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** A tagged part of a file, or of an unpacked variable. */
interface Element {
  readonly type: number;
  readonly source: Bytes;
  readonly start: number;
  readonly size: number;
}

const contentOf = ({ source, start, size }: Element): Buffer => bytesAt(source, start, size);

function* elementsIn(
  { source, start: first, size: allBytes }: Omit<Element, "type">,
  isLittleEndian: boolean,
): Generator<Element> {
  for (let at = first; at < first + allBytes;) {
    const words = viewOf(bytesAt(source, at, 8));
    const tag = words.getUint32(0, isLittleEndian);
    // Up to four bytes share the eight of their tag.
    const isSmall = tag >>> 16 > 0;
    const size = isSmall ? tag >>> 16 : words.getUint32(4, isLittleEndian);
    const start = at + (isSmall ? 4 : 8);
    if (start + size > first + allBytes || (isSmall && size > 4))
      throw new FormatError("it is damaged or cut short");
    const type = tag & 0xffff;
    yield { type, source, start, size };
    at = isSmall ? at + 8 : start + (type === ELEMENT.compressed ? size : paddedTo8(size));
  }
}

const storedVariables = (file: Bytes, isLittleEndian: boolean): Element[] => [
  ...elementsIn({ source: file, start: HEADER_BYTES, size: file.length - HEADER_BYTES }, isLittleEndian),
];

/** zlib checks the checksum of a compressed variable. Other variables have none. */
function unpacked(stored: Element, isLittleEndian: boolean): Element | undefined {
  if (stored.type !== ELEMENT.compressed) return stored;
  const packed = contentOf(stored);
  let source: Buffer;
  try {
    source = inflateSync(packed);
  } catch (error) {
    throw new FormatError(
      `it is damaged: a variable cannot be unpacked to its checksum (${(error as Error).message})`,
    );
  }
  const [matrix] = elementsIn({ source, start: 0, size: source.length }, isLittleEndian);
  return matrix;
}

interface Variable {
  readonly name: string;
  readonly shape: number[];
  /** Undefined unless it is a full array of real numbers. */
  readonly numbers?: Element;
}

function variableIn(stored: Element, isLittleEndian: boolean): Variable {
  function require(element: Element | undefined, ...types: number[]): Element {
    if (element && types.includes(element.type)) return element;
    throw new FormatError(`it is damaged: there is no whole variable at byte ${stored.start - 8}`);
  }
  const parts = elementsIn(require(unpacked(stored, isLittleEndian), ELEMENT.matrix), isLittleEndian);
  const next = (...types: number[]): Element => require(parts.next().value, ...types);
  function nextIntegers(): number[] {
    const view = viewOf(contentOf(next(ELEMENT.int32, ELEMENT.uint32)));
    return Array.from({ length: view.byteLength / 4 }, (_, i) => view.getUint32(4 * i, isLittleEndian));
  }
  const [flags] = nextIntegers();
  const arrayClass = flags & 0xff;
  // An object, such as a table or a string, has no dimensions here.
  const shape = arrayClass === CLASS.opaque ? [] : nextIntegers();
  const name = contentOf(next(ELEMENT.int8, ELEMENT.utf8)).toString();
  if (arrayClass < CLASS.double || arrayClass > CLASS.uint64 || flags & COMPLEX_FLAG) return { name, shape };
  const numbers = next(...Object.keys(NUMBER_TYPES).map(Number));
  checkLength(name, NUMBER_TYPES[numbers.type], shape, numbers.size);
  if (!parts.next().done) throw new FormatError(`it is damaged: ${name} is longer than its numbers`);
  return { name, shape, numbers };
}

/** Refuses another format than version 5. */
function isLittleEndianFile(file: Bytes): boolean {
  const start = Buffer.from(file.subarray(0, 512 + HDF5_SIGNATURE.length)).toString("latin1");
  const versionAndOrder = start.slice(124, HEADER_BYTES);
  // The text at the start is no guide: some files of version 7.3 say "MATLAB 7.0".
  const isHdf5 = [0, 512].some((at) => start.startsWith(HDF5_SIGNATURE, at));
  const isVersion4 = start.slice(0, 4).includes("\0");
  if (!isHdf5 && !isVersion4 && ["\0\x01IM", "\x01\0MI"].includes(versionAndOrder))
    return versionAndOrder.endsWith("IM");
  throw new FormatError(
    `it is ${isHdf5 ? "an HDF5 file, as of version 7.3, and " : ""}not in MATLAB's version 5 format. Save it with the option -v7`,
  );
}

/** Every variable is checked, also those that nobody asks for. */
export function readMat(file: Bytes): StoredArrays {
  const isLittleEndian = isLittleEndianFile(file);
  function decode(stored: Element): NumberArray {
    const { name, shape, numbers } = variableIn(stored, isLittleEndian);
    if (!numbers) throw new FormatError(`${name} is no array of real numbers`);
    const [type, bytes] = [NUMBER_TYPES[numbers.type], contentOf(numbers)];
    return decodeArray(name, { type, shape, isLittleEndian, isColumnMajor: true, bytes });
  }
  return new Map(
    storedVariables(file, isLittleEndian).map((stored) => [
      variableIn(stored, isLittleEndian).name,
      () => decode(stored),
    ]),
  );
}

/** Our header, with the checksum of all that follows it. Release 0.3.0 wrote none. */
function fileHeader(crc?: number): Buffer {
  const seal = crc === undefined ? "" : `, CRC-32 ${crc.toString(16).padStart(8, "0")}`;
  const description = `MATLAB 5.0 MAT-file, written by wsp-lab${seal}`.padEnd(116);
  return Buffer.from(`${description}${"\0".repeat(8)}\0\x01IM`, "latin1");
}

/** Whether a file that `readMat` accepts is as `MatWriter` left it. `save -append` keeps the header. */
export function isUntouchedMat(file: Bytes): boolean {
  const header = bytesAt(file, 0, HEADER_BYTES);
  if (!header.equals(fileHeader()))
    return header.equals(fileHeader(crc32Between(file, HEADER_BYTES, file.length)));
  // Without a checksum: each variable is there once and as we store it, and only rows follow format_version.
  const names = new Set<string>();
  return storedVariables(file, true).every((stored) => {
    const { name, shape, numbers } = variableIn(stored, true);
    const head = matrixHead(name, shape, numbers ? ELEMENT.double : ELEMENT.uint16);
    const isInPlace = !names.has(name) && !(names.has("format_version") && shape[0] > 1);
    names.add(name);
    return isInPlace && head.equals(file.subarray(stored.start - 8, stored.start - 8 + head.length));
  });
}

/** Why MATLAB or SciPy could not read these arrays, if they could not. */
export function faultForMat({ byNetwork, shared }: ArrayBatch): string | undefined {
  for (const [name, value] of Object.entries({ ...byNetwork, ...shared })) {
    if (!/^[a-zA-Z]\w{0,62}$/.test(name))
      return `MATLAB cannot load a variable named ${name}: a name starts with a letter, and has at most 63 characters. In snake case each capital becomes _ and a small letter. Rename that parameter or field`;
    // MATLAB counts such a character twice, and SciPy once.
    if (typeof value === "string" && /[\ud800-\udfff]/.test(value))
      return `${name} = ${quote(value)} has a character beyond U+FFFF, which MATLAB and SciPy store in different ways. Choose another word`;
  }
  return undefined;
}

const tag = (type: number, bytes: number): Buffer => bytesOf(Uint32Array.of(type, bytes));

function element(type: number, bytes: Buffer): Buffer {
  return Buffer.concat([tag(type, bytes.length), bytes], 8 + paddedTo8(bytes.length));
}

const valueBytes = (shape: readonly number[], type: number): number =>
  (type === ELEMENT.double ? 8 : 2) * sizeOf(shape);

/** All of a matrix but its values, which are doubles or text. */
function matrixHead(name: string, shape: readonly number[], type: number): Buffer {
  const head = Buffer.concat([
    element(ELEMENT.uint32, bytesOf(Uint32Array.of(type === ELEMENT.double ? CLASS.double : CLASS.char, 0))),
    element(ELEMENT.int32, bytesOf(Int32Array.from(shape))),
    element(ELEMENT.int8, Buffer.from(name)),
    tag(type, valueBytes(shape, type)),
  ]);
  return Buffer.concat([tag(ELEMENT.matrix, head.length + paddedTo8(valueBytes(shape, type))), head]);
}

/** SciPy keeps only the low byte of each character in uint16. */
const textType = (text: string): number => (/^\p{ASCII}*$/u.test(text) ? ELEMENT.uint16 : ELEMENT.utf16);

/** Every number is a double, as MATLAB's arithmetic expects. A list over the networks is a column, and a grid a row. */
export class MatWriter implements ArrayWriter {
  private readonly dataStarts = new Map<string, number>();
  private end = HEADER_BYTES;

  /** `layout` is any batch of the `count` networks, or one without rows. */
  constructor(
    private readonly writeAt: WriteAt,
    layout: ArrayBatch,
    private readonly count: number,
  ) {
    for (const [name, { shape }] of Object.entries(layout.byNetwork)) {
      const whole = [count, ...(shape.length > 1 ? shape.slice(1) : [1])];
      this.dataStarts.set(name, this.addMatrix(name, whole, ELEMENT.double));
    }
    for (const [name, value] of Object.entries(layout.shared)) {
      const isText = typeof value === "string";
      const bytes = isText ? Buffer.from(value, "utf16le") : bytesOf(value.values);
      const start = this.addMatrix(
        name,
        [bytes.length > 0 ? 1 : 0, isText ? value.length : value.values.length],
        isText ? textType(value) : ELEMENT.double,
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

  finish(storedCrc: (start: number) => number): void {
    this.writeAt(fileHeader(storedCrc(HEADER_BYTES)), 0);
  }

  /** Writes all of a matrix but its values, and returns where those go. */
  private addMatrix(name: string, shape: readonly number[], type: number): number {
    const head = matrixHead(name, shape, type);
    this.writeAt(head, this.end);
    const dataStart = this.end + head.length;
    this.end = dataStart + paddedTo8(valueBytes(shape, type));
    return dataStart;
  }
}
