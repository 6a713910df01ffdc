import { MIME } from "../display/mime";
import type { Output } from "./document";
import type { Message } from "./kernel";

/** What one cell may show, in characters. Printed text gets half at most, so that it cannot crowd out a result. */
const BUDGET = 2_000_000;
/** What any output takes beside its content. */
const OVERHEAD = 100;
/** Images and HTML are long by nature, so each of their characters counts as this much. */
const RICH_SHARE = 0.1;
/** The numbers and parameters of the record, and what the page needs to work, are never left out. */
const ALWAYS = [MIME.data, MIME.parameters, MIME.front, MIME.setUp, MIME.explorer];

function outputSize(data: Record<string, unknown>): number {
  if (ALWAYS.some((mime) => mime in data)) return 0;
  return Object.entries(data).reduce((cost, [mime, content]) => {
    const { length } = typeof content === "string" ? content : (JSON.stringify(content) ?? "");
    return cost + length * (/^text\/(plain|markdown|latex)$/.test(mime) ? 1 : RICH_SHARE);
  }, OVERHEAD);
}

/** Gathers the outputs of one cell, within its budget. */
export class CellOutputs {
  readonly list: Output[] = [];
  private printed = 0;
  private displayed = 0;
  private readonly leftOut = { characters: 0, outputs: 0 };

  /** `displays` holds the outputs that any cell may update, by their ids. */
  constructor(private readonly displays: Map<string, Output>) {}

  add({ type, content }: Message): void {
    if (type === "stream") return this.print(content.name as string, content.text as string);
    // The cause of a failure is short, and is never left out.
    if (type === "error") return void this.list.push({ output_type: "error", ...content } as Output);
    if (type !== "display_data" && type !== "update_display_data") return;
    const id = (content.transient as { display_id?: string } | undefined)?.display_id;
    const data = content.data as Record<string, unknown>;
    const earlier = type === "display_data" ? undefined : this.displays.get(id ?? "");
    if (type !== "display_data" && earlier?.output_type !== "display_data") return;
    const cost = outputSize(data) - (earlier?.output_type === "display_data" ? outputSize(earlier.data) : 0);
    if (cost > 0 && this.printed + this.displayed + cost > BUDGET) return void this.leftOut.outputs++;
    this.displayed += cost;
    const output: Output = Object.assign(earlier ?? {}, {
      output_type: "display_data" as const,
      data,
      metadata: {},
    });
    if (!earlier) this.list.push(output);
    if (id) this.displays.set(id, output);
  }

  private print(name: string, text: string): void {
    const last = this.list.at(-1);
    const open = last?.output_type === "stream" && last.name === name ? last : undefined;
    const overhead = open ? 0 : OVERHEAD;
    const room = Math.min(BUDGET / 2, BUDGET - this.displayed) - this.printed - overhead;
    const kept = text.slice(0, this.leftOut.characters > 0 ? 0 : Math.max(0, room));
    this.leftOut.characters += text.length - kept.length;
    if (kept === "") return;
    this.printed += kept.length + overhead;
    if (open) open.text += kept;
    else this.list.push({ output_type: "stream", name, text: kept });
  }

  /** Says what did not fit, if anything. */
  get note(): string | undefined {
    const parts = Object.entries(this.leftOut).flatMap(([what, count]) =>
      count > 0 ? `${count} ${what}` : [],
    );
    return parts.length > 0 ? `Further output is left out: ${parts.join(" and ")}.` : undefined;
  }
}
