import { dirname } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { MIME, type ProgressOutput } from "../display/mime";
import { hasTag, sourceOf, type Cell, type Notebook, type Output } from "./document";
import { Kernel, type Message } from "./kernel";

export interface ExecuteOptions {
  /** For each cell. */
  readonly timeoutS: number;
  /** The cores that this notebook has to itself. */
  readonly threads: number;
  readonly signal: AbortSignal;
  /** Receives a short description of what is running. */
  readonly onStatus: (status: string) => void;
}

/** Printed text beyond this, in one cell, is dropped. */
const MAX_STREAM_CHARS = 1_000_000;

/** Runs every code cell in a fresh kernel in the notebook's folder, and returns a copy with the outputs. */
export async function executeNotebook(
  notebook: Notebook,
  path: string,
  options: ExecuteOptions,
): Promise<Notebook> {
  const { timeoutS, signal, onStatus } = options;
  const cells = notebook.cells.map((cell) => ({ ...cell }));
  const codeCells = cells.filter((cell) => cell.cell_type === "code");
  const displays = new Map<string, Output>();
  onStatus("starting the kernel");
  const kernel = await Kernel.start(dirname(path), options.threads, signal);
  try {
    for (const [index, cell] of codeCells.entries()) {
      const step = `cell ${index + 1} of ${codeCells.length}`;
      const outputs: Output[] = (cell.outputs = []);
      cell.execution_count = index + 1;
      onStatus(step);
      const onOutput = (message: Message): void => {
        collect(message, outputs, displays);
        const progress = (message.content.data as Record<string, ProgressOutput> | undefined)?.[
          MIME.progress
        ];
        if (progress)
          onStatus(`${step}, ${progress.label} ${Math.floor((100 * progress.done) / progress.total)}%`);
      };
      const timeout = new AbortController();
      const cause = new Error(`it timed out after ${timeoutS} s (--timeout sets the limit)`);
      const timer = setTimeout(() => timeout.abort(cause), timeoutS * 1000);
      try {
        const succeeded = await kernel.execute(
          sourceOf(cell),
          onOutput,
          AbortSignal.any([signal, timeout.signal]),
        );
        if (!succeeded) throw new Error(causeOf(outputs));
      } catch (error) {
        signal.throwIfAborted();
        throw new Error(`${describeCell(cell, cells)} failed: ${(error as Error).message}`);
      } finally {
        clearTimeout(timer);
      }
    }
  } finally {
    await kernel.stop();
  }
  return { ...notebook, cells };
}

function collect({ type, content }: Message, outputs: Output[], displays: Map<string, Output>): void {
  const id = (content.transient as { display_id?: string } | undefined)?.display_id;
  const data = content.data as Record<string, unknown>;
  if (type === "stream") {
    const { name, text } = content as { name: string; text: string };
    const last = outputs.at(-1);
    if (last?.output_type !== "stream" || last.name !== name)
      outputs.push({ output_type: "stream", name, text });
    else if (last.text.length < MAX_STREAM_CHARS) {
      last.text += text;
      if (last.text.length >= MAX_STREAM_CHARS) last.text += "\n… (further output is left out)\n";
    }
  } else if (type === "display_data") {
    const output: Output = { output_type: "display_data", data, metadata: {} };
    outputs.push(output);
    if (id) displays.set(id, output);
  } else if (type === "update_display_data" && id) {
    Object.assign(displays.get(id) ?? {}, { data });
  }
}

/** Counts cells as the user's file does: Markdown too, and without the injected one. */
function describeCell(cell: Cell, cells: Cell[]): string {
  if (hasTag(cell, "injected-parameters")) return "the cell of injected parameters";
  const number = cells.filter((each) => !hasTag(each, "injected-parameters")).indexOf(cell) + 1;
  const start = sourceOf(cell).trim().split("\n")[0];
  return `cell ${number} (${start.length > 60 ? `${start.slice(0, 59)}…` : start})`;
}

/** tslab's reply names no error. It is the last thing on stderr, above the kernel's own stack frames. */
function causeOf(outputs: Output[]): string {
  const last = outputs.findLast((output) => output.output_type === "stream" && output.name === "stderr");
  const lines = stripVTControlCharacters(last?.output_type === "stream" ? last.text : "")
    .replace(/^evalmachine\.<anonymous>:\d+\n.*\n.*\n\n/m, "")
    .split("\n")
    .filter((line) => line.trim() && !/^\s+at /.test(line));
  return lines.slice(-12).join("\n  ") || "the kernel gave no cause";
}
