import { linkId, NO_PATH_DB, type Link, type Role } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { requiredSnrDb } from "../model/units";
import { channelOf, firstLevel, lastLevel } from "../solver/pair/channel";
import { UNMATCHED } from "../solver/matching/dense";

export interface Reason {
  /**
   * "too-weak": it misses its QoS even with the largest share. "no-partner": it fits beside no link of the
   * other side. "not-chosen": it has feasible partners, but the matching or the scheme passed it over.
   */
  readonly cause: "too-weak" | "no-partner" | "not-chosen";
  readonly reason: string;
  /** The gain that it lacks for the share named in `reason`. Undefined where gain is not the cause, or there is no path. */
  readonly shortfallDb?: number;
}

/** The largest share on the grid for a link of `role` beside a partner that needs `partnerShare`; 0 if none. */
function shareLeft(role: Role, partnerShare: number, radio: Radio): number {
  const { thetas } = radio;
  return role === "primary"
    ? (thetas[lastLevel(partnerShare, radio)] ?? 0)
    : 1 - (thetas[firstLevel(partnerShare, radio)] ?? 1);
}

/** Explains why a link of `role` has no partner. `partnerOf` holds the partners of `others`. */
export function explainer(
  role: Role,
  others: readonly Link[],
  partnerOf: ArrayLike<number>,
  schemeName: string,
  radio: Radio,
): (link: Link) => Reason {
  const otherRole = role === "primary" ? "secondary" : "primary";
  const topDbm = radio.powersDbm[radio.powersDbm.length - 1];
  let easiest = -1;
  let leastShare = Infinity;
  let leastFreeShare = Infinity;
  others.forEach((other, index) => {
    const { minShare } = channelOf(other, radio);
    if (minShare < leastShare) [easiest, leastShare] = [index, minShare];
    if (partnerOf[index] === UNMATCHED) leastFreeShare = Math.min(leastFreeShare, minShare);
  });
  const largest = shareLeft(role, 0, radio);
  const besideEasiest = shareLeft(role, leastShare, radio);
  const besideFree = shareLeft(role, leastFreeShare, radio);

  return (link) => {
    if (link.gainDb === NO_PATH_DB) return { cause: "too-weak", reason: "it has no path to its receiver" };
    const { minShare } = channelOf(link, radio);
    const short = (cause: Reason["cause"], share: number, note: string): Reason => {
      const shortfallDb =
        requiredSnrDb(link.qos / share) - snrDb(link.gainDb - radio.params.fadeMarginDb, topDbm, radio);
      // Rounded up, so that adding the stated gain is enough.
      const amount = `${(Math.ceil(shortfallDb * 10) / 10).toFixed(1)} dB short of ${link.qos} bps/Hz`;
      const percent = Number((100 * share).toFixed(1));
      return {
        cause,
        reason: `${amount} at ${topDbm} dBm with ${percent}% of the subframe, ${note}`,
        shortfallDb,
      };
    };
    if (minShare <= besideFree) {
      return { cause: "not-chosen", reason: `the scheme ${schemeName} passed over a feasible ${otherRole}` };
    }
    if (minShare <= besideEasiest) {
      return {
        cause: "not-chosen",
        reason: `every ${otherRole} that it fits beside is matched to another link`,
      };
    }
    if (minShare > largest) return short("too-weak", largest, "the most that it can get");
    if (besideEasiest === 0) {
      const reason =
        others.length > 0 ? `no ${otherRole} can meet its own QoS` : `there is no ${otherRole} link`;
      return { cause: "no-partner", reason };
    }
    const partner = linkId(others[easiest], otherRole, easiest);
    return short(
      "no-partner",
      besideEasiest,
      `all that the least demanding ${otherRole} (${partner}) leaves`,
    );
  };
}

/** Why a scheme returned nothing for one pair. */
export function explainPair(primary: Link, secondary: Link, schemeName: string, radio: Radio): string {
  if (primary.gainDb === NO_PATH_DB) return "the primary has no path to its receiver";
  if (secondary.gainDb === NO_PATH_DB) return "the secondary has no path to its receiver";
  const ofPrimary = explainer("primary", [secondary], [UNMATCHED], schemeName, radio)(primary);
  const ofSecondary = explainer("secondary", [primary], [UNMATCHED], schemeName, radio)(secondary);
  if (ofPrimary.shortfallDb !== undefined) return `the primary is ${ofPrimary.reason}`;
  if (ofSecondary.shortfallDb !== undefined) return `the secondary is ${ofSecondary.reason}`;
  return `the scheme ${schemeName} passed over this pair, although it is feasible`;
}
