import { onBlock } from "../model/blocks";
import { InputError, quote } from "../model/errors";
import { checkPairCount } from "../model/limits";
import { asSeen, type Network, type SeenNetwork } from "../model/links";
import { PAPER } from "../problem/built-ins";
import type { Problem } from "../problem/problem";
import { bottleneckMatching } from "../solver/matching/bottleneck";
import type { IndexPair } from "../solver/matching/dense";
import { aloneCost, worstAloneCosts } from "./alone";
import type { SchemeRun } from "./context";
import type { Answers } from "./rules";
import type { Candidate, MatchingMethod, Optimum, PairTable } from "./scheme";
import { aboutPair, evaluate, type Answer } from "./score";

/** What a matching sees of one network: the rule's choices, scored and costed when they are asked for. */
export class Table implements PairTable {
  readonly primaryCount: number;
  readonly secondaryCount: number;
  readonly problem: Problem;
  /** The result of `optimum`, if it came with a proof. */
  proven?: Optimum;
  private seen?: SeenNetwork;
  /** Costs that had to be computed here; NaN until then. */
  private computed?: Float64Array;

  constructor(
    readonly links: Network,
    private readonly answers: Answers,
    readonly run: SchemeRun,
    private readonly method?: MatchingMethod,
  ) {
    this.primaryCount = links.primaries.length;
    this.secondaryCount = links.secondaries.length;
    this.problem = run.problem;
  }

  get network(): SeenNetwork {
    return (this.seen ??= asSeen(this.links));
  }

  readonly cost = (m: number, n: number): number => {
    this.checkIndices(m, n);
    const { priced } = this.answers;
    return priced?.cost && !this.run.scheme.pairCost ? priced.cost(m, n) : this.computedCost(m, n);
  };

  readonly pair = (m: number, n: number): Candidate | null => {
    const answer = this.answer(m, n);
    if (answer === null) return null;
    const { scorer } = this.run;
    const { problem } = scorer;
    const [primary, secondary] = [this.links.primaries[m], onBlock(this.links.secondaries[n], m)];
    const sendings = evaluate(primary, secondary, answer);
    const score = scorer.score(primary, secondary, answer, sendings);
    const candidate = {
      theta: score.theta,
      primaryPowerDbm: score.primaryPowerDbm,
      secondaryPowerDbm: score.secondaryPowerDbm,
      primarySe: score.primarySe,
      secondarySe: score.secondarySe,
      wspW: score.wspW,
      wseeBitPerJ: score.wseeBitPerJ,
      qosViolations: score.qosViolations,
      primaryWspW: sendings[0].wspW(primary, problem.radio),
      secondaryWspW: sendings[1].wspW(secondary, problem.radio),
      secondaryShare: score.secondaryShare,
      mode: score.mode,
    };
    scorer.extend(candidate, score);
    if (problem.objective === PAPER.objective) return candidate;
    // Like the pair's cost, its two parts are planned with the fade margin.
    const { fadeMarginDb } = problem.params;
    const planned = answer.mode.pair(primary, secondary, fadeMarginDb);
    const asPlanned = fadeMarginDb === 0 ? sendings : answer.mode.evaluate(answer.choice, planned);
    return Object.assign(candidate, {
      primaryCost: problem.linkCost("primary", planned.primary, asPlanned[0]),
      secondaryCost: problem.linkCost("secondary", planned.secondary, asPlanned[1]),
    });
  };

  /** A cost of the user's own has a unit that we do not know, so there it is 0. */
  readonly unmatchedCost = (m: number): number =>
    this.run.scheme.pairCost ? 0 : aloneCost(this.links.primaries[m], this.problem);

  answer(m: number, n: number): Answer | null {
    this.checkIndices(m, n);
    try {
      return this.answers.answer(m, n);
    } catch (error) {
      throw aboutPair(error, this.links, m, n);
    }
  }

  /** The optimal matching, if the rule or the objective has a way of its own to that. */
  optimum(): IndexPair[] | undefined {
    if (this.run.scheme.pairCost) return undefined;
    if (this.problem.countsWorstLink)
      return bottleneckMatching(this, worstAloneCosts(this.links, this.problem));
    const found = this.answers.priced?.optimum?.(this.method);
    if (found?.certificate) this.proven = { pairs: found.pairs.slice(), certificate: found.certificate };
    return found?.pairs;
  }

  private checkIndices(m: number, n: number): void {
    if (m >>> 0 === m && n >>> 0 === n && m < this.primaryCount && n < this.secondaryCount) return;
    throw new InputError(
      `There is no pair [${quote(m)}, ${quote(n)}]. The primary comes first, from 0 to ${this.primaryCount - 1}, ` +
        `and then the secondary, from 0 to ${this.secondaryCount - 1}.`,
    );
  }

  private computedCost(m: number, n: number): number {
    if (!this.computed) checkPairCount(this.primaryCount, this.secondaryCount);
    const computed = (this.computed ??= new Float64Array(this.primaryCount * this.secondaryCount).fill(NaN));
    const at = n * this.primaryCount + m;
    if (!Number.isNaN(computed[at])) return computed[at];
    const { scheme, matching, pricer } = this.run;
    const [primary, secondary] = [this.links.primaries[m], onBlock(this.links.secondaries[n], m)];
    if (!scheme.pairCost) {
      const answer = this.answer(m, n);
      return (computed[at] = answer ? pricer.cost(primary, secondary, answer) : Infinity);
    }
    const pair = this.pair(m, n);
    const cost = pair ? scheme.pairCost(pair, primary, secondary, matching) : Infinity;
    return (computed[at] = checkCost(cost, "pairCost", m, n));
  }
}

/** Sums of costs up to this cannot overflow. */
const MAX_COST = 1e300;

export function checkCost(cost: number, source: string, m: number, n: number): number {
  if (typeof cost === "number" && (Math.abs(cost) <= MAX_COST || cost === Infinity)) return cost;
  throw new InputError(
    `${source} returned ${quote(cost)} for the pair [${m}, ${n}]: it must be a number, or Infinity to forbid the pair.`,
  );
}
