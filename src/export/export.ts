import { join } from "node:path";
import { TEX_PT_PER_PT } from "../display/paper/page-size";
import { readBytes, readText, tryStat } from "../files/read";
import { changeFiles, prepareFile } from "../files/write";
import { InputError } from "../model/errors";
import { booktabs } from "./booktabs";
import { readContents } from "./contents";
import { paperTable } from "./paper-table";
import { textMacros } from "./paper-text";
import { pgfplots } from "./pgfplots/figure";
import { stamped, checkStamp } from "./sealed-files";

export const FORMATS = ["pdf", "svg", "png", "pgfplots"] as const;

export interface ExportOptions {
  readonly format: (typeof FORMATS)[number];
  /** In points of 1/72 in. */
  readonly widthPt: number;
  readonly folder: string;
}

/** What became of one figure or table. */
export interface Exported {
  readonly name: string;
  /** The item's files by their names; none if the item failed. */
  readonly files: Map<string, Buffer>;
  readonly notes: string[];
  readonly failure?: string;
}

function checkedTarget(folder: string, file: string, reportPath: string): string {
  const target = join(folder, file);
  prepareFile(target, [["report", reportPath]]);
  const stamp = tryStat(target)?.isFile() ? checkStamp(file, readBytes(target)) : "whole";
  if (stamp === "whole") return target;
  const why = stamp === "none" ? "was not written by wsp export" : "was changed after wsp export wrote it";
  throw new InputError(`${target} ${why}, and would be replaced. Move it away, or choose another --out.`);
}

/** Writes the figures of the report at `path`, and for LaTeX its tables, captions and methods. The files change together or not at all. */
export async function exportReport(
  path: string,
  { format, widthPt, folder }: ExportOptions,
): Promise<{ items: Exported[]; warnings: string[] }> {
  const { notebook, textName, methods, figures, tables, warnings } = readContents(readText(path), path);
  const isForLatex = format === "pdf" || format === "pgfplots";
  const wanted = isForLatex ? tables.map(paperTable) : [];
  if (figures.length + wanted.length === 0)
    throw new InputError(
      `${path} has no figure${tables.length > 0 ? ". --format pgfplots writes its tables" : " or table"}.`,
    );

  const targetOf = (file: string): string => checkedTarget(folder, file, path);
  // Drawing takes seconds, so a file that is in the way is named first.
  if (format !== "pgfplots") for (const { name, plot } of figures) if (plot) targetOf(`${name}.${format}`);

  const widthTexPt = widthPt * TEX_PT_PER_PT;
  const items: Exported[] = [];
  const renderer =
    format !== "pgfplots" && figures.length > 0
      ? await (await import("./pictures.js")).FigureRenderer.open()
      : undefined;
  try {
    for (const { name, caption, plot } of figures) {
      try {
        if (!plot) throw new InputError("its data is damaged");
        if (format === "pgfplots")
          items.push({ name, ...pgfplots(plot, { name, caption, widthPt: widthTexPt }) });
        else {
          const { bytes, notes } = await renderer!.draw(plot, format, widthPt);
          items.push({ name, files: new Map([[`${name}.${format}`, bytes]]), notes });
        }
      } catch (error) {
        // A figure may hold any JSON, such as a number where Plotly wants a list.
        const { name: kind, message } = error as Error;
        if (kind !== "InputError" && kind !== "TypeError") throw error;
        const failure = kind === "InputError" ? message : `its data is damaged (${message})`;
        items.push({ name, files: new Map(), notes: [], failure });
      }
    }
  } finally {
    await renderer?.close();
  }
  for (const table of wanted) {
    const { tex, notes } = booktabs(table, widthTexPt);
    items.push({
      name: table.name,
      files: new Map([[`${table.name}.tex`, Buffer.from(tex)]]),
      notes: [...table.notes, ...notes],
    });
  }
  if (isForLatex && items.some(({ failure }) => !failure)) {
    const { tex, notes } = textMacros(notebook, [...figures, ...wanted], methods);
    items.push({ name: textName, files: new Map([[`${textName}.tex`, Buffer.from(tex)]]), notes });
  }

  const changes = new Map<string, Buffer>();
  for (const [file, bytes] of items.flatMap(({ files }) => [...files]))
    changes.set(targetOf(file), stamped(file, bytes));
  changeFiles(changes);
  return { items, warnings };
}
