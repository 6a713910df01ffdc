// Which rows below the header are links.
import { InputError } from "../../model/errors";
import { COMMENT, type CsvRow, type CsvTable } from "../csv-table";
import { columnForHeader, plain, type Places } from "./columns";
import { asWarning, type Remarks } from "./remarks";
import { parseRole } from "./row";

const TOTAL =
  /^((grand|sub)?totals?|sum(me|mary)?|mean|average|avg|median|min(imum)?|max(imum)?|count|std(dev)?|gesamt|合计|总计|合計|합계|итого|всего)$/;

export const filledCellCount = (cells: readonly string[]): number =>
  cells.findLastIndex((cell) => cell !== "") + 1;

/** R and pandas write each row's name before its cells, and no header above it. Gives those an empty one. */
export function withRowNames(table: CsvTable): CsvTable {
  const { header, rows, delimiter } = table;
  const width = header.cells.length;
  if (rows.length === 0 || !rows.every(({ cells }) => cells.length === width + 1)) return table;
  if (!rows.some(({ cells }) => cells[width] !== "" && !COMMENT.test(cells[width]))) return table;
  // An unquoted decimal comma adds a cell too, so there must be a sign of names.
  const role = header.cells.findIndex((cell) => columnForHeader(cell) === "role");
  const first = Number(rows[0].cells[0]);
  const areNames =
    role >= 0
      ? parseRole(rows[0].cells[role + 1]) !== undefined
      : (header.quoted && rows.every(({ quoted, cells }) => quoted && /^\d+$/.test(cells[0]))) ||
        (delimiter !== "," && first <= 1 && rows.every(({ cells }, i) => cells[0] === String(first + i)));
  return areNames ? { ...table, header: { ...header, cells: ["", ...header.cells] } } : table;
}

/** Takes a row of the wrong length, which is then left out. */
export type OnRaggedRow = (line: number, message: string) => void;

const refuseRaggedRow: OnRaggedRow = (_, message) => {
  throw new InputError(message);
};

/** The rows of links, each checked for its length: no totals, repeated headers or comments. */
export function linkRows(
  table: CsvTable,
  columnIndices: Places,
  source: string,
  remarks: Remarks,
  onRaggedRow: OnRaggedRow = refuseRaggedRow,
): CsvRow[] {
  const { header, delimiter } = table;
  const needed = Math.max(...Object.values(columnIndices)) + 1;
  const width = Math.max(filledCellCount(header.cells), needed); // A numbered column may have an empty header.
  const totals: number[] = [];
  const rows = withMarkedIds(table, columnIndices, remarks).filter(({ line, cells }) => {
    const texts = cells.filter((cell) => cell !== "");
    if (texts.length === 1 && /^#(?!N\/A)/.test(texts[0]) && width > 1) return false; // Indented, or in quotes.
    // An id or a remark in the last column may hold a "#" of its own.
    const from = width === needed && columnIndices.id !== width - 1 ? width - 1 : width;
    const commentAt = cells.findIndex((cell, i) => i >= from && (i < width ? /\s#|^#\s/ : /^#/).test(cell));
    if (commentAt >= 0) cells.splice(commentAt, Infinity, cells[commentAt].replace(/(^|\s+)#[^]*/, ""));

    if (columnIndices.role === undefined || !parseRole(cells[columnIndices.role] ?? "")) {
      if (header.cells.every((cell, i) => cell === (cells[i] ?? ""))) return false;
      const label = cells.find((cell) => cell !== "") ?? "";
      const isLabel =
        columnIndices.role !== undefined || [columnIndices.id, 0].includes(cells.indexOf(label));
      if (isLabel && TOTAL.test(plain(label))) return !totals.push(line);
    }
    const filled = filledCellCount(cells);
    if (cells.length >= needed && filled <= width) return true;
    const hint = filled > width && delimiter === "," ? " Decimal commas need quotes or semicolons." : "";
    onRaggedRow(
      line,
      `${source}, line ${line}, column ${Math.min(cells.length, width) + 1}: ` +
        `the row has ${cells.length} cells, but the header has ${width}.${hint}`,
    );
    return false;
  });
  if (totals.length > 0) remarks.note(`${leftOut(totals)} as a row of totals.`);
  return rows;
}

function leftOut(lines: number[]): string {
  const more = lines.length > 5 ? ` and ${lines.length - 5} more` : "";
  return lines.length === 1
    ? `Line ${lines[0]} is left out`
    : `Lines ${lines.slice(0, 5).join(", ")}${more} are each left out`;
}

/**
 * A row that starts with "#" is a comment, unless the mark belongs to a name in the first column: all rows have it,
 * it is "#2" where no other name is a bare number, or we wrote the file.
 */
function withMarkedIds(
  { header, rows, marked }: CsvTable,
  columnIndices: Places,
  remarks: Remarks,
): CsvRow[] {
  const startsWithName = !Object.entries(columnIndices).some(
    ([column, place]) => place === 0 && column !== "id",
  );
  const allAreNames = rows.length === 0 || header.cells.includes("format_version");
  const hasNumbers = marked.length > 0 && rows.some(({ cells }) => /^\d+$/.test(cells[0]));
  const [links, comments]: CsvRow[][] = [[], []];
  for (const row of marked) {
    const { cells } = row;
    const isLinkLike =
      columnIndices.role === undefined
        ? cells.some((cell) => /^\W*[\d.,e+-]+$/.test(cell))
        : parseRole(cells[columnIndices.role] ?? "");
    if (!isLinkLike) continue;
    (startsWithName && (allAreNames || (!hasNumbers && /^#\d+$/.test(cells[0]))) ? links : comments).push(
      row,
    );
  }
  if (comments.length > 0) {
    const note = `${leftOut(comments.map(({ line }) => line))} as a comment.`;
    const mayBeIds = startsWithName && comments.some(({ cells }) => /^(#|%|\/\/)[^\s#%]/.test(cells[0]));
    remarks.note(mayBeIds ? asWarning(`${note} If the mark is part of an id, put that id in quotes.`) : note);
  }
  for (const { line } of links)
    remarks.count("a comment's mark before the first cell, read as part of its name", line);
  return links.length > 0 ? [...rows, ...links].sort((a, b) => a.line - b.line) : rows;
}
