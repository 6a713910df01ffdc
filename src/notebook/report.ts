import { existsSync, realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { toCsv } from "../io/csv-out";
import { prepareFile, prepareFolder, readText, writeFile } from "../io/files";
import { InputError } from "../model/errors";
import { isExecutedCopy, notebookName, readNotebook, type Notebook } from "./document";
import { executeNotebook } from "./execute";
import { indexHtml } from "./index-html";
import { checkAllUsed, inject, type Injected, type Values } from "./inject";
import { GENERATOR } from "./page";
import { csvName, recordOf } from "./record";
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
  onStatus(name: string, status: string): void;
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
    ...inject(readNotebook(path), values),
  }));
  // A preset is harmless to a notebook that takes none, such as one that compares them.
  checkAllUsed(Object.fromEntries(Object.entries(values).filter(([name]) => name !== "preset")), runs);
  return runs;
}

/** Runs the notebooks and writes their files. A failure stops its own notebook alone. Returns the failures' count. */
export async function writeReports(runs: Run[], options: ReportOptions): Promise<number> {
  const { folder, timeoutS, signal, onStatus, onDone } = options;
  checkTargets(runs, folder);
  let written = 0;
  const work = async (queue: Run[], threads: number): Promise<void> => {
    for (let run = queue.shift(); run && !signal.aborted; run = queue.shift()) {
      const { name, notebook, path } = run;
      const started = performance.now();
      let failure: string | undefined;
      try {
        const executed = await executeNotebook(notebook, path, {
          timeoutS,
          threads,
          signal,
          onStatus: (status) => onStatus(name, status),
        });
        writeReport(run, executed, folder);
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
  if (written > 0) writeFile(join(folder, "index.html"), indexHtml(folder));
  return runs.length - written;
}

/** Refuses to replace anything but an earlier report. */
function checkTargets(runs: Run[], folder: string): void {
  prepareFolder(folder);
  const taken = new Map([["index", "the front page"]]);
  for (const { name, path } of runs) {
    const other = taken.get(name.toLowerCase());
    if (other)
      throw new InputError(`${path} and ${other} would both write ${name}.html. Rename the notebook.`);
    taken.set(name.toLowerCase(), path);
    const copy = join(folder, `${name}.ipynb`);
    if (existsSync(copy) && (realpathSync(copy) === realpathSync(path) || !isExecutedCopy(copy))) {
      throw new InputError(`The executed copy would replace the notebook ${copy}. Choose another --out.`);
    }
    const data = join(folder, `${name}.csv`);
    if (existsSync(data) && !existsSync(join(folder, `${name}.html`))) {
      throw new InputError(`${data} belongs to no report, and would be replaced. Choose another --out.`);
    }
  }
  for (const name of ["index", ...runs.map((run) => run.name)]) {
    const file = join(folder, `${name}.html`);
    prepareFile(file);
    if (existsSync(file) && !readText(file).includes(GENERATOR)) {
      throw new InputError(
        `${file} was not written by wsp report, and would be replaced. Choose another --out.`,
      );
    }
  }
}

function writeReport(run: Run, executed: Notebook, folder: string): void {
  const record = recordOf(run.name, executed, run);
  const { version, createdAt, parameters, versions } = record;
  const metadata = { ...executed.metadata, wsp_report: { version, createdAt, parameters, versions } };
  // All is rendered before anything is written.
  const files = [
    ...record.data.map((data) => [csvName(record, data), toCsv(data.columns, data.rows)]),
    [`${run.name}.ipynb`, `${JSON.stringify({ ...executed, metadata }, null, 1)}\n`],
    [`${run.name}.html`, reportHtml(executed, record)],
  ];
  for (const [name, content] of files) writeFile(join(folder, name), content);
}
