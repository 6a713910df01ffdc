export const MODULE_ENDINGS = [".ts", ".js", ".mts", ".mjs", ".cts", ".cjs"];

/** Whether a value, such as a scheme's name, is the path of a file of code. */
export function isModulePath(value: unknown): value is string {
  const ending = typeof value === "string" && /[^\\/](\.\w+)$/.exec(value)?.[1];
  return MODULE_ENDINGS.includes(String(ending).toLowerCase());
}
