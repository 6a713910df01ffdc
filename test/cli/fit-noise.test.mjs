// `wsp fit` on readings near and under the noise. The right laws are least squares through the losses that were drawn.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { parameters } from "wsp-lab";
import { fitCarriers } from "../../dist/cli/fit/carriers.js";
import { readLosses } from "../../dist/files/links/losses.js";
import { newFile, newFolder, read, wsp } from "../helpers/files.mjs";
import { drawLosses } from "../helpers/measurements.mjs";
import { close } from "../helpers/oracle.mjs";

const SENT_DBM = 20;
const toDb = (ratio) => 10 * Math.log10(ratio);

function drawLinks(noiseDbm, count = 150, options = {}) {
  return drawLosses(5, count, options).map(({ straightM, lossDb }) => {
    const signalDbm = SENT_DBM - lossDb;
    const totalDbm = toDb(10 ** (signalDbm / 10) + 10 ** (noiseDbm / 10));
    return { straightM, signalDbm, totalDbm, snrDb: signalDbm - noiseDbm };
  });
}
const LINKS = drawLinks(-105);

/** The slope of the loss over 10·log10 of the length, by the textbook's sums. */
function exponentOf(links, power) {
  const sum = (term) => links.reduce((total, link) => total + term(toDb(link.straightM), -link[power]), 0);
  const [x, y, xx, xy] = [(x) => x, (_, y) => y, (x) => x * x, (x, y) => x * y].map(sum);
  return (links.length * xy - x * y) / (links.length * xx - x * x);
}
const [TRUE, FLATTENED] = ["signalDbm", "totalDbm"].map((power) => exponentOf(LINKS, power));

const fileOf = (header, cells, links = LINKS) =>
  newFile("m.csv", [header, ...links.map((link, i) => [link.straightM, ...cells(link, i)])].join("\n"));
const total = ({ totalDbm, snrDb }) => [totalDbm, snrDb];
const signal = ({ signalDbm, snrDb }) => [signalDbm, snrDb];

function fit(path, { power, limits = {}, ...options } = {}) {
  const losses = readLosses(path, parameters(), { fill: { tx_power_dbm: SENT_DBM }, ...options });
  const [{ law, ...rest }] = fitCarriers(losses, limits, power).fitted;
  const remarks = [...losses.notes, ...law.warnings, rest.noise?.description].join("\n");
  return { ...rest, exponent: law.estimates.pathLossExponent.value, remarks };
}

test("the noise is taken out, and the text, the JSON and the page say so", async () => {
  const [path, plot] = [fileOf("distance_m,rx_power_dbm,snr_db", total), join(newFolder(), "fit.html")];
  const flags = ["--fill", `tx_power_dbm=${SENT_DBM}`];
  const [text, json, kept, lacking] = await Promise.all([
    wsp("fit", path, ...flags, "--plot", plot),
    wsp("fit", path, ...flags, "--json"),
    wsp("fit", path, ...flags, "--json", "--power", "signal"),
    wsp("fit", path, ...flags, "--power", "total", "--column", "snr_db="),
  ]);
  const readingsUnder = LINKS.filter(({ snrDb }) => snrDb < 0).length;
  const { pathLossExponent, noise, warnings } = JSON.parse(json.stdout);
  assert.ok(TRUE - FLATTENED > 0.3);
  close(pathLossExponent, TRUE, 1e-6);
  close(JSON.parse(kept.stdout).pathLossExponent, FLATTENED, 1e-6);
  assert.deepEqual(noise, { readingsUnder, isRemoved: true, reason: "readings" });
  assert.match(warnings.join(), new RegExp(`--power signal.*${FLATTENED.toFixed(3)}`));
  for (const output of [text.stdout, read(plot)])
    assert.match(output, new RegExp(`under the noise: ${readingsUnder}. Each loss is corrected`));
  assert.match(read(plot), /as logged, with noise/);
  assert.match(lacking.stderr, /--power total needs each reading's SNR/);
});

test("a short route's caveat stands beside the intervals in the text, the JSON and the page", async () => {
  const path = fileOf(
    "distance_m,gain_db",
    (link) => [link.signalDbm - SENT_DBM],
    drawLinks(-200, 200, { correlation: 0.95 }),
  );
  const plot = join(newFolder(), "fit.html");
  const [text, json] = await Promise.all([wsp("fit", path, "--plot", plot), wsp("fit", path, "--json")]);
  assert.match(text.stdout, /^shadowingDb .* \(too narrow\)\n+The intervals are too narrow/m);
  assert.match(JSON.parse(json.stdout).fits[0].intervalCaveat, /do not hold 95%/);
  assert.match(read(plot), /, too narrow\)<\/td>[^]*do not hold 95%/);
});

