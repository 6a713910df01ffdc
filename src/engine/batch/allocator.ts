// A scheme that answers whole batches of networks, such as a Python file or a file of answers.
import type { ArrayBatch, NumberArray } from "../../model/arrays";
import { InputError } from "../../model/errors";
import type { Network } from "../../model/links";
import type { Problem } from "../../problem/problem";
import type { Scheme } from "../scheme";

export interface BatchRequest {
  readonly batch: ArrayBatch;
  /** The networks of `batch`, row by row. */
  readonly networks: readonly Network[];
  readonly problem: Problem;
}

export interface BatchReply {
  /** The arrays of `answerNames` that the scheme gave. */
  readonly arrays: Readonly<Record<string, NumberArray>>;
  /** The names of all that it gave, for a message. */
  readonly givenNames: readonly string[];
  /** The arrays in which a masked value became NaN, for a message. */
  readonly maskedNames?: readonly string[];
  readonly warnings?: readonly string[];
}

export interface Allocator {
  /** The file or the folder, for a message. */
  readonly path: string;
  allocate(request: BatchRequest, signal?: AbortSignal): Promise<BatchReply>;
  /** `allocate` for `solve`, which cannot wait for a promise. */
  allocateNow(request: BatchRequest): BatchReply;
}

/** A symbol, because a user's scheme may have a member of any name. */
const ALLOCATOR = Symbol.for("wsp-lab.allocator");

export function allocatorOf(scheme: Scheme): Allocator | undefined {
  return (scheme as { [ALLOCATOR]?: Allocator })[ALLOCATOR];
}

export function batchScheme(name: string, allocator: Allocator): Scheme {
  function refusePair(): never {
    throw new InputError(
      `${allocator.path} answers whole networks, and has no rule for one pair. It runs in sweep and solve.`,
    );
  }
  return Object.freeze({
    name,
    solvePair: refusePair,
    modeRules: { "*": refusePair },
    [ALLOCATOR]: allocator,
  });
}
