// Changed copies of parts, and the check of a user's own faster ways before a run.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import * as wsp from "wsp-lab";
import { partNotesOf } from "../../dist/problem/part-notes.js";
import { property, uniform } from "../helpers/arbitraries.mjs";
import { newFile } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";
import { guarded } from "../helpers/problems.mjs";

const COARSE = { thetaStep: 0.15, powerStepDb: 9, primaryCount: 2, secondaryCount: 3, cellRadiusM: 150 };
const { overlay, underlay, relay } = wsp.MODES;

/** Tries every candidate of every pair and every matching, with nothing of the engine but the gains that a rule is shown. */
function bruteForce(network, params) {
  const { modes, objective } = wsp.problemParts(params);
  const sign = objective.goal === "minimise" ? 1 : -1;
  const combine = (costs) =>
    objective.combine === "worst" ? Math.max(...costs) : costs.reduce((a, b) => a + b);
  const shown = [];
  const show = (pair, { radio }) => (shown.push({ pair, radio }), null);
  wsp.pairTable(network, params, wsp.defineScheme({ name: "shown", modeRules: { "*": show } }));
  const primaryCount = network.primaries.length;

  function costOf(m, n, choice) {
    const { pair, radio } = shown[n * primaryCount + m];
    const costs = modes[0].evaluate(choice, pair, radio).map(({ se, airtime, radiatedW }, i) => {
      const role = ["primary", "secondary"][i];
      const use = {
        role,
        link: pair[role],
        se,
        airtime,
        radiatedW,
        drawnW: radio.drawnW(airtime, radiatedW),
      };
      return se >= pair[role].qos * (1 - 1e-9) ? sign * objective.linkValue(use, params) : Infinity;
    });
    return combine(costs);
  }
  const least = shown.map(({ pair, radio }, at) =>
    [...modes[0].candidates(pair, radio)]
      .map((choice) => costOf(at % primaryCount, Math.floor(at / primaryCount), choice))
      .reduce((a, b) => Math.min(a, b), Infinity),
  );

  let best = { pairs: 0 };
  function extend(m, used, costs) {
    if (m < primaryCount) {
      extend(m + 1, used, costs);
      for (const n of network.secondaries.keys())
        if (!used.includes(n) && least[n * primaryCount + m] < Infinity)
          extend(m + 1, [...used, n], [...costs, least[n * primaryCount + m]]);
    } else if (
      used.length > best.pairs ||
      (best.pairs > 0 && used.length === best.pairs && combine(costs) < best.cost)
    )
      best = { pairs: used.length, cost: combine(costs) };
  }
  extend(0, [], []);
  const costOfAllocation = ({ pairs }) =>
    combine(pairs.map((pair) => costOf(pair.primaryIndex, pair.secondaryIndex, pair)));
  return { ...best, costOfAllocation };
}

const scaled = ({ se, airtime, radiatedW }, factor) => ({ se: factor * se, airtime, radiatedW });
const isLoud = (choice) => Object.entries(choice).every(([name, dbm]) => !name.endsWith("Dbm") || dbm > -10);
const atWrongPower = (way) => (pair, radio, pricing) => {
  const choice = way(pair, radio, pricing);
  return choice && { ...choice, primaryPowerDbm: radio.powersDbm[choice.primaryPowerDbm === 23 ? 0 : 7] };
};

/** By the name of a function: another one in its place. `factor` is well away from 1. */
const CHANGES = {
  candidates:
    (candidates) =>
    (...given) =>
      [...candidates(...given)].filter(isLoud),
  evaluate:
    (evaluate, factor) =>
    (...given) =>
      evaluate(...given).map((outcome) => scaled(outcome, factor)),
  refuse: () => () => undefined,
  largestShare: () => () => 0.01,
  search: atWrongPower,
  shortcuts: atWrongPower,
  rowShortcuts:
    (start, factor) =>
    (...given) => {
      const fillRow = start(...given);
      return (row, costs) => {
        fillRow(row, costs);
        costs.forEach((cost, m) => (costs[m] = cost * factor ** (5 * m)));
      };
    },
  "perLink.candidates":
    (candidates) =>
    (...given) =>
      candidates(...given).filter(isLoud),
  "perLink.evaluate":
    (evaluate, factor) =>
    (...given) =>
      scaled(evaluate(...given), factor),
  "perLink.allowsSmallerShare": (allows) => (params) => !allows(params),
  linkValue: (linkValue, factor) => (use, params) =>
    linkValue(use, params) + factor * use.se * use.drawnW ** 0.1 * (use.role === "primary" ? 1 : -1),
  observe:
    (_, factor) =>
    ({ gainDb }) =>
      gainDb - 5 * factor,
  bitsPerGain: () => () => 7,
  "gaussianEstimate.meanPower": () => () => 0.5,
  "gaussianEstimate.drawTruth": () => (estimate) => estimate,
};

