import type { Params } from "../model/parameters";
import type { Scheme, SchemeContext } from "./scheme";
import { stream, type Random } from "../channel/streams";

/** A scheme's context, which a sweep moves from trial to trial. Most schemes never draw, so it seeds on demand. */
export class TrialContext implements SchemeContext {
  trial = 0;
  private own?: { trial: number; random: Random };

  constructor(
    private readonly scheme: Scheme,
    readonly params: Params,
    readonly warnings: Set<string>,
  ) {}

  readonly random = (): number => {
    if (this.own?.trial !== this.trial) this.own = { trial: this.trial, random: this.stream("scheme") };
    return this.own.random();
  };

  readonly warn = (message: string): void => void this.warnings.add(message);

  /** The stream of a random matching. It starts afresh for each N, so that no N depends on another. */
  matchingStream(): Random | undefined {
    return this.scheme.matching === "random" ? this.stream("matching") : undefined;
  }

  private stream(purpose: string): Random {
    return stream(this.params.seed, this.trial, `${purpose}/${this.scheme.name}`);
  }
}
