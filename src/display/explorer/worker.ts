// The explorer's sweep, off the page's main thread.
import type { Params } from "../../model/parameters";
import { readRateTablesWith, type RateStep } from "../../model/rates";
import { newton } from "../../schemes/rules/newton";
import { newtonExact } from "../../schemes/rules/newton-exact";
import { random } from "../../schemes/rules/random";
import { wsee } from "../../schemes/rules/search";
import { sweep } from "../../experiment/sweep";
import type { SummaryRow } from "../../experiment/result-types";

export interface SweepRequest {
  readonly id: number;
  readonly params: Params;
  readonly rateTable: RateStep[];
}

export type SweepAnswer = { readonly id: number } & (
  | {
      readonly wspW: SummaryRow[];
      readonly wseeBitPerJ: SummaryRow[];
      readonly trials: number;
      readonly warnings: string[];
    }
  | { readonly failure: string }
);

/** Answers each request, and drops the one before it. */
export function serveSweeps(): void {
  let running: AbortController | undefined;
  self.onmessage = async ({ data: { id, params, rateTable } }: MessageEvent<SweepRequest>) => {
    readRateTablesWith(() => ({ steps: rateTable, warnings: [] }));
    running?.abort();
    const { signal } = (running = new AbortController());
    const largest = Math.max(Math.ceil(1.5 * params.primaryCount), params.secondaryCount);
    const spread = Array.from({ length: 15 }, (_, i) => Math.ceil(((i + 1) * largest) / 15));
    const values = [...new Set([...spread, params.secondaryCount])].sort((a, b) => a - b);
    try {
      const result = await sweep({ params, schemes: [newtonExact, newton, wsee, random], values, signal });
      self.postMessage({
        id,
        wspW: result.summary("wspW"),
        wseeBitPerJ: result.summary("wseeBitPerJ"),
        trials: result.trials,
        // The page says who serves fewer pairs in its own words, with no advice on code.
        warnings: result.warnings.filter((warning) => !warning.includes("againstOptimum")),
      } satisfies SweepAnswer);
    } catch (error) {
      if (!signal.aborted) self.postMessage({ id, failure: (error as Error).message } satisfies SweepAnswer);
    }
  };
}
