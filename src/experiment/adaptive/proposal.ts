// The distribution that adaptive sampling draws its networks from. docs/statistics.md has the method.

/**
 * A network at one point of a sweep, as the proposal sees it. A side's bottleneck is the weakest of the min(M, N)
 * strongest links on that side: no scheme can serve all pairs without a link that is so weak.
 */
export interface Bottlenecks {
  /** The bottleneck's gain, less the SNR that its QoS needs. */
  primaryDb: number;
  secondaryDb: number;
  /** The importance weight that the network has from its deep fades. */
  fadeWeight: number;
}

/** For one point of a sweep: how far the WSP is from its mean, on a grid of the two bottlenecks. */
export interface DeviationMap {
  /** The ascending edges between the grid's cells. */
  readonly primaryEdgesDb: Float64Array;
  readonly secondaryEdgesDb: Float64Array;
  /** In each cell, the mean of (WSP / mean WSP − 1)², in a weighted sum over the schemes. Secondary cells run fastest. */
  readonly squares: Float64Array;
}

/** The proposal for points that share their drops. It is plain data, which can go to another thread. */
export interface Proposal {
  /** A map for each of those points. With no maps, every network has the same density. */
  readonly maps: DeviationMap[];
  /** Turns a network's importance into a density. */
  readonly scale: number;
  readonly maxDensity: number;
  /** The mean density of networks with deep fades, which makes the weights 1 on average. */
  readonly meanDensity: number;
}

/** No network is drawn less often than this share of its usual rate, which bounds the weights: a defensive mixture. */
export const MIN_DENSITY = 0.25;

/** Accepts every network. */
export const FLAT_PROPOSAL: Proposal = {
  maps: [],
  scale: 0,
  maxDensity: MIN_DENSITY,
  meanDensity: MIN_DENSITY,
};

/** The index of the cell that holds `valueDb`. */
export function cellIndex(edgesDb: Float64Array, valueDb: number): number {
  let [low, high] = [0, edgesDb.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (edgesDb[middle] < valueDb) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * How far a network is expected to move the means of the WSP. A density in proportion to this gives the least sum of
 * their weighted variances. `network` has an entry for each map.
 */
export function importance(maps: readonly DeviationMap[], network: readonly Bottlenecks[]): number {
  let sum = 0;
  for (let point = 0; point < maps.length; point++) {
    const { primaryEdgesDb, secondaryEdgesDb, squares } = maps[point];
    const { primaryDb, secondaryDb, fadeWeight } = network[point];
    const row = cellIndex(primaryEdgesDb, primaryDb);
    const column = cellIndex(secondaryEdgesDb, secondaryDb);
    sum += fadeWeight * fadeWeight * squares[row * (secondaryEdgesDb.length + 1) + column];
  }
  return Math.sqrt(sum);
}

/** The density of a network under the proposal, relative to its density under deep fades. */
export function density(
  networkImportance: number,
  { scale, maxDensity }: Pick<Proposal, "scale" | "maxDensity">,
): number {
  return Math.min(maxDensity, MIN_DENSITY + scale * networkImportance);
}
