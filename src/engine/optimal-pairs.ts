// The optimum of every pair, from M + N rows of separable tables instead of M × N searches.
import { InputError } from "../model/errors";
import { checkPairCount, LIMITS } from "../model/limits";
import { firstSecondaries, type Network } from "../model/links";
import type { Choice, Objective } from "../model/parts";
import type { Problem } from "../problem/problem";
import type { IndexPair } from "../solver/matching/dense";
import { flowMatching, type FlowMatching } from "../solver/matching/flow/flow";
import { SeparableMatrix, type ChosenPairs } from "../solver/matching/separable";
import { NO_LEVEL } from "../solver/pair/channel";
import type { LinkTables } from "../solver/pair/link-tables";
import { aloneCost } from "./alone";
import { levelOfRows } from "./faster-ways";
import type { MatchingMethod, Optimum, PairChoices } from "./scheme";

/** Up to about 550 × 550 links the dense matching is the faster. */
const DENSE_PAIRS = 300_000;

/** `PairChoices` in any mode. */
export interface ModeChoices extends Omit<PairChoices, "choice" | "first"> {
  choice(m: number, n: number): Choice | null;
  first?(count: number): ModeChoices | undefined;
  /** Set on the library's own, whose choices need no check: the objective of `cost` and `optimum`. */
  readonly objective?: Objective;
}

export function optimalPairs(network: Network, tables: LinkTables, problem: Problem): ModeChoices {
  return problem.countsWorstLink
    ? new WorstLinkPairs(network, tables, problem)
    : new SummedPairs(network, tables, problem);
}

/** For an objective that sums over the links. */
export class SummedPairs implements ModeChoices {
  readonly objective: Objective;
  private matrix?: SeparableMatrix;
  private flow?: FlowMatching;

  /** Answers for the first `count` secondaries of `network`, and shares the matrix of `whole`, if that has one. */
  constructor(
    private readonly network: Network,
    private readonly tables: LinkTables,
    private readonly problem: Problem,
    private readonly count: number = network.secondaries.length,
    private readonly whole?: SummedPairs,
  ) {
    this.objective = problem.objective;
  }

  first(count: number): SummedPairs {
    return new SummedPairs(this.network, this.tables, this.problem, count, this);
  }

  cost(m: number, n: number): number {
    return (this.matrix ?? this.makeMatrix()).cost(m, n);
  }

  choice(m: number, n: number): Choice | null {
    const matrix = this.flow ? undefined : (this.matrix ?? this.makeMatrix());
    if (matrix?.isUniform) return matrix.uniformChoice(m, n);
    const level = (this.flow ?? this.matrix!).level(m, n);
    if (level === NO_LEVEL) return null;
    return this.tables.choiceAt(this.network.primaries[m], this.network.secondaries[n], level);
  }

  optimum(method?: MatchingMethod): Optimum | undefined {
    if (this.flowOptimum(method)) return this.flow;
    // The matrix does not hold what a primary costs alone.
    if (this.problem.params.unmatchedPrimary === "alone") return undefined;
    return { pairs: (this.matrix ?? this.makeMatrix()).match(this.count) };
  }

  /** Undefined for a network that takes the dense matching. */
  flowOptimum(method?: MatchingMethod): Optimum | undefined {
    return method === "flow" || (!method && this.isLarge) ? this.solveFlow() : undefined;
  }

  /** `SeparableMatrix.uniformOptimum`, for a network that takes the matrix. */
  uniformOptimum(): ChosenPairs | undefined {
    return this.isLarge ? undefined : (this.matrix ?? this.makeMatrix()).uniformOptimum(this.count);
  }

  /** The cheapest `pairs` pairs, or the most that there can be if those are fewer. Undefined if that takes the matrix. */
  cheapest(pairs: number): IndexPair[] | undefined {
    if (this.isLarge) return this.solveFlow(pairs)?.pairs;
    return pairs >= Math.min(this.network.primaries.length, this.count) ? this.optimum()?.pairs : undefined;
  }

  private solveFlow(pairsWanted?: number): FlowMatching | undefined {
    const network = firstSecondaries(this.network, this.count);
    this.flow = flowMatching(
      network,
      this.tables,
      (primary) => aloneCost(primary, this.problem),
      pairsWanted,
    );
    return this.flow;
  }

  private get isLarge(): boolean {
    const primaryCount = this.network.primaries.length;
    return primaryCount * this.count > DENSE_PAIRS || primaryCount + this.count > mostLinks(this.problem);
  }

  private makeMatrix(): SeparableMatrix {
    if (this.whole?.matrix) return (this.matrix = this.whole.matrix);
    const network = firstSecondaries(this.network, this.count);
    checkDenseTables(network, this.problem);
    return (this.matrix = new SeparableMatrix(network, this.tables));
  }
}

/** For an objective in which the worst link counts. */
class WorstLinkPairs implements ModeChoices {
  readonly objective: Objective;
  private readonly levels: number;
  /** A row for each primary, then for each secondary. */
  private readonly costs: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly tables: LinkTables,
    private readonly problem: Problem,
  ) {
    checkDenseTables(network, problem);
    const { primaries, secondaries } = network;
    this.objective = problem.objective;
    this.levels = problem.radio.thetas.length;
    this.costs = new Float64Array((primaries.length + secondaries.length) * this.levels);
    primaries.forEach((link, m) => tables.writeCosts(link, "primary", this.costs, m * this.levels));
    secondaries.forEach((link, n) => tables.writeCosts(link, "secondary", this.costs, this.secondaryRow(n)));
  }

  cost(m: number, n: number): number {
    const level = this.level(m, n);
    if (level === NO_LEVEL) return Infinity;
    return Math.max(this.costs[m * this.levels + level], this.costs[this.secondaryRow(n) + level]);
  }

  choice(m: number, n: number): Choice | null {
    const level = this.level(m, n);
    if (level === NO_LEVEL) return null;
    return this.tables.choiceAt(this.network.primaries[m], this.network.secondaries[n], level);
  }

  first(): ModeChoices {
    return this;
  }

  private level(m: number, n: number): number {
    return levelOfRows(this.costs, m * this.levels, this.secondaryRow(n), this.problem);
  }

  private secondaryRow(n: number): number {
    return (this.network.primaries.length + n) * this.levels;
  }
}

/** The dense tables stay in memory after use, so a few links against very many go to the flow too. */
const mostLinks = ({ radio }: Problem): number => Math.floor(LIMITS.denseTableEntries / radio.thetas.length);

function checkDenseTables({ primaries, secondaries }: Network, problem: Problem): void {
  if (primaries.length + secondaries.length > mostLinks(problem))
    throw new InputError(
      `${primaries.length} + ${secondaries.length} links are too many for the dense matching: the limit is ${mostLinks(problem)}.`,
    );
  checkPairCount(primaries.length, secondaries.length);
}
