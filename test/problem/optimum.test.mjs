import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { anyRate, property } from "../helpers/arbitraries.mjs";
import { close, levels, rate, watts } from "../helpers/oracle.mjs";
import {
  BruteForce,
  coarse,
  exampleFile,
  guarded,
  handOver,
  leastRate,
  peakDraw,
  sumRate,
} from "../helpers/problems.mjs";

const anyOf = (...values) => fc.constantFrom(...values);

// Parameters keep the parts that they were given, so the files are read once.
const known = wsp.parameters("lte", {
  modes: [exampleFile("superposition"), guarded, handOver],
  objective: exampleFile("priced-rate"),
  knowledge: exampleFile("noisy-reports"),
  thetaStep: 0.2,
  powerStepDb: 7,
  minPowerDbm: -19,
});

const anyProblem = fc.record({
  modes: fc.shuffledSubarray(
    ["overlay", "underlay", "relay", "noma", "superposition", "guarded", "hand-over"],
    {
      minLength: 1,
      maxLength: 3,
    },
  ),
  objective: anyOf("wsp", "wsee", "sum-rate", "max-min", "priced-rate", sumRate, leastRate, peakDraw),
  knowledge: anyOf("perfect", "estimated", "feedback", "noisy-reports", coarse),
  fadingAcrossBlocks: anyOf("same", "independent"),
  idle: anyOf("never", "allowed"),
  unmatchedPrimary: anyOf("silent", "alone"),
  primaryCount: anyOf(1, 3),
  secondaryCount: anyOf(2, 3),
  primaryQos: anyOf(0.3, 1),
  secondaryQos: anyOf(0.4, 2),
  estimationError: anyOf(0, 0.05),
  fadeMarginDb: anyOf(0, 0, 3),
  circuitPowerW: anyOf(0, 0.01),
  sleepPowerW: anyOf(0, 0.001),
  amplifierEfficiency: anyOf(1, 0.4),
  snrGapDb: anyOf(0, 2),
  handsetNoiseFigureDb: anyOf(0, 2),
  residualShare: anyOf(0, 0.02),
  seed: fc.nat(1e6),
});

test("exhaustive equals brute force across modes, objectives, knowledge, rates and block fading", () => {
  const seen = {};
  const count = (name) => (seen[name] = (seen[name] ?? 0) + 1);
  property(900, anyProblem, anyRate, (problem, rates) => {
    const params = wsp.parameters("lte", {
      ...known,
      ...problem,
      ...rates,
      ...(problem.knowledge === "perfect" && { estimationError: 0 }),
      ...(String(problem.modes) === "underlay" && { idle: "never" }),
      // The WSEE of several modes is priced without the margin, as release 0.2.0 did.
      ...(problem.objective === "wsee" && { fadeMarginDb: 0 }),
    });
    const network = wsp.mixedDrop(params);
    const allocation = wsp.solve(network, params, wsp.exhaustive);

    const planned = new BruteForce(wsp.estimateOf(network, params), params, params.fadeMarginDb);
    const { values, costs } = planned.bestValues(problem.modes);
    assert.equal(allocation.pairs.length, values.length - 1);
    close(planned.valueOf(allocation), values.at(-1));
    close(planned.valueOf(wsp.solve(network, params, wsp.newtonExact)), values.at(-1));
    for (const { role, index, cause, reason } of allocation.unmatched) {
      const partners = role === "primary" ? costs[index] : costs.map((row) => row[index]);
      assert.equal(cause === "not-chosen", partners.some(Number.isFinite), reason);
    }

    const truth = new BruteForce(network, params);
    for (const pair of allocation.pairs) {
      const {
        rates: [primarySe, secondarySe],
        isServed,
      } = truth.scorePair(pair);
      close(pair.primarySe, primarySe);
      close(pair.secondarySe, secondarySe);
      assert.equal(pair.qosViolations === 0, isServed);
      [pair.mode, params.objective, params.knowledge, params.fadingAcrossBlocks].forEach(count);
    }
    if (allocation.qosViolations === 0) close(allocation.objectiveValue, truth.valueOf(allocation));
    else count("missed");
    truth
      .bestValues(problem.modes)
      .values.forEach((value, pairs) => close(wsp.optimumValue(network, params, pairs), value));
  });
  assert.equal(Object.keys(seen).length, 7 + 8 + 5 + 2 + 1);
  assert.ok(
    Object.values(seen).every((times) => times >= 10),
    JSON.stringify(seen),
  );
});

