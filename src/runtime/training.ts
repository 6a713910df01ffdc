import type { Params } from "../model/parameters";
import type { DrlPolicy } from "../schemes/drl/policy";
import { trainDrl as train, type TrainingOptions } from "../experiment/training";
import { untilInterrupted } from "./interrupt";

/**
 * Trains the Q-network of `drl` or `drl-plain` from `params.seed`, for the grids, QoS and weights of `params`.
 * @param params Gives the seed, the grids, the QoS and the weights.
 * @param options The length of the training, and what to call on the way.
 * @returns The policy, for `drlScheme`.
 * @throws InputError for an option out of its range, or a QoS that no pair can meet.
 */
export function trainDrl(params: Params, options: TrainingOptions = {}): Promise<DrlPolicy> {
  return untilInterrupted(options.signal, (signal) => train(params, { ...options, signal }));
}
