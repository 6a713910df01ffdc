import { setTimeout as sleep } from "node:timers/promises";
import type { MessagePort } from "node:worker_threads";
import type { SharedState, ToMainThread, ToSocketThread } from "./bridge";
import type { Content, Envelope, Header } from "./wire";

/** Code that yields within this time stops in good order, as a sweep does between two batches. */
const GRACE_MS = 1000;
const POLL_MS = 20;

const FORCED =
  "Interrupted. The code was stopped where it stood, so what it was changing may be half changed.";

/** The main thread, as the socket thread sees it. */
export class MainThread {
  private pending?: { readonly header: Header; readonly resolve: (reply: Content) => void };
  private interruption?: Promise<void>;
  private isInterruptTaken = true;

  constructor(
    private readonly port: MessagePort,
    private readonly shared: SharedState,
    private readonly publishJson: (type: string, json: string, parent: Header) => void,
  ) {
    port.on("message", (message: ToSocketThread) => {
      if (message.kind === "output") {
        publishJson(message.type, message.json, message.parent);
        shared.noteOutputSent();
      } else if (message.kind === "interrupted") this.isInterruptTaken = true;
      else if (message.kind === "reply" && message.requestId === this.pending?.header.msg_id)
        this.settle(message.content);
    });
  }

  /** Resolves to the content of the reply. `count` is the request's execution count. */
  async ask({ header, content }: Envelope, count: number): Promise<Content> {
    await this.interruption; // An interrupt must not hit the request that comes after it.
    return new Promise((resolve) => {
      this.pending = { header, resolve };
      this.post({ kind: "request", header, content, count });
    });
  }

  /** Ends the running cell with no signal of the operating system, which Windows lacks. */
  interrupt(): Promise<void> {
    return (this.interruption ??= this.stopRunningCode().finally(() => (this.interruption = undefined)));
  }

  private async stopRunningCode(): Promise<void> {
    let wasForced = false;
    let blockedSinceMs = performance.now();
    this.postInterrupt(false);
    while (!this.isInterruptTaken) {
      if (this.shared.isCompiling) blockedSinceMs = performance.now();
      if (process.features.inspector && performance.now() - blockedSinceMs > GRACE_MS) {
        await terminateMainThreadsCode();
        wasForced = true;
        blockedSinceMs = performance.now();
        this.postInterrupt(true);
      }
      await sleep(POLL_MS);
    }
    if (!wasForced || !this.pending) return;
    // Terminated code runs no catch or finally, so the main thread will never reply.
    const error = { ename: "Error", evalue: FORCED, traceback: [`Error: ${FORCED}`] };
    this.publishJson("error", JSON.stringify(error), this.pending.header);
    this.settle({ status: "error", ...error });
  }

  private postInterrupt(wasForced: boolean): void {
    this.isInterruptTaken = false;
    this.post({ kind: "interrupt", wasForced });
  }

  private settle(reply: Content): void {
    this.pending?.resolve(reply);
    this.pending = undefined;
  }

  private post(message: ToMainThread): void {
    this.port.postMessage(message);
  }
}

/** Unwinds the JavaScript that the main thread is running, and leaves its variables. The inspector opens no port for this. */
async function terminateMainThreadsCode(): Promise<void> {
  const { Session } = await import("node:inspector/promises");
  const session = new Session();
  session.connectToMainThread();
  await session.post("Runtime.terminateExecution").finally(() => session.disconnect());
}
