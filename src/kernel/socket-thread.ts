// The program of the kernel's socket thread. The thread ends when its sockets are closed, and the kernel with it.
import { writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { SharedState, type SocketThreadData, type ToSocketThread } from "./bridge";
import { Dispatcher } from "./dispatcher";
import { MainThread } from "./main-thread";
import { KILL_AFTER_MS } from "./protocol";
import { Sockets } from "./sockets";

/** Ends the kernel when the program that started it has died, also if a cell is in an endless loop. */
function dieWithParent(): void {
  const parentPid = process.ppid;
  setInterval(() => {
    try {
      process.kill(parentPid, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") return;
      process.kill(process.pid, "SIGTERM");
      setTimeout(() => process.kill(process.pid, "SIGKILL"), KILL_AFTER_MS);
    }
  }, 500).unref();
}

const { connectionFile, info, memory } = workerData as SocketThreadData;
const sockets = new Sockets(connectionFile);
const shared = new SharedState(memory);
const port = parentPort!;
const mainThread = new MainThread(port, shared, sockets.publishJson.bind(sockets));
const dispatcher = new Dispatcher(sockets, mainThread, info);
dieWithParent();
port.on("message", ({ kind }: ToSocketThread) => kind === "close" && sockets.close());
process.on("exit", () => shared.noteSocketsClosed());
sockets
  .listen(dispatcher.onShell.bind(dispatcher), dispatcher.onControl.bind(dispatcher))
  .catch((error: Error) => {
    writeSync(2, `Error: The kernel cannot use its sockets: ${error.message}\n`);
    process.exitCode = 1;
    sockets.close();
  })
  .finally(() => port.close());
