// `wsp fit` on what real drive tests hold. The right values of the files in fixtures/cases are from NumPy and SciPy.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { launch, noChromium, openOffline } from "../helpers/browser.mjs";
import { newFile, newFolder, read, ROOT, wsp } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const caseFile = (name) => join(ROOT, "test", "fixtures", "cases", `fit-${name}.csv`);
const FLOOR_LAW = "37.73 3.613 7.70";
const CARRIER_LAWS = ["33.91 2.894 4.00", "41.15 3.122 4.32"];

async function fitted(path, ...flags) {
  const { status, stdout, stderr } = await wsp("fit", path, "--json", ...flags);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}
const lawOf = (fit) =>
  `${fit.pathLossAt1mDb.toFixed(2)} ${fit.pathLossExponent.toFixed(3)} ${fit.shadowingDb.toFixed(2)}`;
const leftOutOf = ({ leftOut }) =>
  Object.fromEntries(Object.entries(leftOut).filter(([, count]) => count > 0));

/** A case's rows under another header, each rewritten by `change`. */
function rewritten(name, header, change) {
  const rows = read(caseFile(name)).trim().split(/\r?\n/).slice(1);
  return newFile(
    "m.csv",
    [header, ...rows.map((row, i) => change(row.split(",").map(Number), i))].join("\n"),
  );
}

test("each odd row is left out and counted, and the output says why the result changed", async () => {
  for (const [name, flags, law, leftOut, remark] of [
    ["floor", ["--fill", "tx_power_dbm=15"], FLOOR_LAW, {}, /74 of 300.*floor[^]*51.64 dB.*3.003.*7.29/],
    ["placeholder", [], "36.74 3.130 5.10", { placeholder: 3 }, /placeholder \("-1"\)/],
    [
      "rssi-zero",
      ["--fill", "tx_power_dbm=18"],
      "31.63 3.499 5.75",
      { placeholder: 4 },
      /placeholder \("0"\)/,
    ],
    ["no-gps-fix", [], "38.06 2.805 6.12", { noPositionFix: 3 }, /0°, 0°/],
    ["zero-distance", [], "41.11 2.637 5.24", { zeroDistance: 2 }, /a length of 0/],
    ["one-negative", [], "45.72 3.427 4.77", { unreadable: 1 }, /line 24.*-71.0 is negative\. ?$/],
  ]) {
    const fit = await fitted(caseFile(name), ...flags);
    assert.deepEqual([lawOf(fit), fit.fits.map(lawOf), leftOutOf(fit)], [law, [law], leftOut]);
    assert.match(fit.warnings.join("\n"), remark);
    assert.doesNotMatch(fit.warnings.join("\n"), /km or degrees|sign lost|100 km/);
  }
});

test("a floor is found in losses, read from its sign, stated, or switched off", async () => {
  const losses = rewritten("floor", "distance_m,path_loss_db", ([d, dbm]) => [d, (15 - dbm).toFixed(1)]);
  const signed = rewritten("floor", "distance_m,gain_db", ([d, dbm]) => [d, dbm > -140 ? dbm - 15 : "<-155"]);
  // Readings below the floor are noise.
  const noisy = rewritten("floor", "distance_m,rx_power_dbm", ([d, dbm], i) => [
    d,
    dbm > -140 ? dbm : dbm - i / 50,
  ]);
  const fits = [
    await fitted(losses),
    await fitted(signed),
    await fitted(noisy, "--fill", "tx_power_dbm=15", "--floor", "-140"),
    await fitted(noisy, "--fill", "tx_power_dbm=15", "--floor", "155dB"),
  ];
  for (const fit of fits)
    assert.deepEqual([lawOf(fit), fit.censored], [FLOOR_LAW, { floor: 74, ceiling: 0 }]);
  assert.deepEqual(fits[0].limits, { floor: { value: 155, unit: "dB", isStated: false }, ceiling: null });
  assert.equal(lawOf(await fitted(losses, "--floor", "none")), "51.64 3.003 7.29");
  assert.match((await wsp("fit", losses, "--floor", "-140")).stderr, /line 2 has no rx_power_dbm.*150dB/);
  assert.match((await wsp("fit", losses, "--floor", "155")).stderr, /"155" must be a received power/);
});

