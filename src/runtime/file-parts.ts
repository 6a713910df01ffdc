import type { SweepOptions } from "../experiment/sweep";
import { InputError, quote } from "../model/errors";
import { isModulePath } from "../files/module-path";
import { loadModule, type Sources } from "./modules";

type Parts = Pick<SweepOptions, "metrics" | "networks">;

/** The parts of a sweep that can come from a .ts or .js file, and so run on worker threads. */
export interface PartFiles {
  /** A file that exports `metrics`. */
  readonly metricsFile?: string;
  /** A file that exports `networks`. */
  readonly networksFile?: string;
}

/** The metrics and the networks, each as given or from its file. */
export function partsOf(options: Parts & PartFiles, sources: Sources): Parts {
  const part = <Name extends keyof Parts>(name: Name): Parts[Name] => {
    const path = options[`${name as keyof Parts}File`];
    if (path === undefined) return options[name];
    if (options[name] !== undefined) throw new InputError(`Give either ${name} or ${name}File.`);
    if (!isModulePath(path))
      throw new InputError(`${name}File = ${quote(path)} is not the path of a .ts or .js file.`);
    const exported = loadModule(path, sources)[name];
    if (exported === undefined) throw new InputError(`${path} has no export named ${name}.`);
    return exported as Parts[Name];
  };
  return { metrics: part("metrics"), networks: part("networks") };
}
