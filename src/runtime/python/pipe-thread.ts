// The thread that owns a Python process. With it the main thread can wait for a reply without its event loop, as `solve` must.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { workerData, type MessagePort } from "node:worker_threads";
import { messagesIn, type PythonMessage } from "./messages";

export interface PipeTask {
  /** The programs to try, in order. */
  readonly pythons: string[];
  readonly schemePath: string;
  readonly port: MessagePort;
  /** Counts the messages that have been posted. */
  readonly posted: Int32Array;
}

const { pythons, schemePath, port, posted } = workerData as PipeTask;
/** A process that the scheme has started may hold the pipes open after Python has ended. */
const LAST_OUTPUT_MS = 500;

function post(message: PythonMessage): void {
  const arrays = message.kind === "reply" ? Object.values(message.arrays) : [];
  port.postMessage(
    message,
    arrays.map(({ values }) => values.buffer as ArrayBuffer),
  );
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

function startPython(index: number): void {
  const python = pythons[index];
  const child = spawn(python, [join(__dirname, "host.py"), schemePath], { windowsHide: true });
  const end = (cause: string): void => post({ kind: "ended", cause });
  child.once("error", ({ message }) => {
    if (index + 1 < pythons.length) startPython(index + 1);
    else end(`Python could not be started (${message}). Activate your environment, or set WSP_PYTHON`);
  });
  child.once("spawn", async () => {
    post({ kind: "started", processId: child.pid! });
    port.on("message", (request: Uint8Array) => child.stdin.write(request));
    child.stdin.on("error", () => {}); // The end of the process is reported below.
    child.stderr.setEncoding("utf8").on("data", (text: string) => post({ kind: "print", text }));
    child.once("exit", (code, signal) => {
      const report = (): void =>
        end(`${python} ended with ${signal ? `the signal ${signal}` : `the exit code ${code}`}`);
      child.once("close", report);
      setTimeout(report, LAST_OUTPUT_MS);
    });
    try {
      for await (const message of messagesIn(child.stdout)) post(message);
    } catch (error) {
      child.kill("SIGKILL");
      end(`${python} cannot be used: ${(error as Error).message}`);
    }
  });
}

startPython(0);
