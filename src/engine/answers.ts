// Asks a scheme's rules about the pairs of a network. With several modes, each pair takes its cheapest answer.
import { hasBlockGains, onBlock } from "../model/blocks";
import { checkPairCount } from "../model/limits";
import type { Link, Network } from "../model/links";
import { CheapestAnswers, isBetter } from "./cheapest-answers";
import type { IterationLog } from "./iterations";
import type { Answers, Rule } from "./rules";
import { aboutPair, type Answer, type PairScorer } from "./score";

/** What the engine needs of a scheme in order to ask it. */
export interface Asked {
  readonly rules: readonly Rule[];
  readonly pricer: PairScorer;
  readonly iterations?: IterationLog;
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
    iterations?.endRun("network");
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
      iterations?.endRun("network");
    });

  for (const rule of rules.filter(({ solveAll, costRows }) => costRows && !solveAll))
    answers.offerCosts(rule, rules.indexOf(rule));

  const pairRules = rules.filter(({ solveAll, costRows }) => !solveAll && !costRows);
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
          iterations?.endRun("pair");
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
    iterations?.endRun("pair");
    if (!answer) continue;
    if (
      !best ||
      isBetter(pricer.cost(primary, secondary, answer), pricer.cost(primary, secondary, best), false)
    )
      best = answer;
  }
  return best;
}
