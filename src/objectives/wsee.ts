import { defineObjective } from "../model/public";

/** The objective of the paper's "optimal WSEE maximization scheme". */
export default defineObjective({
  name: "wsee",
  description: "Allocations maximised the weighted sum of the links' energy efficiencies.",
  goal: "maximise",
  unit: "bit/J",
  linkValue: ({ link, se, drawnW }, { bandwidthHz }) => (link.weight * bandwidthHz * se) / drawnW,
});
