// The kernel's main thread. It runs what the socket thread asks for, with tslab's compiler and executor.
import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { JupyterHandlerImpl } from "tslab/dist/jupyter";
import { MIME, type ParametersOutput } from "../display/mime";
import { REPORT_VERSION_VARIABLE } from "../runtime/older-reports";
import { SharedState, type SocketThreadData, type ToMainThread, type ToSocketThread } from "./bridge";
import { Cells } from "./cells";
import { describeError } from "./errors";
import { repairDanfo } from "./frames";
import { helpReply } from "./help";
import { KILL_AFTER_MS, type Question } from "./protocol";
import { allowShorthands, forgetHalfLoadedModules } from "./repairs";
import { captureStreams } from "./streams";
import type { Content, Header } from "./wire";

type Request = Extract<ToMainThread, { kind: "request" }>;

/** A cell that prints faster than the sockets send must wait, or an interrupt would queue behind its output. */
const MAX_UNSENT_OUTPUTS = 1000;

const NO_EXPRESSIONS = {
  status: "error",
  ename: "Error",
  evalue: "This kernel evaluates no user_expressions.",
  traceback: [],
};

class Server {
  private readonly shared = new SharedState();
  private readonly cells: Cells;
  private readonly tslab: JupyterHandlerImpl;
  private readonly socketThread: Worker;
  /** The request that gets the output, also after its cell has ended. */
  private outputParent?: Header;
  private isSilent = false;
  private sigintListeners: NodeJS.SignalsListener[] = [];

  constructor(connectionFile: string, forReport: boolean) {
    this.cells = new Cells(forReport, this.shared, (error) => this.publish("error", { ...error }));
    this.tslab = new JupyterHandlerImpl(this.cells.executor, false);
    const info = { ...this.tslab.handleKernel() };
    const workerData: SocketThreadData = { connectionFile, info, memory: this.shared.memory };
    this.socketThread = new Worker(join(__dirname, "socket-thread.js"), {
      workerData,
      resourceLimits: { codeRangeSizeMb: 16 }, // The default reserves too many addresses for `ulimit -v`.
    });
  }

  start(): void {
    this.socketThread.on("message", (message: ToMainThread) => {
      if (message.kind === "request") void this.reply(message);
      else void this.interrupt(message.wasForced);
    });
    this.socketThread.on("exit", (code) => process.exit(code));
    this.socketThread.on("error", (error) => writeSync(2, `${error.name}: ${error.message}\n`));
    process.on("SIGINT", this.onSigint);
    process.on("uncaughtException", (error) => this.cells.failLate("Uncaught in a callback", error));
    process.on("unhandledRejection", (reason) => this.cells.failLate("Rejected with no await", reason));
    // ZeroMQ aborts the process if Node stops a thread whose sockets are open.
    process.on("exit", () => {
      this.post({ kind: "close" });
      this.shared.waitForSocketsClosed(KILL_AFTER_MS);
    });
    captureStreams((name, text) => this.publish("stream", { name, text }));
    // The display functions of tslab, and ours, write through this variable.
    createRequire(__filename)("tslab/dist/jupyter").lastWriteDisplayData = this.display.bind(this);
  }

  private readonly onSigint = (): void => this.cells.executor.interrupt();

  private async interrupt(wasForced: boolean): Promise<void> {
    this.isSilent = false;
    if (wasForced) forgetHalfLoadedModules();
    // Node takes these listeners away while the first part of a cell runs, and a terminated cell gives none back.
    if (!process.listeners("SIGINT").includes(this.onSigint))
      for (const listener of this.sigintListeners) process.on("SIGINT", listener);
    // This is an event and no signal. Sweeps listen for it, whichever copy of wsp-lab runs them.
    process.emit("SIGINT", "SIGINT");
    // The interrupted cell replies first.
    await nextTurn();
    await nextTurn();
    this.post({ kind: "interrupted" });
  }

  private async reply(request: Request): Promise<void> {
    const { msg_id: requestId, msg_type: type } = request.header;
    let content: Content;
    try {
      content =
        type === "execute_request"
          ? await this.execute(request)
          : this.shared.whileCompiling(() => helpReply(this.tslab, type, request.content));
    } catch (error) {
      content = { status: "error", ...describeError(error, "") };
    }
    this.post({ kind: "reply", requestId, content });
  }

  private async execute({ header, content, count }: Request): Promise<Content> {
    const {
      label = `cell [${count}]`,
      variables = [],
      finish,
      threads,
      reportVersion,
    } = (content.wsp ?? {}) as Question;
    if (threads) process.env.WSP_THREADS ??= String(threads);
    if (reportVersion) process.env[REPORT_VERSION_VARIABLE] = reportVersion;
    if (finish) return { status: "ok", wsp: await this.cells.finish() };
    this.isSilent = Boolean(content.silent);
    if (!this.isSilent) this.outputParent = header;
    this.sigintListeners = process.rawListeners("SIGINT") as NodeJS.SignalsListener[];
    const failure = await this.cells.run(String(content.code), label);
    this.isSilent = false;
    const wsp = { ...failure?.answer, values: this.cells.valuesOf(variables) };
    if (failure) return { status: "error", ...failure.error, wsp };
    const expressions = Object.keys(content.user_expressions ?? {}).map((name) => [name, NO_EXPRESSIONS]);
    return { status: "ok", payload: [], user_expressions: Object.fromEntries(expressions), wsp };
  }

  private display(output: { data: Content }, isUpdate: boolean): void {
    this.publish(isUpdate ? "update_display_data" : "display_data", output);
    const model = output.data[MIME.parameters];
    if (model) this.cells.onModel(model as ParametersOutput);
  }

  private publish(type: string, content: Content): void {
    if (this.isSilent || !this.outputParent) return;
    this.shared.waitForOutputs(MAX_UNSENT_OUTPUTS);
    this.post({ kind: "output", type, json: JSON.stringify(content), parent: this.outputParent });
    this.shared.noteOutputQueued();
  }

  private post(message: ToSocketThread): void {
    this.socketThread.postMessage(message);
  }
}

/** Starts the kernel. `forReport` makes it note the files that are read, and fail on any late error. */
export function serve(connectionFile: string, forReport: boolean): void {
  allowShorthands();
  repairDanfo();
  Error.stackTraceLimit = 60; // Deep enough to reach the cell from inside a sweep.
  new Server(connectionFile, forReport).start();
}
