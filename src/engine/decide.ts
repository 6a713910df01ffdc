import { InputError, quote } from "../model/errors";
import type { Network } from "../model/links";
import { UNMATCHED } from "../solver/matching/dense";
import type { Certificate } from "../solver/matching/flow/flow";
import type { Solo } from "../solver/pair/link-tables";
import { aloneSolo } from "./alone";
import type { SchemeRun } from "./context";
import { reviewMargin } from "./margin";
import { optimalMatching, randomMatching } from "./matchings";
import { Table } from "./pair-table";
import type { Answers } from "./rules";
import type { MatchingMethod, Optimum } from "./scheme";
import type { Answer, PairScorer } from "./score";

/** What a scheme decided for one network, checked and not yet scored. */
export interface Decision {
  readonly scheme: string;
  /** The network as the scheme saw it. */
  readonly known: Network;
  readonly scorer: PairScorer;
  /** Each link's partner, or UNMATCHED. */
  readonly primaryOf: number[];
  readonly secondaryOf: number[];
  /** The answer for each matched secondary's pair. */
  readonly answers: Answer[];
  /** Where unmatched primaries send alone: how each does, if it can. */
  readonly alone?: (Solo | undefined)[];
  readonly certificate?: Certificate;
}

function unmatched(count: number): number[] {
  const partners = new Array<number>(count);
  for (let i = 0; i < count; i++) partners[i] = UNMATCHED;
  return partners;
}

/** Runs the scheme's matching on its rule's choices, and checks what it returns. */
export function decide(known: Network, offered: Answers, run: SchemeRun, method?: MatchingMethod): Decision {
  const { scheme } = run;
  const table = new Table(known, offered, run, method);
  const primaryOf = unmatched(table.secondaryCount);
  const secondaryOf = unmatched(table.primaryCount);
  const answers = new Array<Answer>(table.secondaryCount);
  try {
    const matchPairs = scheme.matchPairs ?? (scheme.matching === "random" ? randomMatching : optimalMatching);
    const pairs = matchPairs.call(scheme, table, run.matching);
    if (typeof pairs?.[Symbol.iterator] !== "function") refuse(pairs, "it must be a list of pairs [m, n]");
    const list: (readonly number[])[] = Array.isArray(pairs) ? pairs : [...pairs];
    for (let i = 0; i < list.length; i++) {
      const pair = list[i];
      if (pair?.length !== 2)
        refuse(pair, "each pair must be [m, n], the indices of a primary and a secondary");
      const m = pair[0];
      const n = pair[1];
      const answer = table.answer(m, n);
      if (answer === null || (scheme.pairCost && table.cost(m, n) === Infinity))
        return refuse(pair, "that pair cannot be served, and its cost is Infinity");
      if (secondaryOf[m] !== UNMATCHED) refuse(pair, `primary ${m} is in another pair too`);
      if (primaryOf[n] !== UNMATCHED) refuse(pair, `secondary ${n} is in another pair too`);
      primaryOf[n] = m;
      secondaryOf[m] = n;
      answers[n] = answer;
    }
  } catch (error) {
    throw run.blame(error);
  }
  run.iterations.endRun("network");
  if (method === "flow" && !table.proven)
    throw new InputError(
      `The flow matching needs an exact scheme, and "${scheme.name}" is none; and a link that meets its QoS with some share must meet it with every larger one.`,
    );

  return decisionOf(
    known,
    run,
    primaryOf,
    secondaryOf,
    answers,
    table.proven && certificateFor(table.proven, primaryOf),
  );
}

/** The decision for pairs that are checked already. The library decides how an unmatched primary sends alone. */
export function decisionOf(
  known: Network,
  run: SchemeRun,
  primaryOf: number[],
  secondaryOf: number[],
  answers: Answer[],
  certificate?: Certificate,
): Decision {
  const { scheme, scorer, problem } = run;
  reviewMargin(known, primaryOf, answers, run);
  const alone =
    problem.params.unmatchedPrimary === "alone"
      ? known.primaries.map((primary, m) =>
          secondaryOf[m] === UNMATCHED ? aloneSolo(primary, problem) : undefined,
        )
      : undefined;
  return { scheme: scheme.name, known, scorer, primaryOf, secondaryOf, answers, alone, certificate };
}

/** A matching of the user's own may have started from the optimum, and changed it. */
function certificateFor({ pairs, certificate }: Optimum, primaryOf: number[]): Certificate | undefined {
  const count = primaryOf.filter((m) => m !== UNMATCHED).length;
  return pairs.length === count && pairs.every(([m, n]) => primaryOf[n] === m) ? certificate : undefined;
}

function refuse(value: unknown, cause: string): never {
  throw new InputError(
    `matchPairs returned ${value instanceof Promise ? "a promise" : quote(value)}: ${cause}.`,
  );
}
