// One Python process that has imported one scheme.
import { setMaxListeners } from "node:events";
import { closeSync, existsSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from "node:worker_threads";
import { tryStat } from "../../files/read";
import { InputError } from "../../model/errors";
import type { PythonMessage, Reply } from "./messages";
import type { PipeTask } from "./pipe-thread";

/** WSP_PYTHON, or else the active environment's Python, or else those on the path. */
function pythonsToTry(): string[] {
  const { WSP_PYTHON, VIRTUAL_ENV, CONDA_PREFIX } = process.env;
  if (WSP_PYTHON) return [WSP_PYTHON];
  const isWindows = process.platform === "win32";
  const programs = isWindows ? ["Scripts/python.exe", "python.exe"] : ["bin/python"];
  const active = [VIRTUAL_ENV, CONDA_PREFIX].flatMap((folder) =>
    folder ? programs.map((program) => join(folder, program)) : [],
  );
  const own = active.find(existsSync);
  return own ? [own] : isWindows ? ["python", "py"] : ["python3", "python"];
}

/** The time of the last change of status tells an edit that kept the size and the time of modification. */
function fileStamp(path: string): string {
  const status = tryStat(path);
  return `${status?.mtimeNs} ${status?.ctimeNs} ${status?.size} ${status?.ino}`;
}

/** More than supervisor.py gives a scheme and its children to end. */
export const PYTHON_END_MS = 20_000;

/** The processes that have not ended, also those that were told to. */
const unended = new Set<PythonProcess>();

/** Node waits for Python, so that the scheme's files are whole when Node has ended. */
function endAll(): void {
  for (const each of unended) each.stop("wsp-lab ended");
  for (const each of unended) each.waitAtExit();
}

export class PythonProcess {
  private readonly pythons = pythonsToTry();
  private readonly port: MessagePort;
  private readonly thread: Worker;
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  private readonly ended = new Int32Array(new SharedArrayBuffer(4));
  /** Python replies in the order of the requests. */
  private readonly waiting: ((reply: Reply) => void)[] = [];
  /** The state of each of the user's files when Python read it. */
  private readonly stamps = new Map<string, string>();
  private endCause?: string;
  /** Still true after a kernel's interrupt has ended `requestNow` midway. */
  private isBlocking = false;

  /** Python starts once the `earlier` process of the scheme has ended. */
  constructor(schemePath: string, earlier?: PythonProcess) {
    const { port1, port2 } = new MessageChannel();
    const task: PipeTask = {
      pythons: this.pythons,
      schemePath,
      port: port2,
      posted: this.posted,
      ended: this.ended,
      earlierEnded: earlier?.ended,
      endMs: PYTHON_END_MS,
    };
    this.thread = new Worker(require.resolve("./pipe-thread"), {
      workerData: task,
      transferList: [port2],
      execArgv: [],
    });
    this.thread.on("error", (error) => this.receive({ kind: "ended", cause: error.message })).unref();
    this.port = port1.on("message", (message: PythonMessage) => this.receive(message));
    this.port.unref();
    if (unended.size === 0) process.on("exit", endAll);
    unended.add(this);
  }

  get isAlive(): boolean {
    return !this.endCause && !this.isBlocking;
  }

  /** False once the process has ended, or once a file that it has read has changed. */
  get isUsable(): boolean {
    const isUnchanged = [...this.stamps].every(([path, stamp]) => fileStamp(path) === stamp);
    return this.isAlive && isUnchanged && String(pythonsToTry()) === String(this.pythons);
  }

  /** An abort ends the process, which may be in the middle of the scheme's code. */
  async request(message: Uint8Array<ArrayBuffer>, signal?: AbortSignal): Promise<Reply> {
    signal?.throwIfAborted();
    const onAbort = (): void => this.stop("Python was stopped");
    if (signal) setMaxListeners(0, signal); // A sweep has a request waiting for each of its points.
    signal?.addEventListener("abort", onAbort);
    const reply = await new Promise<Reply>((resolve) => this.send(message, resolve));
    signal?.removeEventListener("abort", onAbort);
    signal?.throwIfAborted();
    return checked(reply);
  }

  requestNow(message: Uint8Array<ArrayBuffer>): Reply {
    let reply: Reply | undefined;
    this.isBlocking = true;
    const afterInterrupt = setImmediate(() => this.stop("Python was stopped"));
    this.send(message, (received) => (reply = received));
    while (!reply) this.receive(this.nextMessage(Infinity)!);
    clearImmediate(afterInterrupt);
    this.isBlocking = false;
    return checked(reply);
  }

  /** An idle Python ends as it does after a script, and a busy one as on Ctrl-C. */
  stop(cause: string): void {
    if (this.endCause) return;
    this.endCause = cause;
    this.port.postMessage(null);
    while (this.waiting.length > 0) this.deliver(this.failure);
  }

  /** Blocks until the end, and prints what Python prints. Node's streams may write nothing more by now. */
  waitAtExit(): void {
    const deadline = Date.now() + PYTHON_END_MS;
    while (Date.now() < deadline) {
      const message = this.nextMessage(deadline - Date.now());
      if (!message || message.kind === "ended") return;
      try {
        if (message.kind === "print") writeSync(2, message.text);
      } catch {
        // Nothing reads stderr any more.
      }
    }
  }

  private get failure(): Reply {
    return { kind: "reply", failure: `${this.endCause}.`, files: [], arrays: {} };
  }

  /** Blocks. Undefined if no message comes in time. */
  private nextMessage(timeoutMs: number): PythonMessage | undefined {
    for (;;) {
      const count = Atomics.load(this.posted, 0);
      const received = receiveMessageOnPort(this.port);
      if (received) return received.message;
      if (Atomics.wait(this.posted, 0, count, timeoutMs) === "timed-out") return undefined;
    }
  }

  private send(message: Uint8Array<ArrayBuffer>, onReply: (reply: Reply) => void): void {
    if (this.endCause) return onReply(this.failure);
    this.waiting.push(onReply);
    // An idle Python must not keep Node running.
    this.port.ref();
    this.port.postMessage(message, [message.buffer]);
  }

  private deliver(reply: Reply): void {
    this.waiting.shift()?.(reply);
    if (this.waiting.length === 0) this.port.unref();
  }

  private receive(message: PythonMessage): void {
    if (message.kind === "print") process.stderr.write(message.text);
    else if (message.kind === "ended") {
      this.stop(message.cause);
      void this.thread.terminate();
      unended.delete(this);
      if (unended.size === 0) process.off("exit", endAll);
    } else if (message.kind === "reply") {
      for (const { path, isOwn, hasChanged } of message.files) {
        this.stamps.set(path, hasChanged ? "changed" : fileStamp(path));
        if (isOwn) showToKernel(path);
      }
      this.deliver(message);
    }
  }
}

/** A kernel notes the files that are opened, and so this one enters a report's record. */
function showToKernel(path: string): void {
  try {
    closeSync(openSync(path, "r"));
  } catch {
    // The file has gone, or Python could not read it either.
  }
}

function checked(reply: Reply): Reply {
  if (reply.failure !== undefined) throw new InputError(reply.failure);
  return reply;
}
