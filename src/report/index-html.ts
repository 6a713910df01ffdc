import { readdirSync } from "node:fs";
import { join } from "node:path";
import { escapeHtml } from "../display/format";
import { rowsOf } from "../display/mime";
import { tableHtml } from "../display/table";
import { readText } from "../files/read";
import { InputError } from "../model/errors";
import { notebookName, notebooksIn, SHIPPED_NOTEBOOKS } from "../notebook/find";
import { CITATION } from "./citation";
import { renderMarkdown } from "./markdown";
import { page } from "./page";
import { csvName, parseRecord, type ReportRecord } from "./record";

interface Report {
  readonly file: string;
  readonly record: ReportRecord;
}

/** In the order of the page. */
const GROUPS = ["Your reports", "The paper", "Beyond the paper", "Templates"] as const;

const link = (target: string, html: string): string => `<a href="${encodeURIComponent(target)}">${html}</a>`;

function readReports(folder: string): Report[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(".html") && file !== "index.html")
    .sort()
    .flatMap((file): Report[] => {
      try {
        return [{ file, record: parseRecord(readText(join(folder, file)), file) }];
      } catch (error) {
        if (error instanceof InputError) return []; // Someone else's page.
        throw error;
      }
    });
}

/** The front page for all reports in `folder`, those of earlier runs too. */
export function indexHtml(folder: string): string {
  const shipped = notebooksIn(SHIPPED_NOTEBOOKS).map(notebookName);
  function groupFor({ record: { notebook } }: Report): (typeof GROUPS)[number] {
    if (!shipped.includes(notebook)) return "Your reports";
    if (notebook.startsWith("your-")) return "Templates";
    return /^(fig\d|claims$)/.test(notebook) ? "The paper" : "Beyond the paper";
  }
  // The claims sum up the figures, and so follow them.
  const isLast = ({ record }: Report): number => Number(record.notebook === "claims");
  const reports = readReports(folder).sort((a, b) => isLast(a) - isLast(b));
  const sections = GROUPS.flatMap((group) => {
    const members = reports.filter((report) => groupFor(report) === group);
    return members.length > 0
      ? `<h2>${group}</h2><div class="cards">${members.map(cardHtml).join("\n")}</div>`
      : [];
  });
  const body = `<main><h1>Weighted sum power minimisation, rebuilt</h1>
<p>Figures and claims of ${CITATION}, computed from scratch. Each report is one file that opens offline.</p>
${[...sections, ...reports.map(frontTableHtml)].join("\n")}</main>`;
  return page({
    title: "wsp-lab reports",
    body,
    scripts: body.includes("<img data-plot") ? ["plotly", "index.js"] : [],
  });
}

function cardHtml({ file, record }: Report): string {
  const title = escapeHtml(record.title);
  const files = [
    link(`${record.notebook}.ipynb`, "notebook"),
    ...record.data.map((data) => link(csvName(record, data), escapeHtml(`${data.name || "data"}.csv`))),
  ];
  const thumbnail = record.cover
    ? link(file, `<img data-plot="${escapeHtml(JSON.stringify(record.cover))}" alt="${title}">`)
    : "";
  return (
    `<article>${thumbnail}<h3>${link(file, title)}</h3>${renderMarkdown(record.finding ?? record.summary)}` +
    `<details class="files"><summary>Files</summary>${files.join(" · ")}</details></article>`
  );
}

function frontTableHtml({ file, record: { front, title, summary } }: Report): string {
  if (!front) return "";
  return `<h2>${link(file, escapeHtml(title))}</h2>${renderMarkdown(summary)}${tableHtml(front.columns, rowsOf(front), front.caption)}`;
}
