import { InputError } from "../model/errors";
import type { Link, Network } from "../model/links";
import { fieldValue, type CheckedMode } from "../problem/checked-mode";
import { matchMatrix } from "../solver/matching/dense";
import { tieBound } from "../solver/pair/ties";
import type { Answers, Rule } from "./rules";
import type { Optimum } from "./scheme";
import type { Answer, PairScorer } from "./score";

/** Whether `cost` replaces an offer at `heldCost`. Of equal ones, that of the earlier mode stays. */
export function isBetter(cost: number, heldCost: number, isEarlierMode: boolean): boolean {
  return isEarlierMode ? cost <= tieBound(heldCost) : tieBound(cost) < heldCost;
}

/** Keeps the cheapest answer that each pair is offered, in arrays of numbers, which 25 million objects would not fit. */
export class CheapestAnswers implements Answers {
  readonly priced = this;
  private readonly modes: readonly CheckedMode[];
  private readonly primaryCount: number;
  private readonly costs: Float64Array;
  /** With one mode there are none. */
  private readonly modeIndices?: Uint8Array;
  /** For each pair: the fields of its mode, with NaN for one that is left out. */
  private values?: Float64Array;
  /** By the index of a mode that has given its costs alone: the rule that has the choices. */
  private readonly rulesToAsk: Rule[] = [];

  constructor(
    private readonly network: Network,
    private readonly pricer: PairScorer,
  ) {
    this.modes = pricer.problem.modes;
    this.primaryCount = network.primaries.length;
    this.costs = new Float64Array(this.primaryCount * network.secondaries.length).fill(Infinity);
    if (this.modes.length > 1) this.modeIndices = new Uint8Array(this.costs.length);
  }

  offer(m: number, n: number, secondary: Link, answer: Answer | null): void {
    if (answer === null) return;
    const pair = n * this.primaryCount + m;
    const cost = this.pricer.cost(this.network.primaries[m], secondary, answer);
    const modeIndex = answer.mode === this.modes[0] ? 0 : this.modes.indexOf(answer.mode);
    if (!this.keepIfBetter(pair, cost, modeIndex)) return;
    const { fields } = answer.mode;
    const width = this.pricer.problem.mostFields;
    this.values ??= new Float64Array(width * this.costs.length);
    for (let i = 0; i < fields.length; i++)
      this.values[width * pair + i] = fieldValue(answer.choice, fields[i]) ?? NaN;
  }

  /** Offers the costs of all pairs in one mode. Their choices are found when they are asked for. */
  offerCosts(rule: Rule, modeIndex: number): void {
    const { costs, primaryCount } = this;
    const { primaries, secondaries } = this.network;
    const fillRow = rule.costRows!(primaries);
    const row = new Float64Array(primaryCount);
    this.rulesToAsk[modeIndex] = rule;
    for (let n = 0, first = 0; n < secondaries.length; n++, first += primaryCount) {
      fillRow(secondaries[n], row);
      if (!this.modeIndices) costs.set(row, first);
      else
        for (let m = 0; m < primaryCount; m++)
          if (row[m] < Infinity) this.keepIfBetter(first + m, row[m], modeIndex);
    }
  }

  cost(m: number, n: number): number {
    return this.costs[n * this.primaryCount + m];
  }

  answer(m: number, n: number): Answer | null {
    const pair = n * this.primaryCount + m;
    if (this.costs[pair] === Infinity) return null;
    const modeIndex = this.modeIndices?.[pair] ?? 0;
    const mode = this.modes[modeIndex];
    const rule = this.rulesToAsk[modeIndex];
    if (rule) {
      const answer = rule.solvePair(
        this.network.primaries[m],
        this.pricer.problem.onBlock(this.network.secondaries[n], m),
      );
      if (answer) return answer;
      throw mode.blame(
        new InputError("its row shortcut gave a cost for a pair that has no choice. Try checkMode."),
      );
    }
    const choice: Record<string, number> = {};
    for (let i = 0; i < mode.fields.length; i++) {
      const value = this.values![this.pricer.problem.mostFields * pair + i];
      if (!Number.isNaN(value)) choice[mode.fields[i]] = value;
    }
    return { mode, choice };
  }

  optimum(): Optimum | undefined {
    return this.optimumOfFirst(this.network.secondaries.length);
  }

  first(count: number): Answers {
    return {
      answer: (m, n) => this.answer(m, n),
      priced: { cost: (m, n) => this.cost(m, n), optimum: () => this.optimumOfFirst(count) },
      first: (fewer) => this.first(fewer),
    };
  }

  private keepIfBetter(pair: number, cost: number, modeIndex: number): boolean {
    const { costs, modeIndices } = this;
    if (!isBetter(cost, costs[pair], modeIndex < (modeIndices?.[pair] ?? 0))) return false;
    costs[pair] = cost;
    if (modeIndices) modeIndices[pair] = modeIndex;
    return true;
  }

  private optimumOfFirst(secondaryCount: number): Optimum | undefined {
    // The matrix does not hold what a primary costs alone.
    if (this.pricer.problem.params.unmatchedPrimary === "alone") return undefined;
    return { pairs: matchMatrix(this.costs, this.primaryCount, secondaryCount) };
  }
}
