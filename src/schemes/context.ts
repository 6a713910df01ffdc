import { stream, type Random } from "../channel/streams";
import type { CheckedParams } from "../model/parameters";
import { radioOf, type Radio } from "../model/radio";
import type { Scheme, SchemeContext } from "./scheme";

/** The context that the engine gives a scheme. One that a user builds may lack the later parameters. */
export interface CheckedContext extends SchemeContext {
  readonly params: CheckedParams;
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
  readonly radio: Radio;
  readonly rule: StreamContext;
  readonly matching: StreamContext;

  /** `seenByRule` holds the same values as `params`. */
  constructor(
    readonly scheme: Scheme,
    readonly params: CheckedParams,
    readonly warnings: Set<string>,
    seenByRule: CheckedParams = params,
  ) {
    this.radio = radioOf(params);
    for (const warning of this.radio.rate.warnings ?? []) warnings.add(warning);
    const warn = (message: string): void => void warnings.add(message);
    this.rule = new StreamContext(seenByRule, `scheme/${scheme.name}`, warn);
    this.matching = new StreamContext(params, `matching/${scheme.name}`, warn);
  }

  /** Goes to the beginning of a trial's streams. */
  start(trial: number, frame: number = 0): this {
    this.rule.start(trial, frame);
    this.matching.start(trial, frame);
    return this;
  }
}
