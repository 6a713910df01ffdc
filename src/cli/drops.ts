import { Command } from "commander";
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, constants, tmpdir } from "node:os";
import { join } from "node:path";
import { arrayFormatFor } from "../files/arrays/array-file";
import { checkPossibleTargets } from "../files/arrays/targets";
import { attempt } from "../files/read";
import { removeFile } from "../files/retry";
import { ENDING_SIGNALS } from "../files/signals";
import { prepareFile } from "../files/write";
import { InputError } from "../model/errors";
import {
  fileOption,
  paramOption,
  presetOption,
  parseTimeout,
  timeoutOption,
  readNotebookFlags,
  readParameterFlags,
  type ParameterFlags,
} from "./options";
import { interruptible, StatusLine } from "./terminal";

interface DropsFlags extends ParameterFlags {
  readonly out: string;
  readonly firstTrial?: string;
  readonly timeout: string;
}

/** What the writing process is to do. */
export type DropsJob = ParametersJob | { readonly out: string; readonly collectedFolder: string };

export interface ParametersJob extends Pick<DropsFlags, "out" | "firstTrial"> {
  /** Those of -f, -p and --preset. The file of -f may be a pipe that only this process has. */
  readonly values: Record<string, unknown>;
}

/** The writing process sends this before it makes a draft. */
export interface DraftNotice {
  readonly draftPath: string;
}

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
    .action((notebook: string | undefined, flags: DropsFlags) => {
      arrayFormatFor(flags.out);
      prepareFile(flags.out);
      return interruptible((signal) =>
        notebook
          ? writeForNotebook(notebook, flags, signal)
          : runWritingProcess({ ...flags, values: readParameterFlags(flags) }, signal),
      );
    });
}

/**
 * Node hears no signal while code runs, and one network in a user's mode may take minutes. So the work has a process of
 * its own, which can be ended wherever it stands.
 */
async function runWritingProcess(job: DropsJob, signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  const child = fork(join(__dirname, "drops-process.js"), [JSON.stringify(job)]);
  let draftPath: string | undefined;
  child.on("message", (notice?: Partial<DraftNotice>) => (draftPath = notice?.draftPath ?? draftPath));
  signal.addEventListener("abort", () => child.kill("SIGKILL"));
  const [code, endedBy] = (await once(child, "close")) as [number | null, NodeJS.Signals];
  if (draftPath) removeFile(draftPath);
  signal.throwIfAborted();
  // A terminal sends Ctrl-C to both processes, and the other one may be first.
  if (code === null && !ENDING_SIGNALS.includes(endedBy))
    throw new InputError(`The work was ended by ${endedBy}. The likely cause is a lack of memory.`);
  process.exitCode = code ?? 128 + constants.signals[endedBy];
}

async function writeForNotebook(name: string, flags: DropsFlags, signal: AbortSignal): Promise<void> {
  if (flags.firstTrial !== undefined)
    throw new InputError("--first-trial does not go with a notebook, which chooses its own trials.");
  checkPossibleTargets(flags.out);
  const [{ findNotebooks }, { planRuns }, { executeNotebook }, collecting] = await Promise.all([
    import("../notebook/find.js"),
    import("../report/report.js"),
    import("../notebook/execute.js"),
    import("../runtime/collected-networks.js"),
  ]);
  const runs = planRuns(findNotebooks(name), readNotebookFlags(flags));
  const folder = attempt("write to", tmpdir(), () => mkdtempSync(join(tmpdir(), "wsp-drops-")));
  const line = new StatusLine();
  try {
    process.env[collecting.COLLECTING_VARIABLE] = folder;
    process.env[collecting.COLLECTING_OUT_VARIABLE] = flags.out;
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
    if (readdirSync(folder).length === 0)
      throw new InputError(
        `${name} asks no file of answers about any network. Name one, as in -p "schemes=newton-exact,./answers/".`,
      );
    await runWritingProcess({ out: flags.out, collectedFolder: folder }, signal);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
