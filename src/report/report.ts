import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { seal } from "../files/seal";
import { writeFile } from "../files/write";
import { readNotebook } from "../notebook/document";
import { executeNotebook, type Execution } from "../notebook/execute";
import { notebookName } from "../notebook/find";
import { checkAllUsed, inject, type Injected, type Values } from "../notebook/inject";
import type { Kernel } from "../notebook/kernel";
import { checkIndex, checkTargets, replaceReport } from "./folder";
import { indexHtml } from "./index-html";
import { locate } from "./inputs";
import { csvName, csvText, buildRecord } from "./record";
import { reportHtml } from "./report-html";

/** A notebook that is ready to run. */
export interface Run extends Injected {
  readonly name: string;
  readonly path: string;
}

export interface ReportOptions {
  readonly folder: string;
  readonly timeoutS: number;
  readonly signal: AbortSignal;
  /** A kernel that is starting already. One notebook of its folder gets it. */
  readonly launched?: Kernel;
  onStatus(name: string, status: string): void;
  onWarning(name: string, warning: string): void;
  /** `failure` says what went wrong, if anything did. */
  onDone(name: string, seconds: number, failure?: string): void;
}

/** A kernel takes about 400 MB. */
const MAX_KERNELS = 4;

/** Reads the notebooks and checks every value, so that mistakes show before anything runs. */
export function planRuns(paths: string[], values: Values): Run[] {
  const runs = [...new Set(paths)].map((path) => ({
    name: notebookName(path),
    path,
    ...inject(readNotebook(path), values, dirname(path)),
  }));
  checkAllUsed(values, runs);
  return runs;
}

/** Runs the notebooks and writes their files. A failure stops its own notebook alone. Returns the failures' count. */
export async function writeReports(runs: Run[], options: ReportOptions): Promise<number> {
  const { folder, timeoutS, signal, launched, onStatus, onWarning, onDone } = options;
  checkTargets(runs, folder);
  let written = 0;
  const work = async (queue: Run[], threads: number): Promise<void> => {
    for (let run = queue.shift(); run && !signal.aborted; run = queue.shift()) {
      const { name } = run;
      const warn = (warning: string): void => onWarning(name, warning);
      run.warnings.forEach(warn);
      const started = performance.now();
      let failure: string | undefined;
      try {
        const execution = await executeNotebook(run, {
          timeoutS,
          threads,
          signal,
          launched,
          onStatus: (status) => onStatus(name, status),
        });
        execution.warnings.forEach(warn);
        writeReport(run, execution, folder, warn);
        written++;
      } catch (error) {
        failure = (error as Error).message;
      }
      onDone(name, (performance.now() - started) / 1000, failure);
    }
  };
  const alone = runs.filter(({ notebook }) => notebook.metadata.wsp?.alone);
  const slowness = ({ notebook }: Run): number => Number(notebook.metadata.wsp?.slow ?? 0);
  const together = runs.filter((run) => !alone.includes(run)).sort((a, b) => slowness(b) - slowness(a));
  const cores = availableParallelism();
  const kernels = Math.min(cores, MAX_KERNELS, together.length);
  await Promise.all(Array.from({ length: kernels }, () => work(together, Math.floor(cores / kernels))));
  await work(alone, cores);
  if (written > 0) {
    checkIndex(folder);
    writeFile(join(folder, "index.html"), indexHtml(folder));
  }
  return runs.length - written;
}

function writeReport(
  { name, path }: Run,
  execution: Execution,
  folder: string,
  warn: (warning: string) => void,
): void {
  const { notebook } = execution;
  const record = buildRecord(name, path, execution);
  const { version, createdAt, parameters, versions, files, inputs = [] } = record;
  const copy = seal((mark) => {
    const wsp_report = { version, createdAt, parameters, versions, files, seal: mark };
    return `${JSON.stringify({ ...notebook, metadata: { ...notebook.metadata, wsp_report } }, null, 1)}\n`;
  });
  const contents = new Map([
    ...record.data.map((data) => [csvName(record, data), csvText(data)] as const),
    [`${name}.ipynb`, copy],
    [`${name}.html`, reportHtml(notebook, record, dirname(path), warn)],
  ]);
  replaceReport(folder, name, contents, [path, ...inputs.map((input) => locate(input, path))]);
}
