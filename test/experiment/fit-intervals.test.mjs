import assert from "node:assert/strict";
import { test } from "node:test";
import { fitCensored, fitLine, logLikelihood } from "../../dist/experiment/fit/censored.js";
import { fitLaw } from "../../dist/experiment/fit/law.js";
import { toSample } from "../../dist/experiment/fit/measurements.js";
import { withFading } from "../../dist/experiment/fit/scatter.js";
import { fitScreened, screen } from "../../dist/experiment/fit/screen.js";
import { drawLosses, LAW, logged } from "../helpers/measurements.mjs";

const seeds = (length) => Array.from({ length }, (_, seed) => seed);
const holds = ({ estimates }, name) => estimates[name].low <= LAW[name] && LAW[name] <= estimates[name].high;

test("shadowing with fading has the tails of drawn losses", () => {
  const errors = drawLosses(1, 100_000, { hasFading: true }).map(
    ({ lossDb, straightM }) =>
      (lossDb - LAW.pathLossAt1mDb - 10 * LAW.pathLossExponent * Math.log10(straightM)) / LAW.shadowingDb,
  );
  const scatter = withFading(5.57 / LAW.shadowingDb);
  const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  for (const z of [-1.5, 0.3, 2])
    for (const side of [1, -1]) {
      const beyond = errors.filter((error) => side * (error - z) > 0);
      const [mean, variance] = scatter.momentsBeyond(z, side);
      assert.ok(Math.abs(Math.exp(scatter.logTerm(z, side)[0]) - beyond.length / errors.length) < 0.005);
      assert.ok(Math.abs(mean - meanOf(beyond)) < 0.03, `${side} of ${z}`);
      assert.ok(
        Math.abs(variance - meanOf(beyond.map((error) => (error - mean) ** 2))) < 0.06,
        `${side} of ${z}`,
      );
    }
});

test("the fit under fading is the maximum of its likelihood, with a floor and a ceiling", () => {
  const receiver = { floorDbm: -107, ceilingDbm: -80 };
  const samples = screen(logged(drawLosses(1, 200, { hasFading: true }), receiver), {}).readings.map(
    toSample,
  );
  const scatter = withFading(0.8);
  const line = fitCensored(samples, fitLine(samples), scatter);
  for (const i of [0, 1, 2])
    for (const step of [-1e-4, 1e-4]) {
      const moved = { ...line, values: line.values.with(i, line.values[i] + step) };
      assert.ok(logLikelihood(samples, moved, scatter) < logLikelihood(samples, line, scatter));
    }
});

test("the intervals cover with Rayleigh fading under a floor", () => {
  const fits = seeds(100).map((seed) =>
    fitScreened(screen(logged(drawLosses(seed, 300, { hasFading: true }), { floorDbm: -107 }), {})),
  );
  for (const name of Object.keys(LAW)) {
    const count = fits.filter((fit) => holds(fit, name)).length;
    assert.ok(count >= 88, `${name}: ${count} of 100`);
  }
});

test("a large file shows its fading, and one without fading stays normal", () => {
  const [faded, normal] = [true, false].map((hasFading) =>
    fitScreened(screen(logged(drawLosses(7, 3000, { hasFading }), { floorDbm: -107 }), {})),
  );
  assert.ok(Math.abs(faded.estimates.shadowingDb.value - LAW.shadowingDb) < 0.3);
  assert.ok(Math.abs(faded.fadingDb - 5.57) < 0.8);
  assert.match(faded.warnings.join(), /dB of Rayleigh-like fading/);
  assert.equal(normal.fadingDb, undefined);
});

test("a short route gets the caveat, and a long route or independent links seldom do", () => {
  const route = { hasFading: true, correlation: 0.95 };
  const countCaveats = (count, options) =>
    seeds(50).filter((seed) => fitLaw(drawLosses(seed, count, options)).intervalCaveat).length;
  assert.ok(countCaveats(200, route) >= 44);
  assert.ok(countCaveats(2000, route) <= 7);
  assert.ok(countCaveats(200, { hasFading: true }) <= 4);
});
