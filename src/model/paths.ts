// The six paths between a pair's four nodes: each link's own, and four that join the two links.
import { CROSS_GAINS, type CrossGain, type Role } from "./links";
import type { AnyMode, GainPath, PairNode } from "./parts";

export const NODES: readonly PairNode[] = ["primaryTx", "primaryRx", "secondaryTx", "secondaryRx"];

/** The two ends of each cross gain. The path has the channel model of the side that its second end belongs to. */
export const CROSS_ENDS: Readonly<Record<CrossGain, readonly [PairNode, PairNode]>> = {
  toPrimaryDb: ["secondaryTx", "primaryRx"],
  fromPrimaryDb: ["primaryTx", "secondaryRx"],
  betweenTransmittersDb: ["primaryTx", "secondaryTx"],
  betweenReceiversDb: ["secondaryRx", "primaryRx"],
};

export const roleOfNode = (node: PairNode): Role => (node.startsWith("primary") ? "primary" : "secondary");
export const isTransmitter = (node: PairNode): boolean => node.endsWith("Tx");

/** In a drop all primaries have one receiver, so such a path is one link, however many blocks it is heard on. */
export const endsAtBaseStation = (gain: CrossGain): boolean => CROSS_ENDS[gain][1] === "primaryRx";

/** Where a network holds the gain of a path: in one of the two links' `gainDb`, or in a secondary's cross gain. */
export function sourceOfPath({ from, to }: GainPath): Role | CrossGain {
  const joins = (gain: CrossGain): boolean =>
    CROSS_ENDS[gain].includes(from) && CROSS_ENDS[gain].includes(to);
  return CROSS_GAINS.find(joins) ?? roleOfNode(from);
}

export function crossGainsOfMode({ paths = {} }: AnyMode): CrossGain[] {
  const sources = Object.values<GainPath>(paths).map(sourceOfPath);
  return CROSS_GAINS.filter((gain) => sources.includes(gain));
}
