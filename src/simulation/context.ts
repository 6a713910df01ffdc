import type { Params } from "../model/parameters";
import type { Scheme, SchemeContext } from "../schemes/scheme";
import { lazyStream, type Random } from "./streams";

export function contextOf(
  scheme: Scheme,
  params: Params,
  trial: number,
  warnings: Set<string>,
): SchemeContext {
  return {
    params,
    random: lazyStream(params.seed, trial, `scheme/${scheme.name}`),
    warn: (message) => void warnings.add(message),
  };
}

/** The stream of a random matching. It starts afresh for each N, so that no N depends on another. */
export function matchingStream(scheme: Scheme, params: Params, trial: number): Random {
  return lazyStream(params.seed, trial, `matching/${scheme.name}`);
}
