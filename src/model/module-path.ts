// What kind of file a value, such as a scheme's name, stands for.
export const MODULE_ENDINGS = [".ts", ".js", ".mts", ".mjs", ".cts", ".cjs"];

function endingOf(value: unknown): string {
  return (typeof value === "string" && /[^\\/](\.\w+)$/.exec(value)?.[1].toLowerCase()) || "";
}

/** A file of TypeScript or JavaScript. */
export function isModulePath(value: unknown): value is string {
  return MODULE_ENDINGS.includes(endingOf(value));
}

export const isPythonPath = (value: unknown): value is string => endingOf(value) === ".py";

/** A file that is run. */
export const isCodePath = (value: unknown): value is string => isModulePath(value) || isPythonPath(value);

export const isArrayFilePath = (value: unknown): boolean => [".npz", ".mat"].includes(endingOf(value));

/** A scheme that answers whole batches: a Python file, a file of answers, or a folder of those, written with a slash. */
export function isBatchSchemePath(value: unknown): boolean {
  const isFolder = typeof value === "string" && /[\\/]/.test(value) && !/\.[a-z]\w*$/i.test(value);
  return isPythonPath(value) || isArrayFilePath(value) || isFolder;
}

export const isSchemePath = (value: unknown): value is string =>
  isModulePath(value) || isBatchSchemePath(value);
