// Asks a scheme's rules about the pairs of a network. With several modes, each pair takes its cheapest answer.
import { hasBlockGains, onBlock } from "../model/blocks";
import { checkPairCount } from "../model/limits";
import type { Link, Network } from "../model/links";
import { fieldValue, type CheckedMode } from "../problem/checked-mode";
import { tieBound } from "../solver/pair/ties";
import type { IterationLog } from "./iterations";
import type { Answers, Rule } from "./rules";
import { aboutPair, type Answer, type PairScorer } from "./score";

/** What the engine needs of a scheme in order to ask it. */
export interface Asked {
  readonly rules: readonly Rule[];
  readonly pricer: PairScorer;
  readonly iterations?: IterationLog;
}

/** Whether `cost` replaces an offer at `heldCost`. Of equal ones, that of the earlier mode stays. */
function isBetter(cost: number, heldCost: number, isEarlierMode: boolean): boolean {
  return isEarlierMode ? cost <= tieBound(heldCost) : tieBound(cost) < heldCost;
}

/** The exact answers found in one trial. A search of candidates is slow, and schemes and equal terms all repeat it. */
export class SearchMemo {
  private readonly searches: { keys: readonly object[]; answers: (Answer | null)[] }[] = [];

  /** Has an answer at n·M + m once that pair has been searched. */
  answersFor(network: Network, { exactIn }: Rule): (Answer | null)[] | undefined {
    if (!exactIn) return undefined;
    const keys = [network, ...exactIn];
    const earlier = this.searches.find((search) => search.keys.every((key, i) => key === keys[i]));
    if (!earlier) this.searches.push({ keys, answers: [] });
    return (earlier ?? this.searches.at(-1)!).answers;
  }
}

/** From a rule's `solveAll` where it has one, or else pair by pair. */
export function answersOf(
  network: Network,
  { rules, pricer, iterations }: Asked,
  memo?: SearchMemo,
): Answers {
  if (rules.length === 1 && rules[0].solveAll && !hasBlockGains(network)) {
    const solved = rules[0].solveAll(network);
    iterations?.endRun();
    return solved;
  }
  const { primaries, secondaries } = network;
  checkPairCount(primaries.length, secondaries.length);
  const answers = new CheapestAnswers(network, pricer);
  for (const rule of rules.filter(({ solveAll }) => solveAll))
    // On one block, every secondary has one gain.
    primaries.forEach((primary, m) => {
      const here = secondaries.map((secondary) => onBlock(secondary, m));
      const solved = rule.solveAll!({ primaries: [primary], secondaries: here });
      here.forEach((secondary, n) => {
        try {
          answers.offer(m, n, secondary, solved.answer(0, n));
        } catch (error) {
          throw aboutPair(error, network, m, n);
        }
      });
      iterations?.endRun();
    });

  const pairRules = rules.filter(({ solveAll }) => !solveAll);
  if (pairRules.length === 0) return answers;
  const remembered = pairRules.map((rule) => memo?.answersFor(network, rule));
  // Secondary by secondary, so that fewer secondaries get the same random numbers.
  for (let n = 0; n < secondaries.length; n++) {
    for (let m = 0; m < primaries.length; m++) {
      const secondary = onBlock(secondaries[n], m);
      try {
        for (let i = 0; i < pairRules.length; i++) {
          const known = remembered[i];
          const pair = n * primaries.length + m;
          const answer =
            known && pair < known.length ? known[pair] : pairRules[i].solvePair(primaries[m], secondary);
          if (known) known[pair] = answer;
          answers.offer(m, n, secondary, answer);
          iterations?.endRun();
        }
      } catch (error) {
        throw aboutPair(error, network, m, n);
      }
    }
  }
  return answers;
}

/** The scheme's answer for one pair. */
export function answerFor(
  primary: Link,
  secondary: Link,
  { rules, pricer, iterations }: Asked,
): Answer | null {
  let best: Answer | null = null;
  for (let i = 0; i < rules.length; i++) {
    const answer = rules[i].solvePair(primary, secondary);
    iterations?.endRun();
    if (!answer) continue;
    if (
      !best ||
      isBetter(pricer.cost(primary, secondary, answer), pricer.cost(primary, secondary, best), false)
    )
      best = answer;
  }
  return best;
}

/** Keeps the cheapest answer that each pair is offered, in arrays of numbers, which 25 million objects would not fit. */
class CheapestAnswers implements Answers {
  readonly priced = this;
  private readonly modes: readonly CheckedMode[];
  private readonly primaryCount: number;
  private readonly costs: Float64Array;
  private readonly modeIndices: Uint8Array;
  /** For each pair: the fields of its mode, with NaN for one that is left out. */
  private readonly values: Float64Array;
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
    this.values = new Float64Array(this.width * this.costs.length);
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
    for (let i = 0; i < fields.length; i++)
      this.values[this.width * pair + i] = fieldValue(answer.choice, fields[i]) ?? NaN;
  }

  cost(m: number, n: number): number {
    return this.costs[n * this.primaryCount + m];
  }

  answer(m: number, n: number): Answer | null {
    const pair = n * this.primaryCount + m;
    if (this.costs[pair] === Infinity) return null;
    const mode = this.modes[this.modeIndices[pair]];
    const choice: Record<string, number> = {};
    for (let i = 0; i < mode.fields.length; i++) {
      const value = this.values[this.width * pair + i];
      if (!Number.isNaN(value)) choice[mode.fields[i]] = value;
    }
    return { mode, choice };
  }

  first(): Answers {
    return this;
  }
}
