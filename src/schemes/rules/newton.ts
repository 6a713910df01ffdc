import type { Scheme } from "../../engine/scheme";
import { newtonLevel } from "../../solver/pair/newton";
import { defineScheme } from "../define";
import { levelRule } from "./level-rule";

/** The paper's Table 3: Newton's method, θ rounded to the nearest feasible level, powers rounded up. */
export const newton: Scheme = defineScheme({
  name: "newton",
  rule: levelRule((primary, secondary, radio) =>
    newtonLevel(primary, secondary, radio, { step: "paper", tolerance: radio.params.newtonTolerance }),
  ),
});
