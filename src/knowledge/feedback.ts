// Limited feedback: each gain is reported in B bits, which name one of the intervals between 2^B − 1 edges.
import { defineKnowledge, defineParameter, InputError, type CheckedParams } from "../model/public";

const feedbackBits = defineParameter("feedbackBits", {
  value: 4,
  meaning: "Bits of each gain's report",
  min: 1,
  max: 24,
  integer: true,
});
const edgeRange = { min: -300, max: 0, unit: "dB" };
const feedbackLowDb = defineParameter("feedbackLowDb", {
  value: -140,
  meaning: "Lowest edge of a report",
  ...edgeRange,
});
const feedbackHighDb = defineParameter("feedbackHighDb", {
  value: -77,
  meaning: "Highest edge of a report",
  ...edgeRange,
});

/** No path amplifies, so this bounds an interfering gain that is above all edges. */
const LOSSLESS_DB = 0;

/** The edges are even in dB. With one bit, the only edge is the low end. */
function edgesOf(params: CheckedParams): { count: number; edgeDb(index: number): number } {
  const lowDb = feedbackLowDb.valueIn(params);
  const highDb = feedbackHighDb.valueIn(params);
  if (lowDb >= highDb)
    throw new InputError(`feedbackLowDb = ${lowDb} must be below feedbackHighDb = ${highDb}.`);
  const count = 2 ** feedbackBits.valueIn(params) - 1;
  return { count, edgeDb: (index) => lowDb + ((highDb - lowDb) * index) / Math.max(1, count - 1) };
}

export default defineKnowledge({
  name: "feedback",
  description:
    "Each gain was reported as one of the intervals between edges that were evenly spaced in dB. " +
    "Schemes planned on the interval's lower edge, or on its upper edge for a path that only interferes.",
  parameters: [feedbackBits, feedbackLowDb, feedbackHighDb],
  bitsPerGain: feedbackBits.valueIn,

  observe({ gainDb }, { params, interferes }) {
    const { count, edgeDb } = edgesOf(params);
    // Bisection for the number of edges at or below the gain, which is the report.
    let report = 0;
    for (let step = (count + 1) / 2; step >= 1; step /= 2)
      if (edgeDb(report + step - 1) <= gainDb) report += step;
    if (interferes) return report === count ? LOSSLESS_DB : edgeDb(report);
    return report === 0 ? -Infinity : edgeDb(report - 1);
  },
});
