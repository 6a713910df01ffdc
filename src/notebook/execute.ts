import { dirname } from "node:path";
import { MIME, type ParametersOutput, type ProgressOutput } from "../display/mime";
import { warningOutput } from "../display/parameters";
import { FINISH_WAIT_S, type Answer, type FileRead, type Question } from "../kernel/protocol";
import type { Swept } from "../runtime/sweep-log";
import { hasTag, findOutputs, runs, cellSource, type Cell, type Notebook, type Output } from "./document";
import type { Values } from "./inject";
import { Kernel, type Message } from "./kernel";
import { CellOutputs } from "./outputs";
import { dropRepeatedWarnings } from "./repeated-warnings";
import { UsedParameters, type Used } from "./used";

export interface ExecuteOptions {
  /** For each cell. */
  readonly timeoutS: number;
  /** The cores that this notebook has to itself. */
  readonly threads: number;
  /** In a rerun of a report: the version of wsp-lab that made the report. */
  readonly reportVersion?: string;
  readonly signal: AbortSignal;
  /** A kernel that is starting already. */
  readonly launched?: Kernel;
  /** Receives a short description of what is running. */
  readonly onStatus: (status: string) => void;
}

/** What really ran. */
export interface Execution extends Used {
  /** A copy with the outputs. */
  readonly notebook: Notebook;
  readonly reads: FileRead[];
  readonly swept?: Swept;
  readonly libraryVersion: string;
}

/**
 * Runs the code cells in a fresh kernel in the notebook's folder. It fails if a cell fails, also late, or replaces
 * one of the values that were `applied`.
 */
export async function executeNotebook(
  { notebook, path, applied }: { notebook: Notebook; path: string; applied: Values },
  { timeoutS, threads, reportVersion, signal, onStatus, launched }: ExecuteOptions,
): Promise<Execution> {
  const cells = notebook.cells.map((cell) =>
    cell.cell_type === "code" ? { ...cell, outputs: [], execution_count: null } : cell,
  );
  const steps: Cell[] = cells.filter(runs);
  const displays = new Map<string, Output>();
  const outputs = steps.map(() => new CellOutputs(displays));
  const used = new UsedParameters({ ...notebook, cells }, applied);
  onStatus("starting the kernel");
  const kernel = await Kernel.start(dirname(path), signal, launched);

  /** Resolves to what `judge` makes of the answer. Any failure is put down to `what`. */
  async function ask(
    what: string,
    [code, question]: [string, Question],
    onOutput: (message: Message) => void,
    judge: (answer: Answer) => void,
  ): Promise<Answer> {
    const timeout = new AbortController();
    const cause = new Error(`it timed out after ${timeoutS} s (--timeout sets the limit)`);
    const timer = setTimeout(
      () => timeout.abort(cause),
      (timeoutS + (question.finish ? FINISH_WAIT_S : 0)) * 1000,
    );
    try {
      const answer = await kernel.execute(
        code,
        onOutput,
        AbortSignal.any([signal, timeout.signal]),
        question,
      );
      judge(answer);
      return answer;
    } catch (error) {
      signal.throwIfAborted();
      throw new Error(`${what} failed: ${(error as Error).message.replaceAll("\n", "\n  ")}`);
    } finally {
      clearTimeout(timer);
    }
  }

  let finished: Answer;
  try {
    for (const [index, cell] of steps.entries()) {
      const step = `cell ${index + 1} of ${steps.length}`;
      const label = cellLabel(cell, cells);
      cell.outputs = outputs[index].list;
      cell.execution_count = index + 1;
      onStatus(step);
      const onOutput = (message: Message): void => {
        outputs[index].add(message);
        const progress = (message.content.data as Record<string, ProgressOutput> | undefined)?.[
          MIME.progress
        ];
        if (progress)
          onStatus(`${step}, ${progress.label} ${Math.floor((100 * progress.done) / progress.total)}%`);
      };
      const question = { label, variables: used.variables, threads, reportVersion };
      await ask(
        `${label} (${cellFirstLine(cell)})`,
        [cellSource(cell), question],
        onOutput,
        ({ cause, isLate, values }) => {
          if (cause && (isLate || !hasTag(cell, "raises-exception"))) throw new Error(cause);
          used.see(cell, label, values!);
        },
      );
    }
    const fail = ({ cause }: Answer): void => {
      if (cause) throw new Error(cause);
    };
    finished = await ask("work that a cell left running", ["", { finish: true }], () => {}, fail);
  } finally {
    await kernel.stop();
  }

  const executed = { ...notebook, cells };
  const { warnings, ...parameters } = used.result(findOutputs<ParametersOutput>(executed, MIME.parameters));
  const show = (cell: Cell | undefined, warning: string): void =>
    void cell?.outputs!.push({ output_type: "display_data", data: warningOutput(warning), metadata: {} });
  for (const warning of warnings) show(used.lastCell, warning);
  dropRepeatedWarnings(steps);
  steps.forEach((cell, index) => {
    const { note } = outputs[index];
    if (!note) return;
    show(cell, note);
    warnings.push(`In ${cellLabel(cell, cells)}: ${note}`);
  });
  if (finished.stillRunning) {
    warnings.push(
      `Work was still running ${FINISH_WAIT_S} s after the last cell, and was stopped. Is an await missing?`,
    );
    show(steps.at(-1), warnings.at(-1)!);
  }
  return {
    notebook: executed,
    ...parameters,
    warnings,
    reads: finished.reads!,
    swept: finished.swept,
    libraryVersion: finished.libraryVersion!,
  };
}

/** Counts cells as the user's file does: Markdown too, and without the injected one. */
function cellLabel(cell: Cell, cells: Cell[]): string {
  if (hasTag(cell, "injected-parameters")) return "the cell of injected parameters";
  return `cell ${cells.filter((each) => !hasTag(each, "injected-parameters")).indexOf(cell) + 1}`;
}

function cellFirstLine(cell: Cell): string {
  const start = cellSource(cell).trim().split("\n")[0];
  return start.length > 60 ? `${start.slice(0, 59)}…` : start;
}