test("the SNR is found under other headers, named, numbered or linear", () => {
  for (const header of ["SNR", "SNR (dB)", "loRaSNR", "lsnr", "SS-SINR", "S/N [dB]", "Signal to noise ratio"])
    close(fit(fileOf(`distance_m,RSSI (dBm),${header}`, total)).exponent, TRUE, 1e-9);
  for (const name of ["quality", "3"])
    close(
      fit(fileOf("distance_m,rx_power_dbm,quality", total), { columns: { snr_db: name } }).exponent,
      TRUE,
      1e-9,
    );
  const linear = fileOf("distance_m,rx_power_dbm,snr_linear", (link) => [
    link.totalDbm,
    10 ** (link.snrDb / 10),
  ]);
  close(fit(linear).exponent, TRUE, 1e-9);
  assert.throws(
    () => fit(linear, { columns: { snr_db: "2", rx_power_dbm: "2" } }),
    /as the SNR and as another/,
  );
});

test("a column that only may be the SNR is not used, and gets a warning", () => {
  for (const [headers, cells] of [
    ["snr_margin", total],
    ["snr_ul,snr_dl", (link) => [...total(link), link.snrDb + 3]],
  ]) {
    const { exponent, remarks } = fit(fileOf(`distance_m,rx_power_dbm,${headers}`, cells));
    close(exponent, FLATTENED, 1e-9);
    assert.match(remarks, /Warning: .* under the noise.*--column snr_db=snr_/);
  }
});

test("a loss is corrected if it levels off under the noise, and the signal alone never is", () => {
  const asLoss = (cells) => (link) => [SENT_DBM - cells(link)[0], link.snrDb];
  for (const [header, cells, isRemoved, reason, options] of [
    ["path_loss_db", asLoss(total), true, "readings", { fill: {} }],
    ["path_loss_db", asLoss(signal), false, "readings", { fill: {} }],
    ["rx_power_dbm", signal, false, "readings"],
    ["SS-RSRP", signal, false, "header", { columns: { rx_power_dbm: "SS-RSRP" } }],
  ]) {
    const { exponent, noise } = fit(fileOf(`distance_m,${header},snr_db`, cells), options);
    close(exponent, TRUE, 1e-9);
    assert.deepEqual([noise.isRemoved, noise.reason], [isRemoved, reason]);
  }
});

test("where too few readings are weak to tell, a received power is corrected and a loss is not", () => {
  const links = [...LINKS.filter(({ snrDb }) => snrDb > 6), LINKS.find(({ snrDb }) => snrDb < -5)];
  const power = fit(fileOf("distance_m,rx_power_dbm,snr", total, links));
  const loss = fit(
    fileOf("distance_m,path_loss_db,snr", (link) => [SENT_DBM - link.totalDbm, link.snrDb], links),
  );
  close(power.exponent, exponentOf(links, "signalDbm"), 1e-9);
  close(loss.exponent, exponentOf(links, "totalDbm"), 1e-9);
  assert.match(loss.remarks, new RegExp(`--power total.*${power.exponent.toFixed(3)}`));
});

