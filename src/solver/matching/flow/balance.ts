import { Placement, type FlowTable } from "./placement";

/** A reduced cost this small, relative to the numbers behind it, is a tie. */
const TIE = 1e-13;

/**
 * The cheapest placement of `links` with `pairs` pairs. It changes `prices` from any first guess to optimal ones.
 *
 * At prices π a primary likes the node with the least cost + π, and a secondary the least cost − π. With every
 * link on such a node, and as many primaries as secondaries on every level, the placement is optimal. So we put
 * the links there, and move the excess along shortest paths, changing the prices as we go. The better the
 * guess, the less there is to move.
 */
export function balance(table: FlowTable, links: Int32Array, pairs: number, prices: Float64Array): Placement {
  const { costs, nodes, primaryCount } = table;
  const placement = new Placement(table);
  // Primaries less secondaries on each node, less what belongs there.
  const excess = new Int32Array(nodes);
  const primaries = links.reduce((count, link) => count + +(link < primaryCount), 0);
  excess[nodes - 2] = pairs - primaries;
  excess[nodes - 1] = links.length - primaries - pairs;

  for (const link of links) {
    const sign = link < primaryCount ? 1 : -1;
    const row = link * nodes;
    let best = 0;
    let least = Infinity;
    let margin = 0;
    for (let node = 0; node < nodes; node++) {
      const value = costs[row + node] + sign * prices[node];
      if (value > least + margin || value === Infinity) continue;
      // Among ties it goes where it is most needed.
      if (value < least - margin || sign * excess[node] < sign * excess[best]) best = node;
      if (value < least) {
        least = value;
        margin = TIE * (Math.abs(costs[row + node]) + Math.abs(prices[node]));
      }
    }
    placement.place(link, best);
    excess[best] += sign;
  }

  const paths = new Paths(placement, excess, prices, primaryCount);
  while (excess.some((units) => units > 0)) paths.round();
  return placement;
}

/** Successive shortest paths over the nodes, however many links there are. */
class Paths {
  private readonly distance: Float64Array;
  private readonly hops: Int32Array;
  private readonly parent: Int32Array;
  /** The cost of the arc from each node's parent, as the search saw it. */
  private readonly parentCost: Float64Array;
  private readonly open: Int32Array;
  private readonly movers: Int32Array;

  constructor(
    private readonly placement: Placement,
    private readonly excess: Int32Array,
    private readonly prices: Float64Array,
    private readonly primaryCount: number,
  ) {
    [this.distance, this.parentCost] = [0, 1].map(() => new Float64Array(prices.length));
    [this.hops, this.parent, this.open, this.movers] = [0, 1, 2, 3].map(() => new Int32Array(prices.length));
  }

  /** One search from all nodes with excess, then as many units to each short node as its path carries. */
  round(): void {
    const targets = this.search();
    if (targets.length === 0) throw new Error("The flow matching found no path for its excess.");
    for (const target of targets) while (this.excess[target] < 0 && this.push(target));
  }

  /** Dijkstra on reduced costs, preferring few hops among ties. Returns the short nodes, nearest first. */
  private search(): number[] {
    const { distance, hops, parent, parentCost, open, excess, prices } = this;
    const { bound } = this.placement;
    const nodes = prices.length;
    let short = 0;
    let nearest = 0;
    for (let node = 0; node < nodes; node++) {
      distance[node] = excess[node] > 0 ? 0 : Infinity;
      hops[node] = 0;
      parent[node] = -1;
      open[node] = node;
      if (excess[node] < 0) short++;
      if (excess[node] > 0) nearest = node;
    }
    const targets: number[] = [];
    let reach = 0;
    for (let count = nodes; nearest >= 0 && targets.length < short;) {
      const from = open[nearest];
      open[nearest] = open[--count];
      reach = distance[from];
      if (excess[from] < 0) targets.push(from);
      const price = prices[from];
      const nextHops = hops[from] + 1;
      let least = Infinity;
      let leastHops = 0;
      nearest = -1;
      for (let t = 0; t < count; t++) {
        const to = open[t];
        const cost = bound[from * nodes + to];
        if (cost < Infinity) {
          const reduced = cost + (prices[to] - price);
          const through = reduced > TIE * (Math.abs(price) + Math.abs(prices[to])) ? reach + reduced : reach;
          if (through < distance[to]) {
            distance[to] = through;
            hops[to] = nextHops;
            parent[to] = from;
            parentCost[to] = cost;
          }
        }
        if (distance[to] < least || (distance[to] === least && hops[to] < leastHops)) {
          least = distance[to];
          leastHops = hops[to];
          nearest = t;
        }
      }
    }
    for (let node = 0; node < nodes; node++) distance[node] = prices[node] - Math.min(distance[node], reach);
    // Only differences count. Prices near zero keep the digits of the smallest costs.
    const origin = distance[this.busiestLevel()];
    for (let node = 0; node < nodes; node++) prices[node] = distance[node] - origin;
    return targets;
  }

  private busiestLevel(): number {
    const { placement } = this;
    let busiest = 0;
    for (let level = 1; level < this.prices.length - 2; level++) {
      if (placement.linksAt(level, true).length > placement.linksAt(busiest, true).length) busiest = level;
    }
    return busiest;
  }

  /** Sends one unit along the path to `target`, if each of its arcs still costs what the search saw. */
  private push(target: number): boolean {
    const { placement, parent, parentCost, movers, excess, prices } = this;
    let source = target;
    while (parent[source] >= 0) source = parent[source];
    if (excess[source] <= 0) return false;
    let isTight = true;
    for (let to = target, from = parent[to]; from >= 0; to = from, from = parent[to]) {
      movers[to] = placement.cheapest(from, to);
      const rise = placement.bound[from * prices.length + to] - parentCost[to];
      if (rise > TIE * (Math.abs(prices[from]) + Math.abs(prices[to]))) isTight = false;
    }
    if (!isTight) return false;
    for (let to = target, from = parent[to]; from >= 0; to = from, from = parent[to]) {
      placement.place(movers[to], movers[to] < this.primaryCount ? to : from);
    }
    excess[source]--;
    excess[target]++;
    return true;
  }
}
