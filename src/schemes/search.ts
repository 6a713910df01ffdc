import { radioOf } from "../model/radio";
import { choiceAtLevel } from "../solver/channel";
import { literalSearch } from "../solver/literal";
import type { Objective } from "../solver/tables";
import type { Scheme } from "./scheme";
import { withShortcut } from "./shortcuts";

/** One pair is searched literally. A network gets the same answers from M + N separable tables. */
function searchScheme(name: string, objective: Objective): Scheme {
  const scheme: Scheme = {
    name,
    matching: objective === "wsp" ? "least-wsp" : "most-wsee",
    solvePair: (primary, secondary, { params }) =>
      literalSearch(primary, secondary, objective, radioOf(params)),
  };
  return withShortcut(scheme, { objective, chooseAt: choiceAtLevel });
}

/** The paper's "optimal scheme": the least WSP over every θ and pair of powers. */
export const exhaustive: Scheme = searchScheme("exhaustive", "wsp");

/** The paper's "optimal WSEE maximization scheme": the most WSEE under the same QoS. */
export const wsee: Scheme = searchScheme("wsee", "wsee");
