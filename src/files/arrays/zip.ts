// The records of a ZIP archive, as in PKWARE's APPNOTE.TXT. The libraries that read one synchronously want it whole in
// one buffer, which ends before our largest file does.
import { inflateRawSync } from "node:zlib";
import { bytesAt, crc32Between, MAX_BUFFER_BYTES, type Bytes } from "./bytes";
import { FormatError } from "./elements";

const SIGNATURE = { local: 0x04034b50, listed: 0x02014b50, end: 0x06054b50, end64: 0x06064b50 };
const BYTES = { local: 30, listed: 46, end: 22, end64: 56, locator64: 20, longestComment: 0xffff };
const METHOD = { stored: 0, deflated: 8 };
/** The flags of an encrypted or a patched member. */
const UNREADABLE_FLAGS = 0x61;
/** In place of a size or an offset that is in the extra field for ZIP64. */
const IN_ZIP64 = 0xffffffff;
const ZIP64_FIELD = 1;
/** 1 January 1980, so that the same networks give the same file. */
const ZIP_DATE = 0x21;

export interface ZipMember {
  readonly fileName: Buffer;
  /** Where its own header is. */
  readonly start: number;
  readonly size: number;
  readonly crc: number;
}

export interface ListedMember extends ZipMember {
  readonly flags: number;
  readonly method: number;
  readonly storedSize: number;
}

const damaged = (cause: string): FormatError => new FormatError(`it is damaged: ${cause}`);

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

/** The version that is needed, flags, no compression, time, date, checksum, both sizes, and two lengths. */
function aboutMember({ fileName, size, crc }: ZipMember): Buffer {
  return zipRecord(
    [20, 2],
    [0, 2],
    [METHOD.stored, 2],
    [0, 2],
    [ZIP_DATE, 2],
    [crc, 4],
    [size, 4],
    [size, 4],
    [fileName.length, 2],
    [0, 2],
  );
}

/** What we write before a member. */
export function memberHeader(member: ZipMember): Buffer {
  return Buffer.concat([zipRecord([SIGNATURE.local, 4]), aboutMember(member), member.fileName]);
}

/** What we write after the last member, from the offset `start` on. */
export function zipDirectory(members: readonly ZipMember[], start: number): Buffer {
  const listed = Buffer.concat(
    members.flatMap((member) => [
      zipRecord([SIGNATURE.listed, 4], [20, 2]),
      aboutMember(member),
      Buffer.alloc(10),
      zipRecord([member.start, 4]),
      member.fileName,
    ]),
  );
  const closing = zipRecord(
    [SIGNATURE.end, 4],
    [0, 4],
    [members.length, 2],
    [members.length, 2],
    [listed.length, 4],
    [start, 4],
    [0, 2],
  );
  return Buffer.concat([listed, closing]);
}

const uint64At = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

/** The directory, and the count of members that the archive's last record states. */
function findDirectory(file: Bytes): { directory: Buffer; count: number } {
  const tailStart = Math.max(0, file.length - BYTES.end - BYTES.longestComment);
  const tail = bytesAt(file, tailStart, file.length - tailStart);
  const at = tail.length < BYTES.end ? -1 : tail.lastIndexOf(zipRecord([SIGNATURE.end, 4]), -BYTES.end);
  if (at < 0) throw new FormatError("it is damaged or cut short: the list of its arrays is missing");
  let end = tailStart + at;
  let [count, size, start] = [tail.readUInt16LE(at + 10), ...[12, 16].map((i) => tail.readUInt32LE(at + i))];
  const end64 = end - BYTES.locator64 - BYTES.end64;
  const record = end64 >= 0 ? bytesAt(file, end64, BYTES.end64) : undefined;
  if (record?.readUInt32LE(0) === SIGNATURE.end64) {
    [count, size, start] = [32, 40, 48].map((i) => uint64At(record, i));
    end = end64;
  }
  if (start + size !== end) throw damaged("the list of its arrays is not in its place");
  return { directory: bytesAt(file, start, size), count };
}

/** `values` with those from the extra field for ZIP64, in their order. */
function withZip64(values: number[], extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_FIELD) continue;
    let taken = 0;
    return values.map((value) => (value === IN_ZIP64 ? uint64At(extra, at + 4 + 8 * taken++) : value));
  }
  return values;
}

export function listMembers(file: Bytes): ListedMember[] {
  const { directory, count } = findDirectory(file);
  const members: ListedMember[] = [];
  let at = 0;
  while (at + BYTES.listed <= directory.length && directory.readUInt32LE(at) === SIGNATURE.listed) {
    const entry = directory.subarray(at);
    const [flags, method, nameBytes, extraBytes, commentBytes] = [8, 10, 28, 30, 32].map((i) =>
      entry.readUInt16LE(i),
    );
    const [crc, ...sizesAndStart] = [16, 24, 20, 42].map((i) => entry.readUInt32LE(i));
    const fileName = bytesAt(entry, BYTES.listed, nameBytes);
    const extra = bytesAt(entry, BYTES.listed + nameBytes, extraBytes);
    const [size, storedSize, start] = withZip64(sizesAndStart, extra);
    members.push({ fileName, start, size, crc, flags, method, storedSize });
    at += BYTES.listed + nameBytes + extraBytes + commentBytes;
  }
  if (at !== directory.length || members.length !== count)
    throw damaged(`it lists ${members.length} of its ${count} arrays`);
  return members;
}

/** Checks a member's header, size and checksum now. The result reads its content. */
export function checkedContent(file: Bytes, member: ListedMember): () => Buffer {
  const { fileName, start, size, crc, flags, method, storedSize } = member;
  const header = bytesAt(file, start, BYTES.local);
  const [nameBytes, extraBytes] = [26, 28].map((i) => header.readUInt16LE(i));
  if (
    header.readUInt32LE(0) !== SIGNATURE.local ||
    !bytesAt(file, start + BYTES.local, nameBytes).equals(fileName)
  )
    throw damaged(`${fileName} has lost its header, so its checksum cannot be checked`);
  const contentStart = start + BYTES.local + nameBytes + extraBytes;
  const stored = (): Buffer => bytesAt(file, contentStart, storedSize);
  function inflated(): Buffer {
    const packed = stored();
    try {
      return inflateRawSync(packed, { maxOutputLength: Math.max(1, size) });
    } catch (error) {
      throw damaged(`${fileName} cannot be unpacked to its checksum (${(error as Error).message})`);
    }
  }

  const isStored = method === METHOD.stored;
  const isReadable = (isStored || method === METHOD.deflated) && !(flags & UNREADABLE_FLAGS);
  if (!isReadable || (!isStored && size > MAX_BUFFER_BYTES))
    return () => {
      throw new FormatError(
        isReadable
          ? `${fileName} has ${size} bytes, and the limit is ${MAX_BUFFER_BYTES}`
          : `${fileName} is encrypted, or packed in an unknown way. Write it with numpy.savez`,
      );
    };
  const unpacked = isStored ? undefined : inflated();
  const found = unpacked
    ? crc32Between(unpacked, 0, unpacked.length)
    : crc32Between(file, contentStart, contentStart + storedSize);
  if (found !== crc || (unpacked?.length ?? storedSize) !== size)
    throw damaged(`the checksum (CRC-32) of ${fileName} is wrong`);
  return isStored ? stored : inflated;
}
