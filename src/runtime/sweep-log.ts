// What the sweeps of a process really ran, for a report's methods. A channel reaches every copy of wsp-lab.
import { channel } from "node:diagnostics_channel";
import type { GridResult } from "../experiment/result-types";
import { checkParams, presetChanges } from "../model/presets";

/** All sweeps together. */
export interface Swept {
  readonly schemes: string[];
  /** Every value that each model parameter took. Those of `trials` are the trials that ran. */
  readonly values: Record<string, (number | string)[]>;
  /** The parts of the channel that came from the user's code. */
  readonly own: string[];
}

const finished = channel("wsp-lab:sweep");

export function logSweep({ params, points, schemes, trials }: GridResult, own: string[]): void {
  if (!finished.hasSubscribers) return;
  const paramsAt = points.map(({ preset, ...point }) => ({
    ...params,
    ...(preset && presetChanges(checkParams(params), preset as string)),
    ...point,
    trials,
  }));
  finished.publish({ schemes, own, paramsAt });
}

/** Starts to listen. The result gives what has run since, if anything has. */
export function watchSweeps(): () => Swept | undefined {
  const [schemes, own] = [new Set<string>(), new Set<string>()];
  const values = new Map<string, Set<number | string>>();
  finished.subscribe((message) => {
    const sweep = message as Omit<Swept, "values"> & { paramsAt: object[] };
    sweep.schemes.forEach((name) => schemes.add(name));
    sweep.own.forEach((name) => own.add(name));
    for (const [name, value] of sweep.paramsAt.flatMap(Object.entries))
      values.set(name, (values.get(name) ?? new Set()).add(value));
  });
  return () =>
    schemes.size > 0
      ? {
          schemes: [...schemes],
          own: [...own],
          values: Object.fromEntries([...values].map(([name, set]) => [name, [...set]])),
        }
      : undefined;
}
