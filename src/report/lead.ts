// A notebook runs from the question to the finding. Its report starts with the finding.
import { hasTag, type Cell } from "../notebook/document";

/** A part of the page, in the notebook's order. */
export interface Piece {
  /** "prose" is a Markdown cell, and "text" what a cell computed. */
  readonly kind: "prose" | "text" | "figure" | "warning" | "preset" | "other";
  readonly cell: Cell;
  readonly html: string;
}

const CONCLUSION = /^<h[2-4][^>]*>\s*(conclusions?|findings?)\s*<\/h/i;
/** A text with this ending leads into what follows, and so cannot be moved to the top. */
const LEADS_ON = /[:,]\s*(<\/\w+>\s*)*$/;

/** Of each cell tagged `finding`, its first text. Without one, a concluding section, or the last computed text. */
function findingsIn(pieces: Piece[]): Piece[] {
  const texts = pieces.filter(
    ({ kind, html }) => (kind === "text" || kind === "prose") && !LEADS_ON.test(html),
  );
  const tagged = texts.filter(({ cell }, i) => hasTag(cell, "finding") && texts[i - 1]?.cell !== cell);
  if (tagged.length > 0) return tagged;
  const last =
    texts.findLast(({ html }) => CONCLUSION.test(html) && html.includes("<p>")) ??
    texts.findLast(({ kind }) => kind === "text");
  return last ? [last] : [];
}

/** The title, the question, the finding, the main figure and what qualifies it; then all else in its order. */
export function findingFirst(pieces: Piece[]): string {
  const figures = pieces.filter(({ kind }) => kind === "figure");
  const figure = figures.find(({ cell }) => hasTag(cell, "main-figure")) ?? figures[0];
  const opening = pieces.find(({ kind }) => kind === "prose");
  const findings = findingsIn(pieces.filter((piece) => piece !== opening));
  const htmlOf = (some: Piece[]): string => some.map(({ html }) => html).join("\n");
  if (!figure && findings.length === 0) return htmlOf(pieces);

  const [, title = "", paragraph = ""] =
    /^(<h1[^]*?<\/h1>\s*)(<p>[^]*?<\/p>)?/.exec(opening?.html ?? "") ?? [];
  const top = title + (LEADS_ON.test(paragraph) ? "" : paragraph);
  // What was said before the lead was made may bear on it.
  const end = Math.max(...[figure, ...findings].map((piece) => pieces.indexOf(piece)));
  const before = (kind: Piece["kind"]): Piece[] =>
    pieces.filter((piece, i) => piece.kind === kind && i < end);
  const lead = [...(figure ? [figure] : []), ...before("warning"), ...before("preset")];
  const rest = pieces.map((piece) => {
    if (piece === opening) return piece.html.slice(top.length);
    if (piece === figure) return '<p class="moved"><a href="#" data-shows=".lead">↑ Shown at the top</a></p>';
    return lead.includes(piece) || findings.includes(piece) ? "" : piece.html;
  });
  const finding = findings.length > 0 ? `<div class="finding">${htmlOf(findings)}</div>` : "";
  return `${top}<section class="lead">${finding}${htmlOf(lead)}</section>\n<h2>How it was found</h2>\n${rest.join("\n")}`;
}
