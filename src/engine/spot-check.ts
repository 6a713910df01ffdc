// Before a run, the user's own faster ways meet their candidates on a few seeded pairs.
import { PAIR_GAINS, type Link } from "../model/links";
import { PARAMETERS } from "../model/parameters";
import type { AnyMode, Choice, Objective, Pair } from "../model/parts";
import type { CheckedMode } from "../problem/checked-mode";
import { declaredWays, isOwnWay, waysThatHold } from "../problem/faster-ways";
import type { Problem } from "../problem/problem";
import { costIfServed, listedCandidates, searchCandidates } from "./candidates";
import { comparedWays, onePairProblem, seededPair, type ComparedWay } from "./compare-ways";
import { fieldOfWay, type WayName } from "./faster-ways";

export interface SpotCheck {
  /** These lost to the candidates, and must not be used. */
  readonly wrongWays: readonly WayName[];
  readonly warnings: readonly string[];
}

const NOTHING_FOUND: SpotCheck = { wrongWays: [], warnings: [] };

/** Overlay has 405,504 on the grids of Table 4, and their search takes a quarter of a second. */
const MOST_CANDIDATES = 500_000;
/** The check takes as many served pairs as have this many candidates together, within these bounds. */
const CANDIDATES_WANTED = 200_000;
const [FEWEST_PAIRS, MOST_PAIRS] = [3, 20];
const MOST_DRAWS = 100;
/** Only a slow `evaluate` takes this long. */
const MOST_MS = 5000;

/** These parameters do not change a pair's problem, so runs that differ in them alone share a check. */
const OF_THE_RUN = Object.fromEntries(
  (["primaryCount", "secondaryCount", "fadeMarginDb", "seed", "trials"] as const).map((name) => [
    name,
    PARAMETERS[name].value,
  ]),
);

/** The library asks links for these, if a mode calls it. */
const OUR_OPTIONAL_FIELDS: readonly string[] = [...PAIR_GAINS, "byPrimary"];

/** What is known of one mode. */
class ModeRecord {
  /** By the objective, and then by the parameters as JSON. */
  readonly checks = new WeakMap<Objective, Map<string, SpotCheck>>();
  isTooSlow = false;
  hasToldOfSlowSearch = false;
}

const records = new WeakMap<AnyMode, ModeRecord>();

/** The result depends on the parameters and not on the network, so all threads find the same. */
export function spotCheck(mode: AnyMode, { objective, params }: Problem): SpotCheck {
  const holding = waysThatHold(mode, objective);
  const ownWays = (Object.keys(holding) as WayName[]).filter((name) => isOwnWay(holding[name]));
  const hasLostAllWays =
    !Object.values(holding).some(Boolean) && Object.values(declaredWays(mode, objective)).some(Boolean);
  if (ownWays.length === 0 && !hasLostAllWays) return NOTHING_FOUND;

  const record = records.get(mode) ?? new ModeRecord();
  const checks = record.checks.get(objective) ?? new Map<string, SpotCheck>();
  records.set(mode, record);
  record.checks.set(objective, checks);
  const ofPair = { ...params, ...OF_THE_RUN };
  const key = JSON.stringify(ofPair);
  if (!checks.has(key))
    checks.set(key, new SpotChecker(onePairProblem(mode, ofPair).under(objective), record).check(ownWays));
  return checks.get(key)!;
}

class SpotChecker {
  private readonly mode: CheckedMode;
  private readonly deadlineMs = performance.now() + MOST_MS;
  /** The first difference of each way, or its first loss to the candidates if it has one. */
  private readonly findings = new Map<WayName, { message: string; isBetter: boolean }>();
  private lackingField?: string;

  constructor(
    private readonly problem: Problem,
    private readonly record: ModeRecord,
  ) {
    this.mode = problem.modes[0];
  }

  check(ownWays: WayName[]): SpotCheck {
    let obstacle: string | undefined;
    try {
      obstacle = this.compare(ownWays);
    } catch (error) {
      // The mode may need links of the user's own. A real mistake will end the run itself.
      obstacle = this.record.isTooSlow
        ? TOO_SLOW
        : `a seeded pair gave an error: ${(error as Error)?.message}`;
    }
    const unchecked = ownWays.filter((name) => obstacle && !this.findings.has(name));
    const findings = [...this.findings];
    return {
      wrongWays: findings.flatMap(([name, { isBetter }]) => (isBetter ? [] : name)),
      warnings: [
        ...findings.map(([, { message, isBetter }]) => `${message} ${isBetter ? KEPT : LEFT_OUT}`),
        ...unchecked.map((name) => this.uncheckedWarning(name, obstacle!)),
      ],
    };
  }

