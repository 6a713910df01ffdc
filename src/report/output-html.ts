import { stripVTControlCharacters } from "node:util";
import { escapeHtml } from "../display/format";
import { MIME } from "../display/mime";
import { imageInBundle } from "./images";
import { renderMarkdown, type Surroundings } from "./markdown";

/** Printed text. A carriage return goes back to the start of its line, as for a counter of progress. */
export function streamHtml(name: string, text: string): string {
  const overprinted = (line: string): string =>
    line.split("\r").reduce((shown, next) => next + shown.slice(next.length));
  const lines = stripVTControlCharacters(text).split("\n").map(overprinted);
  return `<pre class="stream ${escapeHtml(name)}">${escapeHtml(lines.join("\n"))}</pre>`;
}

/** The richest form of an output. HTML that a cell asked to display is the notebook author's, and is kept. */
export function bundleHtml(data: Record<string, unknown>, around: Surroundings): string {
  const text = (mime: string): string => String(data[mime] ?? "");
  if (MIME.progress in data || MIME.setUp in data) return "";
  if ("text/html" in data) return text("text/html");
  const markdown = text("text/markdown") || text("text/latex");
  if (markdown) return `<div class="computed">${renderMarkdown(markdown, around)}</div>`;
  const image = imageInBundle(data);
  if (image) return `<p><img alt="Output of the cell above" src="${escapeHtml(image)}"></p>`;
  const json = data["application/json"];
  if (json !== undefined)
    return streamHtml("stdout", typeof json === "string" ? json : JSON.stringify(json, null, 2));
  if ("text/plain" in data) return text("text/plain") && streamHtml("stdout", text("text/plain"));

  const note = `An output of the type ${Object.keys(data).join(", ")} cannot be shown in a report.`;
  around.warn(note);
  const pdf = text("application/pdf");
  const save =
    pdf && ` <a download="output.pdf" href="data:application/pdf;base64,${escapeHtml(pdf)}">Save it</a>`;
  return `<p><span class="missing">${escapeHtml(note)}</span>${save}</p>`;
}
