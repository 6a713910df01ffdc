import type { SweepOptions } from "../experiment/sweep";
import { InputError, quote } from "../model/errors";
import { isModulePath } from "../model/module-path";
import { loadModule, type Sources } from "./modules";

type Functions = Pick<SweepOptions, "metrics" | "networks">;

/** The functions of a sweep that can come from a .ts or .js file, and so run on worker threads. */
export interface SweepFiles {
  /** A file that exports `metrics`. */
  readonly metricsFile?: string;
  /** A file that exports `networks`. */
  readonly networksFile?: string;
}

/** The metrics and the networks, each as given or from its file. */
export function loadSweepFunctions(options: Functions & SweepFiles, sources: Sources): Functions {
  const load = <Name extends keyof Functions>(name: Name): Functions[Name] => {
    const path = options[`${name as keyof Functions}File`];
    if (path === undefined) return options[name];
    if (options[name] !== undefined) throw new InputError(`Give either ${name} or ${name}File.`);
    if (!isModulePath(path))
      throw new InputError(`${name}File = ${quote(path)} is not the path of a .ts or .js file.`);
    const exported = loadModule(path, sources)[name];
    if (exported === undefined) throw new InputError(`${path} has no export named ${name}.`);
    return exported as Functions[Name];
  };
  return { metrics: load("metrics"), networks: load("networks") };
}
