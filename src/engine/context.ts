import { stream } from "../channel/streams";
import { blamed, InputError } from "../model/errors";
import type { Random } from "../model/fading";
import type { CheckedParams } from "../model/parameters";
import { asSentence, type CheckedMode } from "../problem/checked-mode";
import { problemOf, type Problem } from "../problem/problem";
import { IterationLog } from "./iterations";
import { partWarnings } from "./part-warnings";
import type { Rule } from "./rules";
import type { Scheme, SchemeContext } from "./scheme";
import { PairScorer } from "./score";

/** The context that the engine gives a scheme. One that a user builds may lack the later parameters. */
export interface CheckedContext extends SchemeContext {
  readonly params: CheckedParams;
  readonly iterations: IterationLog;
}

/** A context with one stream for each trial. Most schemes never draw, so it seeds on demand. */
class StreamContext implements CheckedContext {
  private trial = 0;
  private frame = 0;
  private own?: Random;

  constructor(
    readonly params: CheckedParams,
    private readonly purpose: string,
    readonly warn: (message: string) => void,
    readonly iterations: IterationLog,
  ) {}

  readonly random = (): number =>
    (this.own ??= stream(
      this.params.seed,
      this.trial,
      this.frame > 0 ? `${this.purpose}/${this.frame}` : this.purpose,
    ))();

  start(trial: number, frame: number): void {
    this.trial = trial;
    this.frame = frame;
    this.own = undefined;
  }
}

/** A scheme under one set of parameters. Its rule and its matching draw apart, so that neither moves the other. */
export class SchemeRun {
  readonly params: CheckedParams;
  /** With the objective that the scheme pursues. */
  readonly problem: Problem;
  /** Prices the scheme's answers by that objective. */
  readonly pricer: PairScorer;
  /** Scores them by the objective of the parameters. */
  readonly scorer: PairScorer;
  readonly rule: StreamContext;
  readonly matching: StreamContext;
  readonly iterations = new IterationLog();
  /** One for each of the problem's modes. */
  readonly rules: readonly Rule[];

  /** `seenByRule` holds the same values as the problem's parameters. */
  constructor(
    readonly scheme: Scheme,
    problem: Problem,
    ruleFor: (mode: CheckedMode, run: SchemeRun) => Rule,
    readonly warnings: Set<string>,
    seenByRule: CheckedParams = problem.params,
  ) {
    this.params = problem.params;
    this.problem = problem;
    this.pricer = new PairScorer(problem);
    this.scorer = new PairScorer(problemOf(this.params));
    for (const warning of problem.radio.rate.warnings ?? []) warnings.add(warning);
    for (const each of new Set([problem, this.scorer.problem]))
      for (const warning of partWarnings(each)) warnings.add(warning);
    const warn = (message: string): void => void warnings.add(message);
    this.rule = new StreamContext(seenByRule, `scheme/${scheme.name}`, warn, this.iterations);
    this.matching = new StreamContext(this.params, `matching/${scheme.name}`, warn, this.iterations);
    this.rules = problem.modes.map((mode) => ruleFor(mode, this));
  }

  /** An error from the scheme's code, with the scheme's name before its message. */
  blame(error: unknown): Error {
    return blamed(error, `Scheme "${this.scheme.name}"`);
  }

  /** Refuses a choice that no radio could make. A missed QoS is counted instead. */
  refuseChoice(fault: string): never {
    throw new InputError(
      `Scheme "${this.scheme.name}" returned ${asSentence(fault)} Return null for a pair that cannot be served.`,
    );
  }

  /** Goes to the beginning of a trial's streams. */
  start(trial: number, frame: number = 0): this {
    this.rule.start(trial, frame);
    this.matching.start(trial, frame);
    return this;
  }
}
