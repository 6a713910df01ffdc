import { Command } from "commander";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { extname, join } from "node:path";
import { TRIAL } from "../channel/drop";
import { trialsInArrayBatch, withPilotRun } from "../experiment/batches";
import { labelledDrops } from "../experiment/drops";
import { collectMeasures } from "../experiment/measures";
import { peakWarnings, buildPlan, planWarnings, type Plan } from "../experiment/plan";
import { arrayFormatFor, writeArrayFile } from "../files/arrays/array-file";
import { attempt } from "../files/read";
import { prepareFile } from "../files/write";
import type { ArrayBatch, NumberArray } from "../model/arrays";
import { InputError } from "../model/errors";
import { isBatchSchemePath } from "../model/module-path";
import { isParameter, isPartParameter } from "../model/parameters";
import { checkRange } from "../model/range";
import { parameters, withSchemeParameters } from "../problem/presets";
import { rateTableWarnings } from "../problem/rates";
import { collectedSets, COLLECTING_VARIABLE, type NetworkSet } from "../runtime/collected-networks";
import { withSchemeFiles } from "../runtime/part-files";
import { loadScheme } from "../runtime/schemes";
import {
  fileOption,
  paramOption,
  parseValue,
  presetOption,
  parseTimeout,
  timeoutOption,
  readParameterFlags,
  type ParameterFlags,
} from "./options";
import { interruptible, printable, StatusLine } from "./terminal";

interface Flags extends ParameterFlags {
  readonly out: string;
  readonly firstTrial?: string;
  readonly timeout: string;
}

/** Each round of the pilot run has its full size from this many trials on. */
const FULL_PILOT_TRIALS = 1000;

export function dropsCommand(): Command {
  return new Command("drops")
    .description("write networks with the optimum's answers as labels, for Python or MATLAB")
    .argument("[notebook]", "write the networks that this notebook asks of a file of answers")
    .requiredOption(
      "--out <file>",
      "ends in .npz or .mat; several sizes or settings get a numbered file each",
    )
    .option("--first-trial <number>", "the first of the trials, from 0, so that jobs can split the work")
    .addOption(presetOption("as-printed, or the notebook's"))
    .addOption(paramOption())
    .addOption(fileOption())
    .addOption(timeoutOption())
    .action((notebook: string | undefined, flags: Flags) => {
      arrayFormatFor(flags.out);
      prepareFile(flags.out);
      return interruptible((signal) =>
        notebook ? writeForNotebook(notebook, flags, signal) : writeForParameters(flags, signal),
      );
    });
}

/** The plan of the sweep that the flags describe. A parameter with a list of values is swept. */
async function planFor(flags: Flags, signal: AbortSignal): Promise<Plan> {
  const { preset = "as-printed", schemes = [], ...values } = readParameterFlags(flags);
  const isAxis = ([name, value]: [string, unknown]): boolean =>
    Array.isArray(value) && !isPartParameter(name);
  const axes = Object.fromEntries(Object.entries(values).filter(isAxis)) as Record<
    string,
    (number | string)[]
  >;
  const fixed = Object.fromEntries(Object.entries(values).filter((entry) => !isAxis(entry)));
  const names = [schemes].flat().filter((name) => !isBatchSchemePath(name)) as string[];
  const given = parameters(preset as string, withSchemeFiles(fixed, names, isParameter));
  const pilotSchemes = await Promise.all(names.map((name) => loadScheme(name, given)));
  const params = withSchemeParameters(given, pilotSchemes);
  const plan = buildPlan(
    params,
    Object.keys(axes).length > 0 ? axes : { secondaryCount: [params.secondaryCount] },
    1,
    false,
  );
  const isAdaptive = plan.paramsAt.some(({ sampling }) => sampling === "adaptive");
  if (isAdaptive && flags.firstTrial !== undefined && params.trials < FULL_PILOT_TRIALS)
    throw new InputError(
      `Under adaptive sampling, --first-trial needs at least ${FULL_PILOT_TRIALS} trials in each job, and trials = ${params.trials}. Fewer would shorten the pilot run.`,
    );
  for (const warning of [...planWarnings(plan), ...peakWarnings(plan), ...rateTableWarnings(params)])
    console.error(`Warning: ${printable(warning)}`);
  const study = { schemes: pilotSchemes, ...collectMeasures([]) };
  return withPilotRun(plan, study, { signal }, { maybeStartWorkers: () => undefined });
}

async function writeForParameters(flags: Flags, signal: AbortSignal): Promise<void> {
  const first = checkRange("--first-trial", parseValue(flags.firstTrial ?? "0"), TRIAL);
  const plan = await planFor(flags, signal);
  const end = first + plan.params.trials;
  checkRange("The last trial", end - 1, TRIAL);
  const size = trialsInArrayBatch(plan);
  const setAt = (point: number): NetworkSet => ({
    count: plan.params.trials,
    *batches() {
      for (let from = first; from < end; from += size)
        yield labelledDrops(plan, point, from, Math.min(end, from + size));
    },
  });
  await writeSets([...plan.points.keys()].map(setAt), flags.out, signal);
}

async function writeForNotebook(name: string, flags: Flags, signal: AbortSignal): Promise<void> {
  if (flags.firstTrial !== undefined)
    throw new InputError("--first-trial does not go with a notebook, which chooses its own trials.");
  const [{ findNotebooks }, { planRuns }, { executeNotebook }] = await Promise.all([
    import("../notebook/find.js"),
    import("../report/report.js"),
    import("../notebook/execute.js"),
  ]);
  const runs = planRuns(findNotebooks(name), readParameterFlags(flags));
  const folder = attempt("write to", tmpdir(), () => mkdtempSync(join(tmpdir(), "wsp-drops-")));
  const line = new StatusLine();
  try {
    process.env[COLLECTING_VARIABLE] = folder;
    for (const run of runs) {
      const onStatus = (status: string): void => line.show(`${run.name}: ${status}`);
      await executeNotebook(run, {
        timeoutS: parseTimeout(flags),
        threads: availableParallelism(),
        signal,
        onStatus,
      }).catch((error: Error) => {
        throw signal.aborted ? error : new InputError(`${run.name}.ipynb: ${error.message}`);
      });
    }
    line.clear();
    const sets = collectedSets(folder);
    if (sets.length === 0)
      throw new InputError(
        `${name} asks no file of answers about any network. Name one, as in -p schemes=newton-exact,./answers/.`,
      );
    await writeSets(sets, flags.out, signal);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function writeSets(sets: NetworkSet[], out: string, signal: AbortSignal): Promise<void> {
  const line = new StatusLine();
  for (const [index, set] of sets.entries()) {
    const number = String(index + 1).padStart(String(sets.length).length, "0");
    const path = sets.length > 1 ? `${out.slice(0, -extname(out).length)}-${number}${extname(out)}` : out;
    let [written, size] = [0, ""];
    function* watched(): Iterable<ArrayBatch> {
      for (const batch of set.batches()) {
        yield batch;
        const linkCount = ({ shape }: NumberArray): number => shape[1];
        size = [batch.byNetwork.primary_gain_db, batch.byNetwork.secondary_gain_db]
          .map(linkCount)
          .join(" × ");
        written += batch.byNetwork.key.values.length;
        if (written < set.count) line.show(`${path}: ${written} of ${set.count} networks`);
      }
    }
    await writeArrayFile(path, set.count, watched(), signal);
    line.clear();
    console.log(
      `✓ ${printable(path)} (${set.count} ${set.count === 1 ? "network" : "networks"} of ${size} links)`,
    );
  }
}
