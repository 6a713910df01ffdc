import { extname } from "node:path";

export const MODULE_ENDINGS = [".ts", ".js", ".mts", ".mjs", ".cts", ".cjs"];

/** Whether a value, such as a scheme's name, is the path of a file of code. */
export function isModulePath(value: unknown): value is string {
  return typeof value === "string" && MODULE_ENDINGS.includes(extname(value).toLowerCase());
}
