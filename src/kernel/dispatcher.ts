import { setTimeout as sleep } from "node:timers/promises";
import type { MainThread } from "./main-thread";
import type { Request, Sockets } from "./sockets";
import type { Content } from "./wire";

/** The cells of a "Run all" may still be on their way when the first one fails. */
const STRAGGLERS_MS = 200;

/** Answers Jupyter's requests: those of the shell one at a time, and those of the control channel at once. */
export class Dispatcher {
  private shellQueue = Promise.resolve();
  private readonly waiting = new Set<Request>();
  private aborted = new Set<Request>();
  /** The code of each counted cell. */
  private readonly history: string[] = [];

  constructor(
    private readonly sockets: Sockets,
    private readonly mainThread: MainThread,
    private readonly info: Content,
  ) {}

  onShell(request: Request): void {
    this.waiting.add(request);
    this.shellQueue = this.shellQueue.then(() => {
      this.waiting.delete(request);
      return this.handle(request);
    });
  }

  onControl(request: Request): void {
    const isUrgent = /^(interrupt|shutdown|kernel_info)_request$/.test(request.header.msg_type);
    if (isUrgent) void this.handle(request);
    else this.onShell(request);
  }

  private async handle(request: Request): Promise<void> {
    const { header } = request;
    this.sockets.publish("status", { execution_state: "busy" }, header);
    const reply = await this.answer(request);
    if (reply) this.sockets.reply(request, reply);
    this.sockets.publish("status", { execution_state: "idle" }, header);
    if (header.msg_type === "shutdown_request") this.sockets.close();
  }

  /** Resolves to undefined for a message that takes no reply, or that this kernel does not know. */
  private async answer(request: Request): Promise<Content | undefined> {
    const { header, content } = request;
    switch (header.msg_type) {
      case "execute_request":
        return this.execute(request);
      case "complete_request":
      case "inspect_request":
      case "is_complete_request":
        return this.mainThread.ask(request, this.history.length);
      case "kernel_info_request":
        return { status: "ok", ...this.info };
      case "history_request":
        return { status: "ok", history: this.historyFor(content) };
      case "comm_info_request":
        return { status: "ok", comms: {} };
      case "comm_open": // No comm has a target here, and the protocol says to close such a one.
        this.sockets.publish("comm_close", { comm_id: content.comm_id, data: {} }, header);
        return undefined;
      case "interrupt_request":
        await this.mainThread.interrupt();
        return { status: "ok" };
      case "shutdown_request":
        await this.mainThread.interrupt();
        return { status: "ok", restart: Boolean(content.restart) };
      default:
        return undefined;
    }
  }

  private async execute(request: Request): Promise<Content> {
    if (this.aborted.delete(request)) return { status: "aborted" };
    const { code, silent = false, store_history = true, stop_on_error = true } = request.content;
    if (!silent && store_history) this.history.push(String(code));
    const count = this.history.length;
    if (!silent) this.sockets.publish("execute_input", { code, execution_count: count }, request.header);
    const reply = await this.mainThread.ask(request, count);
    if (reply.status === "error" && stop_on_error && !silent) {
      // The wait comes before the reply, so a cell that a client sends after seeing the error always runs.
      await sleep(STRAGGLERS_MS);
      this.aborted = new Set(this.waiting);
    }
    return { ...reply, execution_count: count };
  }

  /** Clients ask only for the tail. The history has one session, and keeps no outputs. */
  private historyFor({ hist_access_type, n = Infinity, output }: Content): unknown[] {
    if (hist_access_type !== "tail") return [];
    const entries = this.history.map((code, index) => [1, index + 1, output ? [code, null] : code]);
    return entries.slice(Math.max(0, entries.length - Number(n)));
  }
}
