import { setImmediate as nextTurn } from "node:timers/promises";
import { workerData } from "piscina";
import type { Distributions } from "../experiment/measures";
import type { Plan } from "../experiment/plan";
import { buildStudy } from "../experiment/sweep";
import { TrialRunner, type Batch } from "../experiment/trials";
import { InputError } from "../model/errors";
import type { Sources } from "./modules";
import { withPartsFrom, type PartRecipes } from "./part-files";
import { schemeFrom, type Recipe } from "./schemes";
import { loadSweepFunctions, type SweepFiles } from "./sweep-files";

/** What each worker of a sweep starts with. */
export interface Task {
  readonly plan: Plan;
  readonly parts: PartRecipes;
  readonly schemes: Recipe[];
  readonly distributions?: Distributions;
  readonly equalTerms?: boolean;
  readonly files: SweepFiles;
  readonly sources: Sources;
}

async function prepare({
  plan: barePlan,
  parts,
  schemes: recipes,
  distributions,
  equalTerms,
  files,
  sources,
}: Task): Promise<TrialRunner> {
  const plan = withPartsFrom(barePlan, parts);
  const schemes = await Promise.all(recipes.map((recipe) => schemeFrom(recipe, plan.params)));
  return new TrialRunner(
    plan,
    buildStudy({ schemes, distributions, equalTerms, ...loadSweepFunctions(files, sources) }, plan),
  );
}

let runner: Promise<TrialRunner> | undefined;

/** Runs some trials. An InputError comes back as its message, because its class does not cross threads. */
export async function run([from, to]: [number, number]): Promise<Batch | { refusal: string }> {
  try {
    const batch = (await (runner ??= prepare(workerData))).run(from, to);
    // Piscina blocks the event loop between tasks. A stray rejection or a timer's error fails this task in this turn.
    await nextTurn();
    return batch;
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
