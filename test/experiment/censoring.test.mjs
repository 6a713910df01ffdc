import assert from "node:assert/strict";
import { test } from "node:test";
import { parameters } from "wsp-lab";
import { fitLaw } from "../../dist/experiment/fit/law.js";
import { modelErrors } from "../../dist/experiment/fit/model-errors.js";
import { hazard, logTail } from "../../dist/experiment/fit/normal.js";
import { fitScreened, screen } from "../../dist/experiment/fit/screen.js";
import { drawLosses, LAW, logged } from "../helpers/measurements.mjs";
import { close } from "../helpers/oracle.mjs";

const seeds = (length) => Array.from({ length }, (_, seed) => seed);
const valuesOf = ({ estimates }) => Object.values(estimates).map(({ value }) => value);
const THREE_POWERS = { floorDbm: -107, ceilingDbm: -80, sentDbm: [10, 20, 30] };

test("the normal tail is SciPy's, also where it underflows", () => {
  for (const [z, logSf, pdfOverSf] of [
    [-6, -9.865876455244e-10, 6.075882855818e-9],
    [-1, -0.1727537790234, 0.2875999709392],
    [0, -0.6931471805599, 0.7978845608029],
    [2.99, -6.574941701749, 3.273805823493],
    [3.01, -6.640603685338, 3.292394633447],
    [50, -1254.831361139, 50.0199840319],
  ]) {
    close(logTail(z), logSf, 1e-10);
    close(hazard(z), pdfOverSf, 1e-10);
  }
});

test("a floor and a ceiling under three transmit powers give SciPy's maximum of the likelihood", () => {
  const screened = screen(logged(drawLosses(1, 200), THREE_POWERS), {});
  assert.deepEqual([screened.limits.floor.value, screened.limits.ceiling.value], [-107, -80]);
  valuesOf(fitScreened(screened)).forEach((value, i) =>
    close(value, [42.294011, 2.927953, 7.800425][i], 1e-6),
  );
});

test("the censored intervals cover", () => {
  const fits = seeds(200).map((seed) => fitScreened(screen(logged(drawLosses(seed, 100), THREE_POWERS), {})));
  for (const [name, truth] of Object.entries(LAW)) {
    const held = fits.filter(
      ({ estimates }) => estimates[name].low <= truth && truth <= estimates[name].high,
    );
    assert.ok(held.length >= 182 && held.length < 199, `${name}: ${held.length} of 200`);
  }
});

test("rounding, a small file, a slow logger and a stop are no limit", () => {
  const stopped = (losses) => {
    const weakest = losses.reduce((a, b) => (b.lossDb > a.lossDb ? b : a));
    return [...losses, ...Array(40).fill(weakest)];
  };
  for (const [count, receiver, change = (losses) => losses] of [
    [8, { stepDb: 1 }],
    [200, { stepDb: 1 }],
    [200, { stepDb: 3 }],
    [200, { stepDb: 1, repeats: 5 }],
    [100, { stepDb: 1 }, stopped],
  ]) {
    const alarms = seeds(60).filter((seed) => {
      const { limits, placeholders } = screen(logged(change(drawLosses(seed, count)), receiver), {});
      return limits.floor || limits.ceiling || placeholders.length > 0;
    });
    assert.ok(
      alarms.length <= 1,
      `${alarms.length} alarms in ${count} rows with ${JSON.stringify(receiver)}`,
    );
  }
});

test("a pile that does not depend on the length is a placeholder, and hides no floor", () => {
  const clean = logged(drawLosses(2, 300), { floorDbm: -107 });
  const isBlank = (_, i) => i % 20 === 0;
  const spoilt = clean.map((reading, i) =>
    isBlank(reading, i) ? { ...reading, receivedDbm: -128, lossDb: 148 } : reading,
  );
  const screened = screen(spoilt, {});
  assert.deepEqual([screened.placeholders.length, screened.limits.floor.value], [15, -107]);
  const others = clean.filter((reading, i) => !isBlank(reading, i));
  assert.deepEqual(valuesOf(fitScreened(screened)), valuesOf(fitScreened(screen(others, {}))));
});

test("a large file in whole dB is bounded half a step inside its limit, whether that is found, stated or signed", () => {
  const losses = drawLosses(4, 3000);
  const rounded = logged(losses, { floorDbm: -107, stepDb: 1 });
  const asLosses = rounded.map((reading) => ({ ...reading, receivedDbm: undefined }));
  const signed = rounded.map((reading) => ({ ...reading, censoring: reading.receivedDbm === -107 ? 1 : 0 }));
  assert.match(screen(rounded, {}).warnings.join(), /steps of 1 dB.*half a step/);
  const [unrounded, ...shadowingsDb] = [
    screen(logged(losses, { floorDbm: -106.5, stepDb: 0.01 }), {}),
    screen(rounded, { floor: { value: -106.5, unit: "dBm" } }),
    screen(rounded, { floor: { value: -107, unit: "dBm" } }),
    ...[rounded, asLosses, signed].map((readings) => screen(readings, {})),
  ].map((screened) => valuesOf(fitScreened(screened))[2]);
  // A bound at −107 dBm would add 0.12 dB.
  assert.ok(Math.abs(shadowingsDb[0] - unrounded) < 0.04, `${shadowingsDb[0]} against ${unrounded}`);
  for (const shadowingDb of shadowingsDb) close(shadowingDb, shadowingsDb[0], 1e-9);

  const { readings } = screen(logged(losses, { ceilingDbm: -90, stepDb: 1 }), {});
  assert.equal(readings.find(({ censoring }) => censoring === -1).lossDb, 110.5);
});

test("a stray reading beyond a floor does not hide it", () => {
  const clean = logged(drawLosses(2, 300), { floorDbm: -107 });
  const stray = clean.findIndex(({ receivedDbm }) => receivedDbm === -107);
  const spoilt = clean.with(stray, { ...clean[stray], receivedDbm: -113, lossDb: 133 });
  const [ours, theirs] = [spoilt, clean].map((readings) => valuesOf(fitScreened(screen(readings, {}))));
  assert.deepEqual(ours, theirs);
});

test("the models' errors under a floor are those of the losses that the floor hid", () => {
  const losses = drawLosses(3, 2000);
  const errorsFor = ({ expectedLosses }) =>
    modelErrors(expectedLosses, parameters()).filter(({ channel }) =>
      ["macro", "free-space"].includes(channel),
    );
  const [truth, censored, naive] = [
    fitLaw(losses),
    fitScreened(screen(logged(losses, { floorDbm: -103 }), {})),
    fitLaw(logged(losses, { floorDbm: -103 })),
  ].map(errorsFor);
  for (const i of [0, 1])
    for (const field of ["meanErrorDb", "rmsErrorDb"])
      assert.ok(Math.abs(censored[i][field] - truth[i][field]) < 0.4, `${truth[i].channel} ${field}`);
  assert.ok(naive[0].meanErrorDb - truth[0].meanErrorDb > 2);
});

test("readings without any scatter keep their line under a floor", () => {
  const losses = seeds(30).map((i) => ({ lossDb: 40 + 3 * i, straightM: 10 ** (i / 10) }));
  const [atMetreDb, exponent, shadowingDb] = valuesOf(
    fitScreened(screen(logged(losses, { floorDbm: -81 }), {})),
  );
  close(atMetreDb, 40, 1e-6);
  close(exponent, 3, 1e-6);
  assert.ok(shadowingDb < 1e-5);
});
