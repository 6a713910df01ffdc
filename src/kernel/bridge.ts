// What passes between the kernel's two threads. The main thread runs cells. The socket thread talks to Jupyter, and so
// can be reached while a cell is in a loop.
import type { Content, Header } from "./wire";

export interface SocketThreadData {
  readonly connectionFile: string;
  /** The content of kernel_info_reply. */
  readonly info: Content;
  readonly memory: SharedArrayBuffer;
}

export type ToMainThread =
  | { readonly kind: "request"; readonly header: Header; readonly content: Content; readonly count: number }
  /** `wasForced` says that the code which ran has just been terminated. */
  | { readonly kind: "interrupt"; readonly wasForced: boolean };

export type ToSocketThread =
  | { readonly kind: "output"; readonly type: string; readonly json: string; readonly parent: Header }
  | { readonly kind: "reply"; readonly requestId: string; readonly content: Content }
  | { readonly kind: "interrupted" }
  | { readonly kind: "close" };

const [COMPILING, UNSENT_OUTPUTS, CLOSED] = [0, 1, 2];

/** The state that either thread can read while the other is busy. */
export class SharedState {
  private readonly slots: Int32Array;

  constructor(readonly memory: SharedArrayBuffer = new SharedArrayBuffer(12)) {
    this.slots = new Int32Array(memory);
  }

  get isCompiling(): boolean {
    return Atomics.load(this.slots, COMPILING) === 1;
  }

  /** Marks `work` as the compiler's, which would be left broken if an interrupt terminated it. */
  whileCompiling<T>(work: () => T): T {
    Atomics.store(this.slots, COMPILING, 1);
    try {
      return work();
    } finally {
      Atomics.store(this.slots, COMPILING, 0);
    }
  }

  noteOutputQueued(): void {
    Atomics.add(this.slots, UNSENT_OUTPUTS, 1);
  }

  noteOutputSent(): void {
    Atomics.sub(this.slots, UNSENT_OUTPUTS, 1);
    Atomics.notify(this.slots, UNSENT_OUTPUTS);
  }

  /** Blocks until at most `limit` outputs wait to be sent, or until none has been sent for a second. */
  waitForOutputs(limit: number): void {
    for (;;) {
      const unsent = Atomics.load(this.slots, UNSENT_OUTPUTS);
      if (unsent <= limit || Atomics.wait(this.slots, UNSENT_OUTPUTS, unsent, 1000) === "timed-out") return;
    }
  }

  noteSocketsClosed(): void {
    Atomics.store(this.slots, CLOSED, 1);
    Atomics.notify(this.slots, CLOSED);
  }

  waitForSocketsClosed(timeoutMs: number): void {
    Atomics.wait(this.slots, CLOSED, 0, timeoutMs);
  }
}
