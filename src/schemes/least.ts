import { LIMITS } from "../model/limits";
import { checkNetwork, type Network } from "../model/links";
import type { Params } from "../model/parameters";
import { checkParams } from "../model/presets";
import { radioOf } from "../model/radio";
import { checkRange, type Range } from "../model/range";
import { Totals } from "../model/score";
import { alonePowerIndex } from "../solver/pair/tables";
import { OptimalPairs } from "./rules/optimal-pairs";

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
  return leastOfChecked(network, checkParams(params), checkRange("pairs", pairs, PAIRS));
}

export function leastOfChecked(network: Network, params: Params, pairs: number): number {
  if (params.fadeMarginDb > 0 && !withoutMargin.has(params))
    withoutMargin.set(params, checkParams({ ...params, fadeMarginDb: 0 }));
  const radio = radioOf(withoutMargin.get(params) ?? params);
  const { primaries, secondaries } = network;
  const optimal = new OptimalPairs(network, "wsp", radio);
  const totals = new Totals().clear();
  const isMatched = new Uint8Array(primaries.length);
  for (const [m, n] of optimal.cheapest(pairs)) {
    totals.add(primaries[m], secondaries[n], optimal.choice(m, n)!, radio);
    isMatched[m] = 1;
  }
  primaries.forEach((primary, m) => {
    const index = isMatched[m] ? undefined : alonePowerIndex(primary, "wsp", radio);
    if (index !== undefined) totals.addAlone(primary, index, radio);
  });
  return totals.wspW;
}
