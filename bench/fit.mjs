// How often the 95% intervals of `wsp fit` hold the law that the measurements were drawn from.
import * as wsp from "wsp-lab";
import { fitLaw } from "../dist/experiment/fit.js";
import { drawLosses, LAW } from "../test/helpers/measurements.mjs";
import { coverageRows, range, SEEDS } from "./measure.mjs";

export function fitCoverage() {
  const short = (byName) =>
    Object.fromEntries(Object.values(byName).map((each, i) => [["loss", "exponent", "shadowing"][i], each]));
  const truth = short(Object.values(LAW).map((value) => ({ value })));
  for (const [label, count, options] of [
    ["`wsp fit`, 10 links", 10],
    ["… 200 links with Rayleigh fading", 200, { hasFading: true }],
    ["… 2000 along a route, correlated by 0.95", 2000, { hasFading: true, correlation: 0.95 }],
    ["… 200 along that route", 200, { hasFading: true, correlation: 0.95 }],
  ])
    coverageRows(
      label,
      range(SEEDS).map((seed) => short(fitLaw(drawLosses(seed, count, options), wsp.parameters()).estimates)),
      truth,
    );
}
