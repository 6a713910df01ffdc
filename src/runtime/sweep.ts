import { availableParallelism } from "node:os";
import { allocatorOf } from "../engine/batch/allocator";
import type { Scheme } from "../engine/scheme";
import type { Plan } from "../experiment/plan";
import type { GridResult, SweepResult } from "../experiment/result-types";
import { sweepWith, type Axes, type ResultFor, type SweepOptions } from "../experiment/sweep";
import { TrialsFile } from "../files/trials-file";
import { InputError } from "../model/errors";
import type { Params } from "../model/parameters";
import { checkRange, type Range } from "../model/range";
import { checkParams } from "../problem/check-params";
import { MissingAnswer } from "./answer-files";
import { collectingFolder } from "./collected-networks";
import { dropsAdvice } from "./drops-command";
import { untilInterrupted } from "./interrupt";
import { fitAddressLimit } from "./memory-limit";
import type { Sources } from "./modules";
import { faultsOfRelease, REPORT_VERSION_VARIABLE } from "./older-reports";
import { ownCodeOf, listPartRecipes } from "./part-files";
import { startPool } from "./pool";
import { loadSchemeUntil, findRecipe } from "./schemes";
import { loadSweepFunctions, type SweepFiles } from "./sweep-files";
import { logSweep } from "./sweep-log";

/** What `sweep` takes under Node. A scheme may be a name or a file too. */
export interface ThreadedSweepOptions extends SweepOptions<string | Scheme>, SweepFiles {
  /**
   * Worker threads; 1 keeps to the main thread. By default a long sweep takes all cores up to eight, or
   * WSP_THREADS of them. A function of your own can go there only from a file. No result depends on it.
   */
  readonly threads?: number;
  /** A CSV file for the raw trials: a row for each trial, scheme and point. */
  readonly trialsFile?: string;
}

interface ThreadedSweepRequest<Points> extends Omit<ThreadedSweepOptions, "over">, Axes<Points> {}

const THREADS: Range = { min: 1, max: 256, integer: true };
/** Starting and warming up the workers costs about a third of this. */
const POOL_PAYS_MS = 2500;

/**
 * Monte Carlo trials of several schemes, along one parameter or over a grid. All schemes and points see the same drops.
 * @param options The parameters, the schemes, the points, and any metrics, distributions or networks of your own.
 * @returns The statistics of every metric. Show its `warnings`.
 * @throws InputError for a bad option or file before any trial runs, or for a bad answer from one of your functions.
 * @example
 * const result = await sweep({ params, schemes: ["newton", "./mine.ts"], over: "secondaryCount", values: [5, 10] });
 * result.summary("wspW");
 */
export function sweep<Points = unknown>(options: ThreadedSweepRequest<Points>): Promise<ResultFor<Points>> {
  return sweepUnderNode(options) as Promise<SweepResult>;
}

function sweepUnderNode(options: ThreadedSweepRequest<unknown>): Promise<GridResult> {
  return untilInterrupted(options.signal, async (signal) => {
    const {
      params,
      schemes: given,
      distributions,
      metrics,
      networks,
      metricsFile,
      networksFile,
      trialsFile,
    } = options;
    const mostThreads = fitAddressLimit();
    const isAsked = options.threads !== undefined;
    const threads = isAsked
      ? checkRange("threads", options.threads, THREADS)
      : Math.min(mostThreads, defaultThreads());
    // Anything but a list is refused further on.
    const schemes = Array.isArray(given)
      ? await Promise.all(given.map((each) => loadSchemeUntil(signal, each, params)))
      : (given as Scheme[]);
    const recipes = Array.isArray(given) ? schemes.map((scheme, i) => findRecipe(given[i], scheme)) : [];
    const sources: Sources = new Map();
    const functions = loadSweepFunctions(options, sources);

    const boundToThread = (plan: Plan): string[] => [
      ...ownCodeOf(plan).flatMap(({ kind, part, file }) => (file ? [] : `${kind} = ${part.name}`)),
      ...recipes.flatMap((recipe, i) => (recipe ? [] : `the scheme "${schemes[i]?.name}"`)),
      ...(metrics ? ["metrics"] : []),
      ...([distributions ?? []].flat().some((each) => typeof each !== "string") ? ["distributions"] : []),
      ...(networks ? ["networks"] : []),
      ...(options.pathLossDb ? ["pathLossDb"] : []),
    ];
    let planned: Plan | undefined;
    const warnings = (plan: Plan): string[] => {
      planned = plan;
      const bound = boundToThread(plan);
      return isAsked && threads > 1 && bound.length > 0
        ? [
            `threads = ${threads} cannot be used: ${bound.join(" and ")} cannot leave this thread. What comes from a .ts or .js file can.`,
          ]
        : [];
    };
    const ownChannel = [
      ...(functions.networks ? ["networks"] : []),
      ...(options.pathLossDb ? ["path loss"] : []),
    ];
    const file = trialsFile === undefined ? undefined : new TrialsFile(trialsFile);
    const onTrials: SweepOptions["onTrials"] = file
      ? (rows) => (file.add(rows), options.onTrials?.(rows))
      : options.onTrials;
    try {
      const result = await sweepWith(
        { ...options, ...functions, params: withAllTrials(params), schemes, signal, onTrials },
        {
          options: ["threads", "metricsFile", "networksFile", "trialsFile"],
          warnings,
          onResult: (plan, finished) => logSweep(plan, finished, ownChannel),
          olderFaults: faultsOfRelease(process.env[REPORT_VERSION_VARIABLE]),
          maybeStartWorkers: (plan, remainingMs) =>
            (isAsked || remainingMs > POOL_PAYS_MS) && threads > 1 && boundToThread(plan).length === 0
              ? startPool(
                  {
                    plan,
                    parts: listPartRecipes(plan),
                    schemes: recipes.map((recipe) => recipe!),
                    distributions,
                    equalTerms: options.equalTerms,
                    files: { metricsFile, networksFile },
                    sources,
                  },
                  threads,
                  signal,
                )
              : undefined,
        },
      );
      await file?.finish();
      return result;
    } catch (error) {
      if (!(error instanceof MissingAnswer)) throw error;
      const names = schemes.map((scheme, i) => recipes[i]?.name ?? allocatorOf(scheme)?.path);
      throw new InputError(`${error.message}\n${dropsAdvice(planned!, names, ownChannel.length > 0)}`);
    } finally {
      file?.discard();
    }
  });
}

/** Where a sweep stops early depends on the answers, so `wsp drops` collects the networks up to the cap. */
function withAllTrials(params: Params): Params {
  return collectingFolder() ? checkParams({ ...params, precisionShare: 0 }) : params;
}

function defaultThreads(): number {
  const wanted = process.env.WSP_THREADS;
  return wanted
    ? checkRange("WSP_THREADS", Number(wanted) || wanted, THREADS)
    : Math.min(8, availableParallelism());
}
