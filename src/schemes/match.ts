import { InputError } from "../model/errors";
import { LIMITS } from "../model/limits";
import type { Network, PairChoice } from "../model/links";
import { radioOf, type Radio } from "../model/radio";
import type { Totals } from "../model/score";
import { flowMatching, type Certificate, type FlowMatching } from "../solver/matching/flow/flow";
import { minCostMatching, UNMATCHED } from "../solver/matching/dense";
import { SeparableMatrix } from "../solver/matching/separable";
import { aloneCost, aloneLevel, type Objective } from "../solver/pair/tables";
import { pairTable } from "./pair-table";
import type { Scheme, SchemeContext } from "./scheme";
import { shortcuts, type PairTable, type Shortcut } from "./shortcuts";

/** "dense" is Kuhn–Munkres on the M × N matrix, "flow" the flow through the levels of θ. Both are exact. */
export type MatchingMethod = "dense" | "flow";

/** Up to about 550 × 550 links the dense matching is the faster. */
const DENSE_PAIRS = 300_000;
/** The dense tables stay in memory after use, so a few links against very many go to the flow too. */
const DENSE_TABLE_ENTRIES = 10_000_000;

const levels: number[] = [];

/** Matches one network under one scheme. A sweep over N asks for several prefixes of the secondaries. */
export class Matcher {
  private readonly shortcut: Shortcut;
  private readonly radio: Radio;
  private table?: PairTable;
  private matrix?: SeparableMatrix;
  private flow?: FlowMatching;

  constructor(
    private readonly network: Network,
    private readonly scheme: Scheme,
    private readonly context: SchemeContext,
  ) {
    this.shortcut = shortcuts.get(scheme) ?? {};
    this.radio = radioOf(context.params);
  }

  /** Present if the last `match` used the flow. */
  get certificate(): Certificate | undefined {
    return this.flow?.certificate;
  }

  /**
   * The primary of each of the first `secondaryCount` secondaries, or UNMATCHED. With `random` the matching is drawn
   * from it. Without a `method`, the size decides.
   */
  match(
    secondaryCount: number,
    random: (() => number) | undefined,
    method?: MatchingMethod,
  ): ArrayLike<number> {
    const { network, scheme, radio } = this;
    const { objective } = this.shortcut;
    const primaryCount = network.primaries.length;
    const size = primaryCount * secondaryCount;
    const mostLinks = Math.floor(DENSE_TABLE_ENTRIES / radio.thetas.length);
    const isLarge = size > DENSE_PAIRS || primaryCount + secondaryCount > mostLinks;
    this.flow = undefined;
    if (method === "flow" || (!method && objective && isLarge)) {
      if (!objective)
        throw new InputError(`The flow matching needs an exact scheme, and "${scheme.name}" is none.`);
      return (this.flow = flowMatching(prefix(network, secondaryCount), objective, radio)).primaryOf;
    }

    const solvedCount = objective ? secondaryCount : network.secondaries.length;
    if (objective && primaryCount + secondaryCount > mostLinks) {
      throw new InputError(
        `${primaryCount} + ${secondaryCount} links are too many for the dense matching: the limit is ${mostLinks}.`,
      );
    }
    if (primaryCount * solvedCount > LIMITS.densePairs) {
      throw new InputError(
        `${primaryCount} × ${solvedCount} links are too many for the scheme "${scheme.name}" with a cost matrix: ` +
          `the limit is ${LIMITS.densePairs} pairs. newton-exact, exhaustive and wsee can do without one.`,
      );
    }
    const sendsAlone = radio.params.unmatchedPrimary === "alone";
    if (objective) {
      const denseCount = Math.max(
        secondaryCount,
        Math.min(Math.floor(DENSE_PAIRS / primaryCount), mostLinks - primaryCount),
      );
      this.matrix ??= new SeparableMatrix(prefix(network, denseCount), objective, radio);
      if (!sendsAlone) return this.matrix.match(secondaryCount);
    }
    let costs =
      this.matrix?.costs(secondaryCount) ??
      (this.table ??= pairTable(network, scheme, this.context)).costs.subarray(0, size);
    if (random) {
      // Under independent random costs, every full matching is equally likely to be the cheapest.
      costs = costs.map((cost) => (cost < Infinity ? random() : cost));
    } else if (sendsAlone) {
      // A pair spares its primary the cost of sending alone.
      const spared = network.primaries.map((primary) => aloneCost(primary, this.aloneObjective, radio));
      costs = costs.map((cost, at) => cost - spared[at % primaryCount]);
    }
    return minCostMatching(costs, secondaryCount, primaryCount);
  }

  /** Adds the last `match` to `totals`. It is scored on `truth`, which differs where the CSI is imperfect. */
  addUp(primaryOf: ArrayLike<number>, truth: Network, totals: Totals): void {
    const { radio, matrix } = this;
    const { primaries, secondaries } = truth;
    const { thetas, powersDbm, powersW } = radio;
    const inBulk = !this.flow && matrix?.isUniform && this.shortcut.chooseAt;
    if (inBulk) matrix.writeLevels(primaryOf, levels);
    for (let n = 0; n < primaryOf.length; n++) {
      const m = primaryOf[n];
      if (m === UNMATCHED) continue;
      if (inBulk) {
        const p = levels[3 * n + 1];
        const s = levels[3 * n + 2];
        totals.addPowers(
          primaries[m],
          secondaries[n],
          thetas[levels[3 * n]],
          powersDbm[p],
          powersW[p],
          powersDbm[s],
          powersW[s],
          radio,
        );
      } else totals.add(primaries[m], secondaries[n], this.choose(m, n), radio);
    }
    if (radio.params.unmatchedPrimary !== "alone") return;
    const matched = new Set(Array.from(primaryOf));
    primaries.forEach((primary, m) => {
      const level = matched.has(m) ? undefined : this.aloneLevel(m);
      if (level !== undefined) totals.addAlone(primary, level, radio);
    });
  }

  /** The power level of primary m if it is unmatched and sends alone. */
  aloneLevel(m: number): number | undefined {
    return aloneLevel(this.network.primaries[m], this.aloneObjective, this.radio);
  }

  private get aloneObjective(): Objective {
    return this.scheme.matching === "most-wsee" ? "wsee" : "wsp";
  }

  /** The choice for a pair of the last `match`. */
  choose(m: number, n: number): PairChoice {
    if (this.table) return this.table.choose(m, n);
    const primary = this.network.primaries[m];
    const secondary = this.network.secondaries[n];
    return this.shortcut.chooseAt
      ? this.shortcut.chooseAt(primary, secondary, (this.flow ?? this.matrix!).level(m, n), this.radio)
      : this.scheme.solvePair(primary, secondary, this.context)!;
  }
}

function prefix(network: Network, secondaryCount: number): Network {
  const { primaries, secondaries } = network;
  return secondaryCount >= secondaries.length
    ? network
    : { primaries, secondaries: secondaries.slice(0, secondaryCount) };
}
