import fs from "node:fs";
import Module, { syncBuiltinESMExports } from "node:module";
import { basename, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { PACKAGE_ROOT } from "../files/package";
import { fileDigest, tryStat, textDigest } from "../files/read";
import { isCodePath } from "../model/module-path";
import { libraryRoot } from "./packages";
import type { FileRead } from "./protocol";

/** A longer imported file is recorded by its digest alone. */
const MAX_SOURCE_BYTES = 1_000_000;

/** Notes the files that cells import or read through `fs`, on this thread. */
export class Reads {
  /** Set while the compiler runs: what it reads is source. */
  compiling = false;
  private readonly seen = new Map<string, FileRead | undefined>();
  private readonly folder = process.cwd();
  private readonly roots = [libraryRoot(), PACKAGE_ROOT];
  private startedMs = Infinity;

  start(): void {
    this.startedMs = Date.now();
    const watch = (owner: object, name: string, onCall: (args: unknown[]) => void): void => {
      const methods = owner as Record<string, (...args: unknown[]) => unknown>;
      methods[name] = new Proxy(methods[name], {
        apply: (target, self, args) => (onCall(args), Reflect.apply(target, self, args)),
      });
    };
    const onRead = ([path]: unknown[]): void => this.note(path, this.compiling || isCodePath(path));
    const onOpen = (args: unknown[]): void => {
      const flags = args[1];
      const writes = typeof flags === "string" ? !flags.includes("r") : Number(flags) & fs.constants.O_WRONLY;
      if (!writes) onRead(args);
    };
    for (const name of ["readFileSync", "readFile", "createReadStream", "openAsBlob"])
      watch(fs, name, onRead);
    for (const name of ["openSync", "open"]) watch(fs, name, onOpen);
    watch(fs.promises, "readFile", onRead);
    watch(fs.promises, "open", onOpen);
    watch(Module.prototype, "load", ([path]) => this.note(path, true));
    syncBuiltinESMExports();
  }

  list(): FileRead[] {
    return [...this.seen.values()].flatMap((read) => read ?? []);
  }

  private note(target: unknown, isSource: boolean): void {
    if (!(typeof target === "string" || target instanceof URL || Buffer.isBuffer(target))) return;
    try {
      const named = target instanceof URL ? fileURLToPath(target) : String(target);
      const path = resolve(named);
      if (this.seen.has(path) || (this.compiling && basename(path) === "package.json")) return;
      if (!this.kindOf(path, isSource) || !tryStat(path)?.isFile()) return;
      this.seen.set(path, undefined); // Computing the digest opens the file again.
      const isRelative = isSource || (!isAbsolute(named) && process.cwd() === this.folder);
      this.seen.set(path, this.describe(path, this.kindOf(path, isSource)!, isRelative));
    } catch {
      // The cell's own read fails as well, and says why.
    }
  }

  private kindOf(path: string, isSource: boolean): FileRead["kind"] | undefined {
    const within = (name: string): boolean =>
      this.roots.some((root) => (path + sep).startsWith(join(root, name) + sep));
    if (within("data")) return "package";
    if (["dist", "package.json"].some(within) || path.includes(`${sep}node_modules${sep}`)) return undefined;
    return /^\/(proc|sys)\//.test(path) ? undefined : isSource ? "source" : "data";
  }

  private describe(path: string, kind: FileRead["kind"], isRelative: boolean): FileRead | undefined {
    const { mtimeMs, size } = fs.statSync(path);
    // What the notebook wrote itself is a result, and a rerun writes it again.
    if (mtimeMs >= this.startedMs && mtimeMs <= Date.now() + 1000) return undefined;
    if (kind === "source" && size <= MAX_SOURCE_BYTES && !path.endsWith(".node")) {
      const source = fs.readFileSync(path, "utf8");
      return { path, kind, isRelative, sha256: textDigest(source), source };
    }
    const root = kind === "package" && this.roots.find((each) => path.startsWith(each + sep));
    return { path: root ? relative(root, path) : path, kind, isRelative, sha256: fileDigest(path) };
  }
}
