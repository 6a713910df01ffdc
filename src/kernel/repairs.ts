// Repairs to tslab's process.
import vm from "node:vm";

/** tslab misses a variable of an earlier cell in a shorthand such as `{ trials }`. A global of that name catches it. */
export function allowShorthands(): void {
  const run = vm.runInThisContext;
  vm.runInThisContext = (...args) => {
    const variables =
      (globalThis as { __tslab__?: { exports: Record<string, unknown> } }).__tslab__?.exports ?? {};
    for (const name of Object.keys(variables).filter((key) => !(key in globalThis))) {
      Object.defineProperty(globalThis, name, {
        configurable: true,
        get: () => variables[name],
        set: (value) => Object.defineProperty(globalThis, name, { value, writable: true }),
      });
    }
    return run(...args);
  };
}

/**
 * Terminated code leaves the modules that it was loading in Node's cache, where the next import would take them. The
 * modules after them in the cache may hold parts of them.
 */
export function forgetHalfLoadedModules(): void {
  const files = Object.keys(require.cache);
  const first = files.findIndex((file) => !require.cache[file]?.loaded);
  if (first >= 0) for (const file of files.slice(first)) delete require.cache[file];
}
