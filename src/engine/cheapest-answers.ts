import { onBlock } from "../model/blocks";
import { InputError } from "../model/errors";
import type { Link, Network } from "../model/links";
import { fieldValue, type CheckedMode } from "../problem/checked-mode";
import { tieBound } from "../solver/pair/ties";
import type { Answers, Rule } from "./rules";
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
  private readonly modeIndices: Uint8Array;
  /** For each pair: the fields of its mode, with NaN for one that is left out. */
  private values?: Float64Array;
  /** By the index of a mode that has given its costs alone: the rule that has the choices. */
  private readonly rulesToAsk: Rule[] = [];
  private readonly width: number;

  constructor(
    private readonly network: Network,
    private readonly pricer: PairScorer,
  ) {
    this.modes = pricer.problem.modes;
    this.primaryCount = network.primaries.length;
    this.width = Math.max(...this.modes.map(({ fields }) => fields.length));
    this.costs = new Float64Array(this.primaryCount * network.secondaries.length).fill(Infinity);
    this.modeIndices = new Uint8Array(this.costs.length);
  }

  offer(m: number, n: number, secondary: Link, answer: Answer | null): void {
    if (answer === null) return;
    const pair = n * this.primaryCount + m;
    const cost = this.pricer.cost(this.network.primaries[m], secondary, answer);
    const modeIndex = answer.mode === this.modes[0] ? 0 : this.modes.indexOf(answer.mode);
    if (!isBetter(cost, this.costs[pair], modeIndex < this.modeIndices[pair])) return;
    this.costs[pair] = cost;
    this.modeIndices[pair] = modeIndex;
    const { fields } = answer.mode;
    this.values ??= new Float64Array(this.width * this.costs.length);
    for (let i = 0; i < fields.length; i++)
      this.values[this.width * pair + i] = fieldValue(answer.choice, fields[i]) ?? NaN;
  }

  /** Offers the costs of all pairs in one mode. Their choices are found when they are asked for. */
  offerCosts(rule: Rule, modeIndex: number): void {
    const { costs, modeIndices, primaryCount } = this;
    const fillRow = rule.costRows!(this.network.primaries);
    const row = new Float64Array(primaryCount);
    this.rulesToAsk[modeIndex] = rule;
    this.network.secondaries.forEach((secondary, n) => {
      fillRow(secondary, row);
      if (this.modes.length === 1) return costs.set(row, n * primaryCount);
      for (let m = 0, pair = n * primaryCount; m < primaryCount; m++, pair++) {
        if (row[m] === Infinity || !isBetter(row[m], costs[pair], modeIndex < modeIndices[pair])) continue;
        costs[pair] = row[m];
        modeIndices[pair] = modeIndex;
      }
    });
  }

  cost(m: number, n: number): number {
    return this.costs[n * this.primaryCount + m];
  }

  answer(m: number, n: number): Answer | null {
    const pair = n * this.primaryCount + m;
    if (this.costs[pair] === Infinity) return null;
    const mode = this.modes[this.modeIndices[pair]];
    const rule = this.rulesToAsk[this.modeIndices[pair]];
    if (rule) {
      const answer = rule.solvePair(this.network.primaries[m], onBlock(this.network.secondaries[n], m));
      if (answer) return answer;
      throw mode.blame(
        new InputError("its row shortcut gave a cost for a pair that has no choice. Try checkMode."),
      );
    }
    const choice: Record<string, number> = {};
    for (let i = 0; i < mode.fields.length; i++) {
      const value = this.values![this.width * pair + i];
      if (!Number.isNaN(value)) choice[mode.fields[i]] = value;
    }
    return { mode, choice };
  }

  first(): Answers {
    return this;
  }
}
