import assert from "node:assert/strict";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import * as wsp from "wsp-lab";
import { newFile, read, ROOT } from "../helpers/files.mjs";
import { atLeast, close } from "../helpers/oracle.mjs";

const under = (channel, changes) =>
  wsp.parameters("lte", { primaryChannel: channel, secondaryChannel: channel, ...changes });
const near = (actual, expected, most = 1e-4) =>
  assert.ok(Math.abs(actual - expected) <= most, `${actual} is not ${expected}`);
const lossesDb = (channel, distanceM, changes) =>
  ["always", "never"].map((lineOfSight) =>
    wsp.pathLossDb(distanceM, under(channel, { ...changes, lineOfSight })),
  );
const fadingOf = (link) => wsp.dbToLinear(link.gainDb - link.meanGainDb);

test("TR 38.901's losses, shadowing and chances equal those of tr3gpp", () => {
  const rows = parse(read(ROOT, "test/fixtures/tr38901.csv"), { columns: true, comment: "#", cast: true });
  assert.equal(rows.length, 19);
  for (const row of rows) {
    const changes = {
      carrierGhz: row.carrier_ghz,
      baseStationHeightM: row.base_station_m,
      handsetHeightM: row.handset_m,
      fixedDistanceM: row.distance_m,
    };
    near(wsp.lineOfSightChance(row.distance_m, under(row.channel, changes)), row.los_chance, 1e-6);
    for (const [state, lineOfSight] of [
      ["los", "always"],
      ["nlos", "never"],
    ]) {
      const params = under(row.channel, { ...changes, lineOfSight });
      const [{ meanGainDb, shadow }] = wsp.drop(params).primaries;
      near(wsp.pathLossDb(row.distance_m, params), row[`${state}_db`]);
      near(-meanGainDb - shadow.lossDb, row[`${state}_db`]);
      assert.equal(shadow.deviationDb, row[`${state}_shadowing_db`]);
    }
  }
});

test("with the scenarios' own heights they equal the values in ns-3's test suite", () => {
  for (const [channel, expected] of Object.entries({
    uma: [86.2362, 106.1356],
    rma: [87.2965, 95.7718],
    inh: [80.9802, 111.3062],
    umi: [88.4122],
  }))
    expected.forEach((lossDb, i) => near(lossesDb(channel, 100, { carrierGhz: 5 })[i], lossDb, 5e-3));
});

test("free space is Friis's law, and the other two laws give values worked out by hand", () => {
  near(
    wsp.pathLossDb(300, under("free-space", { carrierGhz: 3.5 })),
    20 * Math.log10((4 * Math.PI * 300 * 3.5e9) / 299_792_458),
    1e-3,
  );
  near(wsp.pathLossDb(100, under("macro")), 90.5);
  // At 2 GHz the breakpoint is at 17 m, and free space wins below it.
  for (const [distanceM, carrierGhz, expected] of [
    [10, 2, [58.44, 65.08]],
    [100, 2, [91.73, 108.82]],
    [100, 0.7, [90.49, 95.8]],
    [100, 1.8, [91.6, 107.23]],
  ])
    lossesDb("d2d", distanceM, { carrierGhz }).forEach((lossDb, i) => near(lossDb, expected[i], 0.01));
});

const MANY = { primaryCount: 20_000, secondaryCount: 20_000 };

test("drops have their model's share in sight, its shadowing, and Rician fading in sight alone", () => {
  const params = wsp.parameters("urban-macro", { ...MANY, fixedDistanceM: 60 });
  const { primaries, secondaries } = wsp.drop(params);
  for (const [links, role, decayM, deviationsDb, antennasDb] of [
    [primaries, "primary", 63, [4, 6], 8],
    [secondaries, "secondary", 36, [7, 7], 0],
  ]) {
    const states = [true, false].map((state) => links.filter((link) => link.lineOfSight === state));
    near(states[0].length / links.length, 0.3 + 0.7 * Math.exp(-60 / decayM), 0.012);
    states.forEach((own, i) => {
      const lossDb = wsp.pathLossDb(60, { ...params, lineOfSight: ["always", "never"][i] }, role);
      const shadowsDb = own.map((link) => antennasDb - link.meanGainDb - lossDb);
      near(wsp.mean(shadowsDb), 0, 0.3);
      close(Math.sqrt(wsp.mean(shadowsDb.map((x) => x * x))), deviationsDb[i], 0.03);
      const k = [10 ** 0.9, 0][i];
      close(wsp.mean(own.map(fadingOf)), 1, 0.04);
      close(wsp.mean(own.map((link) => fadingOf(link) ** 2)), (2 + 4 * k + k * k) / (1 + k) ** 2, 0.08);
    });
  }
});

test("frames and estimates keep the Rician law, with the steady part known", () => {
  const params = under("free-space", {
    primaryCount: 8000,
    losFading: "rician",
    ricianKDb: 6,
    frameCorrelation: 0.5,
    estimationError: 0.4,
  });
  const k = 10 ** 0.6;
  const [first, , third] = wsp.frames(params);
  const powersOf = ({ primaries }) =>
    primaries.map((link, i) => wsp.dbToLinear(link.gainDb - first.primaries[i].meanGainDb));
  close(wsp.mean(powersOf(third)), 1, 0.03);
  close(wsp.mean(powersOf(third).map((x) => x * x)), (2 + 4 * k + k * k) / (1 + k) ** 2, 0.05);
  close(wsp.mean(powersOf(wsp.estimateOf(first, params))), (k + 0.6) / (k + 1), 0.03);
});

