// What the sweeps of a process really ran, for a report's methods. A channel reaches every copy of wsp-lab.
import { channel } from "node:diagnostics_channel";
import type { Plan } from "../experiment/plan";
import type { GridResult } from "../experiment/result-types";
import { joinPartNotes, partNotesOf, type PartNotes } from "../problem/part-notes";

/** All sweeps together. */
export interface Swept extends Partial<PartNotes> {
  readonly schemes: string[];
  /** Every value that each model parameter took. Those of `trials` are the trials that ran. */
  readonly values: Record<string, (number | string)[]>;
  /** The parts of the channel that came from the user's code. */
  readonly own: string[];
}

const finished = channel("wsp-lab:sweep");

export function logSweep(plan: Plan, { schemes, trials }: GridResult, own: string[]): void {
  if (!finished.hasSubscribers) return;
  const paramsAt = plan.paramsAt.map((params) => ({ ...params, trials }));
  finished.publish({ schemes, own, paramsAt, ...joinPartNotes(plan.paramsAt.map(partNotesOf)) });
}

/** Starts to listen. The result gives what has run since, if anything has. */
export function watchSweeps(): () => Swept | undefined {
  const [schemes, own] = [new Set<string>(), new Set<string>()];
  const values = new Map<string, Set<number | string>>();
  let notes = joinPartNotes([]);
  finished.subscribe((message) => {
    const sweep = message as Omit<Swept, "values"> & { paramsAt: object[] };
    sweep.schemes.forEach((name) => schemes.add(name));
    notes = joinPartNotes([notes, sweep]);
    sweep.own.forEach((name) => own.add(name));
    for (const [name, value] of sweep.paramsAt.flatMap(Object.entries))
      values.set(name, (values.get(name) ?? new Set()).add(value));
  });
  return () =>
    schemes.size > 0
      ? {
          schemes: [...schemes],
          own: [...own],
          ...notes,
          values: Object.fromEntries([...values].map(([name, set]) => [name, [...set]])),
        }
      : undefined;
}