test("each carrier has its own fit and comparison, and --out needs a choice", async () => {
  const [path, out] = [caseFile("two-carriers"), join(newFolder(), "law.json")];
  const both = await fitted(path);
  assert.deepEqual(both.fits.map(lawOf), CARRIER_LAWS);
  assert.deepEqual([lawOf(both), both.carrierGhz], [CARRIER_LAWS[0], 0.8]);
  assert.match(both.warnings.join(), /outside "fits" are those of 800 MHz/);
  const rows = read(path)
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number));
  for (const { carrierGhz, models } of both.fits) {
    const errorsDb = rows
      .filter(([mhz]) => mhz === 1000 * carrierGhz)
      .map(([mhz, d, lossDb]) => 20 * Math.log10((4 * Math.PI * d * mhz) / 299.792458) - lossDb);
    const friisDb = errorsDb.reduce((a, b) => a + b) / errorsDb.length;
    close(models.find(({ channel }) => channel === "free-space").meanErrorDb, friisDb, 1e-4);
  }

  const refused = await wsp("fit", path, "--out", out);
  assert.deepEqual([refused.status, existsSync(out)], [1, false]);
  assert.match(refused.stderr, /not written.*--carrier "800 MHz"/);
  for (const choice of [
    ["--carrier", "3.5GHz"],
    ["-p", "carrierGhz=3.5"],
  ]) {
    const chosen = await fitted(path, "--out", out, ...choice);
    assert.deepEqual([lawOf(chosen), lawOf(JSON.parse(read(out)))], [CARRIER_LAWS[1], CARRIER_LAWS[1]]);
  }
  assert.equal(lawOf(await fitted(path, "--column", "carrier=")), "63.19 2.030 6.22");
});

test("carriers are told apart in any unit, or by a label", async () => {
  const rest = ",distance_m,path_loss_db";
  for (const [header, cellFor, carriersGhz, flags = []] of [
    ["Center Freq [Hz]", (mhz) => mhz * 1e6, [0.8, 3.5]],
    ["frequency", (mhz) => mhz / 1000, [0.8, 3.5]],
    ["carrier", (mhz) => (mhz > 1000 ? '"3,500 MHz"' : "0.8 GHz"), [0.8, 3.5]],
    ["x", (mhz) => mhz, [0.8, 3.5], ["--column", "carrier_mhz=x"]],
    ["freq", (mhz) => (mhz > 1000 ? "high" : "low"), [null, null]],
    ["band", (mhz) => (mhz > 1000 ? "n78" : "n20"), [null, null]],
  ]) {
    const path = rewritten("two-carriers", header + rest, ([mhz, ...row]) => [cellFor(mhz), ...row]);
    const { fits } = await fitted(path, ...flags);
    assert.deepEqual(
      [fits.map(lawOf).sort(), fits.map((fit) => fit.carrierGhz)],
      [CARRIER_LAWS, carriersGhz],
    );
  }
  const unknown = await fitted(rewritten("two-carriers", `channel${rest}`, (row) => row));
  assert.match(unknown.warnings.join(), /--column carrier=channel/);
  const odd = await fitted(newFile("m.csv", `${read(caseFile("two-carriers"))},50,90\n900,50,90`));
  assert.deepEqual(
    [odd.fits.map(lawOf), leftOutOf(odd)],
    [CARRIER_LAWS, { noCarrier: 1, carrierNotFitted: 1 }],
  );
});

