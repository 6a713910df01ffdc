// Channel knowledge: each gain is reported with a Gaussian error in dB, and the base station plans on the safe side.
import * as wsp from "wsp-lab";

const reportErrorDb = wsp.defineParameter("reportErrorDb", {
  value: 1,
  meaning: "Standard deviation of a report's error",
  min: 0,
  max: 20,
  unit: "dB",
});

const backOff = wsp.defineParameter("backOff", {
  value: 2,
  meaning: "Standard deviations that the plan keeps in reserve",
  min: 0,
  max: 10,
});

export default wsp.defineKnowledge({
  name: "noisy-reports",
  description: "Each gain was reported with a Gaussian error in dB, and planned on with a back-off.",
  parameters: [reportErrorDb, backOff],
  observe({ gainDb }, { params, random, interferes }) {
    const error = Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random()); // Box–Muller
    const reserve = interferes ? backOff.valueIn(params) : -backOff.valueIn(params);
    return gainDb + reportErrorDb.valueIn(params) * (error + reserve);
  },
});