/** Each function of a part, with a copy of the part in which that function alone is changed. */
function* variantsOf(part, factor) {
  // A name that is not reserved stays, as it would in a user's spread.
  const name = ["relay", "noma", "sum-rate", "max-min", "feedback"].includes(part.name) ? part.name : "mine";
  for (const [field, value] of Object.entries(part)) {
    if (typeof value === "function") yield [field, { ...part, name, [field]: CHANGES[field](value, factor) }];
    for (const [key, inner] of Object.entries(typeof value === "object" ? value : {})) {
      if (typeof inner !== "function") continue;
      const change = CHANGES[`${field}.${key}`] ?? CHANGES[field];
      yield [`${field}.${key}`, { ...part, name, [field]: { ...value, [key]: change(inner, factor) } }];
    }
  }
}

test("with any one function of any built-in part changed, the optimum equals brute force", () => {
  const anyFactor = fc.oneof(uniform(0.4, 0.7), uniform(1.4, 2.5));
  const anyCosts = fc.record({ seed: fc.nat(1e6), circuitPowerW: fc.constantFrom(0, 0.02) });
  const [changed, served] = [new Set(), new Set()];
  property(2, anyFactor, anyCosts, (factor, costs) => {
    const cases = [];
    const addCases = (kind, parts, settings) => {
      for (const part of Object.values(parts))
        for (const [field, variant] of variantsOf(part, factor))
          for (const setting of settings)
            cases.push([`${part.name}.${field}`, { ...setting, [kind]: variant }]);
    };
    const eachMode = Object.keys(wsp.MODES).map((modes) => ({ modes }));
    addCases(
      "modes",
      wsp.MODES,
      Object.keys(wsp.OBJECTIVES).map((objective) => ({ objective })),
    );
    addCases("objective", wsp.OBJECTIVES, eachMode);
    addCases("knowledge", wsp.KNOWLEDGE, eachMode);
    for (const [label, parts] of cases) {
      const params = wsp.parameters("lte", { ...COARSE, ...costs, ...parts });
      const network = wsp.mixedDrop(params);
      const { pairs, cost, costOfAllocation } = bruteForce(network, params);
      for (const scheme of [wsp.exhaustive, wsp.newtonExact]) {
        const allocation = wsp.solve(network, params, scheme);
        assert.equal(allocation.pairs.length, pairs, label);
        if (pairs > 0) assert.ok(Math.abs(costOfAllocation(allocation) / cost - 1) < 1e-9, label);
      }
      changed.add(label);
      if (pairs > 0) served.add(label);
    }
  });
  assert.deepEqual([changed.size, served.size], [36, 36]);
});

const fasterRates = (mode) => CHANGES.evaluate(mode.evaluate, 1.5);
const bare = ({ fields, optionalFields, paths, candidates }, evaluate) => ({
  name: "bare",
  fields,
  optionalFields,
  paths,
  candidates,
  evaluate,
});
function solvedIn(modes, changes = {}) {
  const params = wsp.parameters("lte", { ...COARSE, modes, ...changes });
  return wsp.solve(wsp.drop(params), params, wsp.exhaustive);
}

test("a faster way is dropped however it came into the variant, and also from a mode of the user's own", () => {
  const evaluate = fasterRates(relay);
  const picked = { ...bare(relay, evaluate), shortcuts: { wsp: relay.shortcuts.wsp }, search: relay.search };
  const ownGuard = { ...guarded, evaluate: fasterRates(guarded) };
  const withPath = { ...overlay, name: "heard", paths: underlay.paths, evaluate: fasterRates(overlay) };
  for (const variant of [picked, ownGuard, withPath]) {
    const { wspW, warnings } = solvedIn(variant);
    close(wspW, solvedIn({ ...bare(variant, variant.evaluate), parameters: variant.parameters }).wspW);
    assert.deepEqual(warnings, []);
  }
  assert.ok(solvedIn(picked).wspW < 0.9 * solvedIn(relay).wspW);
});

test("an unchanged copy keeps its faster ways, and one function may serve two modes", () => {
  const { compared } = wsp.checkMode({ ...relay, name: "copy" }, wsp.parameters("lte", COARSE), { pairs: 5 });
  assert.deepEqual(compared, [
    "shortcuts.wsp",
    "search under wsee",
    "shortcuts.sum-rate",
    "shortcuts.max-min",
  ]);
  const shortcuts = { wsp: (pair, radio) => underlay.shortcuts.wsp(pair, radio) };
  for (const evaluate of [underlay.evaluate, (...given) => underlay.evaluate(...given)]) {
    const mode = { ...bare(underlay, evaluate), shortcuts };
    assert.equal(wsp.defineMode(mode), mode);
    assert.deepEqual(wsp.checkMode(mode, wsp.parameters("lte", COARSE)).compared, ["shortcuts.wsp"]);
  }
});

