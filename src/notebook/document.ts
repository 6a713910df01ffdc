import { createHash } from "node:crypto";
import { z } from "zod";
import { readJson } from "../files/read";
import type { ErrorContent } from "../kernel/errors";
import { InputError, quote } from "../model/errors";

export type Output =
  | { output_type: "stream"; name: string; text: string }
  | ({ output_type: "error" } & ErrorContent)
  | { output_type: "display_data"; data: Record<string, unknown>; metadata: object };

export interface Cell {
  id?: string;
  cell_type: "code" | "markdown" | "raw";
  source: string | string[];
  metadata: { tags?: string[] };
  /** Pasted images, by name and then by MIME type. */
  attachments?: Record<string, Record<string, string | string[]>>;
  outputs?: Output[];
  execution_count?: number | null;
}

const rule = z.object({
  /** The model parameter whose values this list holds. */
  sweeps: z.string().optional(),
  range: z.object({ min: z.number(), max: z.number(), integer: z.boolean().optional() }).optional(),
  file: z.boolean().optional(),
});
export type ParameterRule = z.infer<typeof rule>;

/** A notebook's `metadata.wsp`. All of it is optional. */
const settings = z.object({
  version: z.literal(1).optional(),
  /** The notebook measures time, so nothing else may run beside it. */
  alone: z.boolean().optional(),
  /** The notebook takes long, and so starts before the others. */
  slow: z.boolean().optional(),
  parameters: z.record(z.string(), rule).optional(),
  /** Model parameters that the notebook sets itself. */
  fixed: z.array(z.string()).optional(),
});

export interface Notebook {
  nbformat: 4;
  nbformat_minor: number;
  metadata: { wsp?: z.infer<typeof settings>; kernelspec?: { language?: string } };
  cells: Cell[];
}

const schema = z.object({
  nbformat: z.literal(4),
  nbformat_minor: z.number(),
  metadata: z.object({ wsp: settings.optional() }),
  cells: z.array(
    z.object({
      cell_type: z.enum(["code", "markdown", "raw"]),
      source: z.union([z.string(), z.array(z.string())]),
      metadata: z.object({ tags: z.array(z.string()).optional() }),
    }),
  ),
});

export function cellSource({ source }: Cell): string {
  return Array.isArray(source) ? source.join("") : source;
}

/** "remove_cell" is an older spelling of "remove-cell". */
export function hasTag(cell: Cell, tag: string): boolean {
  return cell.metadata.tags?.some((each) => each.replaceAll("_", "-") === tag) ?? false;
}

export function runs(cell: Cell): boolean {
  return cell.cell_type === "code" && !hasTag(cell, "skip-execution");
}

/** The payloads of one MIME type in an executed notebook. */
export function findOutputs<T>(notebook: Notebook, mime: string): T[] {
  return notebook.cells
    .flatMap((cell) => cell.outputs ?? [])
    .flatMap((output) =>
      output.output_type === "display_data" && mime in output.data ? [output.data[mime] as T] : [],
    );
}

/** The notebook without the cells and outputs that its tags keep from readers. */
export function shownPart(notebook: Notebook): Notebook {
  const cells = notebook.cells
    .filter((cell) => !hasTag(cell, "remove-cell"))
    .map((cell) => (hasTag(cell, "remove-output") ? { ...cell, outputs: [] } : cell));
  return { ...notebook, cells };
}

export function codeDigest({ cells }: Notebook): string {
  const code = cells.filter(
    (cell) =>
      cell.cell_type === "code" && !hasTag(cell, "parameters") && !hasTag(cell, "injected-parameters"),
  );
  return createHash("sha256")
    .update(JSON.stringify(code.map(cellSource)))
    .digest("hex");
}

export function readNotebook(path: string): Notebook {
  const json = readJson(path);
  const issue = schema.safeParse(json).error?.issues[0];
  if (issue)
    throw new InputError(
      `${path} is not a notebook that this release reads: ${issue.path.join(".")}: ${issue.message}.`,
    );
  const notebook = json as Notebook;
  const language = notebook.metadata.kernelspec?.language ?? "typescript";
  if (language !== "typescript") {
    throw new InputError(
      `${path} is a notebook in ${quote(language)}, and the tslab kernel runs TypeScript.`,
    );
  }
  return notebook;
}
