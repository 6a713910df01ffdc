// tslab's parts, put together so that a reply says why a cell failed and what it used.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { format } from "node:util";
import { createConverter, type Converter } from "tslab/dist/converter";
import { createExecutor, type Executor } from "tslab/dist/executor";
import { JupyterHandlerImpl, ZmqServer } from "tslab/dist/jupyter";
import { MIME, type ParametersOutput } from "../display/mime";
import { showWarnings } from "../display/parameters";
import { watchSweeps } from "../runtime/sweep-log";
import { labelNextCell } from "./compiler";
import { describeError, shortened } from "./errors";
import { repairDanfo, showIfFrame } from "./frames";
import { libraryRoot } from "./packages";
import { FINISH_WAIT_S, type Answer, type Question } from "./protocol";
import { Reads } from "./reads";
import { allowShorthands, dieWithParent, neverBlockOutput } from "./repairs";
import { awaitsAtTop } from "./syntax";
import { UnusedVariables } from "./unused";

type Execute = JupyterHandlerImpl["handleExecute"];
type Reply = Awaited<ReturnType<Execute>> & { wsp?: Answer };

/** Node's names for work that will call back: timers, file requests, worker threads and child processes. */
const PENDING = /^(Timeout|Immediate|FSReq\w+|CloseReq|MessagePort|ProcessWrap|Zlib)$/;
const pendingWork = (): number =>
  process.getActiveResourcesInfo().filter((kind) => PENDING.test(kind)).length;

/** Runs cells one at a time, and keeps what went wrong in them. */
class Cells {
  readonly executor: Executor;
  /** Set for `wsp report`. */
  private readonly reads?: Reads;
  private readonly unused?: UnusedVariables;
  private readonly swept = watchSweeps();
  private label = "";
  private count = 0;
  private causes: string[] = [];
  private late?: string;

  constructor(private readonly forReport: boolean) {
    if (forReport) this.reads = new Reads();
    else this.unused = new UnusedVariables();
    const node = createConverter({ isJS: false, isBrowser: false });
    let browser: Converter | undefined;
    const converters = {
      node: {
        ...node,
        convert: (declarations: string, code: string) => this.compile(node, declarations, code),
      },
      get browser() {
        return (browser ??= createConverter({ isJS: false, isBrowser: true }));
      },
      close: () => [node, browser].forEach((converter) => converter?.close()),
    };
    this.executor = createExecutor(process.cwd(), converters, {
      log: (value) => showIfFrame(value) || console.log(value),
      error: (...args) => this.fail(args),
    });
  }

  private compile(
    converter: Converter,
    declarations: string,
    code: string,
  ): ReturnType<Converter["convert"]> {
    if (this.reads) this.reads.compiling = true;
    try {
      const converted = converter.convert(declarations, code);
      return { ...converted, hasToplevelAwait: converted.hasToplevelAwait || awaitsAtTop(code) };
    } finally {
      if (this.reads) this.reads.compiling = false;
    }
  }

  /** tslab passes what a cell threw, or else a format with the compiler's file, line, column and message. */
  private fail(args: unknown[]): void {
    if (this.late && this.forReport) return; // The cell was interrupted for it.
    const [, file, line, , message] = args;
    const cause =
      args.length === 1
        ? describeError(args[0], this.label)
        : format("%s (line %d%s)", message, line, file ? ` of ${String(file).trim()}` : "");
    this.causes.push(cause);
    console.error("%s", cause);
  }

  failLate(kind: string, error: unknown): void {
    const cause = `${kind}: ${describeError(error, this.forReport ? "" : this.label)}`;
    console.error("%s", cause);
    this.late ??= cause;
    // The running cell may be waiting for the very callback that threw.
    if (this.forReport) process.emit("SIGINT", "SIGINT");
  }

