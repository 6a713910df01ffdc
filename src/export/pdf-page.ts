// Chromium rounds a page's size to about a point, up or down. Here the page gets its exact width.
import { InputError } from "../model/errors";

/** The one-page PDF, cut off on the right at `widthPt`. It has a plain table of offsets (ISO 32000, section 7.5.4). */
export function withPageWidth(pdf: Buffer, widthPt: number): Buffer {
  const content = pdf.toString("latin1");
  const box = /(?<=\/MediaBox ?\[0 0 )[\d.]+/.exec(content);
  const tableAt = Number(/startxref\s+(\d+)\s+%%EOF\s*$/.exec(content)?.[1]);
  if (!box || !content.startsWith("xref", tableAt))
    throw new InputError(
      "this browser writes a PDF whose page cannot be sized. WSP_CHROMIUM can name another",
    );

  const width = (Math.floor(100 * widthPt) / 100).toFixed(2);
  const moved = (offset: string): string =>
    String(Number(offset) + (Number(offset) > box.index ? width.length - box[0].length : 0));
  const table = content
    .slice(tableAt)
    .replace(/^\d{10}(?= \d{5} n)/gm, (offset) => moved(offset).padStart(10, "0"))
    .replace(/(?<=startxref\s+)\d+/, moved);
  const objects = content.slice(0, box.index) + width + content.slice(box.index + box[0].length, tableAt);
  return Buffer.from(objects + table, "latin1");
}