test("a variant that serves a weak link is not told that the link is too weak", () => {
  const modes = { ...underlay, name: "mine", evaluate: CHANGES.evaluate(underlay.evaluate, 20) };
  const params = wsp.parameters("lte", { ...COARSE, modes });
  const link = (gainDb) => ({ gainDb, qos: 2, weight: 1, toPrimaryDb: -200, fromPrimaryDb: -200 });
  const network = { primaries: [link(-90), link(-140)], secondaries: [link(-90)] };
  assert.equal(wsp.solve(network, { ...params, modes: "underlay" }).unmatched[0].cause, "too-weak");
  assert.equal(wsp.solvePair(link(-140), link(-90), params).feasible, true);
  assert.notEqual(wsp.solve(network, params).unmatched[0].cause, "too-weak");
});

test("a changed estimate is not sampled as the Gaussian one", async () => {
  const observe = ({ gainDb }) => gainDb - 3;
  const samplesUnder = async (knowledge) => {
    const params = wsp.parameters("lte", { knowledge, sampling: "deep-fades", trials: 30 });
    return (await wsp.sweep({ params, schemes: ["exhaustive"] })).weightedSamples("primarySe", "exhaustive");
  };
  assert.deepEqual(
    await samplesUnder({ ...wsp.KNOWLEDGE.estimated, name: "mine", observe }),
    await samplesUnder({ name: "mine", knowsMeans: true, observe }),
  );
});

test("a report does not describe a changed copy in the words of the original", () => {
  const describe = (modes) => partNotesOf(wsp.parameters("lte", { modes })).parts[0].description;
  const evaluate = fasterRates(relay);
  assert.equal(describe({ ...relay, name: "copy" }), relay.description);
  assert.equal(describe({ ...relay, evaluate }), undefined);
  assert.equal(describe({ ...relay, evaluate, description: "Mine." }), "Mine.");
});

test("a user's shortcut that loses to the candidates is named and not used, on every thread", async () => {
  const file = newFile(
    "loud.ts",
    `import * as wsp from "wsp-lab";
    const { underlay } = wsp.MODES;
    const louder = (choice) => choice && { ...choice, secondaryPowerDbm: 23 };
    export default { ...underlay, name: "loud", shortcuts: { wsp: (pair, radio) => louder(underlay.shortcuts.wsp(pair, radio)) } };`,
  );
  const sweepIn = (modes, threads) =>
    wsp.sweep({
      params: wsp.parameters("lte", { ...COARSE, modes, trials: 40 }),
      schemes: ["exhaustive"],
      threads,
      batchTrials: 5,
    });
  const [right, loud] = [await sweepIn("underlay", 1), await sweepIn(file, 2)];
  right
    .samples("wspW", "exhaustive")
    .forEach((wspW, trial) => close(loud.samples("wspW", "exhaustive")[trial], wspW));
  const warnings = loud.warnings.filter((warning) => warning.startsWith("Mode"));
  assert.equal(warnings.length, 1);
  assert.match(
    warnings[0],
    /"loud": shortcuts.wsp gives .* The candidates give .* does not use that faster way/,
  );
});

test("a user's shortcut is checked under the objective of that name which the run has", () => {
  const power = wsp.defineObjective({ ...wsp.OBJECTIVES.wsp, name: "cost" });
  const modes = {
    ...underlay,
    name: "mine",
    shortcuts: { cost: (...given) => underlay.shortcuts.wsp(...given) },
  };
  assert.deepEqual(solvedIn(modes, { objective: power }).warnings, []);
  const objective = { ...power, linkValue: ({ se }) => -se };
  const { objectiveValue, warnings } = solvedIn(modes, { objective });
  close(objectiveValue, solvedIn("underlay", { objective }).objectiveValue);
  assert.match(warnings[0], /shortcuts.cost gives/);
});

test("a shortcut that beats the candidates keeps its numbers, and its optimum is called unproven", () => {
  const modes = {
    ...bare(underlay, underlay.evaluate),
    candidates: () => [],
    shortcuts: { wsp: (...given) => underlay.shortcuts.wsp(...given) },
  };
  const { wspW, warnings } = solvedIn(modes);
  assert.equal(wspW, solvedIn("underlay").wspW);
  assert.match(warnings[0], /The candidates give null.*no candidates, and its optimum is not proven/);
});

