import { stripVTControlCharacters } from "node:util";
import { escapeHtml, scriptJson } from "../display/format";
import { MIME } from "../display/mime";
import { tableHtml } from "../display/table";
import { toCsv } from "../io/csv-out";
import { hasTag, sourceOf, type Cell, type Notebook, type Output } from "./document";
import { highlight, renderMarkdown } from "./markup";
import { page } from "./page";
import { csvName, recordHtml, type ReportRecord } from "./record";

export const CITATION =
  "Yu, Tang and Xie, “Spectrum Allocation and Power Control Based on Newton’s Method for Weighted Sum Power " +
  "Minimization in Overlay Spectrum Sharing”, Applied Sciences 15(8), 4290, 2025, doi:10.3390/app15084290";

/** One self-contained page for an executed notebook. */
export function reportHtml(notebook: Notebook, record: ReportRecord): string {
  let dataIndex = 0;
  const renderOutput = (output: Output): string => {
    if (output.output_type === "stream") {
      return `<pre class="stream ${escapeHtml(output.name)}">${escapeHtml(stripVTControlCharacters(output.text))}</pre>`;
    }
    const data = MIME.data in output.data ? record.data[dataIndex++] : undefined;
    const save = data
      ? `<a class="button" download="${escapeHtml(csvName(record, data))}" ` +
        `href="data:text/csv;base64,${Buffer.from(toCsv(data.columns, data.rows)).toString("base64")}">CSV</a>`
      : "";
    if (MIME.plotly in output.data) {
      const stem = data ? csvName(record, data).replace(/\.csv$/, "") : record.notebook;
      return figureHtml(output.data[MIME.plotly], stem, data?.caption ?? "", save);
    }
    return bundleHtml(output.data) + (save && `<p class="save">Save as ${save}</p>`);
  };
  const cells = notebook.cells.map((cell) => cellHtml(cell, renderOutput)).join("\n");
  const body = `<header><span>wsp-lab report</span><button id="fold" type="button">Show all code</button></header>
<main>${cells}</main>
${footerHtml(record)}`;
  const scripts = [...(record.cover ? ["plotly.min.js"] : []), "report.js"];
  return page({ title: record.title, head: recordHtml(record), body, scripts });
}

function cellHtml(cell: Cell, renderOutput: (output: Output) => string): string {
  const source = sourceOf(cell);
  if (cell.cell_type === "markdown") return renderMarkdown(source);
  if (cell.cell_type === "raw") return `<pre>${escapeHtml(source)}</pre>`;
  if (!source.trim()) return "";
  const isParameters = hasTag(cell, "parameters") || hasTag(cell, "injected-parameters");
  const comment = /^\/\/ *(.+)/.exec(source)?.[1];
  const label = hasTag(cell, "parameters") ? "Parameters" : (comment ?? "Code");
  return (
    `<details class="code"${isParameters ? " open" : ""}><summary>${escapeHtml(label)}</summary>` +
    `<pre><code>${highlight(source)}</code></pre></details>\n${(cell.outputs ?? []).map(renderOutput).join("\n")}`
  );
}

function figureHtml(plot: unknown, stem: string, caption: string, saveCsv: string): string {
  const height = Number((plot as { layout?: { height?: number } })?.layout?.height) || 450;
  const buttons = ["svg", "png"].map(
    (format) => `<button type="button" data-format="${format}">${format.toUpperCase()}</button>`,
  );
  return `<figure data-name="${escapeHtml(stem)}">
<div class="plot" style="height:${height}px"></div>
<script type="application/json">${scriptJson(plot)}</script>
<figcaption>${escapeHtml(caption)}</figcaption>
<p class="save">Save as ${buttons.join(" ")} ${saveCsv}</p>
</figure>`;
}

/** The traces of each figure of a report, by the stem of its file names. Nothing in the page is run. */
export function plotsOf(html: string): Map<string, Record<string, unknown>[]> {
  const plots = new Map();
  for (const [, stem, json] of html.matchAll(
    /<figure data-name="([^"]*)">\s*<div[^<]*<\/div>\s*<script type="application\/json">([^<]*)</g,
  )) {
    try {
      plots.set(
        stem.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)),
        [...JSON.parse(json).data],
      );
    } catch {
      // A damaged plot counts as a missing one.
    }
  }
  return plots;
}

/** The richest form of an output. HTML that a cell asked to display is the notebook author's, and is kept. */
function bundleHtml(data: Record<string, unknown>): string {
  const text = (mime: string): string => String(data[mime] ?? "");
  if (MIME.progress in data || MIME.setUp in data) return "";
  if ("text/html" in data) return text("text/html");
  const markdown = text("text/markdown") || text("text/latex");
  if (markdown) return `<div class="computed">${renderMarkdown(markdown)}</div>`;
  const image = ["image/svg+xml", "image/png", "image/jpeg", "image/gif"].find((mime) => mime in data);
  if (!image) return `<pre class="stream">${escapeHtml(text("text/plain"))}</pre>`;
  const base64 =
    image === "image/svg+xml" ? Buffer.from(text(image)).toString("base64") : escapeHtml(text(image));
  return `<img alt="Output of the cell above" src="data:${image};base64,${base64}">`;
}

function footerHtml({ notebook, createdAt, parameters, models, versions }: ReportRecord): string {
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
    ...(seeds ? [["seed", seeds]] : []),
    [
      "versions",
      Object.entries(versions)
        .map((entry) => entry.join(" "))
        .join(", "),
    ],
  ];
  return `<footer>${tableHtml(["This run", ""], rows)}<p>The paper: ${CITATION}.</p></footer>`;
}
