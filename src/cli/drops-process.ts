// The process in which `wsp drops` runs users' code and writes its files. The command ends it from outside.
import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { TRIAL } from "../channel/drop";
import { partWarnings } from "../engine/part-warnings";
import type { Scheme } from "../engine/scheme";
import { trialsInArrayBatch, withPilotRun } from "../experiment/batches";
import { checkLabelledSize, labelledDrops, layoutOfDrops } from "../experiment/drops";
import { collectMeasures } from "../experiment/measures";
import { peakWarnings, buildPlan, NEEDS_OF_TRIALS, planWarnings, type Plan } from "../experiment/plan";
import { writeNetworks, type NetworkSet } from "../files/arrays/array-file";
import { leftoverWarning, networkBytes, planTargets, type Target } from "../files/arrays/targets";
import { parseValue } from "../files/setting-text";
import { Draft } from "../files/write";
import type { ArrayBatch } from "../model/arrays";
import { InputError } from "../model/errors";
import { isBatchSchemePath } from "../model/module-path";
import { neverMet } from "../model/needless";
import { isParameter, isPartParameter } from "../model/parameters";
import { checkRange } from "../model/range";
import { parameters, withSchemeParameters } from "../problem/presets";
import { problemOf } from "../problem/problem";
import { rateTableWarnings } from "../problem/rates";
import { collectedSets } from "../runtime/collected-networks";
import { addressLimitBytes, fitAddressLimit } from "../runtime/memory-limit";
import { withSchemeFiles } from "../runtime/part-files";
import { loadScheme } from "../runtime/schemes";
import type { DraftNotice, DropsJob, ParametersJob } from "./drops";
import { reportingFailure } from "./failure";
import { guardStdout, printable, StatusLine } from "./terminal";

/** Each round of the pilot run has its full size from this many trials on. */
const FULL_PILOT_TRIALS = 1000;

const NEEDS_OF_DROPS = { ...NEEDS_OF_TRIALS, ...neverMet("a sweep", ["precisionShare"]) };
const NEEDLESS_SCHEMES =
  "schemes does nothing here: it needs sampling = adaptive. The labels are always the optimum.";

/** The plan of the sweep that the flags describe. A parameter with a list of values is swept. */
async function planFor(job: ParametersJob): Promise<{ plan: Plan; pilotSchemes: Scheme[] }> {
  const { preset = "as-printed", schemes = [], ...values } = job.values;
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
  if (isAdaptive && job.firstTrial !== undefined && params.trials < FULL_PILOT_TRIALS)
    throw new InputError(
      `Under adaptive sampling, --first-trial needs at least ${FULL_PILOT_TRIALS} trials in each job, and trials = ${params.trials}. Fewer would shorten the pilot run.`,
    );
  const warnings = new Set([
    ...planWarnings(plan, pilotSchemes, NEEDS_OF_DROPS),
    ...(names.length > 0 && !isAdaptive ? [NEEDLESS_SCHEMES] : []),
    ...plan.paramsAt.map(problemOf).flatMap(partWarnings),
    ...peakWarnings(plan),
    ...rateTableWarnings(params),
  ]);
  for (const warning of warnings) console.error(`Warning: ${printable(warning)}`);
  return { plan, pilotSchemes };
}

const linksIn = ({ byNetwork }: ArrayBatch): string =>
  `${byNetwork.primary_gain_db.shape[1]} × ${byNetwork.secondary_gain_db.shape[1]} links`;

/** Refuses what is sure not to fit: a network's gains are on the heap, and once more in its batch. */
function checkMemory(layout: ArrayBatch): void {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity, addressLimitBytes());
  const mostBytes = Math.min(getHeapStatistics().heap_size_limit, memoryBytes / 2);
  const [neededMb, mostMb] = [networkBytes(layout), mostBytes].map((bytes) => Math.round(bytes / 1e6));
  if (neededMb > mostMb)
    throw new InputError(
      `One network of ${linksIn(layout)} takes ${neededMb} MB, and the memory has room for ${mostMb} MB. Take fewer links, or give Node more memory.`,
    );
}

function targetsFor(out: string, sets: readonly Omit<NetworkSet, "batches">[]): Target[] {
  const targets = planTargets(out, sets);
  const warning = leftoverWarning(out, targets);
  if (warning) console.error(`Warning: ${printable(warning)}`);
  return targets;
}

async function writeForParameters(job: ParametersJob, signal: AbortSignal): Promise<void> {
  const first = checkRange("--first-trial", parseValue(job.firstTrial ?? "0"), TRIAL);
  const { plan, pilotSchemes } = await planFor(job);
  const count = plan.params.trials;
  const end = first + count;
  checkRange("The last trial", end - 1, TRIAL);
  plan.paramsAt.forEach(checkLabelledSize);
  const sets = plan.paramsAt.map((params) => ({ count, layout: layoutOfDrops(params) }));
  for (const { layout } of sets) checkMemory(layout);
  const targets = targetsFor(job.out, sets);

  const study = { schemes: pilotSchemes, ...collectMeasures([]) };
  const fitted = await withPilotRun(plan, study, { signal }, { maybeStartWorkers: () => undefined });
  const size = trialsInArrayBatch(plan);
  for (const [point, target] of targets.entries()) {
    function* batches(): Iterable<ArrayBatch> {
      for (let from = first; from < end; from += size)
        yield labelledDrops(fitted, point, from, Math.min(end, from + size));
    }
    await writeSet({ ...sets[point], batches }, target, signal);
  }
}

async function writeCollected(folder: string, out: string, signal: AbortSignal): Promise<void> {
  const sets = collectedSets(folder);
  for (const [index, target] of targetsFor(out, sets).entries()) await writeSet(sets[index], target, signal);
}

async function writeSet(set: NetworkSet, target: Target, signal: AbortSignal): Promise<void> {
  const { count, layout } = set;
  const { path } = target;
  const line = new StatusLine();
  function* batches(): Iterable<ArrayBatch> {
    let written = 0;
    for (const batch of set.batches()) {
      yield batch;
      written += batch.byNetwork.key.values.length;
      if (written < count) line.show(`${path}: ${written} of ${count} networks`);
    }
  }
  const draft = new Draft(path);
  const notice: DraftNotice = { draftPath: draft.draftPath };
  await new Promise((resolve) => process.send!(notice, resolve));
  try {
    draft.open();
    await writeNetworks(draft, { count, layout, batches }, signal);
    draft.close();
    target.checkReplaceable();
    draft.finish();
  } finally {
    draft.discard();
    line.clear();
  }
  console.log(
    `✓ ${printable(path)} (${count} ${count === 1 ? "network" : "networks"} of ${linksIn(layout)})`,
  );
}

guardStdout();
fitAddressLimit();
const orphaned = new AbortController();
const stop = (): void => orphaned.abort(new InputError("The command was killed, so its work stops."));
if (process.connected) process.once("disconnect", stop).channel!.unref();
else stop();
const job: DropsJob = JSON.parse(process.argv[2]);
void reportingFailure(() =>
  "collectedFolder" in job
    ? writeCollected(job.collectedFolder, job.out, orphaned.signal)
    : writeForParameters(job, orphaned.signal),
);