test("a faster way that cannot be checked is used, and the result says why it is unchecked", () => {
  const own = (mode) => ({
    ...mode,
    name: "mine",
    shortcuts: { wsp: (...given) => mode.shortcuts.wsp(...given) },
  });
  const onFineGrids = { thetaStep: 0.01, powerStepDb: 1 };
  const { wspW, warnings } = solvedIn(own(relay), onFineGrids);
  close(wspW, solvedIn("relay", onFineGrids).wspW);
  assert.match(
    warnings.join(),
    /^Mode "mine": shortcuts.wsp is unchecked, because a pair has over 500000 candidates/,
  );
  assert.match(solvedIn(own(underlay), { primaryQos: 90 }).warnings[0], /unchecked, because it serves none/);

  // This mode reads a field that only the user's own links have.
  const evaluate = (choice, pair, radio) => (
    pair.primary.battery.leftJ,
    underlay.evaluate(choice, pair, radio)
  );
  const link = {
    gainDb: -90,
    qos: 1,
    weight: 1,
    battery: { leftJ: 1 },
    toPrimaryDb: -150,
    fromPrimaryDb: -150,
  };
  const solved = wsp.solvePair(link, link, wsp.parameters("lte", { modes: { ...own(underlay), evaluate } }));
  assert.equal(solved.feasible, true);
  assert.match(solved.warnings[0], /unchecked, because a seeded pair gave an error: .*leftJ/);
});

test("a faster way is unchecked where the physics asks a link for a field that seeded links lack", () => {
  const evaluate = (choice, pair, radio) =>
    underlay.evaluate(choice, pair, radio).map((outcome) => scaled(outcome, pair.secondary.antennas ?? 1));
  const shortcuts = { wsp: (...given) => underlay.shortcuts.wsp(...given) };
  const { warnings } = solvedIn({ ...underlay, name: "mine", evaluate, shortcuts });
  assert.match(warnings[0], /unchecked, because the mode or the objective reads a link's antennas/);
});

test("a copy of our estimate says that it comes after that estimate", async () => {
  const warningsUnder = async (knowledge) => {
    const params = wsp.parameters("lte", { knowledge, estimationError: 0.1, trials: 2 });
    return (await wsp.sweep({ params, schemes: ["exhaustive"] })).warnings.join();
  };
  assert.match(
    await warningsUnder({ ...wsp.KNOWLEDGE.estimated, name: "mine" }),
    /"mine" observes our estimate/,
  );
  for (const knowledge of ["estimated", "feedback"])
    assert.doesNotMatch(await warningsUnder(knowledge), /observes/);
});

test("a scheme that inherits from another, and has a rule of its own, runs that rule", () => {
  const params = wsp.parameters("lte", COARSE);
  const solvePair = (primary, secondary) => wsp.lowestPowers(primary, secondary, 0.3, params);
  const wspOf = (scheme) => wsp.solve(wsp.drop(params), params, scheme).wspW;
  const heir = { __proto__: wsp.exhaustive, name: "heir", solvePair };
  const expectedW = wspOf({ name: "plain", solvePair });
  assert.ok(expectedW > wspOf(wsp.exhaustive));
  for (const scheme of [heir, wsp.defineScheme({ name: "joined", rule: heir })])
    assert.equal(wspOf(scheme), expectedW);
});

test("a variant that must search millions of candidates says so before it starts", (t) => {
  const printed = t.mock.method(console, "warn", () => {});
  const params = wsp.parameters("lte", { modes: { ...relay, evaluate: fasterRates(relay) } });
  for (const primaryQos of [1, 2]) wsp.solve({ primaries: [], secondaries: [] }, { ...params, primaryQos });
  assert.equal(printed.mock.callCount(), 1);
  assert.match(
    printed.mock.calls[0].arguments[0],
    /another evaluate.*each pair searches 12845056 candidates/,
  );
});

test("a primary that sends alone does not have the physics of a user's mode, and the result says so", async () => {
  const alone = { unmatchedPrimary: "alone", primaryCount: 4 };
  assert.match(
    solvedIn(guarded, alone).warnings.join(),
    /gets Shannon's rate, whatever the physics of the mode "guarded"/,
  );
  const params = wsp.parameters("lte", {
    ...COARSE,
    ...alone,
    modes: ["relay", guarded],
    rateModel: "cqi-64qam",
    trials: 2,
  });
  const { warnings } = await wsp.sweep({ params, schemes: ["exhaustive"] });
  assert.equal(
    warnings.filter((warning) => /the rate model's rate, whatever the physics/.test(warning)).length,
    1,
  );
  for (const modes of ["relay", { ...relay, name: "copy" }])
    assert.deepEqual(solvedIn(modes, alone).warnings, []);
});
