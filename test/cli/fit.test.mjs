import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fitLaw } from "../../dist/experiment/fit/law.js";
import { newFile, newFolder, read, wsp } from "../helpers/files.mjs";
import { drawLosses, LAW } from "../helpers/measurements.mjs";
import { close } from "../helpers/oracle.mjs";

async function fitted(text, ...flags) {
  const { status, stdout, stderr } = await wsp("fit", newFile("m.csv", text), "--json", ...flags);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

test("the fit and its intervals are the textbook's, and its file drives a solve", async () => {
  const out = join(newFolder(), "law.json");
  // 40 + 30 log d, with the errors +2, −2, −2, +2.
  const fit = await fitted(
    "d;PL\n0,01;72\n0,1;98\n1;128\n10;162\n5;NA\n7;inf",
    "--column",
    "distance_km=d",
    "--column",
    "path_loss_db=PL",
    "--out",
    out,
  );
  assert.deepEqual([fit.pathLossAt1mDb, fit.pathLossExponent, fit.links], [40, 3, 4]);
  close(fit.shadowingDb, Math.sqrt(8), 1e-6);
  close(fit.intervals.pathLossExponent[1], 3 + 4.3027 * Math.sqrt(8 / 500), 1e-5);
  assert.match(fit.warnings.join("\n"), /1 link has no measurement.*line 6[^]*1 link has no path/);

  const links = newFile("links.csv", "role,distance_m\nPL,100\nSL,10");
  const { params, pairs } = JSON.parse(
    (await wsp("solve", links, "-f", out, "--preset", "urban-macro", "--json")).stdout,
  );
  assert.deepEqual(
    [params.primaryChannel, params.pathLossExponent, params.shadowingDb, pairs.length],
    ["log-distance", 3, fit.shadowingDb, 1],
  );
});

test("losses of a standard model put that model first, with the error that was added", async () => {
  const rows = [5, 50, 200, 900].map((d) => [
    d,
    23 - (22.4 + 35.3 * Math.log10(Math.hypot(d, 8.5)) + 21.3 * Math.log10(3.5)) - 0.25,
  ]);
  const text = `distance_m,rx_power_dbm\n${rows.join("\n")}`;
  const flags = ["--fill", "tx_power_dbm=23", "-p", "carrierGhz=3.5"];
  const { models } = await fitted(text, ...flags);
  assert.deepEqual(
    [models[0].channel, models[0].lineOfSight, models[0].linksOutOfRange],
    ["umi", "never", 1],
  );
  close(models[0].meanErrorDb, -0.25);
  close(models[0].rmsErrorDb, 0.25);
  assert.equal(new Set(models.map(({ channel }) => channel)).size, 8);
  assert.match(
    (await wsp("fit", newFile("m.csv", text), ...flags)).stdout,
    /pathLossExponent +3\.\d+ +[^]*umi +never +-0\.25 +0\.25 +1/,
  );
});

test("what cannot be fitted is refused with its cause, and nothing is written", async () => {
  const out = join(newFolder(), "law.json");
  for (const [text, message] of [
    ["path_loss_db,dist\n80,1", /a fit needs a length[^]*--column distance_m=dist/],
    ["distance_m\n80", /a fit needs a measurement/],
    ["distance_m,path_loss_db\n10,70\n20,80", /at least 3 links/],
    ["distance_m,path_loss_db\n5,70\n5,80\n5,85", /All 3 links are 5 m long/],
    ["distance_m,path_loss_db\n10,70\n20,8x\n30,85", /line 3, column 2[^]*at least 3 links/],
    ["distance_m,path_loss_db\n10,-70\n20,-80\n30,-85\n40,90", /line 2.*name the column gain_db/],
    ["distance_m,path_loss_db\n10,70,5\n20,80,5\n30,85,1", /line 2.*Decimal commas/],
    [
      `distance_m,path_loss_db${"\n10,70\n20,80\n30,-85".repeat(4)}`,
      /-85 is negative\.\n.*4 rows cannot be read/,
    ],
    ["distance_m,path_loss_db\n10,70\n20,>80\n30,>80\n40,>80", /3 of 4 readings are at the receiver's floor/],
    ["distance_m,rx_power_dbm\n10,-70", /needs the transmit power/],
    ["distance_m,path_loss_db\n10,90\n20,80\n30,75", /not written.*pathLossExponent = -3/],
  ]) {
    const { status, stderr } = await wsp("fit", newFile("m.csv", text), "--out", out);
    assert.deepEqual([status, existsSync(out)], [1, false]);
    assert.match(stderr, message);
  }
  const text = "distance_m,path_loss_db\n10,70\n20,80\n30,85";
  const file = newFile("m.csv", text);
  assert.match((await wsp("fit", file, "--out", file)).stderr, /would replace the measurements/);
  assert.equal(read(file), text);
});

test("the intervals cover, also with fading and along a route", () => {
  for (const [count, options] of [
    [12, {}],
    [200, { hasFading: true }],
    [600, { correlation: 0.9, hasFading: true }],
  ]) {
    const fits = Array.from({ length: 300 }, (_, seed) => fitLaw(drawLosses(seed, count, options)));
    for (const [name, truth] of Object.entries(LAW)) {
      const held = fits.filter(
        ({ estimates }) => estimates[name].low <= truth && truth <= estimates[name].high,
      ).length;
      assert.ok(held >= 270 && held < 300, `${name} with ${count} links: ${held} of 300`);
    }
  }
});
