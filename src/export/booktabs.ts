import { escapeLabel } from "../display/format";
import type { ReportTable } from "./contents";
import { stacked, TexWriter, widthEm } from "./tex-text";

const FONT_PT = 8;
/** On each side of a column. */
const PADDING_PT = 3;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** A table to `\input`. Where it would be wider than `widthPt`, its text wraps to the line that it is on. */
export function booktabs(
  { rows, isRightAligned, caption }: ReportTable,
  widthPt: number,
): { tex: string; notes: string[] } {
  const writer = new TexWriter();
  const widest = (separator: RegExp, some: string[][]): number[] =>
    isRightAligned.map((_, c) =>
      Math.max(
        1,
        ...some
          .flatMap((row) => (row[c] ?? "").split(separator))
          .map((part) => FONT_PT * widthEm(escapeLabel(part))),
      ),
    );
  const [natural, words, body] = [widest(/\n/, rows), widest(/\s/, rows), widest(/\n/, rows.slice(1))];
  // Short cells, such as a number with its interval, stay whole.
  const least = words.map((word, c) => Math.max(word, Math.min(body[c], 13 * FONT_PT)));
  const gaps = 2 * (natural.length - 1);
  const roomPt = widthPt - gaps * PADDING_PT;
  const wraps = sum(natural) > roomPt && sum(natural) > sum(least);
  const wanted = natural.map((width, c) => width - least[c]);
  // The widths are estimates, so a table may grow a little past the width at which nothing should wrap.
  const [narrowest, broadest] = [sum(least), 1.05 * sum(natural)].map(
    (pt) => `${Math.ceil(pt + gaps * PADDING_PT)}pt`,
  );
  const tableWidth = String.raw`\ifdim\linewidth<${narrowest} ${narrowest}\else\ifdim\linewidth>${broadest} ${broadest}\else\linewidth\fi\fi`;
  const columns = isRightAligned.map((isRight, c) => {
    if (!wraps || wanted[c] === 0) return isRight ? "r" : "l";
    // A column gets its least width, and a share of the room that all the least widths leave on the line.
    const share = (wanted[c] / sum(wanted)).toFixed(3);
    const leastPt = (least[c] - Number(share) * (sum(least) + gaps * PADDING_PT)).toFixed(1);
    return String.raw`p{\dimexpr${leastPt}pt+${share}\dimexpr${tableWidth}\relax\relax}`;
  });
  const [head, ...lines] = rows.map((row) => {
    const cells = columns.map((column, c) => {
      const parts = (row[c] ?? "").split("\n").map((line) => writer.text(line));
      if (column.length === 1) return stacked(parts, column, "[t]");
      return `\\ragged${isRightAligned[c] ? "left" : "right"} ${parts.map((part) => part || "\\strut").join("\\par ")}`;
    });
    return `${cells.join(" & ")} \\tabularnewline`;
  });
  const isTall = wraps || rows.some((row) => row.some((cell) => cell.includes("\n")));
  const tex = [
    "% Needs \\usepackage{booktabs}.",
    ...(caption ? [`% \\caption{${new TexWriter().text(caption)}}`] : []),
    `{\\fontsize{${FONT_PT}}{9.5}\\selectfont\\setlength{\\tabcolsep}{${PADDING_PT}pt}%`,
    `\\begin{tabular}{@{}${columns.join("%\n  ")}@{}}`,
    "\\toprule",
    head,
    "\\midrule",
    lines.join(isTall ? "\\addlinespace[2pt]\n" : "\n"),
    "\\bottomrule",
    "\\end{tabular}}%\n",
  ].join("\n");
  const notes = writer.notes;
  if (sum(least) > roomPt)
    notes.push(
      `It needs about ${Math.round(((sum(least) + gaps * PADDING_PT) * 25.4) / 72.27)} mm. Give it more room, as in table*.`,
    );
  if (/The first \d+ of \d+ rows\./.test(caption))
    notes.push(`It has only the ${rows.length - 1} rows that the report shows.`);
  return { tex, notes };
}
