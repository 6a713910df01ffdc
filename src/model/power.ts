import type { Params } from "./parameters";

/** Whether a link draws any power beside what it radiates. */
export function hasOverhead({ circuitPowerW, sleepPowerW }: Params): boolean {
  return circuitPowerW > 0 || sleepPowerW > 0;
}

/** The circuit and sleep power of a link that sends for `share` of the subframe, averaged over the subframe. */
export function overheadW(share: number, { circuitPowerW, sleepPowerW }: Params): number {
  return share * circuitPowerW + (1 - share) * sleepPowerW;
}

/** Eqs. (3) to (5) for one link, with its overhead. */
export function linkWspW(weight: number, share: number, powerW: number, params: Params): number {
  return weight * share * powerW + weight * overheadW(share, params);
}

/** The power that a link's rate is divided by in its energy efficiency: all that it draws, per time spent sending. */
export function drawnPerSendingW(share: number, powerW: number, params: Params): number {
  return hasOverhead(params) ? powerW + overheadW(share, params) / share : powerW;
}
