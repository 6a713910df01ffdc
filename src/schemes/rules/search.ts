import type { Link, PairChoice } from "../../model/links";
import type { Needs } from "../../model/needs";
import { radioOf, type Radio } from "../../model/radio";
import { choiceAtLevel, feasiblePower, floorSnrDb } from "../../solver/pair/channel";
import { literalSearch } from "../../solver/pair/literal";
import { efficientLevel, type Objective } from "../../solver/pair/tables";
import type { Scheme } from "../scheme";
import { withShortcut } from "../shortcuts";

function efficientChoice(primary: Link, secondary: Link, level: number, radio: Radio): PairChoice {
  const powerDbm = (link: Link, needs: Needs): number => {
    const least = feasiblePower(link.qos, floorSnrDb(link, radio), needs, level, radio);
    return radio.powersDbm[efficientLevel(link, needs.shares[level], least, radio)];
  };
  return {
    theta: radio.thetas[level],
    primaryPowerDbm: powerDbm(primary, radio.primaryNeeds),
    secondaryPowerDbm: powerDbm(secondary, radio.secondaryNeeds),
  };
}

/** One pair is searched literally. A network gets the same answers from M + N separable tables. */
function searchScheme(name: string, objective: Objective): Scheme {
  const scheme: Scheme = {
    name,
    matching: objective === "wsp" ? "least-wsp" : "most-wsee",
    solvePair: (primary, secondary, { params }) =>
      literalSearch(primary, secondary, objective, radioOf(params)),
  };
  return withShortcut(scheme, { objective, chooseAt: objective === "wsp" ? choiceAtLevel : efficientChoice });
}

/** The paper's "optimal scheme": the least WSP over every θ and pair of powers. */
export const exhaustive: Scheme = searchScheme("exhaustive", "wsp");

/** The paper's "optimal WSEE maximization scheme": the most WSEE under the same QoS. */
export const wsee: Scheme = searchScheme("wsee", "wsee");
