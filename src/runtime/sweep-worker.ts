import { workerData } from "piscina";
import { InputError } from "../model/errors";
import { trialRunner, type Batch, type Plan } from "../experiment/trials";
import { loadScheme } from "./schemes";

/** What each worker of a sweep starts with. */
export interface Task {
  readonly plan: Plan;
  readonly schemes: string[];
}

let runner: Promise<ReturnType<typeof trialRunner>> | undefined;

/** Runs some trials. An InputError comes back as its message, because its class does not cross threads. */
export async function run([from, to]: [number, number]): Promise<Batch | { refusal: string }> {
  const { plan, schemes } = workerData as Task;
  runner ??= Promise.all(schemes.map((name) => loadScheme(name, plan.params))).then((loaded) =>
    trialRunner(plan, loaded),
  );
  try {
    return (await runner)(from, to);
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
