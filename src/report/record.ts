import { z } from "zod";
import { scriptJson } from "../display/format";
import { MIME, rowsOf, type DataOutput, type ParametersOutput } from "../display/mime";
import { toCsv } from "../files/csv-out";
import { textDigest } from "../files/read";
import { packageVersion } from "../files/package";
import { InputError, quote } from "../model/errors";
import { codeDigest, hasTag, findOutputs, shownPart, cellSource, type Notebook } from "../notebook/document";
import type { Execution } from "../notebook/execute";
import type { Values } from "../notebook/inject";
import type { Swept } from "../runtime/sweep-log";
import { listInputs, type Input } from "./inputs";

/** What a report says about itself, as JSON inside its HTML. */
export interface ReportRecord {
  readonly format: "wsp-lab/report";
  readonly version: 1;
  /** The notebook's file name, without folder or ending. */
  readonly notebook: string;
  readonly title: string;
  /** The notebook's first paragraph, in Markdown. */
  readonly summary: string;
  /** The first sentence of the notebook's first finding, in Markdown. Releases up to 0.2.0 wrote none. */
  readonly finding?: string;
  readonly createdAt: string;
  /** Of the notebook's code, parameters aside. */
  readonly codeSha256: string;
  /** The values that the parameters cells left in the kernel. */
  readonly parameters: Values;
  /** The parameters that were computed from others. Release 0.1.0 wrote neither this nor the next two. */
  readonly derived?: string[];
  /** The local files that the notebook imported or read. */
  readonly inputs?: Input[];
  /** The digest of each CSV file that was written with the report, by its name. */
  readonly files?: Record<string, string>;
  /** The full model parameters, for each `showParameters` of the notebook. */
  readonly models: ParametersOutput[];
  /** What its sweeps ran, if it had any. */
  readonly swept?: Swept;
  readonly versions: Record<string, string>;
  /** The numbers behind each figure and named table, in the order of the notebook. */
  readonly data: DataOutput[];
  /** For the front page: the first plot, and a table. */
  readonly cover?: object;
  readonly front?: DataOutput;
}

const PACKAGES = [
  "wsp-lab",
  "tslab",
  "danfojs-node",
  "plotly.js-dist",
  "seedrandom",
  "@tensorflow/tfjs-core",
];

/** The record of a run of the notebook at `path`. */
export function buildRecord(name: string, path: string, execution: Execution): ReportRecord {
  const { notebook, parameters, derived, libraryVersion } = execution;
  const executed = shownPart(notebook);
  const prose = executed.cells.find((cell) => cell.cell_type === "markdown" && !hasTag(cell, "remove-input"));
  const opening = prose ? cellSource(prose).replace(/<!--[^]*?(-->|$)/g, "") : "";
  const names = new Set<string>();
  const data = findOutputs<DataOutput>(executed, MIME.data).map((output) => {
    let unique = output.name;
    for (let n = 2; names.has(unique.toLowerCase()); n++)
      unique = output.name ? `${output.name}-${n}` : String(n);
    names.add(unique.toLowerCase());
    return { ...output, name: unique };
  });
  return {
    format: "wsp-lab/report",
    version: 1,
    notebook: name,
    title: /^# +(.+)$/m.exec(opening)?.[1].trim() ?? name,
    summary: opening.split(/\n\s*\n/).find((paragraph) => /^[^#]/.test(paragraph.trim())) ?? "",
    finding: firstFinding(executed),
    createdAt: new Date().toISOString(),
    codeSha256: codeDigest(notebook),
    parameters,
    derived,
    inputs: listInputs(execution, path),
    files: Object.fromEntries(
      data.map((each) => [csvName({ notebook: name }, each), textDigest(csvText(each))]),
    ),
    models: findOutputs(notebook, MIME.parameters),
    swept: execution.swept,
    versions: {
      ...Object.fromEntries(PACKAGES.map((each) => [each, packageVersion(each)])),
      "wsp-lab": libraryVersion,
      node: process.versions.node,
    },
    data,
    cover: [
      ...findOutputs<object>(executed, MIME.explorer),
      ...findOutputs<object>(executed, MIME.plotly),
    ][0],
    front: findOutputs<DataOutput>(executed, MIME.front)[0],
  };
}

function firstFinding(notebook: Notebook): string | undefined {
  const tagged = { ...notebook, cells: notebook.cells.filter((cell) => hasTag(cell, "finding")) };
  const text = findOutputs<string>(tagged, "text/markdown").find((each) => !/[:,]\s*$/.test(each));
  return text?.split(/\n\s*\n|(?<=\.) (?=\p{Lu})/u)[0];
}

export function csvName(record: Pick<ReportRecord, "notebook">, data: DataOutput): string {
  return `${record.notebook}${data.name && `-${data.name}`}.csv`;
}

const csvTexts = new WeakMap<DataOutput, string>();

/** The CSV file of a figure or table. It is made once, for its digest, its link and its file. */
export function csvText(data: DataOutput): string {
  if (!csvTexts.has(data)) csvTexts.set(data, toCsv(data.columns, rowsOf(data)));
  return csvTexts.get(data)!;
}

/** Release 0.1.0 recorded no files and no infinities, and knew no tags that skip or hide a cell. */
export function isOfFirstRelease(record: ReportRecord): boolean {
  return record.inputs === undefined;
}

const OPENING = '<script type="application/json" id="wsp-report">';

export function recordHtml(record: ReportRecord): string {
  return `${OPENING}${scriptJson(record)}</script>`;
}

const values = z.record(z.string(), z.unknown());
const table = z.object({
  name: z.string(),
  caption: z.string(),
  columns: z.array(z.string()),
  rows: z.array(z.array(z.unknown())),
  timingColumns: z.array(z.string()),
  infinities: z.array(z.tuple([z.int().min(0), z.int().min(0).max(100_000), z.number()])).optional(),
});
const schema = z.object({
  notebook: z.string(),
  title: z.string(),
  summary: z.string(),
  finding: z.string().optional(),
  createdAt: z.string(),
  codeSha256: z.string(),
  parameters: values,
  derived: z.array(z.string()).optional(),
  inputs: z
    .array(
      z.object({
        path: z.string(),
        kind: z.string(),
        sha256: z.string(),
        parameter: z.string().optional(),
        item: z.int().optional(),
        beside: z.string().optional(),
      }),
    )
    .optional(),
  files: z.record(z.string(), z.string()).optional(),
  models: z.array(z.object({ preset: z.string(), params: values })),
  versions: z.record(z.string(), z.string()),
  data: z.array(table),
  front: table.optional(),
});

/** Reads the record from a report's text. Nothing in the page is run. */
export function parseRecord(html: string, source: string): ReportRecord {
  const refuse = (cause: string): never => {
    throw new InputError(`${source} is not a report that this release reads: ${cause}.`);
  };
  const start = html.indexOf(OPENING);
  if (start < 0) refuse("it holds no wsp-lab record");
  let record: ReportRecord;
  try {
    record = JSON.parse(html.slice(start + OPENING.length, html.indexOf("</script>", start)));
  } catch {
    return refuse("its record is damaged");
  }
  if (record?.version !== 1) refuse(`its format has version ${quote(record?.version)}, not 1`);
  const issue = schema.safeParse(record).error?.issues[0];
  return issue ? refuse(`${issue.path.join(".")}: ${issue.message}`) : record;
}
