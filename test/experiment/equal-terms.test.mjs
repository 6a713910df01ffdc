import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { showFigure } from "wsp-lab/display";
import { problemOf } from "../../dist/problem/problem.js";
import { flowMatching } from "../../dist/solver/matching/flow/flow.js";
import { circuitParams, network, property } from "../helpers/arbitraries.mjs";
import { dualBoundW } from "../helpers/certificate.mjs";
import { bestAt, close, levels, wspCost } from "../helpers/oracle.mjs";

const anyModel = fc
  .tuple(circuitParams, fc.constantFrom("silent", "alone"), fc.constantFrom(0, 0, 3))
  .map(([params, unmatchedPrimary, fadeMarginDb]) => ({ ...params, unmatchedPrimary, fadeMarginDb }));

/** The least WSP for each number of pairs that can be served, from every matching. */
function bruteLeast({ primaries, secondaries }, params) {
  const { thetas } = levels(params);
  const rows = (links, shareOf) =>
    links.map((link) => thetas.map((theta) => bestAt(link, shareOf(theta), params, wspCost)));
  const [a, b] = [rows(primaries, (theta) => theta), rows(secondaries, (theta) => 1 - theta)];
  const aloneW = primaries
    .map((link) => (params.unmatchedPrimary === "alone" ? bestAt(link, 1, params, wspCost) : 0))
    .map((cost) => (cost < Infinity ? cost : 0));
  const least = [];
  const visit = (m, used, total) => {
    if (total === Infinity) return;
    if (m === primaries.length)
      return void (least[used.length] = Math.min(least[used.length] ?? Infinity, total));
    visit(m + 1, used, total + aloneW[m]);
    b.forEach(
      (row, n) =>
        used.includes(n) ||
        visit(m + 1, [...used, n], total + Math.min(...row.map((cost, k) => cost + a[m][k]))),
    );
  };
  visit(0, [], 0);
  return least;
}

test("leastWspW equals brute force for every number of pairs", () => {
  let paired = 0;
  property(150, network(4), anyModel, (links, params) => {
    const least = bruteLeast(links, params);
    paired += least.length - 1;
    for (let pairs = 0; pairs <= 5; pairs++)
      close(wsp.leastWspW(links, params, pairs), least[pairs] ?? least.at(-1));
  });
  assert.ok(paired > 80, String(paired));
  assert.throws(
    () => wsp.leastWspW({ primaries: [], secondaries: [] }, wsp.parameters(), 1.5),
    /pairs = 1.5/,
  );
});

test("on a large network it equals the bound of the flow's certificate", () => {
  const params = wsp.parameters("lte", { primaryCount: 700, secondaryCount: 600 });
  const links = wsp.mixedDrop(params);
  for (const pairs of [1, 250, 590]) {
    const { certificate } = flowMatching(links, problemOf(params).splitTables, () => 0, pairs);
    close(wsp.leastWspW(links, params, pairs), dualBoundW(links, pairs, certificate, params));
  }
});

test("no scheme that keeps to the grids and the QoS beats the optimum for as many pairs", () => {
  const choosy = (rule, keep) =>
    wsp.defineScheme({
      name: "choosy",
      rule,
      matchPairs: (table) => wsp.greedyMatching(table).slice(0, keep),
    });
  const anyLevel = (primary, secondary, { params, random }) => {
    const { thetas } = wsp.gridsOf(params);
    return wsp.lowestPowers(primary, secondary, thetas[Math.floor(random() * thetas.length)], params);
  };
  const schemes = [
    wsp.newton,
    wsp.wsee,
    wsp.greedy,
    wsp.stable,
    wsp.minMax,
    wsp.fullPower,
    { name: "any", solvePair: anyLevel },
  ];
  let seemedCheaper = 0;
  property(200, network(6), anyModel, fc.nat(3), (links, params, keep) => {
    for (const scheme of [...schemes, choosy(wsp.exhaustive, keep), choosy(anyLevel, keep)]) {
      const { wspW, pairs, qosViolations } = wsp.solve(links, params, scheme);
      assert.equal(qosViolations, 0);
      assert.ok(wspW >= wsp.leastWspW(links, params, pairs.length) * (1 - 1e-9), scheme.name);
      seemedCheaper += wspW < 0.99 * wsp.solve(links, params).wspW;
    }
  });
  assert.ok(seemedCheaper > 100);
});

const proportional = {
  name: "proportional",
  solvePair: (primary, secondary, { params }) =>
    wsp.lowestPowers(primary, secondary, primary.qos / (primary.qos + secondary.qos), params),
};
const options = { params: wsp.parameters("lte"), schemes: ["exhaustive", "newton", proportional] };
const against =
  (scheme, metric = "wspW") =>
  (mean) =>
    mean(metric, scheme) / mean(metric, "exhaustive") - 1;

test("a saving from serving fewer pairs is named in the warnings, the estimate and the figure", async (t) => {
  const result = await wsp.sweep(options);
  const fewer = /proportional serves [\d.]+% fewer pairs than exhaustive/;
  assert.deepEqual(
    result.warnings.map((warning) => fewer.test(warning) && /equalTerms: true/.test(warning)),
    [true],
  );

  const warn = t.mock.method(console, "warn", () => {});
  assert.equal(result.estimate(against("newton")).caveat, undefined);
  assert.equal(result.estimate(against("proportional", "pairs")).caveat, undefined);
  const saving = result.estimate(against("proportional"), { quiet: true });
  assert.ok(saving.high < 0 && warn.mock.callCount() === 0);
  const served = result.estimate(against("proportional", "pairs")).value;
  close(Number(/[\d.]+/.exec(saving.caveat)), -100 * served, 0.005);
  assert.match(inspect(saving), fewer);
  assert.deepEqual(Object.keys(saving), ["value", "low", "high"]);
  result.estimate(against("proportional"));
  assert.match(warn.mock.calls[0].arguments[0], fewer);

  const log = t.mock.method(console, "log", () => {});
  const captionOf = (rows) => {
    showFigure({ data: [] }, { columns: Object.keys(rows[0]), values: rows.map(Object.values) });
    return log.mock.calls.at(-1).arguments[0];
  };
  assert.match(
    captionOf(result.summary("wspW")),
    /different numbers of pairs.*proportional [\d.]+%; the others/,
  );
  assert.doesNotMatch(captionOf(result.summary("wspW").slice(0, 2)), /pairs/);
  assert.throws(() => result.againstOptimum(), /equalTerms: true/);
});

test("on equal terms that saving is a loss, and only served pairs count", async () => {
  const result = await wsp.sweep({ ...options, schemes: [...options.schemes, "random"], equalTerms: true });
  const [best, , own] = result.againstOptimum();
  assert.deepEqual(
    [best.lowPercent, best.highPercent, own.lowPercent > 50, result.ownMetrics],
    [0, 0, true, []],
  );
  for (let trial = 0; trial < 20; trial++) {
    const links = wsp.drop(options.params, trial);
    const served = wsp
      .solve(links, options.params, wsp.random)
      .pairs.filter((pair) => pair.qosViolations === 0);
    close(result.samples("optimumW", "random")[trial], wsp.leastWspW(links, options.params, served.length));
  }
  assert.equal(result.gaps("exhaustive")[3].trials, 0);
});
