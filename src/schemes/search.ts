import { radioOf } from "../model/radio";
import { channelOf, choiceAt, NO_LEVEL } from "../solver/channel";
import { literalSearch } from "../solver/literal";
import { costTable, type Objective } from "../solver/tables";
import { bestLevel } from "../solver/ties";
import type { Scheme } from "./scheme";

/** One pair is searched literally. A network gets the same answers from M + N separable tables. */
function searchScheme(name: string, objective: Objective): Scheme {
  return {
    name,
    matching: objective === "wsp" ? "least-wsp" : "most-wsee",
    solvePair: (primary, secondary, { params }) =>
      literalSearch(primary, secondary, objective, radioOf(params)),
    pairTable({ primaries, secondaries }, { params }) {
      const radio = radioOf(params);
      const count = radio.thetas.length;
      const primaryTable = costTable(primaries, "primary", objective, radio);
      const secondaryTable = costTable(secondaries, "secondary", objective, radio);
      const sums = new Float64Array(count);
      const levelOf = (m: number, n: number): number => {
        for (let k = 0; k < count; k++) sums[k] = primaryTable[m * count + k] + secondaryTable[n * count + k];
        return bestLevel(sums);
      };
      const costs = new Float64Array(primaries.length * secondaries.length);
      for (let n = 0, at = 0; n < secondaries.length; n++) {
        for (let m = 0; m < primaries.length; m++, at++) {
          const level = levelOf(m, n);
          costs[at] = level === NO_LEVEL ? Infinity : sums[level];
        }
      }
      return {
        costs,
        choose(m, n) {
          const theta = radio.thetas[levelOf(m, n)];
          return choiceAt(channelOf(primaries[m], radio), channelOf(secondaries[n], radio), theta, radio)!;
        },
      };
    },
  };
}

/** The paper's "optimal scheme": the least WSP over every θ and pair of powers. */
export const exhaustive: Scheme = searchScheme("exhaustive", "wsp");

/** The paper's "optimal WSEE maximization scheme": the most WSEE under the same QoS. */
export const wsee: Scheme = searchScheme("wsee", "wsee");
