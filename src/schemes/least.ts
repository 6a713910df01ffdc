import { checkPairGains, isSeparable, onBlock } from "../model/blocks";
import { LIMITS } from "../model/limits";
import { checkNetwork, type Network } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { radioOf, type Radio } from "../model/radio";
import { checkRange, type Range } from "../model/range";
import { Totals } from "../model/score";
import { cheapestPairs, type IndexPair } from "../solver/matching/dense";
import { aloneCost, aloneSolo } from "../solver/pair/tables";
import { choicesOf } from "./answers";
import { SchemeRun } from "./context";
import { OptimalPairs } from "./rules/optimal-pairs";
import { exhaustive } from "./rules/search";
import type { PairChoices } from "./scheme";

const PAIRS: Range = { min: 0, max: LIMITS.linksPerSide, integer: true };
const withoutMargin = new WeakMap<Params, Params>();

/**
 * The optimum on equal terms: the least WSP with which any choice on the grids serves this many pairs. It keeps no
 * fade margin, so no scheme that meets the QoS on the grids can spend less.
 * @param network The links, with their true gains.
 * @param params From `parameters`.
 * @param pairs How many to serve. If that is more than the grids allow, it serves the most that they do.
 * @returns The WSP in W.
 * @throws InputError for a bad link, parameter or number of pairs.
 * @example allocation.wspW / leastWspW(network, params, allocation.pairs.length)
 */
export function leastWspW(network: Network, params: Params, pairs: number): number {
  checkNetwork(network);
  const checked = checkParams(params);
  checkPairGains(network, checked);
  return leastOfChecked(network, checked, checkRange("pairs", pairs, PAIRS));
}

function cheapestOf(network: Network, pairs: number, radio: Radio): [PairChoices, IndexPair[]] {
  const separable = isSeparable(network, radio.params) && new OptimalPairs(network, "wsp", radio);
  const found = separable && separable.cheapest(pairs);
  if (found) return [separable, found];
  const choices =
    separable || choicesOf(network, exhaustive, new SchemeRun(exhaustive, radio.params, new Set()).rule);
  const spared = network.primaries.map((primary) => aloneCost(primary, "wsp", radio));
  const cost = (m: number, n: number): number => choices.cost!(m, n) - spared[m];
  return [
    choices,
    cheapestPairs({ primaryCount: spared.length, secondaryCount: network.secondaries.length, cost }, pairs),
  ];
}

export function leastOfChecked(network: Network, params: Params, pairs: number): number {
  if (params.fadeMarginDb > 0 && !withoutMargin.has(params))
    withoutMargin.set(params, checkParams({ ...params, fadeMarginDb: 0 }));
  const radio = radioOf(withoutMargin.get(params) ?? params);
  const { primaries, secondaries } = network;
  const [optimal, cheapest] = cheapestOf(network, pairs, radio);
  const totals = new Totals().clear();
  const isMatched = new Uint8Array(primaries.length);
  for (const [m, n] of cheapest) {
    totals.add(primaries[m], onBlock(secondaries[n], m), optimal.choice(m, n)!, radio);
    isMatched[m] = 1;
  }
  primaries.forEach((primary, m) => {
    const solo = isMatched[m] ? undefined : aloneSolo(primary, "wsp", radio);
    if (solo) totals.addAlone(primary, solo, radio);
  });
  return totals.wspW;
}
