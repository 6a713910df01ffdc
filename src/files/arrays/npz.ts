// NumPy's .npz: a ZIP archive of .npy files.
import { sizeOf, type ArrayBatch, type NumberArray } from "../../model/arrays";
import { bytesAt, crc32, type Bytes } from "./bytes";
import {
  bytesOf,
  decodeArray,
  encodeArray,
  FormatError,
  type ArrayWriter,
  type StoredArrays,
  type WriteAt,
} from "./elements";
import { checkedContent, listMembers, memberHeader, zipDirectory, type ZipMember } from "./zip";

const NPY_MAGIC = "\x93NUMPY";

function readNpy(name: string, bytes: Buffer): NumberArray {
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== NPY_MAGIC)
    throw new FormatError(`${name} is no NumPy array`);
  const [major, minor] = bytes.subarray(6, 8);
  if (![1, 2, 3].includes(major) || minor !== 0)
    throw new FormatError(`${name} has version ${major}.${minor} of NumPy's format, which is unknown`);
  const [headerStart, headerBytes] = major === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  const start = headerStart + headerBytes;
  const header = bytes.toString("latin1", headerStart, start).replaceAll('"', "'").trim();
  const fortranOrder = /'fortran_order':\s*(True|False)\b/.exec(header)?.[1];
  // Python 2 wrote an L after a length.
  const lengths = /'shape':\s*\(((?:\s*\d+L?\s*,)+(?:\s*\d+L?)?|)\s*\)/.exec(header)?.[1];
  if (!/^\{.*'descr':.*\}$/s.test(header) || !fortranOrder || lengths === undefined)
    throw new FormatError(`it is damaged: the header of ${name} lacks its type, its order or its shape`);
  const [, byteOrder, type = ""] = /'descr':\s*'([<>|=]?)(\w+)'/.exec(header) ?? [];
  return decodeArray(name, {
    type,
    shape: lengths.match(/\d+/g)?.map(Number) ?? [],
    isLittleEndian: byteOrder !== ">",
    isColumnMajor: fortranOrder === "True",
    bytes: bytes.subarray(start),
  });
}

/** Every array's checksum is checked, also of those that nobody asks for. */
export function readNpz(file: Bytes): StoredArrays {
  if (String.fromCharCode(...file.subarray(0, 2)) !== "PK")
    throw new FormatError("it is no ZIP archive. Write it with numpy.savez");
  return new Map(
    listMembers(file).map((member) => {
      const name = String(member.fileName).replace(/\.npy$/, "");
      const content = checkedContent(file, member);
      return [name, () => readNpy(name, content())];
    }),
  );
}

/** Whether a file that `readNpz` accepts is as `NpzWriter` left it. NumPy and zipfile list members in another way. */
export function isUntouchedNpz(file: Bytes): boolean {
  const members = listMembers(file);
  const end = members.reduce((sum, member) => sum + memberHeader(member).length + member.size, 0);
  const directory = zipDirectory(members, end);
  return end + directory.length === file.length && bytesAt(file, end, directory.length).equals(directory);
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

interface Member extends ZipMember {
  /** Where its next bytes go, and the checksum of those before. */
  position: number;
  crc: number;
}

/** The archive is not compressed. ZIP libraries write one member after another, and this fills all of them at once. */
export class NpzWriter implements ArrayWriter {
  private readonly members = new Map<string, Member>();
  private end = 0;

  /** `layout` is any batch of the `count` networks, or one without rows. */
  constructor(
    private readonly writeAt: WriteAt,
    layout: ArrayBatch,
    count: number,
  ) {
    const typeOf = ({ isInteger }: NumberArray): string => (isInteger ? "i8" : "f8");
    for (const [name, array] of Object.entries(layout.byNetwork)) {
      const shape = [count, ...array.shape.slice(1)];
      this.addMember(name, npyHeader(typeOf(array), shape), 8 * sizeOf(shape));
    }
    for (const [name, value] of Object.entries(layout.shared)) {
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
    const members = [...this.members.values()];
    for (const member of members) this.writeAt(memberHeader(member), member.start);
    this.writeAt(zipDirectory(members, this.end), this.end);
  }

  private addMember(name: string, header: Buffer, dataBytes: number): Member {
    const fileName = Buffer.from(`${name}.npy`);
    const about = { fileName, start: this.end, size: header.length + dataBytes, crc: 0 };
    const member = { ...about, position: this.end + memberHeader(about).length };
    this.members.set(name, member);
    this.end = member.position + member.size;
    this.append(member, header);
    return member;
  }

  private append(member: Member, bytes: Buffer): void {
    this.writeAt(bytes, member.position);
    member.position += bytes.length;
    member.crc = crc32(bytes, member.crc);
  }
}
