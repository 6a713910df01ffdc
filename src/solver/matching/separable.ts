import type { Link, Network, Role } from "../../model/links";
import { hasOverhead } from "../../model/power";
import type { Radio } from "../../model/radio";
import { floorSnrDb } from "../pair/channel";
import { matchInPlace } from "./dense";
import { writeCosts, type Objective } from "../pair/tables";
import { TIE, tieBound } from "../pair/ties";
import { even, RESERVED, Workspace } from "../../wasm/workspace";

// Scratch memory that all matrices share in turn. Places are in doubles. It starts with the `Side` and `Grids`
// records of wasm/uniform.ts and with rows that change rarely: each side's weighted shares and needed SNRs, and the powers.
const SIDES = [RESERVED, RESERVED + 8];
const GRIDS = RESERVED + 16;
const ROWS = RESERVED + 24;
let workspace: Workspace;
const loaded = { matrix: 0, radio: undefined as Radio | undefined, qos: [0, 0], weight: [0, 0] };
let matrices = 0;

/** The M × N matrix of best pair costs, as the min-plus product of M + N tables. */
export class SeparableMatrix {
  /** The objective is the WSP without overhead, and the links of each side share a QoS and a weight. */
  readonly isUniform: boolean;
  private readonly id = ++matrices;
  private readonly stride: number;
  private readonly primariesAt: number;
  private readonly secondariesAt: number;
  private readonly productAt: number;
  private readonly productStride: number;
  private readonly floorsAt: number;
  private readonly end: number;
  /** Byte offsets in a row, around all levels that can be the best of any pair. */
  private from = 0;
  private to = 0;

  constructor(
    private readonly network: Network,
    private readonly objective: Objective,
    private readonly radio: Radio,
  ) {
    const secondaries = even(network.secondaries.length);
    this.isUniform =
      objective === "wsp" &&
      !hasOverhead(radio.params) &&
      areAlike(network.primaries) &&
      areAlike(network.secondaries);
    this.stride = even(radio.thetas.length);
    this.productStride = even(network.primaries.length);
    this.primariesAt = ROWS + 4 * this.stride + even(radio.powersW.length + 1);
    this.secondariesAt = this.primariesAt + this.productStride * this.stride;
    this.productAt = this.secondariesAt + secondaries * this.stride;
    this.floorsAt = this.productAt + secondaries * this.productStride;
    this.end = this.floorsAt + this.productStride + secondaries;
  }

  /** The primary of each of the first `secondaryCount` secondaries in the best matching, or UNMATCHED. */
  match(secondaryCount: number): number[] {
    if (loaded.matrix !== this.id) this.load();
    const { productAt, productStride, network } = this;
    return matchInPlace(
      workspace,
      productAt,
      productStride,
      secondaryCount,
      network.primaries.length,
      this.end,
    );
  }

  /** A copy of the costs of the first `secondaryCount` secondaries, pair (m, n) at n·M + m. */
  costs(secondaryCount: number): Float64Array {
    if (loaded.matrix !== this.id) this.load();
    const count = this.network.primaries.length;
    const costs = new Float64Array(count * secondaryCount);
    for (let n = 0, at = this.productAt; n < secondaryCount; n++, at += this.productStride) {
      costs.set(workspace.doubles.subarray(at, at + count), n * count);
    }
    return costs;
  }

  /** The best level of θ for a feasible pair. */
  level(m: number, n: number): number {
    if (loaded.matrix !== this.id) this.load();
    const a = this.primariesAt + m * this.stride;
    const b = this.secondariesAt + n * this.stride;
    const least = workspace.doubles[this.productAt + n * this.productStride + m];
    return workspace.kernels.bestLevel(8 * a, 8 * b, this.from, this.to, tieBound(least));
  }

