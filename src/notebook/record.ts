import { z } from "zod";
import { scriptJson } from "../display/format";
import { MIME, type DataOutput, type ParametersOutput } from "../display/mime";
import { versionOf } from "../io/package";
import { InputError, quote } from "../model/errors";
import { codeDigest, sourceOf, type Notebook } from "./document";
import type { Injected, Values } from "./inject";

/** What a report says about itself, as JSON inside its HTML. */
export interface ReportRecord {
  readonly format: "wsp-lab/report";
  readonly version: 1;
  /** The notebook's file name, without folder or ending. */
  readonly notebook: string;
  readonly title: string;
  /** The notebook's first paragraph, in Markdown. */
  readonly summary: string;
  readonly createdAt: string;
  /** Of the notebook's code, parameters aside. */
  readonly codeSha256: string;
  /** The values of the parameters cell, with what the command line changed. */
  readonly parameters: Values;
  /** The full model parameters, for each `showParameters` of the notebook. */
  readonly models: ParametersOutput[];
  readonly versions: Record<string, string>;
  /** The numbers behind each figure and named table, in the order of the page. */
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

/** The payloads of one MIME type in an executed notebook. */
export function outputsOf<T>(notebook: Notebook, mime: string): T[] {
  return notebook.cells
    .flatMap((cell) => cell.outputs ?? [])
    .flatMap((output) =>
      output.output_type === "display_data" && mime in output.data ? [output.data[mime] as T] : [],
    );
}

export function recordOf(name: string, executed: Notebook, { effective }: Injected): ReportRecord {
  const opening = executed.cells.filter((cell) => cell.cell_type === "markdown").map(sourceOf)[0] ?? "";
  const names = new Set<string>();
  const data = outputsOf<DataOutput>(executed, MIME.data).map((output) => {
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
    summary: opening.split(/\n\s*\n/).find((paragraph) => !paragraph.trim().startsWith("#")) ?? "",
    createdAt: new Date().toISOString(),
    codeSha256: codeDigest(executed),
    parameters: effective,
    models: outputsOf(executed, MIME.parameters),
    versions: {
      ...Object.fromEntries(PACKAGES.map((each) => [each, versionOf(each)])),
      node: process.versions.node,
    },
    data,
    cover: [...outputsOf<object>(executed, MIME.explorer), ...outputsOf<object>(executed, MIME.plotly)][0],
    front: outputsOf<DataOutput>(executed, MIME.front)[0],
  };
}

export function csvName(record: ReportRecord, data: DataOutput): string {
  return `${record.notebook}${data.name && `-${data.name}`}.csv`;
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
});
const schema = z.object({
  notebook: z.string(),
  title: z.string(),
  summary: z.string(),
  createdAt: z.string(),
  codeSha256: z.string(),
  parameters: values,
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
