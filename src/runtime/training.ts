import type { Params } from "../model/parameters";
import type { DrlPolicy } from "../schemes/drl/policy";
import { trainDrl as train, type TrainingOptions } from "../experiment/training";
import { untilInterrupted } from "./interrupt";

/** Trains the Q-network of `drl` from `params.seed`, for the grids, QoS and weights of `params`. */
export function trainDrl(params: Params, options: TrainingOptions = {}): Promise<DrlPolicy> {
  return untilInterrupted(options.signal, (signal) => train(params, { ...options, signal }));
}
