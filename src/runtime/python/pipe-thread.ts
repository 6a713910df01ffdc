// The thread that owns a Python process. With it the main thread can wait for a reply without its event loop, as `solve` must.
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { workerData, type MessagePort } from "node:worker_threads";
import { messagesIn, type PythonMessage } from "./messages";

export interface PipeTask {
  /** The programs to try, in order. */
  readonly pythons: string[];
  readonly schemePath: string;
  /** Brings the requests, and null after the last. */
  readonly port: MessagePort;
  /** Counts the messages that have been posted. */
  readonly posted: Int32Array;
  /** Becomes 1 when Python and all that it started have ended. */
  readonly ended: Int32Array;
  /** The same for the scheme's earlier process, which may still be writing the files that this one will open. */
  readonly earlierEnded?: Int32Array;
  /** How long a process may take to end. */
  readonly endMs: number;
}

const { pythons, schemePath, port, posted, ended, earlierEnded, endMs } = workerData as PipeTask;
/** A process that Python has started may hold the pipes open after Python has ended. */
const LAST_OUTPUT_MS = 500;

/** Keeps the requests until a Python has started. */
const requests = new PassThrough();
let child: ChildProcessWithoutNullStreams | undefined;

function post(message: PythonMessage): void {
  const arrays = message.kind === "reply" ? Object.values(message.arrays) : [];
  port.postMessage(
    message,
    arrays.map(({ values }) => values.buffer as ArrayBuffer),
  );
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

function spawnSupervisor(python: string): ChildProcessWithoutNullStreams {
  const args = [join(__dirname, "supervisor.py"), schemePath];
  // On Windows a detached process would have no console, and its children would open windows.
  if (process.platform === "win32") return spawn(python, args, { windowsHide: true });
  // The supervisor must outlive a signal to our process group, and then prints to our stderr.
  return spawn(python, args, {
    detached: true,
    stdio: ["pipe", "pipe", "pipe", 2],
  }) as ChildProcessWithoutNullStreams;
}

interface Outcome {
  readonly hasStarted: boolean;
  readonly cause: string;
}

function run(python: string): Promise<Outcome> {
  const supervisor = (child = spawnSupervisor(python));
  let hasStarted = false;
  let cause: string | undefined;
  let earlyOutput = "";

  async function passMessages(): Promise<void> {
    for await (const message of messagesIn(supervisor.stdout)) {
      if (message.kind === "started") {
        hasStarted = true;
        if (earlyOutput) post({ kind: "print", text: earlyOutput });
        requests.pipe(supervisor.stdin);
      } else if (message.kind === "ended") cause = message.cause;
      else post(message);
    }
  }

  return new Promise((resolve) => {
    supervisor.once("error", ({ message }) => resolve({ hasStarted, cause: message }));
    supervisor.once("spawn", () => {
      supervisor.stdin.on("error", () => {}); // The end of the process is reported below.
      supervisor.stderr.setEncoding("utf8").on("data", (text: string) => {
        if (hasStarted) post({ kind: "print", text });
        else earlyOutput += text;
      });
      const passing = passMessages().catch((error: Error) => {
        hasStarted = true;
        cause = `${python} cannot be used: ${error.message}`;
        supervisor.stdin.end();
      });
      supervisor.once("exit", (code, signal) => {
        const report = (): void => {
          const exit = `${python} ended with ${signal ? `the signal ${signal}` : `the exit code ${code}`}`;
          const printed = hasStarted ? "" : earlyOutput.trim();
          resolve({ hasStarted, cause: cause ?? (printed ? `${exit}: ${printed}` : exit) });
        };
        supervisor.once("close", () => void passing.then(report));
        setTimeout(report, LAST_OUTPUT_MS);
      });
    });
  });
}

/** A program that ends before the supervisor runs is no Python for us, such as the stub of Windows' Store. Gives the cause of the end. */
async function runFirstPython(): Promise<string> {
  const failures: string[] = [];
  for (const python of pythons) {
    const { hasStarted, cause } = await run(python);
    if (hasStarted) return cause;
    failures.push(cause);
  }
  return `Python could not be started (${failures.join("; ")}). Activate your environment, or set WSP_PYTHON`;
}

if (earlierEnded) Atomics.wait(earlierEnded, 0, 0, endMs);
port.on("message", (request: Uint8Array | null) => {
  if (request) return void requests.write(request);
  requests.end();
  setTimeout(() => child?.kill("SIGKILL"), endMs);
});
void runFirstPython().then((cause) => {
  Atomics.store(ended, 0, 1);
  Atomics.notify(ended, 0);
  post({ kind: "ended", cause });
});
