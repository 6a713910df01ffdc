import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { readText } from "../files/read";
import { InputError, quote } from "../model/errors";
import { isCodePath } from "../model/module-path";
import { shellWord } from "../model/shell-word";
import { writtenParameters } from "../notebook/declared";
import { codeDigest, readNotebook, type Notebook } from "../notebook/document";
import { executeNotebook, type ExecuteOptions } from "../notebook/execute";
import { isExecutedCopy, LOCAL_FOLDERS, SHIPPED_NOTEBOOKS } from "../notebook/find";
import { checkAllUsed, inject, withoutInjected, type Values } from "../notebook/inject";
import { readSettingTexts } from "../notebook/setting-texts";
import { itemsOf } from "../problem/own-parts";
import { faultsOfRelease } from "../runtime/older-reports";
import { compare, type Comparison } from "./compare";
import { changedInputs } from "./inputs";
import { isOfFirstRelease, parseRecord, buildRecord, type ReportRecord } from "./record";
import { reportHtml } from "./report-html";

export interface VerifyOptions extends Omit<ExecuteOptions, "threads"> {
  /** Without it, the notebook is found by the name in the report. */
  readonly notebookPath?: string;
  /** Values that replace the recorded ones. */
  readonly values: Values;
  onNote(note: string): void;
}

export interface Verdict {
  /** The numbers are identical, or the same to rounding. */
  readonly isConfirmed: boolean;
  readonly lines: string[];
}

const SHOWN_DIFFERENCES = 20;

/** Reruns the notebook of the report at `path`, and compares the numbers. Nothing in the report is run. */
export async function verifyReport(path: string, options: VerifyOptions): Promise<Verdict> {
  const html = readText(path);
  const record = parseRecord(html, path);
  const notebookPath = options.notebookPath ?? notebookFor(record, path);
  const notebook = readNotebook(notebookPath);
  const isSameCode = codeDigest(notebook) === record.codeSha256;
  const isOutdated = !isSameCode && options.notebookPath === undefined;
  const reportVersion = record.versions["wsp-lab"];
  const release = `wsp-lab ${reportVersion}`;
  const outdated = [
    `The notebook ${notebookPath} has changed since ${release} made this report.`,
    `To check the report, run: wsp verify ${shellWord(path)} --notebook FILE`,
    `FILE is the notebook as it was then: your copy, the one that "wsp init" of ${release} writes, or, once you ` +
      `have read its code, the ${record.notebook}.ipynb that came with the report.`,
  ];
  if (isOutdated) options.onNote(`${outdated[0]} Trying it all the same.`);

  const given = readSettingTexts(notebook, options.values, dirname(notebookPath), options.onNote);
  const values = valuesFor(notebook, record, given, path);
  const changed = changedInputs(record.inputs ?? [], notebookPath, given);
  if (changed.length > 0) {
    const lines = [
      `Not run: ${path} was made from other files than are here.`,
      ...changed.map((line) => `  ${line}`),
    ];
    return { isConfirmed: false, lines: isOutdated ? [...outdated, ...lines] : lines };
  }

  const faults = faultsOfRelease(reportVersion);
  if (faults.ignoresUnseenEvents)
    options.onNote(
      `${release} gave an event that no trial had the interval 0 to 0, and so does this rerun. A new report has its upper end.`,
    );
  if (faults.bootstrapsRareEvents)
    options.onNote(
      `${release} gave an event that a few trials had too short an interval, and a comparison of points no caveat. So does this rerun, but no new report.`,
    );

  const cannotTell = {
    isConfirmed: false,
    lines: [`${outdated[0]} The present one does not give its data.`, ...outdated.slice(1)],
  };
  let again: ReportRecord;
  let comparison: Comparison;
  try {
    const execution = await executeNotebook(
      asRecorded(notebook, notebookPath, record, { ...options, values }),
      {
        ...options,
        threads: availableParallelism(),
        reportVersion,
      },
    ).catch((error: Error) => {
      throw options.signal.aborted ? error : new InputError(`${basename(notebookPath)}: ${error.message}`);
    });
    again = buildRecord(record.notebook, notebookPath, execution);
    const rerun = reportHtml(execution.notebook, again, dirname(notebookPath), () => {});
    comparison = compare({ record, html }, { record: parseRecord(rerun, "The rerun"), html: rerun });
  } catch (error) {
    if (!isOutdated || !(error instanceof InputError)) throw error;
    options.onNote(error.message);
    return cannotTell;
  }

  const { compared, skipped, added, rounded, largest, differences } = comparison;
  const aside =
    (skipped > 0 ? ` ${skipped} timings were left aside.` : "") +
    (added > 0 ? ` The rerun has ${added} more ${added === 1 ? "column" : "columns"}.` : "");
  const unlike = (then: Values, now: Values): string[] =>
    Object.keys(now)
      .filter((name) => name in then && !isDeepStrictEqual(then[name], now[name]))
      .map((name) => `The report had ${name} ${quote(then[name])}, the rerun ${quote(now[name])}.`);
  const otherSettings = [
    ...unlike(record.parameters, again.parameters),
    ...unlike(record.versions, again.versions),
  ];
  if (differences.length === 0) {
    if (compared === 0) throw new InputError(`${path} has no figure or named table to compare.${aside}`);
    const { rounding, "near-zero": nearZero } = largest;
    const what = rounded > 0 ? `${rounded} of the ${compared} values` : "only plotted points";
    const lines =
      rounding || nearZero
        ? [
            `The same to rounding: ${what} of ${path} came out with other last digits.${aside}`,
            ...(rounding ? [`  The largest difference is in ${rounding.text}`] : []),
            ...(nearZero ? [`  The largest difference near zero is in ${nearZero.text}`] : []),
            ...otherSettings,
          ]
        : [`Identical: all ${compared} values of ${path} came out the same.${aside}`];
    return { isConfirmed: true, lines };
  }
  if (isOutdated) return cannotTell;
  const lines = [
    `Different: ${path} and the rerun disagree in ${differences.length} ${differences.length === 1 ? "place" : "places"}.${aside}`,
    ...(isSameCode ? [] : ["The notebook's code is not the one that made the report."]),
    ...differences.slice(0, SHOWN_DIFFERENCES).map((difference) => `  ${difference}`),
    ...(differences.length > SHOWN_DIFFERENCES ? ["  …"] : []),
    ...otherSettings,
  ];
  return { isConfirmed: false, lines };
}

