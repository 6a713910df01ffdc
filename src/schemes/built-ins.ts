// The list of our own schemes.
import type { Scheme } from "../engine/scheme";
import { equalSplit, fullPower, greedy, minMax, stable } from "./baselines";
import { newton } from "./rules/newton";
import { newtonExact } from "./rules/newton-exact";
import { random } from "./rules/random";
import { exhaustive, wsee } from "./rules/search";

export const BASELINES: readonly Scheme[] = [greedy, stable, minMax, equalSplit, fullPower];

/** All but the DRL agents, which must load their weights first. */
export const PLAIN_SCHEMES: readonly Scheme[] = [exhaustive, newtonExact, newton, wsee, random, ...BASELINES];
