import type { Link, Network, Role } from "../model/links";
import type { Radio } from "../model/radio";
import { floorSnrDb } from "./channel";
import { minCostMatching } from "./matching";
import { writeCosts, type Objective } from "./tables";
import { tieBound } from "./ties";
import { even, Workspace } from "./workspace";

/**
 * Scratch memory that all matrices share in turn. It starts with rows that change rarely: the shares and the needed
 * SNRs of each side, then the power levels.
 */
let workspace: Workspace;
const loaded = { matrix: 0, radio: undefined as Radio | undefined, qos: [0, 0] };
let matrices = 0;

/** The M × N matrix of best pair costs, as the min-plus product of M + N tables. */
export class SeparableMatrix {
  private readonly id = ++matrices;
  // Places in the workspace, in doubles.
  private readonly stride: number;
  private readonly primariesAt: number;
  private readonly secondariesAt: number;
  private readonly productAt: number;
  private readonly productStride: number;
  /** Even places around all levels that any pair can use. */
  private from = 0;
  private to = 0;

  constructor(
    private readonly network: Network,
    private readonly objective: Objective,
    private readonly radio: Radio,
  ) {
    this.stride = even(radio.thetas.length);
    this.productStride = even(network.primaries.length);
    this.primariesAt = 4 * this.stride + even(radio.powersW.length + 1);
    this.secondariesAt = this.primariesAt + this.productStride * this.stride;
    this.productAt = this.secondariesAt + even(network.secondaries.length) * this.stride;
  }

  /** The primary of each of the first `secondaryCount` secondaries in the best matching, or UNMATCHED. */
  match(secondaryCount: number): number[] {
    if (loaded.matrix !== this.id) this.load();
    return minCostMatching(workspace.doubles, secondaryCount, this.network.primaries.length, this.productAt, this.productStride);
  }

  /** The best level of θ for a feasible pair. */
  level(m: number, n: number): number {
    if (loaded.matrix !== this.id) this.load();
    const a = this.primariesAt + m * this.stride;
    const b = this.secondariesAt + n * this.stride;
    const least = workspace.doubles[this.productAt + n * this.productStride + m];
    return workspace.kernels.bestLevel(8 * a, 8 * b, 8 * this.from, 8 * this.to, tieBound(least));
  }

  private load(): void {
    const { network, radio, stride, primariesAt, secondariesAt, productAt, productStride } = this;
    (workspace ??= new Workspace()).reserve(productAt + even(network.secondaries.length) * productStride);
    loaded.matrix = this.id;
    if (loaded.radio !== radio) {
      loaded.radio = radio;
      loaded.qos = [0, 0];
      // The padding of a row needs an infinite SNR, and so costs Infinity.
      workspace.doubles.fill(Infinity, 0, primariesAt);
      workspace.doubles.set(radio.primaryNeeds.shares, 0);
      workspace.doubles.set(radio.secondaryNeeds.shares, stride);
      workspace.doubles.set(radio.powersW, 4 * stride);
    }
    this.from = stride - this.writeTable(network.primaries, "primary", primariesAt);
    this.to = this.writeTable(network.secondaries, "secondary", secondariesAt);
    workspace.kernels.minPlus(8 * primariesAt, 8 * secondariesAt, 8 * productAt, 8 * stride, 8 * productStride, 8 * this.from, 8 * this.to);
  }

  /** Returns an even count of places, from the side's largest share, that covers all its feasible levels. */
  private writeTable(links: readonly Link[], role: Role, start: number): number {
    const { objective, radio, stride } = this;
    const { doubles, kernels } = workspace;
    const side = role === "primary" ? 0 : 1;
    const first = side ? 0 : 8 * stride - 16;
    const end = side ? 8 * stride : -16;
    let most = 0;
    for (let i = 0, at = start; i < links.length; i++, at += stride) {
      const link = links[i];
      if (objective !== "wsp") {
        doubles[at + stride - 1] = Infinity;
        most = Math.max(most, Math.min(stride, even(1 + writeCosts(link, role, objective, radio, doubles, at))));
        continue;
      }
      if (link.qos !== loaded.qos[side]) {
        loaded.qos[side] = link.qos;
        const needs = side ? radio.secondaryNeeds : radio.primaryNeeds;
        for (let k = 0; k < needs.shares.length; k++) doubles[(2 + side) * stride + k] = needs.snrDb(link.qos, k);
      }
      const stop = kernels.wspRow(
        8 * at, first, end, side ? 16 : -16, 8 * (2 + side) * stride, 8 * side * stride, 32 * stride,
        floorSnrDb(link, radio), radio.params.powerStepDb, link.weight, radio.powersW.length,
      );
      most = Math.max(most, Math.abs(stop - first) >> 3);
    }
    return most;
  }
}