  /**
   * For a uniform matrix, in one go: at 3n, 3n + 1 and 3n + 2 of `out`, the level of θ and the two power levels of
   * each matched secondary n.
   */
  writeLevels(primaryOf: ArrayLike<number>, out: number[]): void {
    if (loaded.matrix !== this.id) this.load();
    const { end } = this;
    const count = primaryOf.length;
    workspace.reserve(end + 3 * count);
    const { integers, kernels } = workspace;
    for (let n = 0; n < count; n++) integers[2 * (end + n)] = 8 * primaryOf[n];
    kernels.uniformLevels(
      8 * SIDES[0],
      8 * SIDES[1],
      8 * GRIDS,
      8 * this.productAt,
      8 * this.stride,
      8 * this.productStride,
      this.from,
      this.to,
      8 * end,
      count,
      TIE,
      8 * (end + count),
    );
    for (let i = 0; i < 3 * count; i++) out[i] = integers[2 * (end + count) + i];
  }

  private load(): void {
    const { network, radio, stride, primariesAt, secondariesAt, productAt, productStride } = this;
    (workspace ??= new Workspace()).reserve(this.end);
    const { doubles, kernels } = workspace;
    loaded.matrix = this.id;
    if (loaded.radio !== radio) {
      loaded.radio = radio;
      loaded.qos = [0, 0];
      const { thetaStep, powerStepDb } = radio.params;
      doubles.set([thetaStep, radio.thetas.length, powerStepDb, radio.powersW.length], GRIDS);
      workspace.integers[2 * (GRIDS + 4)] = 8 * (ROWS + 4 * stride);
      doubles.fill(Infinity, ROWS, primariesAt); // The padding of a row needs an infinite SNR.
      doubles.set(radio.powersW, ROWS + 4 * stride);
    }
    if (this.isUniform) {
      this.writeSide(network.primaries, 0, this.floorsAt, primariesAt);
      this.writeSide(network.secondaries, 1, this.floorsAt + productStride, secondariesAt);
      const window = kernels.uniformCosts(
        8 * SIDES[0],
        8 * SIDES[1],
        8 * GRIDS,
        8 * productAt,
        8 * stride,
        8 * productStride,
      );
      this.from = window & 0xffff;
      this.to = window >> 16;
    } else {
      this.writeTable(network.primaries, "primary", primariesAt);
      this.writeTable(network.secondaries, "secondary", secondariesAt);
      this.to = 8 * stride;
      kernels.minPlus(
        8 * primariesAt,
        8 * secondariesAt,
        8 * productAt,
        8 * stride,
        8 * productStride,
        0,
        this.to,
      );
    }
  }

  private writeTable(links: readonly Link[], role: Role, start: number): void {
    const { stride } = this;
    for (let i = 0, at = start; i < links.length; i++, at += stride) {
      workspace.doubles[at + stride - 1] = Infinity; // The padding, if there is any.
      writeCosts(links[i], role, this.objective, this.radio, workspace.doubles, at);
    }
  }

  private writeSide(links: readonly Link[], side: 0 | 1, floorsAt: number, tableAt: number): void {
    const { radio, stride } = this;
    const { doubles, integers } = workspace;
    const { qos, weight } = links[0];
    const needsAt = ROWS + (2 + side) * stride;
    if (qos !== loaded.qos[side] || weight !== loaded.weight[side]) {
      loaded.qos[side] = qos;
      loaded.weight[side] = weight;
      const needs = side ? radio.secondaryNeeds : radio.primaryNeeds;
      for (let k = 0; k < needs.shares.length; k++) {
        doubles[ROWS + side * stride + k] = weight * needs.shares[k];
        doubles[needsAt + k] = needs.snrDb(qos, k) / radio.params.powerStepDb;
      }
    }
    for (let i = 0; i < links.length; i++) doubles[floorsAt + i] = floorSnrDb(links[i], radio);
    const at = SIDES[side];
    doubles[at] = qos;
    doubles[at + 1] = weight;
    integers[2 * at + 4] = links.length;
    integers[2 * at + 5] = 8 * floorsAt;
    integers[2 * at + 6] = 8 * needsAt;
    integers[2 * at + 7] = 8 * (ROWS + side * stride);
    integers[2 * at + 8] = 8 * tableAt;
  }
}

function areAlike(links: readonly Link[]): boolean {
  for (let i = 1; i < links.length; i++) {
    if (links[i].qos !== links[0].qos || links[i].weight !== links[0].weight) return false;
  }
  return links.length > 0;
}
