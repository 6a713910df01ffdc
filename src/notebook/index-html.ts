import { readdirSync } from "node:fs";
import { join } from "node:path";
import { escapeHtml } from "../display/format";
import { readText } from "../io/files";
import { InputError } from "../model/errors";
import { renderMarkdown } from "./markup";
import { page } from "./page";
import { csvName, parseRecord, type ReportRecord } from "./record";
import { CITATION } from "./report-html";

/** The front page for all reports in `folder`, those of earlier runs too. */
export function indexHtml(folder: string): string {
  const cards = readdirSync(folder)
    .filter((file) => file.endsWith(".html") && file !== "index.html")
    .sort()
    .flatMap((file) => {
      try {
        return [cardHtml(file, parseRecord(readText(join(folder, file)), file))];
      } catch (error) {
        if (error instanceof InputError) return []; // Someone else's page.
        throw error;
      }
    });
  const body = `<main><h1>Weighted sum power minimisation, rebuilt</h1>
<p>Figures and claims of ${CITATION}, computed from scratch. Each report is one file that opens offline.</p>
<div class="cards">${cards.join("\n")}</div></main>`;
  return page({ title: "wsp-lab reports", body, scripts: [] });
}

function cardHtml(file: string, record: ReportRecord): string {
  const link = (target: string, text: string): string =>
    `<a href="${encodeURIComponent(target)}">${escapeHtml(text)}</a>`;
  const files = [
    link(`${record.notebook}.ipynb`, "notebook"),
    ...record.data.map((data) => link(csvName(record, data), `${data.name || "data"}.csv`)),
  ];
  return `<article><h2>${link(file, record.title)}</h2>${renderMarkdown(record.summary)}<p class="files">${files.join(" · ")}</p></article>`;
}
