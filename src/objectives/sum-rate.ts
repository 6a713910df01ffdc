import { defineObjective } from "../model/public";

export default defineObjective({
  name: "sum-rate",
  description: "Allocations maximised the weighted sum of the served links' spectral efficiencies.",
  goal: "maximise",
  unit: "bps/Hz",
  linkValue: ({ link, se }) => link.weight * se,
});
