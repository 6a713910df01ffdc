// The fade margin: every choice is planned on the lowered gains, and a scheme that does not is named.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";

const MARGIN_DB = 6;

/** The network with every gain lower, but for those that only interfere. */
function lowered({ primaries, secondaries }, keepsCrossGains) {
  const lowerLists = (byPrimary) =>
    Object.fromEntries(
      Object.entries(byPrimary).map(([name, gainsDb]) => [
        name,
        keepsCrossGains && name !== "gainDb" ? gainsDb : Array.from(gainsDb, (gainDb) => gainDb - MARGIN_DB),
      ]),
    );
  const lower = ({ gainDb, qos, weight, byPrimary }) => ({
    gainDb: gainDb - MARGIN_DB,
    qos,
    weight,
    ...(byPrimary && { byPrimary: lowerLists(byPrimary) }),
  });
  return { primaries: primaries.map(lower), secondaries: secondaries.map(lower) };
}

const choicesOf = ({ pairs }) =>
  pairs.map((pair) =>
    ["secondary", "mode", "theta", "primaryPowerDbm", "secondaryPowerDbm"].map((field) => pair[field]),
  );

test("with a margin, every scheme chooses as it does on gains that are lower by that margin", () => {
  const settings = [
    { modes: "noma" },
    { modes: "relay" },
    { modes: "overlay,relay,noma" },
    { modes: "underlay" },
    { modes: "overlay,underlay" },
    { modes: "overlay", fadingAcrossBlocks: "independent" },
  ];
  const grids = { thetaStep: 0.1, powerStepDb: 4, primaryCount: 4, secondaryCount: 4, circuitPowerW: 0.01 };
  let pairCount = 0;
  for (const setting of settings)
    for (const objective of ["wsee", "sum-rate", "wsp"]) {
      const params = wsp.parameters("lte", { ...grids, ...setting, objective });
      const withMargin = wsp.parameters("lte", { ...params, fadeMarginDb: MARGIN_DB });
      const schemes = [
        wsp.exhaustive,
        wsp.wsee,
        wsp.stable,
        ...(setting.modes === "overlay" ? [wsp.newton] : []),
      ];
      for (const scheme of schemes)
        for (let trial = 0; trial < 4; trial++) {
          const network = wsp.mixedDrop(params, trial);
          const planned = wsp.solve(network, withMargin, scheme);
          const expected = wsp.solve(lowered(network, setting.modes.includes("underlay")), params, scheme);
          assert.deepEqual(
            choicesOf(planned),
            choicesOf(expected),
            `${setting.modes}, ${objective}, ${scheme.name}`,
          );
          assert.doesNotMatch(planned.warnings.join(), /fadeMarginDb/);
          pairCount += planned.pairs.length;
        }
    }
  assert.ok(pairCount > 500);
});

/** θ = ½, with each power off the grid and in single precision. */
function halves(name, marginDb) {
  return {
    name,
    solvePair(primary, secondary, { params }) {
      const { noiseDbm } = wsp.gridsOf(params);
      const [primaryPowerDbm, secondaryPowerDbm] = [primary, secondary].map(({ gainDb, qos }) =>
        Math.fround(Math.max(-40, wsp.requiredSnrDb(2 * qos) + noiseDbm - gainDb + marginDb)),
      );
      const isFeasible = Math.max(primaryPowerDbm, secondaryPowerDbm) <= 23;
      return isFeasible ? { theta: 0.5, primaryPowerDbm, secondaryPowerDbm } : null;
    },
  };
}

test("a scheme that keeps none or only some of the margin is named, and one that keeps it exactly is not", async () => {
  const params = wsp.parameters("lte", { fadeMarginDb: MARGIN_DB, trials: 20 });
  const schemes = [halves("none", 0), halves("most", MARGIN_DB - 0.1), halves("all", MARGIN_DB)];
  const namedIn = ({ warnings }) =>
    warnings.flatMap((warning) => /^Scheme "(.+)" does not keep fadeMarginDb/.exec(warning)?.[1] ?? []);
  const ours = ["exhaustive", "newton-exact", "newton", "wsee", "equal-split", "full-power"];
  assert.deepEqual(namedIn(await wsp.sweep({ params, schemes: [...schemes, ...ours] })), ["none", "most"]);
  const network = wsp.drop(params);
  assert.deepEqual(
    schemes.flatMap((scheme) => namedIn(wsp.solve(network, params, scheme))),
    ["none", "most"],
  );
  const link = { gainDb: -100, qos: 1, weight: 1 };
  assert.deepEqual(
    schemes.flatMap((scheme) => namedIn(wsp.solvePair(link, link, params, scheme))),
    ["none", "most"],
  );
  assert.deepEqual(namedIn(wsp.solve(network, { ...params, fadeMarginDb: 0 }, schemes[0])), []);
});
