import { linkId, type Link, type Role } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { requiredSnrDb } from "../model/units";
import { channelOf, firstLevel, lastLevel } from "../solver/channel";

export interface Reason {
  /**
   * "too-weak": it misses its QoS even with the largest share. "no-partner": it fits beside no link of the
   * other side. "not-chosen": it has feasible partners, but the matching or the scheme passed it over.
   */
  readonly cause: "too-weak" | "no-partner" | "not-chosen";
  readonly reason: string;
  /** The extra gain that would give it a feasible partner, where gain is what it lacks. */
  readonly shortfallDb?: number;
}

/** Explains why a link of `role` has no partner, in time that does not grow with `others`. */
export function explainer(role: Role, others: readonly Link[], radio: Radio): (link: Link) => Reason {
  const { thetas, powersDbm } = radio;
  const otherRole = role === "primary" ? "secondary" : "primary";
  const topDbm = powersDbm[powersDbm.length - 1];
  const shareAt = (level: number): number => (role === "primary" ? thetas[level] : 1 - thetas[level]);
  const largestShare = shareAt(role === "primary" ? thetas.length - 1 : 0);

  // The partner that needs the least time leaves the most.
  let easiest = -1;
  let leastShare = Infinity;
  others.forEach((other, index) => {
    const { minShare } = channelOf(other, radio);
    if (minShare < leastShare) [easiest, leastShare] = [index, minShare];
  });
  const level = role === "primary" ? lastLevel(leastShare, radio) : firstLevel(leastShare, radio);
  const shareLeft = level >= 0 && level < thetas.length ? shareAt(level) : 0;

  return (link) => {
    const { minShare } = channelOf(link, radio);
    if (minShare <= shareLeft) {
      return { cause: "not-chosen", reason: `every ${otherRole} that it could share with went to another link` };
    }
    const shortAt = (share: number): number => requiredSnrDb(link.qos / share) - snrDb(link.gainDb, topDbm, radio);
    const describe = (share: number): string =>
      `${formatDb(shortAt(share))} dB short of ${link.qos} bps/Hz at ${topDbm} dBm`;
    const percent = (share: number): string => `${Number((100 * share).toFixed(1))}%`;
    if (minShare > largestShare) {
      return {
        cause: "too-weak",
        reason: `${describe(largestShare)}, even with ${percent(largestShare)} of the subframe`,
        shortfallDb: shortAt(shareLeft || largestShare),
      };
    }
    if (shareLeft === 0) {
      const reason = others.length ? `no ${otherRole} can meet its own QoS` : `there is no ${otherRole} link`;
      return { cause: "no-partner", reason };
    }
    return {
      cause: "no-partner",
      reason:
        `${describe(shareLeft)} in the ${percent(shareLeft)} of the subframe that the least demanding ` +
        `${otherRole}, ${linkId(others[easiest], otherRole, easiest)}, leaves`,
      shortfallDb: shortAt(shareLeft),
    };
  };
}

/** Rounded up, so that adding the stated gain is enough. */
function formatDb(db: number): string {
  return (Math.ceil(db * 10) / 10).toFixed(1);
}
