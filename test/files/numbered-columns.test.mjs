import assert from "node:assert/strict";
import { test } from "node:test";
import { parameters, readLinks } from "wsp-lab";
import { readLosses } from "../../dist/files/links/losses.js";
import { newFile, wsp } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const KM_AND_DB = { distance_km: "2", path_loss_db: "3" };
const ROWS = "a,0.1,100.5\nb,2,3\nc,1.5,131\n";
const READINGS = [
  [100, 100.5],
  [2000, 3],
  [1500, 131],
];

function read(text, columns = KM_AND_DB) {
  const { carriers, notes } = readLosses(newFile("m.csv", text), parameters(), { columns });
  const readings = carriers.flatMap((carrier) => carrier.readings);
  return {
    carriers,
    rows: readings.map(({ straightM, lossDb }) => [straightM, lossDb]),
    notes: notes.join("\n"),
  };
}

test("numbered columns lose no row, with or without a header, however the file is saved", () => {
  for (const text of [
    ROWS,
    ROWS.replaceAll(",", "\t"),
    ROWS.replaceAll(",", "  "),
    ROWS.replaceAll(",", ";").replaceAll(".", ","),
    ROWS.replaceAll(",", " ").replaceAll(".", ","),
    ROWS.replace(/[^,\n]+/g, '"$&"'),
    ROWS.replace("0.1,100.5", "0.1 km,100.5 dB"),
    ROWS.replace("100.5", ">100.5"),
    ROWS.replace("100.5", "１００.５ # a first try"),
    `Run 3\n${ROWS}`,
    `Report,,\n,,\n${ROWS}`,
    `site,d,\n${ROWS}`,
    `Drive test, May\n${ROWS}`,
    `# gain against length\n${ROWS}`,
    `site,d,PL\n${ROWS}`,
    `site,x,x\n${ROWS}`,
    `Drive test, May\nsite,d,PL\n,km,dB\n${ROWS}`,
  ])
    assert.deepEqual(read(text).rows, READINGS, text);
  assert.deepEqual(read("b,2,3\na,0.1,100.5").rows, [READINGS[1], READINGS[0]]);
  assert.deepEqual(read(`site,d,PL\n${ROWS}`, { distance_km: "d", path_loss_db: "3" }).rows, READINGS);
  assert.match(read("d,PL\n0,1,100\n0,2,110").notes, /Warning: Line 1 .* decimal commas/);
  assert.match(read(ROWS).notes, /no header row: its data start on line 1/);
});

test("a header that is a number goes first, and # means the column's number", () => {
  const counted = `0,1,2\n${ROWS}`;
  const byHeader = read(counted, { distance_km: "1", path_loss_db: "2" });
  assert.deepEqual(byHeader.rows, READINGS);
  assert.match(
    byHeader.notes,
    /Warning: distance_km is read from column 2, whose header is "1".*distance_km=#1/,
  );
  assert.deepEqual(read(counted, { distance_km: "#2", path_loss_db: "#3" }).rows, READINGS);
  assert.deepEqual(read(`site,5,800\n${ROWS}`, { distance_km: "2", path_loss_db: "800" }).rows, READINGS);
  assert.match(read(`site,d,800\n${ROWS}`).notes, /Warning: .* line 1 is "800". If that line is data/);
});

test("a numbered column's unit is checked against its header, its row of units and its cells", () => {
  const inMetres = { distance_m: "2", path_loss_db: "3" };
  for (const header of ["site,d (km),PL", "site,km,dB"])
    assert.match(read(`${header}\n${ROWS}`, inMetres).notes, /Warning: .* its header says km/);
  assert.throws(() => read(`site,d,PL\n,km,dB\n${ROWS}`, inMetres), /its unit is "km"/);
  assert.throws(() => read("a,0.1 km,100\nb,0.2 km,110", inMetres), /line 1, column 2.*"0.1 km"/);
  assert.throws(() => read(ROWS, { distance: "2" }), /no column "distance".*distance_m, distance_km/);
});

test("a number out of range, or a file without a header, is refused with the way on", () => {
  for (const number of ["0", "4", "-1", "#4"])
    for (const text of [ROWS, `site,d,PL\n${ROWS}`])
      assert.throws(() => read(text, { ...KM_AND_DB, distance_km: number }), /counted from 1 to 3/);
  for (const columns of [{}, { path_loss_db: "3" }])
    assert.throws(() => read(ROWS, columns), /no header row: line 1 has "a" in column 1[^]*distance_km=2/);
  assert.throws(() => read(ROWS, { path_loss_db: "PL" }), /no header row/);
  assert.throws(() => read(ROWS, { distance_km: "2", path_loss_db: "2" }), /as path_loss_db and as another/);
});

test("the carrier is numbered too", () => {
  const { carriers } = read("800,0.1,100\n1800,0.2,110", { ...KM_AND_DB, carrier_mhz: "1" });
  assert.deepEqual(
    carriers.map(({ carrier }) => carrier.frequencyGhz),
    [0.8, 1.8],
  );
});

test("two files take one number for both, one each, or a header and a number", () => {
  for (const [primaries, secondaries, path_loss_db] of [
    ["7,101\n8,102", "9,91", "2"],
    ["7,101\n8,102", "91,9", ["2", "1"]],
    ["PL,n\n101,7\n102,8", "9,91", ["PL", "2"]],
    ["101\n102", "91", "1"],
  ]) {
    const files = { primaries: newFile("p.csv", primaries), secondaries: newFile("s.csv", secondaries) };
    const links = readLinks(files, parameters(), { columns: { path_loss_db } });
    assert.deepEqual(
      [...links.primaries, ...links.secondaries].map(({ gainDb }) => gainDb),
      [-101, -102, -91],
    );
  }
});

test("wsp fit and wsp solve take numbers", async () => {
  const numbered = (columns) => Object.entries(columns).flatMap((entry) => ["--column", entry.join("=")]);
  const links = "primary,95\nsecondary,80\n";
  const [fit, bare, headed] = await Promise.all([
    wsp("fit", newFile("m.csv", "x,0.01,70\nx,0.1,100\nx,1,130\n"), "--json", ...numbered(KM_AND_DB)),
    wsp("solve", newFile("l.csv", links), "--json", ...numbered({ role: 1, path_loss_db: 2 })),
    wsp("solve", newFile("l.csv", `role,path_loss_db\n${links}`), "--json"),
  ]);
  const law = JSON.parse(fit.stdout);
  assert.equal(law.links, 3);
  close(law.pathLossAt1mDb, 40, 1e-9);
  close(law.pathLossExponent, 3, 1e-9);
  assert.equal(JSON.parse(bare.stdout).pairs.length, 1);
  assert.deepEqual(JSON.parse(bare.stdout).pairs, JSON.parse(headed.stdout).pairs);
});
