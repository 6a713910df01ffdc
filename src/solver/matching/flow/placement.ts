import { Heap } from "./heap";

/**
 * Links on the nodes of the flow: the K levels of θ, then a node for unmatched primaries and one for unmatched
 * secondaries. A link's row holds its cost at each node. Primaries come first.
 */
export interface FlowTable {
  readonly costs: Float64Array;
  readonly nodes: number;
  readonly primaryCount: number;
}

/** The cheapest moves that an arc keeps at first. It doubles each time they run out. */
const FIRST_CANDIDATES = 8;

/**
 * Where each link is, and the cheapest way to send one unit of excess along each arc i → j: a primary moves
 * from i to j, or a secondary from j to i.
 *
 * An arc keeps a heap of its cheapest moves only, filled when a path first uses it. Every move that is not in
 * the heap costs at least the arc's `cutoff`, so `bound` never overstates the arc.
 */
export class Placement {
  readonly nodeOf: Int32Array;
  private readonly cutoff: Float64Array;
  private readonly heaps: (Heap | undefined)[];
  private readonly fills: Uint8Array;
  /** The primaries at each node, then the secondaries at each node. */
  private readonly members: number[][];
  private readonly slotOf: Int32Array;

  constructor(
    private readonly table: FlowTable,
    /** At i·nodes + j: at most the cost of the cheapest move, and equal to it after `cheapest`. Infinity at first. */
    readonly bound: Float64Array,
  ) {
    const { nodes, costs } = table;
    this.nodeOf = new Int32Array(costs.length / nodes).fill(-1);
    this.slotOf = new Int32Array(this.nodeOf.length);
    this.cutoff = this.bound.slice();
    this.heaps = new Array(nodes * nodes).fill(undefined);
    this.fills = new Uint8Array(nodes * nodes);
    this.members = Array.from({ length: 2 * nodes }, () => []);
  }

  linksAt(node: number, primaries: boolean): readonly number[] {
    return this.members[primaries ? node : this.table.nodes + node];
  }

  /** Puts a link on a node, for the first time or from another. */
  place(link: number, node: number): void {
    const { nodeOf, slotOf, members, bound, cutoff, heaps } = this;
    const { costs, nodes, primaryCount } = this.table;
    const isPrimary = link < primaryCount;
    const side = isPrimary ? 0 : nodes;
    if (nodeOf[link] >= 0) {
      const old = members[side + nodeOf[link]];
      const last = old.pop()!;
      if (last !== link) old[(slotOf[last] = slotOf[link])] = last;
    }
    nodeOf[link] = node;
    slotOf[link] = members[side + node].push(link) - 1;

    const row = link * nodes;
    const here = costs[row + node];
    const step = isPrimary ? 1 : nodes;
    for (let other = 0, arc = isPrimary ? node * nodes : node; other < nodes; other++, arc += step) {
      const key = costs[row + other] - here;
      if (key >= cutoff[arc]) continue;
      const heap = heaps[arc];
      if (heap) heap.push(key, link);
      else cutoff[arc] = key;
      if (key < bound[arc]) bound[arc] = key;
    }
  }

  /** The link with the cheapest move on the arc, or −1. Makes the arc's `bound` exact. */
  cheapest(from: number, to: number): number {
    const { nodeOf } = this;
    const { nodes, primaryCount } = this.table;
    const arc = from * nodes + to;
    let heap = this.heaps[arc];
    while (heap?.size && nodeOf[heap.top] !== (heap.top < primaryCount ? from : to)) heap.pop();
    if (!heap || (heap.size === 0 && this.cutoff[arc] < Infinity)) heap = this.refill(from, to);
    this.bound[arc] = heap.size > 0 ? heap.topKey : Infinity;
    return heap.size > 0 ? heap.top : -1;
  }

  private refill(from: number, to: number): Heap {
    const { costs, nodes } = this.table;
    const arc = from * nodes + to;
    const wanted = FIRST_CANDIDATES * 2 ** this.fills[arc];
    this.fills[arc] = Math.min(this.fills[arc] + 1, 8);
    // Keys are negated, so that the dearest move kept is on top.
    const kept = new Heap();
    let cutoff = Infinity;
    for (const [links, here, there] of [
      [this.linksAt(from, true), from, to],
      [this.linksAt(to, false), to, from],
    ] as const) {
      for (const link of links) {
        const key = costs[link * nodes + there] - costs[link * nodes + here];
        if (key >= cutoff) continue;
        kept.push(-key, link);
        if (kept.size <= wanted) continue;
        cutoff = -kept.topKey;
        kept.pop();
      }
    }
    const heap = new Heap();
    for (; kept.size > 0; kept.pop()) heap.push(-kept.topKey, kept.top);
    this.cutoff[arc] = cutoff;
    return (this.heaps[arc] = heap);
  }
}
