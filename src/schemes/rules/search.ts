import { radioOf } from "../../model/radio";
import { literalSearch } from "../../solver/pair/literal";
import { tableSearch, type Objective } from "../../solver/pair/tables";
import { defineScheme } from "../define";
import type { Scheme } from "../scheme";
import { OptimalPairs } from "./optimal-pairs";
import { efficientUnderlay, underlayPowers } from "./underlay";

/** One pair of the paper's model is searched literally. A network gets the same answers from separable tables. */
function searchScheme(name: string, objective: Objective): Scheme {
  return defineScheme({
    name,
    rule: {
      matching: objective === "wsp" ? "least-wsp" : "most-wsee",
      solvePair: (primary, secondary, { params }) => {
        const radio = radioOf(params);
        const search = radio.params.idle === "allowed" ? tableSearch : literalSearch;
        return search(primary, secondary, objective, radio);
      },
      solveUnderlay: objective === "wsp" ? underlayPowers : efficientUnderlay,
      solveAll: (network, { params }) => new OptimalPairs(network, objective, radioOf(params)),
    },
  });
}

/** The paper's "optimal scheme": the least WSP over every θ and pair of powers. */
export const exhaustive: Scheme = searchScheme("exhaustive", "wsp");

/** The paper's "optimal WSEE maximization scheme": the most WSEE under the same QoS. */
export const wsee: Scheme = searchScheme("wsee", "wsee");
