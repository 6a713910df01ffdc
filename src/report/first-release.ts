// Whether the files of a report of release 0.1.0, which have no seal, are unchanged.
import { textDigest } from "../files/read";
import { cellSource, type Notebook } from "../notebook/document";
import { highlight } from "./markdown";
import { csvName, csvText, type ReportRecord } from "./record";

/** Release 0.1.0 recorded no digests, but its CSV files follow from its data. It quoted less. */
export function unrecordedFiles(record: ReportRecord): Record<string, string> {
  const asThen = (csv: string): string =>
    csv.replace(/^""$/gm, "").replace(/(?<=^|,)"((?:#|%|\/\/)[^",;\t\r\n]*)"/gm, "$1");
  return Object.fromEntries(
    record.data.map((data) => [csvName(record, data), textDigest(asThen(csvText(data)))]),
  );
}

/** An executed copy of 0.1.0 has no seal. It is unchanged if it is laid out as we wrote it, and says what its page says. */
export function matchesPage(text: string, copy: Notebook, html: string | undefined): boolean {
  if (html === undefined || `${JSON.stringify(copy, null, 1)}\n` !== text.replaceAll("\r\n", "\n"))
    return false;
  const wordsOf = (prose: string): string[] => prose.match(/[\p{L}\p{N}]+/gu) ?? [];
  const main = html
    .slice(html.indexOf("<main>"), html.indexOf("</main>"))
    .replace(/<script[^]*?<\/script>/g, "");
  const words = new Set(wordsOf(main));
  const bare = (code: string): string => code.replace(/<\/?span[^>]*>/g, "");
  const code = bare(main);
  return copy.cells.every((cell) => {
    const source = cellSource(cell);
    if (cell.cell_type === "code")
      return !source.trim() || code.includes(`<code>${bare(highlight(source))}</code>`);
    return wordsOf(source.replace(/^[\s>]*\d+[.)] |&#?\w+;/gm, " ")).every((word) => words.has(word));
  });
}