test("the flow serves a mode and an objective of the user's own, and its prices prove the optimum", () => {
  const changes = {
    modes: guarded,
    objective: sumRate,
    primaryCount: 700,
    secondaryCount: 600,
    thetaStep: 0.1,
    powerStepDb: 9,
  };
  const params = wsp.parameters("lte", changes);
  const network = wsp.mixedDrop(params);
  const { pairs, objectiveValue, certificate, unmatched } = wsp.solve(network, params, wsp.exhaustive);
  close(wsp.solve(network, params, wsp.exhaustive, { method: "dense" }).objectiveValue, objectiveValue);
  assert.equal(unmatched.length, 1300 - 2 * pairs.length);

  // Weak duality, with each link at full power, where its rate is highest.
  const { thetas, powersDbm } = levels(params);
  let bound = 0;
  for (const [links, role, sign, unmatchedPrice] of [
    [network.primaries, "primary", 1, certificate.unmatchedPrimaryPrice],
    [network.secondaries, "secondary", -1, certificate.unmatchedSecondaryPrice],
  ]) {
    for (const link of links) {
      const priced = thetas.map((theta, k) => {
        const se =
          ((sign > 0 ? theta : 1 - theta) - 0.04) * rate({ ...link, role }, powersDbm.at(-1), params);
        return se >= link.qos ? sign * certificate.levelPrices[k] - link.weight * se : Infinity;
      });
      bound += Math.min(sign * unmatchedPrice, ...priced);
    }
    bound -= sign * unmatchedPrice * (links.length - pairs.length);
  }
  close(-bound, objectiveValue);
});

test("a mode that serves a link at scattered levels falls back on the dense matching", () => {
  const isOpen = (theta) => Math.round(10 * theta) % 2 === 1;
  const { candidates, evaluate } = guarded.perLink;
  const perLink = {
    evaluate,
    candidates: (role, theta, radio) => (isOpen(theta) ? candidates(role, theta, radio) : []),
  };
  const openCandidates = (pair, radio) =>
    [...guarded.candidates(pair, radio)].filter(({ theta }) => isOpen(theta));
  const modes = wsp.defineMode({ ...guarded, name: "odd", candidates: openCandidates, perLink });
  const params = wsp.parameters("lte", {
    modes,
    primaryCount: 600,
    secondaryCount: 600,
    thetaStep: 0.1,
    powerStepDb: 9,
  });
  const network = wsp.drop(params);
  const { pairs, certificate, wspW } = wsp.solve(network, params);
  assert.ok(pairs.length > 500 && pairs.every(({ theta }) => isOpen(theta)) && !certificate);
  close(wsp.solve(network, params, wsp.exhaustive, { method: "dense" }).wspW, wspW);
  assert.throws(() => wsp.solve(network, params, wsp.exhaustive, { method: "flow" }), /every larger one/);
});

test("comparisons are in the objective that was asked for, and no scheme beats its optimum", async () => {
  for (const objective of [sumRate, leastRate, peakDraw, "wsee"]) {
    const params = wsp.parameters("lte", {
      ...known,
      modes: "overlay",
      objective,
      knowledge: "",
      primaryCount: 4,
      trials: 25,
    });
    const schemes = [
      "exhaustive",
      "greedy",
      "stable",
      "min-max",
      "newton",
      "equal-split",
      "full-power",
      "random",
    ];
    const result = await wsp.sweep({ params, schemes, values: [3, 5], equalTerms: true });
    for (const { scheme, excessPercent } of result.againstOptimum())
      assert.ok(
        scheme === "exhaustive" ? excessPercent === 0 : excessPercent >= 0,
        `${params.objective} ${scheme} ${excessPercent}`,
      );
    assert.ok(result.againstOptimum().filter(({ excessPercent }) => excessPercent > 1).length >= 4);
    const network = wsp.drop({ ...params, secondaryCount: 5 }, 2);
    close(
      result.samples("objectiveValue", "newton", 5)[2],
      wsp.solve(network, params, wsp.newton).objectiveValue,
    );
    assert.deepEqual(result.gaps("exhaustive"), result.gaps("exhaustive", "objectiveValue"));
    assert.deepEqual(result.ownMetrics, []);
  }
});

test("a rule's own costs are the WSP, so its matching does not take them for another objective", () => {
  const params = wsp.parameters("lte", { objective: sumRate, thetaStep: 0.1, powerStepDb: 3 });
  const network = wsp.mixedDrop(params);
  const pairByPair = { name: "plain", solvePair: wsp.newton.solvePair };
  const forWsp = { ...pairByPair, matching: "least-wsp" };
  const [all, single, cheapest] = [wsp.newton, pairByPair, forWsp].map((scheme) =>
    wsp.solve(network, params, scheme),
  );
  close(all.objectiveValue, single.objectiveValue);
  assert.ok(cheapest.objectiveValue < all.objectiveValue && cheapest.wspW < all.wspW);
});