test("readings above the noise keep their numbers, unless the user asks", () => {
  const links = LINKS.filter(({ snrDb }) => snrDb > 0);
  const path = fileOf("distance_m,rx_power_dbm,snr_db", total, links);
  close(fit(path).exponent, exponentOf(links, "totalDbm"), 1e-9);
  assert.match(fit(path).remarks, /none is under it.*--power total/);
  close(fit(path, { power: "total" }).exponent, exponentOf(links, "signalDbm"), 1e-9);
  assert.equal(fit(fileOf("distance_m,rx_power_dbm,snr_db", total, drawLinks(-160))).noise, undefined);
});

test("a reading without an SNR goes by the others' noise, and under the noise is a bound", () => {
  const blanks = ["", "NA", "-128", "n.d.", "-30"];
  const cells = (link, i) => [link.totalDbm, i % 4 === 0 ? blanks[(i / 4) % 5] : link.snrDb];
  const { readings, remarks } = fit(fileOf("distance_m,rx_power_dbm,snr_db", cells), {
    missing: ["snr_db=-30"],
  });
  LINKS.forEach(({ signalDbm, snrDb }, i) => {
    const isBound = i % 4 === 0 && snrDb < 0;
    assert.equal(readings[i].censoring, isBound ? 1 : 0);
    close(readings[i].lossDb, SENT_DBM - (isBound ? -105 : signalDbm), 1e-9);
  });
  assert.match(remarks, /38 of 150 readings are without an SNR \(first on line 2\)/);
});

test("readings that pile up at the noise are no floor, and a real floor and ceiling stay", () => {
  const links = drawLinks(-98, 600);
  const fitWithin = (floorDbm, ceilingDbm) => {
    const cells = (link) => [Math.min(ceilingDbm, Math.max(floorDbm, Math.round(link.totalDbm))), link.snrDb];
    const result = fit(fileOf("distance_m,rx_power_dbm,snr_db", cells, links));
    assert.ok(Math.abs(result.exponent - exponentOf(links, "signalDbm")) < 0.15, `${result.exponent}`);
    return result;
  };
  const free = fitWithin(-Infinity, Infinity);
  assert.equal(
    fit(fileOf("distance_m,rx_power_dbm", (link) => [Math.max(-97, Math.round(link.totalDbm))], links)).limits
      .floor.value,
    -97,
  );
  for (const { limits, remarks } of [free, fitWithin(-97, Infinity)]) {
    assert.deepEqual(limits, {});
    assert.doesNotMatch(remarks, /floor|placeholder|--missing/);
  }
  const { limits, noise } = fitWithin(-96, -75);
  assert.deepEqual([limits.floor.value, limits.ceiling.value, noise.isRemoved], [-96, -75, true]);
});

test("only a header that is about a carrier is taken for one", () => {
  const doubtsOf = (header) =>
    fit(fileOf(`distance_m,rx_power_dbm,${header}`, (link, i) => [link.signalDbm, 1 + (i % 2)])).remarks;
  for (const header of "Carrier RSSI (serving)|RSSI carrier|Carrier (dBm)|carrier_phase|Frequency offset (Hz)|freqError|Sampling frequency|Band power|wideband_cqi|Subcarrier|bandwidth_mhz|Carrier aggregation".split(
    "|",
  ))
    assert.doesNotMatch(doubtsOf(header), /tells carriers apart/, header);
  for (const header of "channel|Ch no|Serving band|lte_band|PCell frequency (MHz)|carrier_id|EARFCN (serving)|freq2".split(
    "|",
  ))
    assert.match(doubtsOf(header), /tells carriers apart/, header);
});

test("a column of noise levels gets a warning if readings come near it", () => {
  const remarksWith = (noiseDbm) =>
    fit(
      fileOf(
        "distance_m,rx_power_dbm,Noise floor (dBm)",
        ({ totalDbm }) => [totalDbm, noiseDbm],
        drawLinks(noiseDbm),
      ),
    ).remarks;
  assert.match(remarksWith(-105), /"Noise floor \(dBm\)" may show readings under the noise/);
  assert.doesNotMatch(remarksWith(-170), /under the noise/);
});
