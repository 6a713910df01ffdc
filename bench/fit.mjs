// How often the 95% intervals of `wsp fit` hold the true law, and how often it finds a receiver's limit.
import { fitLaw } from "../dist/experiment/fit/law.js";
import { fitScreened, screen } from "../dist/experiment/fit/screen.js";
import { drawLosses, LAW, logged } from "../test/helpers/measurements.mjs";
import { coverageRows, digits, range, SEEDS } from "./measure.mjs";

const ROUTE = { hasFading: true, correlation: 0.95 };

/** How often the intervals are said to be too narrow, and how often one misses without that caveat. */
function caveatRow(fits) {
  const percent = (some) => `${digits((100 * some.length) / fits.length)}%`;
  const unwarned = fits.filter(({ intervalCaveat }) => !intervalCaveat);
  const misses = Object.entries(LAW).map(([name, truth]) =>
    percent(unwarned.filter(({ estimates }) => truth < estimates[name].low || truth > estimates[name].high)),
  );
  const warned = percent(fits.filter(({ intervalCaveat }) => intervalCaveat));
  const faded = percent(fits.filter(({ fadingDb }) => fadingDb));
  console.log(
    `| | caveat: ${warned}; a miss without it: ${misses.join(", ")}; fitted as fading: ${faded} | |`,
  );
}

function intervalRows() {
  const short = (byName) =>
    Object.fromEntries(Object.values(byName).map((each, i) => [["loss", "exponent", "shadowing"][i], each]));
  const truth = short(Object.values(LAW).map((value) => ({ value })));
  // Limits are found, not stated. A floor of −107 dBm catches a quarter of the readings, and −100 dBm half.
  for (const [label, count, options, receiver] of [
    ["`wsp fit`, 10 links", 10],
    ["… 200 links with Rayleigh fading", 200, { hasFading: true }],
    ["… 2000 along a route, correlated by 0.95", 2000, ROUTE],
    ["… 600 along that route", 600, ROUTE],
    ["… 200 along that route", 200, ROUTE],
    ["… 200 along that route, without fading", 200, { correlation: 0.95 }],
    ["… 300 links, a quarter at the floor", 300, {}, { floorDbm: -107 }],
    ["… 30 links, a quarter at the floor", 30, {}, { floorDbm: -107 }],
    ["… 300 links, half at the floor", 300, {}, { floorDbm: -100 }],
    [
      "… floor, ceiling and three transmit powers",
      300,
      {},
      { floorDbm: -107, ceilingDbm: -80, sentDbm: [10, 20, 30] },
    ],
    ["… a quarter at the floor, in whole dB", 300, {}, { floorDbm: -107, stepDb: 1 }],
    ["… the same with 3000 links", 3000, {}, { floorDbm: -107, stepDb: 1 }],
    ["… the same with 700 links", 700, {}, { floorDbm: -107, stepDb: 1 }],
    ["… a quarter at the floor, with Rayleigh fading", 300, { hasFading: true }, { floorDbm: -107 }],
    ["… the same with 3000 links in whole dB", 3000, { hasFading: true }, { floorDbm: -107, stepDb: 1 }],
    ["… half at the floor, with Rayleigh fading", 300, { hasFading: true }, { floorDbm: -100 }],
    ["… a quarter at the floor, 2000 along the route", 2000, { correlation: 0.95 }, { floorDbm: -107 }],
    ["… the same with Rayleigh fading", 2000, ROUTE, { floorDbm: -107 }],
    ["… 300 links, a quarter under the noise, in whole dB", 300, {}, { noiseDbm: -107, stepDb: 1 }],
  ]) {
    const fits = range(SEEDS).map((seed) => {
      const losses = drawLosses(seed, count, options);
      return receiver ? fitScreened(screen(logged(losses, receiver), {})) : fitLaw(losses);
    });
    coverageRows(
      label,
      fits.map(({ estimates }) => short(estimates)),
      truth,
    );
    caveatRow(fits);
  }
}

function detectionRows() {
  for (const [label, options, receiver] of [
    ["No limit, steps of 0.1 dB", {}, {}],
    ["No limit, whole dB", {}, { stepDb: 1 }],
    ["No limit, whole dB, Rayleigh fading", { hasFading: true }, { stepDb: 1 }],
    ["No limit, whole dB, a route, 5 rows a reading", ROUTE, { stepDb: 1, repeats: 5 }],
    ["A floor under 25%, steps of 0.1 dB", {}, { floorDbm: -107 }],
    ["A floor under 25%, whole dB", {}, { floorDbm: -107, stepDb: 1 }],
    ["A floor under 25%, whole dB, a route", ROUTE, { floorDbm: -107, stepDb: 1 }],
    ["A floor under 5%, steps of 0.1 dB", {}, { floorDbm: -116 }],
    ["A floor under 5%, whole dB", {}, { floorDbm: -116, stepDb: 1 }],
  ]) {
    const cells = [10, 30, 100, 1000].map((count) => {
      const found = range(SEEDS).filter((seed) => {
        const { limits, placeholders } = screen(logged(drawLosses(seed, count, options), receiver), {});
        return receiver.floorDbm ? limits.floor : limits.floor || limits.ceiling || placeholders.length > 0;
      });
      return `${count} rows: ${digits((100 * found.length) / SEEDS)}%`;
    });
    console.log(`| ${label}: a limit is found | ${cells.join("; ")} | |`);
  }
}

export function fitCoverage() {
  intervalRows();
  detectionRows();
}
