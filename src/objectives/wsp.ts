import { defineObjective } from "../model/public";

/** Eq. (5). */
export default defineObjective({
  name: "wsp",
  description: "Allocations minimised the weighted sum power.",
  goal: "minimise",
  unit: "W",
  linkValue: ({ link, drawnW }) => link.weight * drawnW,
});