test("placeholders go, and real values that look like them stay", async () => {
  // 20 dBm less 30 + 30 log d, down to 10 cm. So 0 and −1 dBm are real at half a metre.
  const real = [-10, -5, -10 / 3, -3, 0, 10, 20, 30, 39].map((x) => [10 ** (x / 10), -10 - 3 * x]);
  const odd = [
    "50,0",
    "50,-1",
    "50,127",
    "50,NP",
    "-1,-70",
    "50,-999",
    "60,-150.0",
    "70,-33",
    "9999,-70",
    "80",
  ];
  const path = newFile("m.csv", ["distance_m,rx_power_dbm", ...real, ...odd].join("\n"));
  const missing = ["-150", "-33", "distance_m=9999", "100"].flatMap((value) => ["--missing", value]);
  const fit = await fitted(path, "--fill", "tx_power_dbm=20", ...missing);
  assert.deepEqual(
    [lawOf(fit), fit.links, leftOutOf(fit)],
    ["30.00 3.000 0.00", 9, { placeholder: 9, unreadable: 1 }],
  );
  assert.match(fit.warnings.join(), /--missing 100 matches no measurement.*--missing distance_m=100/);
  assert.match(fit.notes.join(), /4 links are shorter than minDistanceM/);

  const losses = await fitted(
    newFile("m.csv", "distance_m,path_loss_db\n10,67\n100,97\n1000,127\n20,0\n30,-1"),
  );
  assert.deepEqual([lawOf(losses), leftOutOf(losses)], ["37.00 3.000 0.00", { placeholder: 2 }]);
});

test("what stays in the fit but looks wrong gets a warning", async () => {
  const header = "distance_m,path_loss_db";
  for (const [change, pattern] of [
    [([d, db], i) => [d, i === 9 ? 255 : db], /1 reading is more than 30 dB from the line.*--missing 255/],
    [([d, db], i) => [d, i % 5 ? db : 120], /readings are exactly 120.*--missing 120/],
    [([d, db]) => [d / 1000, db], /in km or degrees/],
  ])
    assert.match((await fitted(rewritten("zero-distance", header, change))).warnings.join(), pattern);
});

test("a lost position is left out, and a site at 0°, 0° is not", async () => {
  const site =
    "tx_lat,tx_lon,rx_lat,rx_lon,path_loss_db\n0,0,0.001,0,90\n0,0,0.01,0,120\n0,0,0.1,0,150\n0,0,0,0,99\n0,0,,,99";
  assert.deepEqual(leftOutOf(await fitted(newFile("m.csv", site))), { noPositionFix: 1, noLength: 1 });
  const route =
    "tx_x_m,tx_y_m,rx_x_m,rx_y_m,path_loss_db\n5,0,15,0,70\n5,0,105,0,100\n5,0,,,110\n5,0,1005,0,130";
  assert.equal(lawOf(await fitted(newFile("m.csv", route))), "40.00 3.000 0.00");
});

test("a plot replaces no input", async () => {
  const text = read(caseFile("two-carriers"));
  const [path, out] = [newFile("m.html", text), join(newFolder(), "both.html")];
  assert.match((await wsp("fit", path, "--plot", path)).stderr, /replace the measurements.*--plot/);
  assert.match((await wsp("fit", path, "--plot", out, "--out", out)).stderr, /replace the file of --out/);
  assert.deepEqual([read(path), existsSync(out)], [text, false]);
});

test("a plot shows points, bounds and lines offline, and a label as text", { skip: noChromium }, async () => {
  const label = "</script><b>x</b>";
  const path = rewritten("floor", "band,distance_m,rx_power_dbm", (row, i) => [i % 2 ? label : "n1", ...row]);
  const plot = join(newFolder(), "fit.html");
  await fitted(path, "--fill", "tx_power_dbm=15", "--plot", plot);
  const browser = await launch();
  try {
    const { page, problems } = await openOffline(browser, plot);
    await page.waitForSelector(".legendtext");
    const legend = await page.locator(".legendtext").allTextContents();
    for (const kind of ["measured", "at the floor", "fit"])
      assert.ok(legend.includes(`band ${label}, ${kind}`), kind);
    const counts = [".scatterlayer .point", ".scatterlayer .js-line", "b"].map((part) =>
      page.locator(part).count(),
    );
    assert.deepEqual([await Promise.all(counts), problems], [[300, 2, 0], []]);
  } finally {
    await browser.close();
  }
});
