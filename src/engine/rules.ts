// A scheme's rule for one mode, as the engine asks it.
import type { Link, Network } from "../model/links";
import type { Choice } from "../model/parts";
import type { CheckedMode } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import type { CostRows } from "./faster-ways";
import { optimalPairs, type ModeChoices } from "./optimal-pairs";
import { bestChoice, planSearch } from "./optimum";
import type { PairChoices } from "./scheme";
import type { Answer } from "./score";

export interface Rule {
  /** `secondary` is on the block of `primary`. */
  solvePair(primary: Link, secondary: Link): Answer | null;
  /** The answers of `solvePair` for a whole network whose secondaries have one gain on all blocks. */
  solveAll?(network: Network): Answers;
  /** The costs of those answers, a secondary at a time, for a rule that can find them faster than the answers. */
  readonly costRows?: CostRows;
  /** The user's function behind `solvePair`, for timings. */
  unchecked?(primary: Link, secondary: Link): unknown;
  /** Set if the answers are the exact optimum of this mode and problem, and so the same for every scheme. */
  readonly exactIn?: readonly [CheckedMode, Problem];
  /** The rule cannot tell how many secondaries there are, except by reading its own context's parameters. */
  readonly ignoresCount: boolean;
}

/** A scheme's answers for all pairs of a network. */
export interface Answers {
  answer(m: number, n: number): Answer | null;
  /** The costs in the scheme's objective, and perhaps the optimal matching, if the rule has them at hand. */
  readonly priced?: Pick<PairChoices, "cost" | "optimum">;
  /** The answers for the first `count` secondaries, if they do not depend on the others. */
  first(count: number): Answers | undefined;
}

/** The answers of a `solveAll`, whose choices `toAnswer` checks. */
export class SolvedAnswers implements Answers {
  readonly priced?: ModeChoices;

  constructor(
    private readonly choices: ModeChoices,
    private readonly toAnswer: (choice: Choice) => Answer,
    isPriced: boolean,
  ) {
    this.priced = isPriced ? choices : undefined;
  }

  answer(m: number, n: number): Answer | null {
    const choice = this.choices.choice(m, n);
    return choice === null ? null : this.toAnswer(choice);
  }

  first(count: number): Answers | undefined {
    const fewer = this.choices.first?.(count);
    return fewer && new SolvedAnswers(fewer, this.toAnswer, this.priced !== undefined);
  }
}

/** The exact optimum in a mode, from its tables where it has them. */
export function exactRule(mode: CheckedMode, problem: Problem): Rule {
  const toAnswer = (choice: Choice): Answer => ({ mode, choice });
  const { perLink: tables, rowShortcut: costRows } = planSearch(mode, problem);
  return {
    ignoresCount: true,
    exactIn: [mode, problem],
    solvePair(primary, secondary) {
      const choice = bestChoice(mode, mode.pair(primary, secondary, problem.params.fadeMarginDb), problem);
      return choice && toAnswer(choice);
    },
    costRows,
    solveAll:
      tables && ((network) => new SolvedAnswers(optimalPairs(network, tables, problem), toAnswer, true)),
  };
}
