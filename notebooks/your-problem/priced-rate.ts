// An objective: the weighted sum of the links' rates, less a price on the power that they draw.
import * as wsp from "wsp-lab";

const pricePerW = wsp.defineParameter("pricePerW", {
  value: 20,
  meaning: "Rate that one watt is worth",
  min: 0,
  max: 1e6,
  unit: "bps/Hz per W",
});

export default wsp.defineObjective({
  name: "priced-rate",
  description: "Allocations maximised the weighted sum of the links' rates, less a price on the power drawn.",
  parameters: [pricePerW],
  goal: "maximise",
  combine: "sum",
  unit: "bps/Hz",
  linkValue: ({ link, se, drawnW }, params) => link.weight * (se - pricePerW.valueIn(params) * drawnW),
});
