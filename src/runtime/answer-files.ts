// A file of answers, or a folder of such files, as a scheme.
import { readdirSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { batchScheme, type BatchReply, type BatchRequest } from "../engine/batch/allocator";
import { answerNames } from "../engine/batch/answer-layout";
import { hasShape } from "../engine/batch/answers";
import type { Scheme } from "../engine/scheme";
import { readArrayFile, type ArrayFile } from "../files/arrays/array-file";
import { attempt, tryStat } from "../files/read";
import { LAYOUT_VERSION, newArray, shapeText, type NumberArray } from "../model/arrays";
import { InputError, quote } from "../model/errors";
import { isArrayFilePath } from "../model/module-path";
import { collectingFolder, collectNetworks } from "./collected-networks";
import { NO_ANSWER } from "./drops-command";

export class MissingAnswer extends InputError {}

function lostDigits(path: string, example: string): InputError {
  return new InputError(
    `${path}: key has lost digits, as in ${example}. A key has up to 16 digits. Save it as int64 or as double: ` +
      "32 bits hold fewer, and so do spreadsheets and most formats of text.",
  );
}

/** What a cast to 32 bits gives for a number that is too large: in MATLAB, and in NumPy from a double. */
const OVERFLOWED = [2 ** 31 - 1, 2 ** 32 - 1, -(2 ** 31)];

/**
 * Whether `stored` is what 32 bits or fewer decimal digits leave of `key`, also one after the other. The key of
 * another network is that near with a chance below 1 in 10¹¹.
 */
function isRemnantOf(key: number, stored: number): boolean {
  if (stored === Math.fround(key) || stored === (key | 0) || stored === key >>> 0) return true;
  let lastDigitUnit = 1;
  while (lastDigitUnit < stored && stored % (10 * lastDigitUnit) === 0) lastDigitUnit *= 10;
  return OVERFLOWED.includes(stored) || Math.abs(stored - key) <= 1000 * lastDigitUnit;
}

/** The answers in one file. */
class AnswerFile {
  readonly keys: Float64Array;
  private readonly file: ArrayFile;
  private readonly decoded = new Map<string, NumberArray | undefined>();

  constructor(readonly path: string) {
    this.file = readArrayFile(path);
    const version = this.file.get("format_version")?.values[0] ?? LAYOUT_VERSION;
    if (version !== LAYOUT_VERSION)
      throw new InputError(
        `${path} has format_version = ${version}, and this release reads version ${LAYOUT_VERSION}.`,
      );
    const keys = this.file.get("key");
    if (!keys)
      throw new InputError(
        `${path} has no array named key, only ${this.names.join(", ") || "nothing"}. Answers are found by key and never by ` +
          "position, so save the key of the networks beside them, each as an array of its own.",
      );
    this.keys = keys.values;
    if (!hasShape(keys.shape, this.keys.length, 1))
      throw new InputError(`${path}: key has the shape ${shapeText(keys.shape)}, and must be one list.`);
    if (this.keys.length > 0 && this.keys.every((key) => Math.fround(key) === key))
      throw lostDigits(path, `${this.keys[0]}`);
  }

  get names(): string[] {
    return this.file.names;
  }

  /** A file of `wsp drops` holds the optimum under the names of an answer. */
  get hasLabels(): boolean {
    return this.names.includes("wsp_w") && this.names.includes("primary_gain_db");
  }

  /** Undefined if the file has no such array. */
  row(name: string, index: number, primaryCount: number): Float64Array | undefined {
    if (!this.decoded.has(name)) this.decoded.set(name, this.file.get(name));
    const array = this.decoded.get(name);
    if (array && !hasShape(array.shape, this.keys.length, primaryCount))
      throw new InputError(
        `${this.path}: ${name} has the shape ${shapeText(array.shape)}, and must be ${this.keys.length} × ${primaryCount}: ` +
          "a row for each key, and a column for each primary.",
      );
    return array?.values.subarray(index * primaryCount, (index + 1) * primaryCount);
  }
}

function filesAt(path: string): string[] {
  if (!tryStat(path)?.isDirectory()) return tryStat(path) ? [path] : [];
  const names = attempt("read", path, () => readdirSync(path));
  // macOS leaves files named ._NAME on shared disks.
  return names
    .filter((name) => isArrayFilePath(name) && !name.startsWith("."))
    .sort()
    .map((name) => join(path, name));
}

interface StoredAnswer {
  readonly file: AnswerFile;
  readonly index: number;
  /** An earlier answer with the same key. */
  readonly twin?: StoredAnswer;
}

class AnswerStore {
  private readonly byKey = new Map<number, StoredAnswer>();

  constructor(private readonly path: string) {
    for (const file of filesAt(path).map((each) => new AnswerFile(each)))
      file.keys.forEach((key, index) => this.byKey.set(key, { file, index, twin: this.byKey.get(key) }));
  }

  answer({ batch, networks, problem }: BatchRequest): BatchReply {
    const primaryCount = networks[0].primaries.length;
    const found = Array.from(
      batch.byNetwork.key.values,
      (key) => this.byKey.get(key) ?? this.refuseMissing(key),
    );
    const files = [...new Set(found.map(({ file }) => file))];
    const givenNames = [...new Set(files.flatMap(({ names }) => names))];
    const arrays: Record<string, NumberArray> = {};
    for (const name of answerNames(problem).filter((each) => givenNames.includes(each))) {
      arrays[name] = newArray([networks.length, primaryCount]);
      found.forEach((stored, row) =>
        arrays[name].values.set(agreedRow(stored, name, primaryCount), row * primaryCount),
      );
    }
    const warnings = files
      .filter(({ hasLabels }) => hasLabels)
      .map(
        ({ path }) =>
          `${basename(path)} holds the labels that wsp drops wrote. Any array that you have not replaced there is the optimum's.`,
      );
    return { arrays, givenNames, warnings };
  }

  private refuseMissing(key: number): never {
    const [remnant] = [...this.byKey.keys()]
      .filter((stored) => isRemnantOf(key, stored))
      .sort((a, b) => Math.abs(a - key) - Math.abs(b - key));
    if (remnant !== undefined) throw lostDigits(this.byKey.get(remnant)!.file.path, `${remnant} for ${key}`);
    const state = tryStat(this.path)
      ? `It has answers for ${this.byKey.size} other networks`
      : "It does not exist";
    throw new MissingAnswer(
      `${this.path} ${NO_ANSWER} with the key ${key}. ${state}. A key changes with every gain and parameter that a scheme sees.`,
    );
  }
}

/** A row of an answer, which all answers with the same key must share. */
function agreedRow({ file, index, twin }: StoredAnswer, name: string, primaryCount: number): Float64Array {
  const row = file.row(name, index, primaryCount);
  if (!row)
    throw new InputError(`${file.path} has no array named ${name}, which other files in its folder have.`);
  const other = twin && agreedRow(twin, name, primaryCount);
  if (other?.some((value, m) => value !== row[m] && !(Number.isNaN(value) && Number.isNaN(row[m]))))
    throw new InputError(
      `The key ${quote(file.keys[index])} has two answers that differ in ${name}, in ${twin!.file.path} and in ${file.path}. Keep one.`,
    );
  return row;
}

export function answersScheme(path: string): Scheme {
  const folder = collectingFolder();
  const store = folder ? undefined : new AnswerStore(path);
  const answer = (request: BatchRequest, isSweep: boolean): BatchReply =>
    store?.answer(request) ?? collectNetworks(request, folder!, isSweep);
  const name = isArrayFilePath(path) ? basename(path, extname(path)) : basename(resolve(path));
  return batchScheme(name, {
    path,
    allocate: async (request) => answer(request, true),
    allocateNow: (request) => answer(request, false),
  });
}
