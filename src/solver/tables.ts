import type { Link, Role } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { capacity } from "../model/units";
import { channelOf, powerLevel } from "./channel";

/** What a search optimises. WSEE enters as a negative cost, so both are minimised. */
export type Objective = "wsp" | "wsee";

/**
 * Each link's own cost at every level of θ, a row a link, Infinity where p_max is too little. Both
 * objectives separate: a pair costs the sum of its two rows, and the lowest feasible power is best.
 */
export function costTable(
  links: readonly Link[],
  role: Role,
  objective: Objective,
  radio: Radio,
): Float64Array {
  const { thetas, powersW, powersDbm } = radio;
  const table = new Float64Array(links.length * thetas.length).fill(Infinity);
  links.forEach((link, row) => {
    const channel = channelOf(link, radio);
    for (let k = 0; k < thetas.length; k++) {
      const share = role === "primary" ? thetas[k] : 1 - thetas[k];
      if (share < channel.minShare) continue;
      const level = share > channel.floorShare ? 0 : powerLevel(channel, share, radio);
      if (level >= powersW.length) continue;
      table[row * thetas.length + k] =
        objective === "wsp"
          ? link.weight * share * powersW[level]
          : (-link.weight * capacity(snrDb(link.gainDb, powersDbm[level], radio))) / powersW[level];
    }
  });
  return table;
}
