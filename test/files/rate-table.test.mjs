import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { lifetime, parameters, solve, solvePair, spectralEfficiency, sweep } from "wsp-lab";
import { cqiAt } from "../../dist/model/rates.js";
import { readRateTable } from "../../dist/files/rate-table.js";
import { newFile, newFolder, newNotebook, read, ROOT, wsp } from "../helpers/files.mjs";

const caseFile = (name) => join(ROOT, "test", "fixtures", "cases", `rate-${name}.csv`);
const tableOf = (text) => readRateTable(newFile("rates.csv", text));

async function solved(rateTableFile) {
  const flags = ["--preset", "lte", "-p", `rateTableFile=${rateTableFile}`, "--json"];
  const { status, stdout, stderr } = await wsp("solve", caseFile("links"), ...flags);
  assert.equal(status, 0, stderr);
  const { wspW, warnings } = JSON.parse(stdout);
  return { wspW: wspW.toExponential(4), warnings, stderr };
}

test("tables with odd rows give the powers of a brute-force search", async () => {
  const perHertz = newFile("rates.csv", "snr_db,efficiency\n3,0.3\n7,0.6\n12,1.2\n19,2.4\n24,3");
  const [mbps, divided, dominated, cqiZero] = await Promise.all(
    [caseFile("mbps"), perHertz, caseFile("dominated-row"), caseFile("empty-first-row")].map(solved),
  );
  assert.match(mbps.stderr, /Warning: .*5 of 5 rates are above Shannon's bound.*Mbit\/s/);
  assert.deepEqual([divided.wspW, divided.warnings], ["1.9082e-2", []]);
  assert.equal(dominated.wspW, "1.3085e-3");
  assert.match(dominated.stderr, /line 4 is never used.*line 5 has 1.85 bps\/Hz from 5.8 dB/);
  assert.deepEqual([cqiZero.wspW, cqiZero.warnings], ["3.4621e-3", []]);
});

test("the warning of Shannon's bound names the unit, and spares a rounded table of the bound itself", () => {
  assert.match(tableOf("snr_db,efficiency\n-82,0.3\n-74,1.2").warnings[0], /Shannon.*in dBm/);
  const rows = [-20, -6, 0, 7, 13, 30].map((db) => [db, Math.log2(1 + 10 ** (db / 10)).toFixed(2)]);
  assert.deepEqual(tableOf(`snr_db,efficiency\n${rows.join("\n")}`).warnings, []);
});

test("every result that rests on a table carries the table's warnings", async () => {
  const rateTableFile = newFile("rates.csv", "snr_db,efficiency\n3,6\n7,12\n8,11\n12,24");
  const params = parameters("lte", { rateTableFile, trials: 3 });
  const link = { gainDb: -100, qos: 1, weight: 1 };
  const network = { primaries: [link], secondaries: [link] };
  const out = newFolder();
  const notebook = newNotebook("mine", [
    `import * as wsp from "wsp-lab"; import * as ui from "wsp-lab/display";
    ui.showParameters("lte", wsp.parameters("lte", ${JSON.stringify({ rateTableFile })}));`,
  ]);
  const { status, stderr } = await wsp("report", notebook, "--out", out);
  assert.equal(status, 0, stderr);
  for (const warnings of [
    solve(network, params).warnings,
    solvePair(link, link, params).warnings,
    (await sweep({ params, schemes: ["exhaustive"] })).warnings,
    lifetime({ params, batteryJ: 1, frames: 1 }).warnings,
    read(out, "mine.html").match(/<p class="wsp-warning[^<]*/g),
  ])
    for (const pattern of [/above Shannon/, /line 4 is never used/])
      assert.equal(warnings.filter((warning) => pattern.test(warning)).length, 1);
});

test("NR's MCS table 1 loads with its reserved rows, and no CQI shifts past the row that is never used", () => {
  // TS 38.214, Table 5.1.3.1-1: MCS 17 carries less than MCS 16. The thresholds are made up.
  const codeRates = [
    [2, [120, 157, 193, 251, 308, 379, 449, 526, 602, 679]],
    [4, [340, 378, 434, 490, 553, 616, 658]],
    [6, [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948]],
  ];
  const rows = codeRates
    .flatMap(([bits, rates]) => rates.map((rate) => [bits, rate, ((bits * rate) / 1024).toFixed(4)]))
    .map((row, mcs) => [mcs, ...row, mcs - 5]);
  const reserved = [29, 30, 31].map((mcs) => [mcs, 2, "reserved", "reserved", ""]);
  const header = "MCS Index,Modulation Order,Target code Rate,Spectral efficiency,SNR (dB)";
  const { steps, warnings } = tableOf([header, ...rows, ...reserved].join("\n"));
  assert.deepEqual(
    rows.map((row) => cqiAt(steps, row.at(-1))),
    rows.map(([mcs]) => (mcs === 17 ? 17 : mcs + 1)),
  );
  assert.equal(warnings.length, 2);
  assert.match(warnings.join("\n"), /line 19 is never used[^]*CQI 1 is MCS Index 0/);
});

test("the rate is the best of the rows that an SNR reaches, and the CQI is that row's", () => {
  const rows = [
    [1, -4, 0.2],
    [2, 2, 0.6],
    [3, 2, 0.9], // The threshold of CQI 2.
    [4, 9, 1.5],
    [5, 8, 1.9], // A lower threshold than that of CQI 4.
    [6, "-", "-"],
    [7, 15, 3],
  ];
  for (const zero of ["0,-,-", "0,,out of range", "0,out of range", "0,-inf,0", "0,-9,", "0,NA,0", "0,0,0"])
    for (const order of [rows, [...rows].reverse(), [3, 0, 6, 2, 5, 1, 4].map((i) => rows[i])]) {
      const rateTableFile = newFile("rates.csv", ["cqi,snr_db,efficiency", zero, ...order].join("\n"));
      const { steps, warnings } = readRateTable(rateTableFile);
      const params = parameters("lte", { rateTableFile });
      for (let snrDb = -10; snrDb < 20; snrDb++) {
        const [cqi, , efficiency] = rows.findLast((row) => row[1] <= snrDb) ?? [0, 0, 0];
        assert.deepEqual([cqiAt(steps, snrDb), spectralEfficiency(snrDb, params)], [cqi, efficiency]);
      }
      assert.match(warnings.join("\n"), /^.*lines \d, \d are never used.*\n.*for lack of a rate\.$/);
    }
});

test("a table whose rates never fall counts its CQIs by SNR from 1, whatever its own column says", () => {
  const { steps, warnings } = tableOf("cqi,snr_db,efficiency\n9,12,2\n1,-9,0\n4,0,0.5\n7,6,0.5");
  assert.deepEqual(
    [-9, 0, 6, 12].map((snrDb) => cqiAt(steps, snrDb)),
    [0, 1, 2, 3],
  );
  assert.match(warnings.join(), /CQI 1 is cqi 4 \(line 4\)/);
});
