import type { Link, Network, Role } from "../../model/links";
import type { Radio } from "../../model/radio";
import { even, RESERVED, Workspace } from "../../wasm/workspace";
import { floorSnrDb, NO_LEVEL, type Split } from "../pair/channel";
import type { LinkTables } from "../pair/link-tables";
import { TIE, tieBound } from "../pair/ties";
import { isPrecise, matchingResultAt, matchInPlace, runMatching, type IndexPair } from "./dense";

// Offsets count doubles. The memory starts with room for a kernel's answer, and with rows that change rarely:
// each side's weighted shares and needed SNRs, and the powers.
const ANSWER = RESERVED;
const ROWS = RESERVED + 2;

/** One memory serves all matrices in turn, since making one takes longer than ten trials. It knows what it holds. */
class Scratch extends Workspace {
  matrix?: SeparableMatrix;
  radio?: Radio;
  readonly qos = [0, 0];
  readonly weight = [0, 0];
}

let shared: Scratch | undefined;

/** From `start`, four numbers for each secondary: its primary or −1, the level of θ, and both power indices. They last until the next call. */
export interface ChosenPairs {
  readonly integers: Int32Array;
  readonly start: number;
}

/** The M × N matrix of best pair costs, as the min-plus product of M + N tables. */
export class SeparableMatrix {
  /** The tables are the plain WSP, and the links of each side share a QoS and a weight. */
  readonly isUniform: boolean;
  private readonly radio: Radio;
  private readonly scratch = (shared ??= new Scratch());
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
    readonly network: Network,
    private readonly tables: LinkTables,
  ) {
    const radio = (this.radio = tables.radio);
    const secondaries = even(network.secondaries.length);
    this.isUniform = tables.isPlainWsp && areAlike(network.primaries) && areAlike(network.secondaries);
    this.stride = (radio.thetas.length + 3) & ~3; // The kernels take four levels at a time.
    this.productStride = even(network.primaries.length);
    this.primariesAt = ROWS + 4 * this.stride + even(radio.powersW.length + 1);
    this.secondariesAt = this.primariesAt + this.productStride * this.stride;
    this.productAt = this.secondariesAt + secondaries * this.stride;
    this.floorsAt = this.productAt + secondaries * this.productStride;
    this.end = this.floorsAt + this.productStride + secondaries;
  }

  /** The best matching of the first `secondaryCount` secondaries. */
  match(secondaryCount: number): IndexPair[] {
    const { productAt, productStride, network, end } = this;
    return matchInPlace(
      this.loaded(),
      productAt,
      productStride,
      secondaryCount,
      network.primaries.length,
      end,
    );
  }

  /** `match` and each pair's choice, without objects. Undefined unless the matrix is uniform and one solve is precise. */
  uniformOptimum(secondaryCount: number): ChosenPairs | undefined {
    if (!this.isUniform) return undefined;
    const { productAt, productStride, end } = this;
    const scratch = this.loaded();
    const primaryCount = this.network.primaries.length;
    const work = end + 2 * secondaryCount;
    const scale = runMatching(scratch, productAt, productStride, secondaryCount, primaryCount, work);
    const partnersAt = matchingResultAt(secondaryCount, primaryCount, work);
    const size = scratch.kernels.uniformChoices(
      8 * partnersAt,
      secondaryCount,
      8 * productAt,
      8 * productStride,
      8 * this.stride,
      this.from,
      this.to,
      TIE,
      8 * end,
    );
    return isPrecise(scale, size) ? { integers: scratch.integers, start: 2 * end } : undefined;
  }

  cost(m: number, n: number): number {
    return this.loaded().doubles[this.productAt + n * this.productStride + m];
  }

  /** The best level of θ for a pair, or NO_LEVEL. */
  level(m: number, n: number): number {
    const a = this.primariesAt + m * this.stride;
    const b = this.secondariesAt + n * this.stride;
    const bound = tieBound(this.cost(m, n));
    return bound === Infinity
      ? NO_LEVEL
      : this.scratch.kernels.bestLevel(8 * a, 8 * b, this.from, this.to, bound);
  }

  /** For a uniform matrix: `level` and its powers in one go. */
  uniformChoice(m: number, n: number): Split | null {
    const bound = tieBound(this.cost(m, n));
    if (bound === Infinity) return null;
    const { kernels, integers } = this.scratch;
    const { thetas, powersDbm } = this.radio;
    kernels.uniformChoice(m, n, 8 * this.stride, this.from, this.to, bound, 8 * ANSWER);
    return {
      theta: thetas[integers[2 * ANSWER]],
      primaryPowerDbm: powersDbm[integers[2 * ANSWER + 1]],
      secondaryPowerDbm: powersDbm[integers[2 * ANSWER + 2]],
    };
  }

  private loaded(): Scratch {
    if (this.scratch.matrix !== this) this.load();
    return this.scratch;
  }

  private load(): void {
    const { network, radio, scratch, stride, primariesAt, secondariesAt, productAt, productStride } = this;
    scratch.reserve(this.end);
    const { doubles, kernels } = scratch;
    // An interrupt can end the code anywhere, so the scratch names what it holds only once that is whole.
    scratch.matrix = undefined;
    if (scratch.radio !== radio) {
      scratch.radio = undefined;
      scratch.qos.fill(0);
      const { thetaStep, powerStepDb } = radio.params;
      kernels.setGrids(
        thetaStep,
        radio.thetas.length,
        powerStepDb,
        radio.powersW.length,
        8 * (ROWS + 4 * stride),
      );
      doubles.fill(Infinity, ROWS, primariesAt); // The padding of a row needs an infinite SNR.
      doubles.set(radio.powersW, ROWS + 4 * stride);
      scratch.radio = radio;
    }
    if (this.isUniform) {
      this.writeSide(network.primaries, 0, this.floorsAt, primariesAt);
      this.writeSide(network.secondaries, 1, this.floorsAt + productStride, secondariesAt);
      const window = kernels.uniformCosts(8 * productAt, 8 * stride, 8 * productStride, radio.isShannon);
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
    scratch.matrix = this;
  }

  private writeTable(links: readonly Link[], role: Role, start: number): void {
    const { stride, scratch } = this;
    for (let i = 0, at = start; i < links.length; i++, at += stride) {
      for (let k = this.radio.thetas.length; k < stride; k++) scratch.doubles[at + k] = Infinity; // The padding.
      this.tables.writeCosts(links[i], role, scratch.doubles, at);
    }
  }

  private writeSide(links: readonly Link[], side: 0 | 1, floorsAt: number, tableAt: number): void {
    const { radio, stride, scratch } = this;
    const { doubles, kernels } = scratch;
    const { qos, weight } = links[0];
    const sharesAt = ROWS + side * stride;
    const needsAt = ROWS + (2 + side) * stride;
    const needs = side ? radio.secondary : radio.primary;
    if (qos !== scratch.qos[side] || weight !== scratch.weight[side]) {
      scratch.qos[side] = NaN;
      for (let k = 0; k < needs.shares.length; k++) {
        doubles[sharesAt + k] = weight * needs.shares[k];
        doubles[needsAt + k] = needs.snrDb(qos, k);
      }
      scratch.weight[side] = weight;
      scratch.qos[side] = qos;
    }
    for (let i = 0; i < links.length; i++) doubles[floorsAt + i] = floorSnrDb(links[i], needs, radio);
    kernels.setSide(
      side === 0,
      qos,
      weight,
      links.length,
      8 * floorsAt,
      8 * needsAt,
      8 * sharesAt,
      8 * tableAt,
    );
  }
}

function areAlike(links: readonly Link[]): boolean {
  for (let i = 1; i < links.length; i++) {
    if (links[i].qos !== links[0].qos || links[i].weight !== links[0].weight) return false;
  }
  return links.length > 0;
}
