// One Python process that has imported one scheme.
import { setMaxListeners } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from "node:worker_threads";
import { tryStat } from "../../files/read";
import { InputError } from "../../model/errors";
import type { PythonMessage, Reply } from "./messages";
import type { PipeTask } from "./pipe-thread";

/** WSP_PYTHON, or else the active environment's Python, or else the first on the path. */
function pythonsToTry(): string[] {
  const { WSP_PYTHON, VIRTUAL_ENV, CONDA_PREFIX } = process.env;
  if (WSP_PYTHON) return [WSP_PYTHON];
  const isWindows = process.platform === "win32";
  const programs = isWindows ? ["Scripts/python.exe", "python.exe"] : ["bin/python"];
  const active = [VIRTUAL_ENV, CONDA_PREFIX].flatMap((folder) =>
    folder ? programs.map((program) => join(folder, program)) : [],
  );
  return [...active.filter(existsSync), ...(isWindows ? ["python", "py"] : ["python3", "python"])];
}

const stampOf = (path: string): string => `${tryStat(path)?.mtimeNs} ${tryStat(path)?.size}`;

/** An ended process keeps the thread this long, which lets the system forget the process. */
const REAP_MS = 1000;

export class PythonProcess {
  private readonly pythons = pythonsToTry();
  private readonly port: MessagePort;
  private readonly thread: Worker;
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  /** Python replies in the order of the requests. */
  private readonly waiting: ((reply: Reply) => void)[] = [];
  /** The state of each of the user's files when Python read it. */
  private readonly stamps = new Map<string, string>();
  private processId?: number;
  private endCause?: string;
  /** Still true after a kernel's interrupt has ended `requestNow` midway. */
  private isBlocking = false;

  constructor(schemePath: string) {
    const { port1, port2 } = new MessageChannel();
    const task: PipeTask = { pythons: this.pythons, schemePath, port: port2, posted: this.posted };
    this.thread = new Worker(require.resolve("./pipe-thread"), {
      workerData: task,
      transferList: [port2],
      execArgv: [],
    });
    this.thread.on("error", (error) => this.stop(error.message)).unref();
    this.port = port1.on("message", (message: PythonMessage) => this.receive(message));
    this.port.unref();
  }

  get isAlive(): boolean {
    return !this.endCause && !this.isBlocking;
  }

  /** False once the process has ended, or once a file that it has read has changed. */
  get isUsable(): boolean {
    const isUnchanged = [...this.stamps].every(([path, stamp]) => stampOf(path) === stamp);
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
    this.send(message, (received) => (reply = received));
    while (!reply) {
      const count = Atomics.load(this.posted, 0);
      const received = receiveMessageOnPort(this.port);
      if (received) this.receive(received.message);
      else Atomics.wait(this.posted, 0, count);
    }
    this.isBlocking = false;
    return checked(reply);
  }

  stop(cause: string): void {
    if (this.endCause) return;
    this.endCause = cause;
    this.kill();
    setTimeout(() => void this.thread.terminate(), REAP_MS).unref();
    while (this.waiting.length > 0) this.deliver(this.failure);
  }

  private get failure(): Reply {
    return { kind: "reply", failure: `${this.endCause}.`, files: [], arrays: {} };
  }

  private kill(): void {
    try {
      if (this.processId) process.kill(this.processId, "SIGKILL");
    } catch {
      // The process has ended already.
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
    else if (message.kind === "started") {
      this.processId = message.processId;
      if (this.endCause) this.kill();
    } else if (message.kind === "ended") {
      this.processId = undefined;
      this.stop(message.cause);
    } else {
      for (const path of message.files.filter((each) => tryStat(each))) {
        this.stamps.set(path, stampOf(path));
        // A kernel notes the files that are opened, and so this one enters a report's record.
        closeSync(openSync(path, "r"));
      }
      this.deliver(message);
    }
  }
}

function checked(reply: Reply): Reply {
  if (reply.failure !== undefined) throw new InputError(reply.failure);
  return reply;
}
