// The kernel process: tslab, started with the repairs below. Usage: node kernel-main.js CONNECTION_FILE
import ts from "@tslab/typescript-for-tslab";
import { existsSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import vm from "node:vm";
import { Worker } from "node:worker_threads";
import { startKernel } from "tslab/dist/main";
import { Publisher } from "zeromq";
import { PACKAGE_ROOT } from "../io/package";

/** Lets a notebook in any folder import these by name, where that folder has not installed them. */
function lendPackages(): void {
  const folders = createRequire(join(process.cwd(), "cell.js")).resolve.paths("wsp-lab") ?? [];
  const lent = ["wsp-lab", "danfojs-node", "seedrandom"].filter(
    (name) => !folders.some((folder) => existsSync(join(folder, name, "package.json"))),
  );
  const slashes = (path: string): string => path.replaceAll("\\", "/");
  const mounts = lent.map((name) => ({
    virtual: slashes(join(process.cwd(), "node_modules", name)),
    real: slashes(name === "wsp-lab" ? PACKAGE_ROOT : dirname(require.resolve(`${name}/package.json`))),
  }));
  const forward = (path: string): string => {
    const mount = mounts.find(({ virtual }) => path === virtual || path.startsWith(`${virtual}/`));
    return mount ? mount.real + path.slice(mount.virtual.length) : path;
  };
  // The compiler reads through ts.sys, and compiled cells load through Node's resolver.
  for (const method of ["fileExists", "directoryExists", "readFile", "realpath"] as const) {
    const original = ts.sys[method] as (path: string) => unknown;
    Object.assign(ts.sys, { [method]: (path: string) => original.call(ts.sys, forward(path)) });
  }
  const loader = Module as unknown as {
    _resolveFilename(id: string, parent: unknown, ...rest: unknown[]): string;
  };
  const resolveFilename = loader._resolveFilename;
  loader._resolveFilename = (id, parent, ...rest) =>
    resolveFilename.call(Module, id, lent.includes(id.split("/")[0]) ? module : parent, ...rest);
}

/** tslab does not wait for its sends, so a cell that prints a few hundred lines fails with "Socket is busy". */
function neverBlockOutput(): void {
  const bind = Publisher.prototype.bind;
  Object.defineProperty(Publisher.prototype, "bind", {
    value(this: Publisher, address: string) {
      this.sendTimeout = 0;
      this.sendHighWaterMark = 0;
      return bind.call(this, address);
    },
  });
}

/** tslab misses a variable of an earlier cell in a shorthand such as `{ trials }`. A global of that name catches it. */
function allowShorthands(): void {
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

/** From a thread of its own, because the cell may be in an endless loop when the client dies. */
function dieWithParent(): void {
  const watch = `setInterval(() => {
    try { process.kill(${process.ppid}, 0); } catch (error) { if (error.code === "ESRCH") process.kill(process.pid, "SIGKILL"); }
  }, 500);`;
  new Worker(watch, { eval: true }).unref();
}

lendPackages();
neverBlockOutput();
allowShorthands();
dieWithParent();
// tslab keeps the console.error that it finds at its start for the errors of cells. Their stacks point into
// compiled code, so one line says all.
const { error } = console;
console.error = (first, ...rest) =>
  error(first instanceof Error ? `${first.name}: ${first.message}` : first, ...rest);
startKernel({ configPath: process.argv[2], enableFindLocal: false });
console.error = error;
