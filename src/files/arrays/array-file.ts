// Files of named arrays, in the format that their ending names.
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { sizeOf, type ArrayBatch, type NumberArray } from "../../model/arrays";
import { InputError } from "../../model/errors";
import { attempt } from "../read";
import { Draft } from "../write";
import { FormatError, type ArrayWriter } from "./elements";
import { MatWriter, readMat } from "./mat";
import { NpzWriter, readNpz } from "./npz";

const FORMATS = {
  ".npz": { read: readNpz, Writer: NpzWriter },
  ".mat": { read: readMat, Writer: MatWriter },
};

/** A ZIP archive without extensions ends at 4 GB, and a variable of MATLAB's version 5 at 2 GB. */
const MAX_FILE_BYTES = 4e9;
const MAX_ARRAY_BYTES = 2e9;

/** The disk works while the next networks are made. One flush at the end would take a tenth of the time. */
const NETWORKS_PER_FLUSH = 50_000;

export function arrayFormatFor(path: string): (typeof FORMATS)[keyof typeof FORMATS] {
  const ending = extname(path).toLowerCase();
  if (ending !== ".npz" && ending !== ".mat")
    throw new InputError(`${path} must end in .npz, for NumPy, or in .mat, for MATLAB.`);
  return FORMATS[ending];
}

export interface ArrayFile {
  readonly names: string[];
  /** Undefined if the file has no such array. */
  get(name: string): NumberArray | undefined;
}

export function readArrayFile(path: string): ArrayFile {
  const { read } = arrayFormatFor(path);
  const bytes = attempt("read", path, () => readFileSync(path));
  function decoding<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const { message } = error as Error;
      throw new InputError(
        `Cannot read ${path}: ${error instanceof FormatError ? message : `it is damaged (${message})`}.`,
      );
    }
  }
  const arrays = decoding(() => read(bytes));
  return { names: [...arrays.keys()], get: (name) => decoding(() => arrays.get(name)?.()) };
}

function checkSize(path: string, { byNetwork }: ArrayBatch, count: number): void {
  const rowBytes = Object.values(byNetwork).map(({ shape }) => 8 * sizeOf(shape.slice(1)));
  const allBytes = rowBytes.reduce((sum, bytes) => sum + bytes);
  const most = Math.floor(Math.min(MAX_FILE_BYTES / allBytes, MAX_ARRAY_BYTES / Math.max(...rowBytes)));
  if (count > most)
    throw new InputError(
      `${count} networks are too many for ${path}, which can hold ${most}. Write several files, with --first-trial.`,
    );
}

/** Writes `count` networks, which come in batches, so that memory does not grow. The file is replaced in one step. */
export async function writeArrayFile(
  path: string,
  count: number,
  batches: Iterable<ArrayBatch>,
  signal: AbortSignal,
): Promise<void> {
  const { Writer } = arrayFormatFor(path);
  const draft = new Draft(path);
  let flushing: Promise<void> | undefined;
  try {
    draft.open();
    let writer: ArrayWriter | undefined;
    let written = 0;
    let flushedAt = 0;
    for (const batch of batches) {
      if (!writer) checkSize(path, batch, count);
      writer ??= new Writer((bytes, position) => draft.writeAt(bytes, position), batch, count);
      for (const [name, rows] of Object.entries(batch.byNetwork)) writer.writeRows(name, rows, written);
      written += batch.byNetwork.key.values.length;
      if (written - flushedAt >= NETWORKS_PER_FLUSH) {
        await flushing;
        flushedAt = written;
        flushing = draft.flush();
        flushing.catch(() => {}); // The next await reports a failure.
      }
      await nextTurn();
      signal.throwIfAborted();
    }
    await flushing;
    writer!.finish();
    draft.finish();
  } finally {
    await Promise.allSettled([flushing]);
    draft.discard();
  }
}
