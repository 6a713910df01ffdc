import type { CheckedParams, Params } from "../model/parameters";
import { radioOf } from "./problem";

/** What the user must hear of `rateTableFile`, such as rates above Shannon's bound. */
export function rateTableWarnings(params: CheckedParams): readonly string[] {
  return (params.rateTableFile && radioOf(params).rate.warnings) || [];
}

/**
 * The rate of a link that sends all the time, under the rate model or table and the SNR gap of `params`.
 * @param snrDb The received SNR.
 * @param params From `parameters`.
 * @returns bps/Hz. An SNR of Infinity gives the peak rate.
 * @throws InputError for a bad parameter or table.
 */
export function spectralEfficiency(snrDb: number, params: Params): number {
  const radio = radioOf(params);
  return Number.isNaN(snrDb) ? NaN : radio.rate.se(snrDb - radio.params.snrGapDb);
}
