// A Python file as a scheme.
import { basename, extname, resolve } from "node:path";
import { batchScheme, type BatchReply, type BatchRequest } from "../../engine/batch/allocator";
import { answerNames } from "../../engine/batch/answer-layout";
import type { Scheme } from "../../engine/scheme";
import { blamed, InputError } from "../../model/errors";
import { untilInterrupted } from "../interrupt";
import { encodeRequest, type Reply } from "./messages";
import { PythonProcess } from "./process";

/** By the scheme's file. All sweeps share a process, so that a model loads once. */
const processes = new Map<string, PythonProcess>();

function processFor(file: string): PythonProcess {
  const earlier = processes.get(file);
  if (earlier?.isUsable) return earlier;
  earlier?.stop("a file that Python had read was changed during the run");
  processes.set(file, new PythonProcess(file, earlier));
  return processes.get(file)!;
}

function messageFor({ batch, problem }: BatchRequest): Uint8Array<ArrayBuffer> {
  return encodeRequest("allocate", { ...batch.byNetwork, ...batch.shared }, answerNames(problem));
}

const asBatchReply = ({ arrays, givenNames = [], maskedNames }: Reply): BatchReply => ({
  arrays,
  givenNames,
  maskedNames,
});

export async function pythonScheme(path: string, signal?: AbortSignal): Promise<Scheme> {
  const file = resolve(path);
  function fail(error: unknown): never {
    throw error instanceof InputError ? blamed(error, path) : error;
  }
  let python = processFor(file);
  const loading = untilInterrupted(signal, (stop) => python.request(encodeRequest("load"), stop));
  const { name } = await loading.catch((error: unknown) => {
    python.stop("its import failed"); // The next try must not find half of the imports done.
    fail(error);
  });
  /** An edit counts from the next load, so that one sweep never mixes two versions of the code. */
  const running = (): PythonProcess => (python.isAlive ? python : (python = processFor(file)));

  return batchScheme(name ?? basename(path, extname(path)), {
    path,
    allocate: (request, stop) => running().request(messageFor(request), stop).then(asBatchReply, fail),
    allocateNow(request) {
      try {
        return asBatchReply(running().requestNow(messageFor(request)));
      } catch (error) {
        return fail(error);
      }
    },
  });
}
