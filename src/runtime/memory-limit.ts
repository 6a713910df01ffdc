// Living under `ulimit -v`, as on a cluster. It counts reserved addresses, and V8 reserves far more than it uses.
import { existsSync, readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";

const GB = 2 ** 30;
const LIMITS_FILE = "/proc/self/limits";

export const LIMIT_ADVICE =
  "The limit on virtual memory (ulimit -v) is the likely cause. Raise it; 4 GB is enough for the notebooks.";

/** Infinity where there is none. */
export function addressLimitBytes(): number {
  const limits = existsSync(LIMITS_FILE) ? readFileSync(LIMITS_FILE, "utf8") : "";
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

/** Keeps each WebAssembly memory from reserving all that is left. Returns how many threads fit beside each other. */
export function fitAddressLimit(): number {
  const limitBytes = addressLimitBytes();
  if (limitBytes === Infinity) return Infinity;
  setFlagsFromString(`--wasm-max-mem-pages=${Math.floor(Math.min(GB, limitBytes / 8) / 65536)}`);
  // A thread has up to five such memories, and its own heap and code.
  return Math.max(1, Math.floor(limitBytes / (5 * GB)) - 1);
}
