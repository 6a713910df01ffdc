import { defineObjective } from "../model/public";

export default defineObjective({
  name: "max-min",
  description: "Allocations maximised the least spectral efficiency among the served links.",
  goal: "maximise",
  combine: "worst",
  unit: "bps/Hz",
  linkValue: ({ se }) => se,
});
