// Why a link is unmatched under the paper's time split, in closed form.
import { linkId, NO_PATH_DB, type Link, type Role } from "../../model/links";
import { snrDb, type Radio } from "../../model/radio";
import { UNMATCHED } from "../matching/dense";
import { channelOf, firstLevel, lastLevel, type Channel } from "./channel";

export interface Reason {
  /**
   * "too-weak": it misses its QoS even with the largest share. "no-partner": it fits beside no link of the
   * other side. "not-chosen": it has feasible partners, but the matching or the scheme passed it over.
   * "above-peak": its QoS, alone or with that of any partner, is more than the rate model carries at any gain.
   */
  readonly cause: "too-weak" | "no-partner" | "not-chosen" | "above-peak";
  readonly reason: string;
  /** The gain that it lacks for the share named in `reason`. Undefined where gain is not the cause, or there is no path. */
  readonly shortfallDb?: number;
}

export const peakOf = ({ rate }: Radio): string =>
  `the peak rate of ${Number(rate.peak.toPrecision(4))} bps/Hz`;

/** Says so if no gain lets a link with `qos` share a block with one that has `otherQos`, which is Infinity for none. */
function abovePeak(qos: number, otherQos: number, role: Role, radio: Radio): string | undefined {
  const { rate, thetas } = radio;
  if (rate.peak === Infinity) return undefined;
  const otherRole = role === "primary" ? "secondary" : "primary";
  const fits = (of: Role, wanted: number, level: number): boolean =>
    radio[of].snrDb(wanted, level) < Infinity;
  if (thetas.some((_, k) => fits(role, qos, k) && (otherQos === Infinity || fits(otherRole, otherQos, k))))
    return undefined;
  if (qos > rate.peak) return `its QoS of ${qos} bps/Hz is above ${peakOf(radio)}`;
  const both = otherQos < Infinity ? ` and the least that a ${otherRole} asks for, ${otherQos},` : "";
  return qos + (both ? otherQos : 0) > rate.peak
    ? `its QoS of ${qos} bps/Hz${both} add up to more than ${peakOf(radio)}`
    : `its QoS of ${qos} bps/Hz${both} would need more than ${peakOf(radio)} at every level of θ`;
}

/** Says so if no gains let a pair with these two QoS share a block. */
export function splitAbovePeak(primaryQos: number, secondaryQos: number, radio: Radio): string | undefined {
  if (!abovePeak(primaryQos, secondaryQos, "primary", radio)) return undefined;
  const verb = primaryQos + secondaryQos > radio.rate.peak ? "is" : "needs, at every level of θ, a rate";
  return `the QoS of ${primaryQos} + ${secondaryQos} bps/Hz ${verb} above ${peakOf(radio)}`;
}

/** What a link lacks at p_max with `share`. */
export function shortOf(
  link: Link,
  role: Role,
  share: number,
  radio: Radio,
  cause: Reason["cause"],
  note: string,
): Reason {
  const topDbm = radio.powersDbm[radio.powersDbm.length - 1];
  const shortfallDb =
    radio.rate.snrDb(link.qos / share) -
    snrDb(link.gainDb - radio.params.fadeMarginDb, topDbm, radio[role], radio);
  const where = `with ${Number((100 * share).toFixed(1))}% of the subframe, ${note}`;
  if (shortfallDb === Infinity)
    return { cause, reason: `short of ${link.qos} bps/Hz even at ${peakOf(radio)} ${where}` };
  // Rounded up, so that adding the stated gain is enough.
  const amount = `${(Math.ceil(shortfallDb * 10) / 10).toFixed(1)} dB short of ${link.qos} bps/Hz`;
  return { cause, reason: `${amount} at ${topDbm} dBm ${where}`, shortfallDb };
}

export function notChosen(otherRole: Role, isOneFree: boolean, schemeName: string): Reason {
  const reason = isOneFree
    ? `the scheme ${schemeName} passed over a feasible ${otherRole}`
    : `every ${otherRole} that it fits beside is matched to another link`;
  return { cause: "not-chosen", reason };
}

export const NO_PATH: Reason = { cause: "too-weak", reason: "it has no path to its receiver" };

/** Explains why a link of `role` has no partner. `partnerOf` holds the partners of `others`. */
export function splitExplainer(
  role: Role,
  others: readonly Link[],
  partnerOf: ArrayLike<number>,
  schemeName: string,
  radio: Radio,
): (link: Link) => Reason {
  const otherRole = role === "primary" ? "secondary" : "primary";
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
  let [leastShare, leastQos] = [Infinity, Infinity];
  let [bestReach, bestFreeReach] = [0, 0];
  others.forEach((other, index) => {
    const channel = channelOf(other, radio[otherRole], radio);
    const reach = reachOf(channel, otherRole);
    if (channel.minShare < leastShare) [easiest, leastShare] = [index, channel.minShare];
    leastQos = Math.min(leastQos, other.qos);
    bestReach = Math.max(bestReach, reach);
    if (partnerOf[index] === UNMATCHED) bestFreeReach = Math.max(bestFreeReach, reach);
  });

  return (link) => {
    if (link.gainDb === NO_PATH_DB) return NO_PATH;
    const tooFast = abovePeak(link.qos, leastQos, role, radio);
    if (tooFast) return { cause: "above-peak", reason: tooFast };
    const reach = reachOf(channelOf(link, radio[role], radio), role);
    const short = (cause: Reason["cause"], share: number, note: string): Reason =>
      shortOf(link, role, share, radio, cause, note);
    if (reach + bestReach > thetas.length)
      return notChosen(otherRole, reach + bestFreeReach > thetas.length, schemeName);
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
export function explainSplit(primary: Link, secondary: Link, schemeName: string, radio: Radio): string {
  if (primary.gainDb === NO_PATH_DB) return "the primary has no path to its receiver";
  if (secondary.gainDb === NO_PATH_DB) return "the secondary has no path to its receiver";
  const tooFast = splitAbovePeak(primary.qos, secondary.qos, radio);
  if (tooFast) return tooFast;
  const ofPrimary = splitExplainer("primary", [secondary], [UNMATCHED], schemeName, radio)(primary);
  const ofSecondary = splitExplainer("secondary", [primary], [UNMATCHED], schemeName, radio)(secondary);
  if (ofPrimary.shortfallDb !== undefined) return `the primary is ${ofPrimary.reason}`;
  if (ofSecondary.shortfallDb !== undefined) return `the secondary is ${ofSecondary.reason}`;
  if (ofPrimary.cause !== "not-chosen") return `the primary is ${ofPrimary.reason}`;
  return `the scheme ${schemeName} passed over this pair, although it is feasible`;
}