  /** Returns what kept the comparison from showing anything. */
  private compare(ownWays: WayName[]): string | undefined {
    const { mode, problem, findings } = this;
    const candidateCount = countCandidates(mode, seededPair(mode, problem, 0));
    if (ownWays.length === 0) {
      this.tellOfSlowSearch(candidateCount, "were written for another evaluate or other candidates");
      return undefined;
    }
    if (candidateCount > MOST_CANDIDATES) return `a pair has over ${MOST_CANDIDATES} candidates.`;
    if (this.record.isTooSlow) return TOO_SLOW;

    const ways = comparedWays(mode, problem).filter(({ name }) => ownWays.includes(name));
    const wanted = Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, CANDIDATES_WANTED / candidateCount));
    let [served, refused] = [0, 0];
    for (let trial = 0; trial < MOST_DRAWS && served < wanted; trial++) {
      const pair = seededPair(mode, problem, trial);
      // A way can also be wrong in refusing a pair, but such pairs must not use up the check.
      if (ways[0].serves(pair)) served++;
      else if (++refused > wanted / 2) continue;
      this.compareAt(pair, ways);
    }
    if ([...findings.values()].some(({ isBetter }) => !isBetter))
      this.tellOfSlowSearch(candidateCount, "do not all agree with its candidates");
    if (served === 0) return `it serves none of ${MOST_DRAWS} seeded pairs.`;
    const field = this.lackingField;
    return field && `the mode or the objective reads a link's ${field}, which seeded links lack.`;
  }

  /** Notes a field that the physics or the objective asks of a link, and that only the user's own links can have. */
  private watchFieldsRead(seeded: Pair, best: Choice | null): void {
    const watched = (link: Link): Link =>
      new Proxy(link, {
        get: (target, field) => {
          if (typeof field === "string" && !(field in target) && !OUR_OPTIONAL_FIELDS.includes(field))
            this.lackingField ??= field;
          return Reflect.get(target, field);
        },
      });
    const pair = { ...seeded, primary: watched(seeded.primary), secondary: watched(seeded.secondary) };
    // The first candidate, and one that meets the QoS and so is priced.
    const [first] = listedCandidates(this.mode, pair);
    for (const choice of [first, best]) if (choice) costIfServed(choice, this.mode, pair, this.problem);
  }

  private compareAt(pair: Pair, ways: ComparedWay[]): void {
    const best = searchCandidates(this.mode, pair, this.problem, () => this.candidatesInTime(pair));
    this.watchFieldsRead(pair, best);
    for (const way of ways) {
      const [earlier, found] = [this.findings.get(way.name), way.differenceAt(pair, best)];
      if (found && (!earlier || (earlier.isBetter && !found.isBetter)))
        this.findings.set(way.name, { message: found.difference.message, isBetter: found.isBetter });
    }
  }

  private *candidatesInTime(pair: Pair): Iterable<Choice> {
    let count = 0;
    for (const choice of listedCandidates(this.mode, pair)) {
      if (count++ % 64 === 0 && performance.now() > this.deadlineMs) {
        this.record.isTooSlow = true;
        throw new Error(TOO_SLOW);
      }
      yield choice;
    }
  }

  private uncheckedWarning(name: WayName, obstacle: string): string {
    return (
      `Mode "${this.mode.name}": ${fieldOfWay(name, this.problem)} is unchecked, because ${obstacle} ` +
      "The optimum is exact only if that faster way is right. checkMode compares it with the candidates, on grids that you choose."
    );
  }

  /** A result's warnings come at the end of the run, which may now be hours away. */
  private tellOfSlowSearch(candidateCount: number, cause: string): void {
    if (candidateCount < CANDIDATES_WANTED || this.record.hasToldOfSlowSearch) return;
    this.record.hasToldOfSlowSearch = true;
    const count = candidateCount === Infinity ? `over ${MOST_CANDIDATES}` : candidateCount;
    console.warn(
      `Warning: The faster ways of the mode "${this.mode.name}" ${cause}. So each pair searches ${count} candidates, ` +
        "which is slow. Raise thetaStep or powerStepDb, or give the mode a shortcut of its own.",
    );
  }
}

const TOO_SLOW = `the search of a few pairs' candidates takes over ${MOST_MS / 1000} s.`;
const LEFT_OUT = "So this run does not use that faster way.";
const KEPT = "So this run has choices that are no candidates, and its optimum is not proven.";

/** Infinity for a generator that yields more than MOST_CANDIDATES. */
function countCandidates(mode: CheckedMode, pair: Pair): number {
  const candidates = listedCandidates(mode, pair);
  if ("length" in candidates) return candidates.length as number;
  const iterator = candidates[Symbol.iterator]();
  let count = 0;
  while (count <= MOST_CANDIDATES && !iterator.next().done) count++;
  return count > MOST_CANDIDATES ? Infinity : count;
}
