// NumPy's .npz: a ZIP archive of .npy files.
import zlib from "node:zlib";
import { buf as slowCrc32 } from "crc-32";
import { unzipSync } from "fflate";
import { sizeOf, type ArrayBatch, type NumberArray } from "../../model/arrays";
import {
  bytesOf,
  decodeArray,
  encodeArray,
  FormatError,
  viewOf,
  type ArrayWriter,
  type StoredArrays,
  type WriteAt,
} from "./elements";

const NPY_MAGIC = "\x93NUMPY";

/** Node has its own from 20.15 on. */
const crc32 = (bytes: Uint8Array, before: number): number => (zlib.crc32 ?? slowCrc32)(bytes, before) >>> 0;

function readNpy(name: string, bytes: Uint8Array): NumberArray {
  const text = (from: number, to: number): string => Buffer.from(bytes.subarray(from, to)).toString("latin1");
  if (text(0, 6) !== NPY_MAGIC) throw new FormatError(`${name} is no NumPy array`);
  const start =
    bytes[6] === 1 ? 10 + viewOf(bytes).getUint16(8, true) : 12 + viewOf(bytes).getUint32(8, true);
  const header = text(8, start);
  const [, order, type = ""] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  const lengths = /'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? [];
  return decodeArray(name, {
    type,
    shape: lengths.map(Number),
    isLittleEndian: order !== ">",
    isColumnMajor: /'fortran_order':\s*True/.test(header),
    bytes: bytes.subarray(start),
  });
}

export function readNpz(file: Uint8Array): StoredArrays {
  if (file[0] !== 0x50 || file[1] !== 0x4b)
    throw new FormatError("it is no ZIP archive. Write it with numpy.savez");
  const members: string[] = [];
  unzipSync(file, { filter: ({ name }) => members.push(name) < 0 });
  const arrayIn = (member: string): [string, () => NumberArray] => {
    const name = member.replace(/\.npy$/, "");
    return [name, () => readNpy(name, unzipSync(file, { filter: (each) => each.name === member })[member])];
  };
  return new Map(members.map(arrayIn));
}

function npyHeader(type: string, shape: readonly number[]): Buffer {
  const lengths = shape.map((length) => `${length},`).join(" ");
  const fields = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${lengths}), }`;
  // The data start at a multiple of 64 bytes.
  const padded = `${fields.padEnd(Math.ceil((fields.length + 11) / 64) * 64 - 11)}\n`;
  const header = Buffer.from(`${NPY_MAGIC}\x01\x00\0\0${padded}`, "latin1");
  header.writeUInt16LE(padded.length, 8);
  return header;
}

/** Little-endian fields, each with its width in bytes. */
function zipRecord(...fields: [value: number, bytes: number][]): Buffer {
  return Buffer.concat(
    fields.map(([value, bytes]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

const LOCAL_HEADER_BYTES = 30;
/** 1 January 1980, so that the same networks give the same file. */
const ZIP_DATE = 0x21;

interface Member {
  readonly fileName: Buffer;
  readonly start: number;
  readonly size: number;
  /** Where its next bytes go, and the checksum of those before. */
  position: number;
  crc: number;
}

/** The archive is not compressed. ZIP libraries write one member after another, and this fills all of them at once. */
export class NpzWriter implements ArrayWriter {
  private readonly members = new Map<string, Member>();
  private end = 0;

  /** `first` is the first batch of `count` networks. */
  constructor(
    private readonly writeAt: WriteAt,
    first: ArrayBatch,
    count: number,
  ) {
    const typeOf = ({ isInteger }: NumberArray): string => (isInteger ? "i8" : "f8");
    for (const [name, array] of Object.entries(first.byNetwork)) {
      const shape = [count, ...array.shape.slice(1)];
      this.addMember(name, npyHeader(typeOf(array), shape), 8 * sizeOf(shape));
    }
    for (const [name, value] of Object.entries(first.shared)) {
      const isText = typeof value === "string";
      const bytes = isText
        ? bytesOf(Uint32Array.from(value || "\0", (letter) => letter.codePointAt(0)!))
        : encodeArray(value);
      const header = isText ? npyHeader(`U${bytes.length / 4}`, []) : npyHeader(typeOf(value), value.shape);
      this.append(this.addMember(name, header, bytes.length), bytes);
    }
  }

  writeRows(name: string, rows: NumberArray): void {
    this.append(this.members.get(name)!, encodeArray(rows));
  }

  finish(): void {
    const directory: Buffer[] = [];
    for (const { fileName, start, size, crc } of this.members.values()) {
      // The version that is needed, flags, no compression, time, date, checksum, both sizes, and two lengths.
      const about = zipRecord(
        [20, 2],
        [0, 2],
        [0, 2],
        [0, 2],
        [ZIP_DATE, 2],
        [crc, 4],
        [size, 4],
        [size, 4],
        [fileName.length, 2],
        [0, 2],
      );
      this.writeAt(Buffer.concat([zipRecord([0x04034b50, 4]), about, fileName]), start);
      directory.push(
        zipRecord([0x02014b50, 4], [20, 2]),
        about,
        Buffer.alloc(10),
        zipRecord([start, 4]),
        fileName,
      );
    }
    const listed = Buffer.concat(directory);
    const { size: count } = this.members;
    const closing = zipRecord(
      [0x06054b50, 4],
      [0, 4],
      [count, 2],
      [count, 2],
      [listed.length, 4],
      [this.end, 4],
      [0, 2],
    );
    this.writeAt(Buffer.concat([listed, closing]), this.end);
  }

  private addMember(name: string, header: Buffer, dataBytes: number): Member {
    const fileName = Buffer.from(`${name}.npy`);
    const position = this.end + LOCAL_HEADER_BYTES + fileName.length;
    const member = { fileName, start: this.end, size: header.length + dataBytes, position, crc: 0 };
    this.members.set(name, member);
    this.end = position + member.size;
    this.append(member, header);
    return member;
  }

  private append(member: Member, bytes: Buffer): void {
    this.writeAt(bytes, member.position);
    member.position += bytes.length;
    member.crc = crc32(bytes, member.crc);
  }
}
