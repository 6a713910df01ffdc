import { readFileSync } from "node:fs";
import { join } from "node:path";

/** A file that goes into pages. The build adds Plotly and the explorer to those in assets/. */
export function asset(name: string, encoding: BufferEncoding = "utf8"): string {
  return readFileSync(join(__dirname, "assets", name), encoding);
}
