import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { newFile } from "../helpers/files.mjs";
import { coarse, guarded, guardShare, handOver, sumRate } from "../helpers/problems.mjs";

const { defineKnowledge, defineMode, defineObjective, defineParameter, parameters } = wsp;
const small = {
  primaryCount: 2,
  secondaryCount: 2,
  powerStepDb: 9,
  primaryQos: 0.1,
  secondaryQos: 0.1,
  trials: 2,
};
const solveWith = (changes, scheme = wsp.exhaustive) => {
  const params = parameters("lte", { ...small, ...changes });
  return wsp.solve(wsp.drop(params), params, scheme);
};
const refuses = (cases) =>
  cases.forEach(([work, message]) => assert.throws(work, { name: "InputError", message }));

test("a mistake in a mode is named with the mode, the pair and the value", () => {
  const changing = (change) => () => {
    const evaluate = (...args) => {
      const [primary, secondary] = handOver.evaluate(...args);
      return [primary, { ...secondary, ...change }];
    };
    solveWith({ modes: { ...handOver, evaluate } });
  };
  const about = (value) =>
    new RegExp(
      `Mode "hand-over", in evaluate of \\{"sourcePowerDbm":-40.*the secondary has ${value}.* The pair is PL1 \\(-\\d.* dB\\) and SL1`,
    );
  const having = (fields, changes) => () => solveWith({ modes: { ...handOver, ...fields }, ...changes });
  const misspelt = ({ helperPowerDbm }, { gainsDb }, radio) =>
    [0, 1].map(() => radio.transmit("primary", gainsDb.herdDb, helperPowerDbm, 1));
  refuses([
    [changing({ se: NaN }), about("se = NaN")],
    [changing({ radiatedW: -1 }), about("radiatedW = -1")],
    [changing({ airtime: 1.2 }), about("airtime = 1.2")],
    [changing({ airtime: 0 }), about("radiatedW = .*0 where the airtime is 0")],
    [changing({ sinr: 3 }), about("sinr = 3")],
    [having({ evaluate: () => ({ se: 1 }) }), /returned \{"se":1\}, not \[the primary's/],
    [
      having({ evaluate: misspelt }, { rateModel: "cqi-64qam" }),
      /gainDb = undefined.*pair.gainsDb: heardDb, passedDb\. The pair is/,
    ],
    [
      having({ candidates: () => [{ sourcePowerDbm: 0, helperDbm: 0 }] }),
      /helperDbm = 0: hand-over has no such field. Known: sourcePowerDbm, helperPowerDbm/,
    ],
    [
      having({ candidates: () => [{ sourcePowerDbm: 0, helperPowerDbm: 30 }] }),
      /candidates gave helperPowerDbm = 30: it must be from -40 to 23/,
    ],
    [having({ candidates: () => 5 }), /Mode "hand-over", in candidates: it returned 5/],
    [having({ shortcuts: { wsp: () => undefined } }), /shortcuts.wsp gave undefined: it must be a choice/],
    [
      () => wsp.solve(wsp.drop(parameters("lte")), parameters("lte", { modes: handOver })),
      /Mode "hand-over" needs cross gains in fromPrimaryDb.*"SL1" has none/,
    ],
    [
      () => wsp.readLinks(wsp.EXAMPLE_LINK_FILE, parameters("lte", { modes: handOver })),
      /modes = hand-over needs the gain from "phone-a".*has no positions/,
    ],
  ]);
});

test("an outcome of transmit that a mode changes is scored as changed", () => {
  const evaluate = (...args) => {
    const outcomes = wsp.MODES.underlay.evaluate(...args);
    for (const outcome of outcomes) outcome.radiatedW *= 2;
    return outcomes;
  };
  const doubled = solveWith({ modes: { ...wsp.MODES.underlay, name: "doubled", evaluate } });
  const usual = solveWith({ modes: "underlay" });
  assert.ok(
    Math.abs(doubled.wspW / usual.wspW - 2) < 1e-12 &&
      Math.abs(usual.wseeBitPerJ / doubled.wseeBitPerJ - 2) < 1e-12,
  );
});

test("a mistake in an objective, a knowledge or a rule is named too", () => {
  const ruling = (choice) => () =>
    solveWith(
      { modes: handOver },
      wsp.defineScheme({ name: "mine", modeRules: { "hand-over": () => choice } }),
    );
  refuses([
    [
      () => solveWith({ modes: handOver, objective: { ...sumRate, linkValue: () => NaN } }),
      /Objective "throughput": linkValue returned NaN for a primary with se = .* The pair is PL1/,
    ],
    [
      () => solveWith({ knowledge: { ...coarse, observe: () => NaN } }),
      /Knowledge "coarse", for link "PL1": observe returned NaN for a gain of -\d/,
    ],
    [
      ruling({ sourcePowerDbm: 0, helperPowerDbm: 0, relayPowerDbm: 3 }),
      /"mine" returned relayPowerDbm = 3: hand-over has no such field.* The pair is PL1/,
    ],
    [ruling({ sourcePowerDbm: 0 }), /"mine" returned helperPowerDbm = undefined: it must be a number/],
    [ruling({ sourcePowerDbm: 24, helperPowerDbm: 0 }), /sourcePowerDbm = 24: it must be from -40 to 23 dBm/],
  ]);
  const relaying = {
    name: "relay",
    solvePair: () => ({ theta: 0.3, primaryPowerDbm: 0, secondaryPowerDbm: 0, relayPowerDbm: 3 }),
  };
  assert.match(solveWith({}, relaying).warnings.join(), /"relayPowerDbm", which is ignored.*defineMode/);
});

test("a scheme that has no meaning in a mode says so before any work starts", async () => {
  let calls = 0;
  const modes = ["overlay", { ...handOver, candidates: () => (calls++, []) }];
  const onlyHandOver = wsp.defineScheme({ name: "only", modeRules: { "hand-over": () => null } });
  const misspelt = wsp.defineScheme({ name: "slip", rule: wsp.newton, modeRules: { handover: () => null } });
  for (const [scheme, message] of [
    ["newton", /"newton" has no meaning under modes = overlay,hand-over: it has no rule for hand-over/],
    ["full-power", /no rule for hand-over/],
    [{ ...wsp.exhaustive, name: "copy" }, /no rule for hand-over/],
    [onlyHandOver, /no rule for overlay/],
    [misspelt, /only one for "handover"/],
  ])
    await assert.rejects(
      wsp.sweep({ params: parameters("lte", { ...small, modes }), schemes: ["exhaustive", scheme] }),
      message,
    );
  assert.equal(calls, 0);
});

test("a bad definition is refused with its field and its value", () => {
  refuses([
    [
      () => defineMode({ ...handOver, evalute: () => [] }),
      /Mode "hand-over" has no field "evalute". Did you mean "evaluate"/,
    ],
    [() => defineMode({ ...handOver, fields: ["wspW"] }), /results use the name "wspW"/],
    [() => defineMode({ ...handOver, name: "a,b" }), /name = "a,b"/],
    [
      () => defineMode({ ...handOver, paths: { x: { from: "primaryTx", to: "relay" } } }),
      /paths.x = .*"relay".*secondaryRx/,
    ],
    [() => defineMode({ ...handOver, perLink: guarded.perLink }), /perLink does not go with paths/],
    [() => defineMode({ ...handOver, parameters: ["guardShare"] }), /results of defineParameter/],
    [
      () => defineObjective({ ...sumRate, goal: "maximize" }),
      /goal = "maximize" must be "minimise" or "maximise"/,
    ],
    [() => defineKnowledge({ name: "none" }), /observe = undefined must be a function/],
    [() => defineParameter("seed", { value: 1, meaning: "", min: 0, max: 2 }), /uses this name already/],
    [() => defineParameter("bits", { value: 3, meaning: "", min: 0, max: 2 }), /value = 3 is not allowed/],
    [() => defineParameter("kind", { value: "a", meaning: "", choices: ["b"] }), /holds the default "a"/],
  ]);
});

test("parts that cannot be found, or that contradict each other, are refused", () => {
  const other = defineParameter("guardShare", { value: 0.1, meaning: "Another", min: 0, max: 1 });
  refuses(
    [
      [{ modes: "overlay,undrlay" }, /Unknown mode "undrlay" in modes. Did you mean "underlay"/],
      [{ modes: "underlay", sharing: "best" }, /both name the modes/],
      [{ modes: [guarded, guarded] }, /two modes with the name "guarded"/],
      [{ modes: { ...guarded, name: "overlay" } }, /has the name of a built-in one/],
      [{ modes: "./nowhere.ts" }, /nowhere\.ts/],
      [
        { modes: newFile("empty.ts", "export const a = 1;") },
        /empty\.ts: it has no mode as its default export/,
      ],
      [{ objective: guarded }, /Objective "guarded" has no field "fields"/],
      [{ objective: "wsp,wsee" }, /must name one objective/],
      [
        { knowledge: "perfect", estimationError: 0.1 },
        /knowledge = perfect does not go with estimationError = 0.1/,
      ],
      [{ modes: guarded, guardShar: 0.1 }, /guardShar = 0.1. Did you mean "guardShare"/],
      [
        { modes: guarded, guardShare: 0.7 },
        /guardShare = 0.7 is not allowed: it must be a number from 0 to 0.5/,
      ],
      [{ modes: guarded, ownParameters: other }, /"guardShare" is defined twice/],
    ].map(([changes, message]) => [() => parameters("lte", changes), message]),
  );
  assert.throws(() => guardShare.valueIn(parameters()), /hold no guardShare/);
});

test("the choices of a solveAll are checked, also if its result has a field named objective", () => {
  const choice = () => ({ theta: 0.5, primaryPowerDbm: 60, secondaryPowerDbm: 0 });
  const loud = { name: "loud", solvePair: choice, solveAll: () => ({ choice, objective: 1.5 }) };
  assert.throws(() => solveWith({}, loud), /"loud" returned primaryPowerDbm = 60/);
});
