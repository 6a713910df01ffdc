import assert from "node:assert/strict";
import { newtonExact, solve, wsee } from "wsp-lab";
import { dualBoundW } from "./certificate.mjs";
import { close } from "./oracle.mjs";

/** What the scheme minimises. */
export const costOf = (scheme, result) => (scheme === wsee ? -result.wseeBitPerJ : result.wspW);

/** Under both objectives the flow equals the dense matching, and for the WSP its prices prove it. Returns the pairs' count. */
export function assertFlowIsExact(links, params) {
  let pairCount;
  for (const scheme of [newtonExact, wsee]) {
    const [flow, dense] = ["flow", "dense"].map((method) => solve(links, params, scheme, { method }));
    assert.equal(flow.pairs.length, dense.pairs.length);
    pairCount = flow.pairs.length;
    close(costOf(scheme, flow), costOf(scheme, dense));
    if (scheme !== wsee && flow.pairs.length > 0)
      close(dualBoundW(links, flow.pairs.length, flow.certificate, params), flow.wspW, 1e-7);
  }
  return pairCount;
}