test("a choice's own fields reach the allocation, each link's row, a matching and a metric", async () => {
  const params = wsp.parameters("lte", {
    ...known,
    modes: "overlay,hand-over",
    objective: "wsp",
    knowledge: "",
    primaryQos: 0.3,
    trials: 2,
  });
  const network = wsp.drop(params, 1);
  const allocation = wsp.solve(network, params);
  const helped = allocation.pairs.filter((pair) => wsp.choiceIn(handOver, pair));
  assert.ok(helped.length > 0 && helped.length < allocation.pairs.length);
  assert.equal(new Set(allocation.pairs.map((pair) => String(Object.keys(pair)))).size, 1);
  const rows = wsp.linkResults(network, allocation, params);
  const table = wsp.pairTable(network, params);
  for (const pair of helped) {
    const { sourcePowerDbm, helperPowerDbm } = pair;
    assert.deepEqual(wsp.choiceIn(handOver, table.pair(pair.primaryIndex, pair.secondaryIndex)), {
      sourcePowerDbm,
      helperPowerDbm,
    });
    close(pair.wspW, (watts(sourcePowerDbm) + 2 * watts(helperPowerDbm)) / 3);
    const row = rows.find(({ id }) => id === pair.secondary);
    assert.deepEqual([row.mode, row.helperPowerDbm, row.marginDb], ["hand-over", helperPowerDbm, null]);
    close(row.share, 2 / 3);
    close(watts(row.powerDbm), watts(helperPowerDbm));
  }
  const metrics = {
    helperDbm: ({ pairs }) => pairs.reduce((sum, pair) => sum + (pair.helperPowerDbm ?? 0), 0),
  };
  const result = await wsp.sweep({ params, schemes: ["exhaustive"], metrics });
  assert.equal(result.samples("helperDbm", "exhaustive")[1], metrics.helperDbm(allocation));
  await assert.rejects(wsp.sweep({ params, schemes: ["exhaustive"], distributions: ["marginDb"] }), /sinrDb/);
});

test("checkMode passes our shortcuts and a right perLink, and gives the first pair on which a wrong one differs", () => {
  const params = wsp.parameters("lte", {
    thetaStep: 0.1,
    powerStepDb: 4,
    circuitPowerW: 0.01,
    objective: leastRate,
  });
  for (const [mode, changes, compared] of [
    [wsp.MODES.underlay, { rateModel: "cqi-64qam" }, 3],
    [wsp.MODES.overlay, {}, 5],
    [wsp.MODES.overlay, { idle: "allowed" }, 5],
    [guarded, {}, 5],
  ]) {
    const check = wsp.checkMode(mode, { ...params, ...changes }, { pairs: 25 });
    assert.deepEqual([check.firstDifference, check.compared.length], [null, compared]);
    assert.ok(check.feasiblePairs >= 10);
  }

  const { wsp: least } = wsp.MODES.underlay.shortcuts;
  const withShortcut = (shortcut) =>
    wsp.defineMode({ ...wsp.MODES.underlay, name: "mine", shortcuts: { wsp: shortcut } });
  const failsIfWeak = (pair, radio) => (pair.primary.gainDb < -120 ? null : least(pair, radio));
  const { firstDifference, pairs } = wsp.checkMode(withShortcut(failsIfWeak), params);
  assert.ok(firstDifference.pair.primary.gainDb < -120 && firstDifference.best && !firstDifference.shortcut);
  assert.match(
    firstDifference.message,
    /^Mode "mine": shortcuts.wsp gives null. The candidates give .*wsp = 0\.\d+/,
  );
  if (pairs > 1)
    assert.equal(
      wsp.checkMode(withShortcut(failsIfWeak), params, { pairs: pairs - 1 }).firstDifference,
      null,
    );
  const tooQuiet = () => ({ primaryPowerDbm: -40, secondaryPowerDbm: -40 });
  assert.match(wsp.checkMode(withShortcut(tooQuiet), params).firstDifference.message, /which misses a QoS/);
  const forgetsGuard = wsp.defineMode({
    ...guarded,
    perLink: {
      ...guarded.perLink,
      evaluate: (role, own, link, radio) =>
        radio.transmit(
          role,
          link.gainDb,
          own[`${role}PowerDbm`],
          role === "primary" ? own.theta : 1 - own.theta,
        ),
    },
  });
  assert.equal(wsp.checkMode(forgetsGuard, params).firstDifference.source, "perLink");

  assert.throws(() => wsp.checkMode(handOver, params), /nothing to compare/);
  assert.throws(
    () => wsp.checkMode(guarded, { ...params, primaryQos: 200 }, { pairs: 3 }),
    /serves none of the 3 pairs/,
  );
  const misnamed = wsp.defineMode({ ...guarded, shortcuts: { wps: least } });
  assert.throws(() => wsp.checkMode(misnamed, params), /"wps".*Did you mean "wsp"/);
});
