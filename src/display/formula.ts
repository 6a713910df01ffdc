// A formula inside a label. Plotly shows its symbols, and ignores the attributes that keep its TeX for LaTeX.
import { withoutTags } from "./paper/labels";

export interface Formula {
  /** As typed, without its dollar signs. */
  readonly tex: string;
  /** What Plotly shows: text with tags. */
  readonly shown: string;
  /** "exact" has the symbols in their places, "inline" has them on one line, and "source" shows the TeX itself. */
  readonly form: "exact" | "inline" | "source";
}

const MARKED = /<span data-tex="([^"<>]*)" data-form="(exact|inline|source)">(.*?)<\/span>/;

/** The formula as part of a label. */
export function formulaHtml({ tex, shown, form }: Formula): string {
  const encoded = tex.replace(/[%"'<>&$=()\s]/g, (sign) => `%${sign.charCodeAt(0).toString(16)};`);
  return `<span data-tex="${encoded}" data-form="${form}">${shown}</span>`;
}

/** A label as its formulas and the text between them. */
export function splitAtFormulas(label: string): (string | Formula)[] {
  const parts = label.split(MARKED);
  return parts.flatMap((part, i): (string | Formula)[] => {
    if (i % 4 === 0) return [part];
    if (i % 4 > 1) return [];
    const tex = part.replace(/%([\da-f]{1,4});/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    return [{ tex, form: parts[i + 1] as Formula["form"], shown: parts[i + 2] }];
  });
}

/** A label for a message: without tags, and with its formulas as typed. */
export function labelAsTyped(label: string): string {
  return splitAtFormulas(label)
    .map((part) => (typeof part === "string" ? withoutTags(part) : `$${part.tex}$`))
    .join("");
}

function formulasIn(value: unknown): Formula[] {
  if (typeof value === "string") return splitAtFormulas(value).filter((part) => typeof part !== "string");
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(formulasIn) : [];
}

/** A note for each formula of a figure that Plotly does not show as LaTeX would. */
export function formulaNotes(figure: unknown): string[] {
  const notes = formulasIn(figure).flatMap(({ tex, shown, form }) => {
    if (form === "exact") return [];
    const scripted = shown
      .replaceAll("<sub>", "_{")
      .replaceAll("<sup>", "^{")
      .replace(/<\/su[bp]>/g, "}");
    return form === "inline"
      ? `$${tex}$ is written on one line, as ${withoutTags(scripted)}.`
      : `$${tex}$ cannot be typeset here, and is shown as its source.`;
  });
  return [...new Set(notes)];
}