test("a sweep's networks are the drops, and more links only add to them", async () => {
  for (const preset of ["urban-macro", "indoor"]) {
    const params = wsp.parameters(preset, { trials: 30 });
    const result = await wsp.sweep({ params, schemes: ["exhaustive"], values: [4, 12] });
    for (const secondaryCount of [4, 12])
      atLeast(30, result.samples("wspW", "exhaustive", secondaryCount)).forEach((wspW, trial) =>
        close(wspW, wsp.solve(wsp.drop({ ...params, secondaryCount }, trial), params).wspW, 1e-12),
      );
  }
});

test("deep-fades gives back Rician fading, each state's shadowing, and the plain means", async () => {
  for (const estimationError of [0, 0.1]) {
    const result = await wsp.sweep({
      params: wsp.parameters("urban-macro", {
        primaryCount: 2,
        secondaryCount: 2,
        ricianKDb: 3,
        fixedDistanceM: 60,
        estimationError,
        trials: 20_000,
      }),
      schemes: ["exhaustive"],
      grid: { sampling: ["plain", "deep-fades"] },
      metrics: {
        fading: (_, { primaries }) => fadingOf(primaries[0]),
        isDeep: (_, { primaries: [link] }) => link.lineOfSight && fadingOf(link) < 0.02,
        shadow: (_, { secondaries }) => secondaries[1].shadow.lossDb ** 2,
      },
    });
    const k = 10 ** 0.3;
    const agrees = (statistic, truth) => {
      const { value, low, high } = result.estimate(statistic, { quiet: true });
      assert.ok(
        Math.abs(value - truth) < 0.9 * (high - low) && high - low < truth,
        `${value} (${low} to ${high}) against ${truth}`,
      );
    };
    const truths = {
      fading: 1,
      shadow: 49,
      ...(estimationError === 0 && {
        isDeep: (0.3 + 0.7 * Math.exp(-60 / 63)) * (1 + k) * Math.exp(-k) * 0.02,
      }),
    };
    for (const [name, truth] of Object.entries(truths))
      agrees((mean) => mean(name, "exhaustive", "deep-fades"), truth);
    agrees((mean) => mean("wspW", "exhaustive", "deep-fades") / mean("wspW", "exhaustive", "plain"), 1);
  }
});

test("links outside a model's range get one warning with their count, on any number of threads", async () => {
  const params = under("uma", { secondaryChannel: "log-distance", cellRadiusM: 40, trials: 700 });
  let short = 0;
  for (let trial = 0; trial < 700; trial++)
    short += wsp.drop(params, trial).primaries.filter((link) => link.distanceM < 10).length;
  for (const threads of [1, 2]) {
    const { warnings } = await wsp.sweep({ params, schemes: ["exhaustive"], threads });
    assert.deepEqual(
      warnings.filter((warning) => warning.includes("range")).map((warning) => warning.split(" are")[0]),
      [`${short} of 14000 links`],
    );
  }
  const high = under("macro", { carrierGhz: 28 });
  assert.match(
    wsp.solve(wsp.drop(high), high).warnings.join(),
    /20 of 20 links.*macro holds for a carrier of 2 GHz/,
  );
  const idle = wsp.parameters("urban-macro", { pathLossExponent: 3 });
  assert.deepEqual(wsp.solve(wsp.drop(idle), idle).warnings, [
    "pathLossExponent does nothing here: it needs the channel log-distance.",
  ]);
});

test("a link file's lengths get the model's loss and antennas, in the likelier state", () => {
  const params = under("uma", {
    secondaryChannel: "d2d",
    carrierGhz: 5,
    baseStationGainDbi: 8,
    handsetGainDbi: 1,
  });
  const links = (rows, changes) =>
    wsp.readLinks(newFile("links.csv", `role,distance_m,tx_x_m,tx_y_m,tx_z_m,rx_z_m,gain_db\n${rows}`), {
      ...params,
      ...changes,
    });
  const { primaries, secondaries, notes } = links(
    "PL,100,,,,,\nPL,,60,80,,,\nPL,,60,80,1.5,25,\nPL,100,,,25,1.5,\nPL,20,,,,,\nPL,,,,,,-90\nSL,2,,,,,\nSL,2500,,,,,",
  );
  for (const { gainDb } of primaries.slice(0, 4)) near(gainDb, 9 - 106.1356);
  near(primaries[4].gainDb, 9 - (28 + 22 * Math.log10(Math.hypot(20, 23.5)) + 20 * Math.log10(5)));
  assert.equal(primaries[5].gainDb, -90);
  near(secondaries[0].gainDb, 2 - 46.4 - 20 * Math.log10(2));
  assert.match(notes.join("\n"), /5 links have the likelier state.*out of line of sight/);
  assert.deepEqual(
    notes.filter((note) => note.startsWith("Warning")).map((note) => note.split(" are")[0]),
    ["Warning: 2 of 8 links"],
  );

  const sure = links("PL,100,,,,,", { lineOfSight: "always" });
  near(sure.primaries[0].gainDb, 9 - 86.2362);
  assert.doesNotMatch(sure.notes.join(), /likelier/);
  near(
    links("PL,100,,,11.5,25,").primaries[0].gainDb,
    9 - (13.54 + 39.08 * Math.log10(Math.hypot(100, 13.5)) + 20 * Math.log10(5) - 6),
  );
  const flat = links("PL,100,,,0,0,");
  near(flat.primaries[0].gainDb, 9 - 106.1356);
  assert.match(flat.notes.join("\n"), /Warning: 1 link has a height that is not/);
});