/** The files of code that a value names, at any depth. */
function modulesIn(value: unknown): string[] {
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(modulesIn);
  // The value of a parameter such as `modes` may hold several, with commas between them.
  return [...new Set([value, ...itemsOf(value)])].filter(isCodePath);
}

/** The values for the rerun. Refuses a file of code that only the report names. */
function valuesFor(notebook: Notebook, record: ReportRecord, given: Values, reportPath: string): Values {
  // A value that the notebook has anyway stays as it is written, such as a path relative to the notebook.
  const own = writtenParameters(notebook);
  // A scheme's file that declares parameters is in `ownParameters` too, and the rerun puts it there again.
  const { ownParameters, ...others } = record.parameters;
  const isOfSchemes = itemsOf(ownParameters).every((item) =>
    modulesIn([others.scheme, others.schemes]).some((file) => basename(file) === basename(String(item))),
  );
  const changed = Object.entries(isOfSchemes ? others : record.parameters).filter(
    ([name, value]) =>
      !Object.hasOwn(given, name) && !record.derived?.includes(name) && !isDeepStrictEqual(own[name], value),
  );
  const trusted = modulesIn(own);
  for (const [name, value] of changed) {
    const [file] = modulesIn(value).filter((each) => !trusted.includes(each));
    if (file === undefined) continue;
    const listed = itemsOf(value).map((each) => (isCodePath(each) ? `./${basename(each)}` : each));
    throw new InputError(
      `${reportPath} names the file ${file}, and nothing that a report names is run. The report shows its source. ` +
        `Give a copy that you trust, as in -p ${shellWord(`${name}=${listed.join(",")}`)}`,
    );
  }
  return { ...Object.fromEntries(changed), ...given };
}

/** The notebook with `values` in it, as the report's release ran it. */
function asRecorded(
  notebook: Notebook,
  path: string,
  record: ReportRecord,
  { values, onNote }: VerifyOptions,
): Parameters<typeof executeNotebook>[0] {
  notebook = withoutInjected(notebook);
  if (isOfFirstRelease(record)) {
    const cells = notebook.cells.map((cell) => ({
      ...cell,
      metadata: { tags: cell.metadata.tags?.filter((tag) => tag === "parameters") },
    }));
    notebook = { ...notebook, cells };
  }
  const run = inject(notebook, values, dirname(path));
  checkAllUsed(values, [{ ...run, name: record.notebook }]);
  onNote(`Rerunning ${path}`);
  // The numbers decide here, also where a later cell replaces a value.
  return { notebook: run.notebook, path, applied: {} };
}

/**
 * The notebook that a report names: a shipped one or one of the user's own. Never one that lies beside the report
 * or was written by `wsp report`, because those came with it.
 */
function notebookFor(record: ReportRecord, reportPath: string): string {
  const file = `${record.notebook}.ipynb`;
  const own = LOCAL_FOLDERS.map((folder) => resolve(folder)).filter(
    (folder) => folder !== resolve(dirname(reportPath)),
  );
  const found = (file === basename(file) && !file.includes("\\") ? [SHIPPED_NOTEBOOKS, ...own] : [])
    .map((folder) => join(folder, file))
    .filter((path) => existsSync(path) && !isExecutedCopy(path));
  if (found.length === 0) {
    throw new InputError(
      `${reportPath} names the notebook ${quote(record.notebook)}, which is not a shipped one. ` +
        "Nothing that came with a report is run: name a copy that you trust with --notebook.",
    );
  }
  return found.find((path) => codeDigest(readNotebook(path)) === record.codeSha256) ?? found[0];
}
