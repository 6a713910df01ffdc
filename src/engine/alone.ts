// The best way for an unmatched primary to send alone.
import type { Link, Network } from "../model/links";
import { lowered } from "../problem/checked-mode";
import type { Problem } from "../problem/problem";
import type { Solo } from "../solver/pair/link-tables";
import { sendingAlone } from "./score";

/** How an unmatched primary sends on its own block. Undefined if it stays silent. */
export function aloneSolo(primary: Link, problem: Problem): Solo | undefined {
  const { params, radio, splitTables } = problem;
  if (params.unmatchedPrimary !== "alone") return undefined;
  if (splitTables) return splitTables.alone(primary);
  const planned = lowered(primary, params.fadeMarginDb);
  let best: Solo | undefined;
  for (const share of params.idle === "allowed" ? [1, ...radio.thetas] : [1])
    radio.powersDbm.forEach((powerDbm, index) => {
      const sending = sendingAlone(planned, share, powerDbm, radio);
      if (!sending.meetsQos(planned)) return;
      const cost = problem.linkCost("primary", planned, sending);
      if (!best || cost < best.cost) best = { share, index, cost };
    });
  return best;
}

/** What a primary adds to a summed cost when it is unmatched. */
export function aloneCost(primary: Link, problem: Problem): number {
  return aloneSolo(primary, problem)?.cost ?? 0;
}

/** For `bottleneckMatching`. */
export function worstAloneCosts({ primaries }: Network, problem: Problem): number[] {
  return primaries.map((primary) => aloneSolo(primary, problem)?.cost ?? -Infinity);
}