  /** Resolves to whether the cell succeeded. */
  async run(code: string, label: string = `cell [${this.count + 1}]`): Promise<boolean> {
    if (this.count++ === 0) this.reads?.start();
    this.causes = [];
    if (!this.forReport) this.late = undefined;
    if (this.late) return false;
    labelNextCell((this.label = label));
    this.unused?.see(code);
    const succeeded = await this.executor.execute(code);
    await nextTurn(); // A promise that the cell left rejected is reported by now.
    return succeeded && !this.late;
  }

  onModel({ params }: ParametersOutput): void {
    showWarnings(this.unused?.warnings(this.executor.locals, params) ?? []);
  }

  get failure(): Answer {
    return this.late
      ? { cause: this.late, isLate: true }
      : { cause: shortened(this.causes.join("\n")) || undefined };
  }

  valuesOf(names: readonly string[]): Record<string, unknown> {
    const { locals } = this.executor;
    return Object.fromEntries(
      names.filter((name) => isJson(locals[name])).map((name) => [name, locals[name]]),
    );
  }

  async finish(idleWork: number): Promise<Answer> {
    const deadline = Date.now() + 1000 * FINISH_WAIT_S;
    do await sleep(10);
    while (!this.late && (await nextTurn(), pendingWork()) > idleWork && Date.now() < deadline);
    if (this.late) return this.failure;
    const libraryVersion = JSON.parse(readFileSync(join(libraryRoot(), "package.json"), "utf8")).version;
    return {
      reads: this.reads?.list(),
      swept: this.swept(),
      libraryVersion,
      stillRunning: Date.now() >= deadline,
    };
  }
}

/** Whether JSON gives the value back as it is, but for properties that are undefined. */
function isJson(value: unknown, depth: number = 0): boolean {
  if (typeof value !== "object")
    return ["string", "boolean"].includes(typeof value) || Number.isFinite(value);
  if (value === null) return true;
  if (depth > 8) return false;
  if (Array.isArray(value)) return value.every((item) => isJson(item, depth + 1));
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && Object.values(value).every((item) => item === undefined || isJson(item, depth + 1));
}

/** Starts the kernel. `forReport` makes it note the files that are read, and fail on any late error. */
export function serve(connectionFile: string, forReport: boolean): void {
  neverBlockOutput();
  allowShorthands();
  repairDanfo();
  dieWithParent();
  Error.stackTraceLimit = 60; // Deep enough to reach the cell from inside a sweep.
  const cells = new Cells(forReport);
  process.on("SIGINT", () => cells.executor.interrupt());
  process.on("uncaughtException", (error) => cells.failLate("Uncaught in a callback", error));
  process.on("unhandledRejection", (reason) => cells.failLate("Rejected with no await", reason));

  let question: Question = {};
  let idleWork: number | undefined;
  const handler = new JupyterHandlerImpl(
    { ...cells.executor, execute: (code) => cells.run(code, question.label) },
    false,
  );
  const execute: Execute = handler.handleExecute.bind(handler);
  handler.handleExecute = async (request, writeStream, writeDisplay): Promise<Reply> => {
    question = (request as { wsp?: Question }).wsp ?? {};
    idleWork ??= pendingWork();
    const { variables = [], finish, threads } = question;
    if (threads) process.env.WSP_THREADS ??= String(threads);
    if (finish) return { status: "ok", execution_count: 0, wsp: await cells.finish(idleWork) };
    const reply = await execute(request, writeStream, (output, isUpdate) => {
      writeDisplay(output, isUpdate);
      const model = (output.data as Record<string, unknown>)[MIME.parameters];
      if (model) cells.onModel(model as ParametersOutput);
    });
    const failure = reply.status === "error" ? cells.failure : {};
    // Clients such as nbconvert print these three.
    const error = failure.cause && { ename: "Error", evalue: failure.cause, traceback: [failure.cause] };
    return { ...reply, ...error, wsp: { ...failure, values: cells.valuesOf(variables) } };
  };
  void new ZmqServer(handler, connectionFile).init();
}
