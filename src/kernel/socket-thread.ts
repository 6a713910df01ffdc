// The program of the kernel's socket thread.
import { parentPort, workerData } from "node:worker_threads";
import { SharedState, type SocketThreadData } from "./bridge";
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
  }, 500);
}

const { connectionFile, info, memory } = workerData as SocketThreadData;
const sockets = new Sockets(connectionFile);
const mainThread = new MainThread(parentPort!, new SharedState(memory), sockets.publishJson.bind(sockets));
const dispatcher = new Dispatcher(sockets, mainThread, info);
dieWithParent();
void sockets.listen(dispatcher.onShell.bind(dispatcher), dispatcher.onControl.bind(dispatcher));
