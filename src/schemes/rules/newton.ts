import { exactLevel } from "../../solver/pair/exact";
import { newtonLevel } from "../../solver/pair/newton";
import { levelScheme } from "./level-scheme";
import type { Scheme } from "../scheme";

/** The paper's Table 3: Newton's method, θ rounded to the nearest feasible level, powers rounded up. */
export const newton: Scheme = levelScheme("newton", (primary, secondary, radio) =>
  newtonLevel(primary, secondary, radio, { step: "paper", tolerance: radio.params.newtonTolerance }),
);

/**
 * Ours, and the default: Newton's method, then a bounded walk that proves the optimum on the grids. In a network
 * the matching works from separable tables, and only the matched pairs are solved this way.
 */
export const newtonExact: Scheme = levelScheme("newton-exact", exactLevel, { objective: "wsp" });
