// Files of named arrays, in the format that their ending names.
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { ArrayBatch, NumberArray } from "../../model/arrays";
import { InputError } from "../../model/errors";
import { LIMITS } from "../../model/limits";
import { attempt } from "../read";
import type { Draft } from "../write";
import { BytesOnDisk, crc32Between } from "./bytes";
import { FormatError } from "./elements";
import { faultForMat, isUntouchedMat, MatWriter, readMat } from "./mat";
import { isUntouchedNpz, NpzWriter, readNpz } from "./npz";

const FORMATS = {
  ".npz": { read: readNpz, Writer: NpzWriter, isUntouched: isUntouchedNpz, faultIn: () => undefined },
  ".mat": { read: readMat, Writer: MatWriter, isUntouched: isUntouchedMat, faultIn: faultForMat },
};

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
  const bytes = attempt("read", path, () => {
    const onDisk = new BytesOnDisk(path);
    // What is in memory outlasts a change to the file.
    return onDisk.length > LIMITS.fileBytes ? onDisk : readFileSync(path);
  });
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

/** Networks that fit one file. */
export interface NetworkSet {
  readonly count: number;
  /** Any of its batches, or one without rows: that has all names, and the shapes of one network. */
  readonly layout: ArrayBatch;
  batches(): Iterable<ArrayBatch>;
}

/** Writes a batch at a time, so that memory does not grow. The caller finishes or discards the open draft. */
export async function writeNetworks(draft: Draft, set: NetworkSet, signal: AbortSignal): Promise<void> {
  const { Writer } = arrayFormatFor(draft.path);
  const writer = new Writer((bytes, position) => draft.writeAt(bytes, position), set.layout, set.count);
  let flushing: Promise<void> | undefined;
  try {
    let written = 0;
    let flushedAt = 0;
    for (const batch of set.batches()) {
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
    writer.finish((start) =>
      attempt("write", draft.path, () => {
        const stored = new BytesOnDisk(draft.draftPath);
        return crc32Between(stored, start, stored.length);
      }),
    );
    await flushing;
  } finally {
    await Promise.allSettled([flushing]);
  }
}
