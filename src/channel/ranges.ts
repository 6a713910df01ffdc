import { CROSS_GAINS, type Network, type PlacedLink } from "../model/links";
import { endsAtBaseStation } from "../model/paths";

/** Links that a channel model was not made for. It is plain data, which can go to another thread. */
export interface Extrapolated {
  links: number;
  /** All links that were looked at. */
  of: number;
  readonly limits: Set<string>;
}

export const noneExtrapolated = (): Extrapolated => ({ links: 0, of: 0, limits: new Set() });

export function countBeyond(count: Extrapolated, limit: string | undefined): void {
  if (limit === undefined) return;
  count.links++;
  count.limits.add(limit);
}

export function countExtrapolated(
  { primaries, secondaries }: Network,
  count: Extrapolated = noneExtrapolated(),
): Extrapolated {
  for (const side of [primaries, secondaries] as (readonly PlacedLink[])[]) {
    count.of += side.length;
    for (let i = 0; i < side.length; i++) {
      countBeyond(count, side[i].beyond);
      const { crossBeyond, byPrimary } = side[i];
      if (!crossBeyond) continue;
      for (const gain of CROSS_GAINS)
        if (byPrimary?.[gain]) count.of += endsAtBaseStation(gain) ? 1 : primaries.length;
      for (const limit of crossBeyond) countBeyond(count, limit);
    }
  }
  return count;
}

export function addExtrapolated(sum: Extrapolated, { links, of, limits }: Extrapolated): void {
  sum.links += links;
  sum.of += of;
  for (const limit of limits) sum.limits.add(limit);
}

/** One warning, or none. */
export function rangeWarnings({ links, of, limits }: Extrapolated): string[] {
  if (links === 0) return [];
  const verb = links === 1 ? "is outside the range of its" : "are outside the range of their";
  return [
    `${links} of ${of} links ${verb} channel model, whose formula is used all the same: ${[...limits].sort().join("; ")}.`,
  ];
}
