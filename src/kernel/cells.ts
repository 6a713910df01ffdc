import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { format } from "node:util";
import { createConverter, type Converter } from "tslab/dist/converter";
import { createExecutor, type Executor } from "tslab/dist/executor";
import type { ParametersOutput } from "../display/mime";
import { showWarnings } from "../display/parameters";
import { watchSweeps } from "../runtime/sweep-log";
import type { SharedState } from "./bridge";
import { labelNextCell } from "./compiler";
import { describeError, shortened, type ErrorContent } from "./errors";
import { showIfFrame } from "./frames";
import { libraryRoot } from "./packages";
import { FINISH_WAIT_S, type Answer } from "./protocol";
import { Reads } from "./reads";
import { awaitsAtTop } from "./syntax";
import { UnusedVariables } from "./unused";

/** Why a cell failed, for Jupyter and for `wsp report`. */
interface Failure {
  readonly error: ErrorContent;
  readonly answer: Answer;
}

function failureFrom(error: ErrorContent, isLate: boolean): Failure {
  return { error, answer: { cause: error.traceback.join("\n"), isLate } };
}

/** Node's names for work that will call back: timers, file requests, worker threads and child processes. */
const PENDING = /^(Timeout|Immediate|FSReq\w+|CloseReq|MessagePort|ProcessWrap|Zlib)$/;
const pendingWork = (): number =>
  process.getActiveResourcesInfo().filter((kind) => PENDING.test(kind)).length;

/** Runs cells one at a time, and keeps what went wrong in them. */
export class Cells {
  readonly executor: Executor;
  /** Set for `wsp report`. */
  private readonly reads?: Reads;
  private readonly unused?: UnusedVariables;
  private readonly swept = watchSweeps();
  private label = "";
  /** The work that was pending before the first cell. */
  private idleWork?: number;
  private thrown?: ErrorContent;
  private diagnostics: string[] = [];
  private late?: ErrorContent;

  constructor(
    private readonly forReport: boolean,
    private readonly shared: SharedState,
    private readonly showError: (error: ErrorContent) => void,
  ) {
    if (forReport) this.reads = new Reads();
    else this.unused = new UnusedVariables();
    const node = createConverter({ isJS: false, isBrowser: false });
    let browser: Converter | undefined;
    const converters = {
      node: {
        ...node,
        convert: (declarations: string, code: string) => this.compile(node, declarations, code),
        addModule: (...args: Parameters<Converter["addModule"]>) =>
          shared.whileCompiling(() => node.addModule(...args)),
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
      const converted = this.shared.whileCompiling(() => converter.convert(declarations, code));
      return { ...converted, hasToplevelAwait: converted.hasToplevelAwait || awaitsAtTop(code) };
    } finally {
      if (this.reads) this.reads.compiling = false;
    }
  }

  /** tslab passes what a cell threw, or else a format with the compiler's file, line, column and message. */
  private fail(args: unknown[]): void {
    if (this.late && this.forReport) return; // The cell was interrupted for the late error.
    const [, file, line, , message] = args;
    if (args.length === 1) this.thrown = describeError(args[0], this.label);
    else
      this.diagnostics.push(
        format("%s (line %d%s)", message, line, file ? ` of ${String(file).trim()}` : ""),
      );
  }

  /** Shows the error at once, because the running cell may be waiting for the very callback that threw. */
  failLate(kind: string, thrown: unknown): void {
    const { traceback, ...named } = describeError(thrown, this.forReport ? "" : this.label);
    const error = { ...named, traceback: traceback.with(0, `${kind}: ${traceback[0]}`) };
    this.showError(error);
    this.late ??= error;
    if (this.forReport) process.emit("SIGINT", "SIGINT");
  }

  /** Resolves to undefined if the cell succeeded. Each error is shown once. */
  async run(code: string, label: string): Promise<Failure | undefined> {
    if (this.idleWork === undefined) {
      this.idleWork = pendingWork();
      this.reads?.start();
    }
    this.thrown = undefined;
    this.diagnostics = [];
    if (!this.forReport) this.late = undefined;
    if (this.late) return failureFrom(this.late, true);
    this.label = label;
    labelNextCell(label);
    this.unused?.see(code);
    const succeeded = await this.executor.execute(code);
    await nextTurn(); // A promise that the cell left rejected is reported by now.
    const diagnostics = shortened(this.diagnostics.join("\n"));
    // tslab accepts a cell marked @module whatever the compiler says of it.
    if (succeeded && diagnostics) console.error("%s", diagnostics);
    const compileError = diagnostics && {
      ename: "CompileError",
      evalue: diagnostics,
      traceback: diagnostics.split("\n"),
    };
    const error = succeeded ? undefined : (this.thrown ?? compileError);
    if (error) this.showError(error);
    if (this.late) return failureFrom(this.late, true);
    return error ? failureFrom(error, false) : undefined;
  }

  onModel({ params }: ParametersOutput): void {
    showWarnings(this.unused?.warnings(this.executor.locals, params) ?? []);
  }

  valuesOf(names: readonly string[]): Record<string, unknown> {
    const { locals } = this.executor;
    return Object.fromEntries(
      names.filter((name) => isJson(locals[name])).map((name) => [name, locals[name]]),
    );
  }

  async finish(): Promise<Answer> {
    const deadline = Date.now() + 1000 * FINISH_WAIT_S;
    do await sleep(10);
    while (
      !this.late &&
      (await nextTurn(), pendingWork()) > (this.idleWork ?? Infinity) &&
      Date.now() < deadline
    );
    if (this.late) return failureFrom(this.late, true).answer;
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
