import * as jupyter from "tslab/dist/jupyter";

/** One output in several forms, by MIME type. A client shows the richest that it knows. */
export type Bundle = { "text/plain": string } & Record<string, unknown>;

/**
 * Sends an output to the running cell, or replaces the one with the same `id`. Outside a kernel it prints the
 * text. tslab's public `display` sends one type at a time, so this uses the writer behind it.
 */
export function emit(data: Bundle, id?: string, update: boolean = false): void {
  const write = jupyter.lastWriteDisplayData;
  if (write)
    write(
      { data, metadata: {}, transient: id ? { display_id: id } : {} } as Parameters<typeof write>[0],
      update,
    );
  else if (!update) console.log(data["text/plain"]);
}

export function inKernel(): boolean {
  return Boolean(jupyter.lastWriteDisplayData);
}

/**
 * Shows Markdown, with $maths$. Use it for sentences whose numbers are computed.
 * @param markdown Pass a user's text through `escapeMarkdown` first.
 */
export function showText(markdown: string): void {
  emit({ "text/markdown": markdown, "text/plain": markdown });
}
