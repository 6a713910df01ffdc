import { gzipSync } from "node:zlib";
import { escapeHtml } from "../display/format";
import { MIME } from "../display/mime";
import { tableHtml } from "../display/table";
import {
  hasTag,
  runs,
  shownPart,
  cellSource,
  type Cell,
  type Notebook,
  type Output,
} from "../notebook/document";
import { warningText } from "../notebook/repeated-warnings";
import type { Figure } from "../display/theme";
import { bibtex, CITATION } from "./citation";
import { figureHtml } from "./figure-html";
import type { Input } from "./inputs";
import { findingFirst, type Piece } from "./lead";
import { highlight, renderMarkdown, type Surroundings } from "./markdown";
import { writeMethods } from "./methods";
import { bundleHtml, streamHtml } from "./output-html";
import { page } from "./page";
import { csvName, csvText, recordHtml, type ReportRecord } from "./record";

/** A longer CSV file is packed, and the page unpacks it. */
const PLAIN_CSV_BYTES = 30_000;

/** One self-contained page for an executed notebook, whose images are looked for from `folder`. */
export function reportHtml(
  notebook: Notebook,
  record: ReportRecord,
  folder: string,
  warn: (warning: string) => void,
): string {
  const around: Surroundings = { folder, warn, macros: {} };
  let dataIndex = 0;
  const renderOutput = (output: Output): string => {
    if (output.output_type === "stream") return streamHtml(output.name, output.text);
    if (output.output_type === "error") return streamHtml("stderr", output.traceback.join("\n"));
    const data = MIME.data in output.data ? record.data[dataIndex++] : undefined;
    const save = data ? csvLink(csvName(record, data), Buffer.from(csvText(data))) : "";
    if (MIME.plotly in output.data) {
      const stem = data ? csvName(record, data).replace(/\.csv$/, "") : record.notebook;
      return figureHtml(output.data[MIME.plotly] as Figure, stem, data?.caption ?? "", save);
    }
    return bundleHtml(output.data, around) + (save && `<p class="save">Save as ${save}</p>`);
  };
  const pieces = shownPart(notebook).cells.flatMap((cell): Piece[] => [
    { kind: cell.cell_type === "markdown" ? "prose" : "other", cell, html: sourceHtml(cell, around) },
    ...(cell.outputs ?? []).map((output) => ({ kind: outputKind(output), cell, html: renderOutput(output) })),
  ]);
  const main = findingFirst(pieces.filter(({ html }) => html));
  const shows = (label: string, selector: string): string =>
    `<a class="button" href="#" data-shows="${selector}">${label}</a> `;
  const buttons =
    (main.includes('class="code parameters"') ? shows("Parameters", ".parameters") : "") +
    shows("Cite", ".cite");
  const body = `<header><span>wsp-lab report</span><nav>${buttons}<button id="fold" type="button">Show all code</button></nav></header>
<main>${main}${(record.inputs ?? []).map(importedHtml).join("")}</main>
${footerHtml(record)}`;
  const scripts = [...(record.cover ? ["plotly", "paper.js"] : []), "report.js"];
  return page({ title: record.title, head: recordHtml(record), body, scripts });
}

function outputKind(output: Output): Piece["kind"] {
  if (output.output_type !== "display_data") return "other";
  const { data } = output;
  if ([MIME.plotly, MIME.explorer, MIME.front].some((mime) => mime in data)) return "figure";
  if (MIME.parameters in data) return "preset";
  if (warningText(output)) return "warning";
  return "text/markdown" in data ? "text" : "other";
}

function csvLink(file: string, csv: Buffer): string {
  const target =
    csv.length > PLAIN_CSV_BYTES
      ? `data-gzip="${gzipSync(csv).toString("base64")}"`
      : `href="data:text/csv;base64,${csv.toString("base64")}"`;
  return `<a class="button" download="${escapeHtml(file)}" ${target}>CSV</a>`;
}

function sourceHtml(cell: Cell, around: Surroundings): string {
  const source = hasTag(cell, "remove-input") ? "" : cellSource(cell);
  if (cell.cell_type === "markdown")
    return renderMarkdown(source, { ...around, attachments: cell.attachments });
  if (cell.cell_type === "raw") return source && `<pre>${escapeHtml(source)}</pre>`;
  const isParameters = hasTag(cell, "parameters") || hasTag(cell, "injected-parameters");
  const comment = /^\/\/ *(.+)/.exec(source)?.[1];
  const label =
    (hasTag(cell, "parameters") ? "Parameters" : (comment ?? "Code")) + (runs(cell) ? "" : " (not run)");
  return source.trim() && codeHtml(label, source, isParameters);
}

function codeHtml(label: string, source: string, isParameters: boolean = false): string {
  return (
    `<details class="code${isParameters ? " parameters" : ""}"><summary>${escapeHtml(label)}</summary>` +
    `<pre><code>${highlight(source)}</code></pre></details>`
  );
}

function importedHtml({ path, source }: Input): string {
  return source === undefined ? "" : codeHtml(`Imported: ${path}`, source);
}

function footerHtml(record: ReportRecord): string {
  const { notebook, createdAt, parameters, inputs = [], models, versions } = record;
  const seeds = [...new Set(models.map(({ params }) => params.seed))].join(", ");
  const rows = [
    ["notebook", `${notebook}.ipynb`],
    ["run at", `${createdAt.slice(0, 16).replace("T", " ")} UTC`],
    [
      "parameters",
      Object.entries(parameters)
        .map(([name, value]) => `${name} = ${JSON.stringify(value)}`)
        .join("; ") || "none",
    ],
    ...inputs.map(({ path, kind, sha256 }) => [
      kind === "source" ? "imported" : "read",
      `${kind === "package" ? "wsp-lab/" : ""}${path} (SHA-256 ${sha256.slice(0, 16)}…)`,
    ]),
    ...(seeds ? [["seed", seeds]] : []),
    [
      "versions",
      Object.entries(versions)
        .map((entry) => entry.join(" "))
        .join(", "),
    ],
  ];
  return `<footer>${tableHtml(["This run", ""], rows)}
<section class="cite"><h2>Methods and citation</h2>
<p>This paragraph is made from the record of the run. Add what the notebook's own code does.</p>
<blockquote class="methods">${escapeHtml(writeMethods(record))}</blockquote>
<p>The paper: ${CITATION}.</p>
<pre class="bibtex">${escapeHtml(bibtex(versions["wsp-lab"]))}</pre></section></footer>`;
}
