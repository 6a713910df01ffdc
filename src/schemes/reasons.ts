import { linkId, NO_PATH_DB, type Link, type Role } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { requiredSnrDb } from "../model/units";
import { channelOf, firstLevel, lastLevel, type Channel } from "../solver/pair/channel";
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
  const { thetas } = radio;
  /** How many levels of θ serve a link. They are those with its largest shares. */
  const reachOf = (channel: Channel, of: Role): number =>
    Math.max(
      0,
      of === "primary" ? thetas.length - firstLevel(channel, radio) : lastLevel(channel, radio) + 1,
    );
  /** The largest share that a partner with this reach leaves. */
  const shareLeft = (reach: number): number =>
    role === "primary" ? thetas[reach - 1] : 1 - thetas[thetas.length - reach];
  let easiest = -1;
  let leastShare = Infinity;
  let [bestReach, bestFreeReach] = [0, 0];
  others.forEach((other, index) => {
    const channel = channelOf(other, radio);
    const reach = reachOf(channel, otherRole);
    if (channel.minShare < leastShare) [easiest, leastShare] = [index, channel.minShare];
    bestReach = Math.max(bestReach, reach);
    if (partnerOf[index] === UNMATCHED) bestFreeReach = Math.max(bestFreeReach, reach);
  });

  return (link) => {
    if (link.gainDb === NO_PATH_DB) return { cause: "too-weak", reason: "it has no path to its receiver" };
    const reach = reachOf(channelOf(link, radio), role);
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
    if (reach + bestFreeReach > thetas.length) {
      return { cause: "not-chosen", reason: `the scheme ${schemeName} passed over a feasible ${otherRole}` };
    }
    if (reach + bestReach > thetas.length) {
      return {
        cause: "not-chosen",
        reason: `every ${otherRole} that it fits beside is matched to another link`,
      };
    }
    if (reach === 0) return short("too-weak", shareLeft(thetas.length), "the most that it can get");
    if (bestReach === 0) {
      const reason =
        others.length > 0 ? `no ${otherRole} can meet its own QoS` : `there is no ${otherRole} link`;
      return { cause: "no-partner", reason };
    }
    const partner = linkId(others[easiest], otherRole, easiest);
    return short(
      "no-partner",
      shareLeft(bestReach),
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
