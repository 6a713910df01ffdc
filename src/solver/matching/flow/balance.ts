import { even, RESERVED, Workspace } from "../../../wasm/workspace";
import { Placement, type FlowTable } from "./placement";

/** A reduced cost this small, relative to the numbers behind it, is a tie. */
const TIE = 1e-13;

let workspace: Workspace | undefined;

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
  // The arcs' costs, then the arrays of `shortestPaths`.
  const work = RESERVED + even(nodes * nodes + 1);
  (workspace ??= new Workspace()).reserve(work + 10 * even(nodes));
  const arcs = workspace.doubles.fill(Infinity, RESERVED, work).subarray(RESERVED, RESERVED + nodes * nodes);
  const placement = new Placement(table, arcs);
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

  const paths = new Paths(placement, excess, prices, primaryCount, workspace, work);
  while (excess.some((units) => units > 0)) paths.round();
  return placement;
}

/** Successive shortest paths over the nodes, however many links there are. */
class Paths {
  private readonly parent: Int32Array;
  /** The cost of the arc from each node's parent, as the search saw it. */
  private readonly parentCost: Float64Array;
  private readonly movers: Int32Array;

  constructor(
    private readonly placement: Placement,
    private readonly excess: Int32Array,
    private readonly prices: Float64Array,
    private readonly primaryCount: number,
    private readonly workspace: Workspace,
    private readonly work: number,
  ) {
    this.parentCost = new Float64Array(prices.length);
    [this.parent, this.movers] = [0, 1].map(() => new Int32Array(prices.length));
  }

  /** One search from all nodes with excess, then as many units to each short node as its path carries. */
  round(): void {
    const targets = this.search();
    if (targets.length === 0) throw new Error("The flow matching found no path for its excess.");
    for (const target of targets) while (this.excess[target] < 0 && this.push(target | 0));
  }

  /** Runs `shortestPaths` of wasm/kernels/paths.ts, and moves the prices. Returns the short nodes, nearest first. */
  private search(): Float64Array {
    const { parent, parentCost, excess, prices, work } = this;
    const { doubles, kernels } = this.workspace;
    const { bound } = this.placement;
    const nodes = prices.length;
    const stride = even(nodes);
    doubles.set(prices, work);
    doubles.set(excess, work + stride);
    const found = kernels.shortestPaths(bound.byteOffset, nodes, TIE, 8 * work, 8 * stride);
    // Only differences count. Prices near zero keep the digits of the smallest costs.
    const busiest = this.busiestLevel();
    const origin = prices[busiest] - doubles[work + 2 * stride + busiest];
    for (let node = 0; node < nodes; node++) {
      prices[node] = prices[node] - doubles[work + 2 * stride + node] - origin;
      parent[node] = doubles[work + 3 * stride + node];
      if (parent[node] >= 0) parentCost[node] = bound[parent[node] * nodes + node];
    }
    return doubles.subarray(work + 4 * stride, work + 4 * stride + found);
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
