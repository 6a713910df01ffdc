import { InputError } from "../model/errors";
import { code } from "./code";

type SideArguments = [
  state0: number,
  state1: number,
  state2: number,
  at: number,
  stride: number,
  count: number,
  cellRadiusM: number,
];

export type MatchingArguments = [
  source: number,
  rowStep: number,
  columnStep: number,
  rows: number,
  columns: number,
  work: number,
  stride: number,
];

/** The exports of kernels/index.ts, which documents them. Addresses, steps and strides are in bytes. */
interface Kernels {
  readonly memory: WebAssembly.Memory;
  setGrids(thetaStep: number, levels: number, stepDb: number, powerLevels: number, powers: number): void;
  setSide(
    isPrimary: boolean,
    qos: number,
    weight: number,
    count: number,
    floors: number,
    needs: number,
    weightedShares: number,
    table: number,
  ): void;
  uniformCosts(product: number, stride: number, productStride: number, isShannon: boolean): number;
  uniformChoice(
    m: number,
    n: number,
    stride: number,
    from: number,
    to: number,
    bound: number,
    out: number,
  ): void;
  uniformChoices(
    partners: number,
    count: number,
    product: number,
    productStride: number,
    stride: number,
    from: number,
    to: number,
    tie: number,
    out: number,
  ): number;
  minPlus(
    a: number,
    b: number,
    out: number,
    stride: number,
    outStride: number,
    from: number,
    to: number,
  ): void;
  bestLevel(a: number, b: number, from: number, to: number, bound: number): number;
  drawUniforms(state0: number, state1: number, state2: number, at: number, count: number): void;
  drawFadingNumbers(
    state0: number,
    state1: number,
    state2: number,
    at: number,
    stride: number,
    count: number,
  ): void;
  finishCrossPaths(at: number, stride: number): void;
  placePrimaries(...side: [...SideArguments, fixedDistanceM: number]): void;
  placeSecondaries(...side: [...SideArguments, secondaryRangeM: number, fixedDistanceM: number]): void;
  logFadingsAndLengths(at: number, stride: number, minDistanceM: number): void;
  matchRows(...matrix: MatchingArguments): number;
  largeMatchingBytes(columnStep: number, rows: number, columns: number, stride: number): number;
  startLargeMatching(...matrix: MatchingArguments): void;
  addRow(index: number): number;
  setPowerGrid(
    levels: number,
    count: number,
    digits: number,
    amplifierEfficiency: number,
    buckets: number,
  ): number;
  fillBuckets(amplifiers: number): void;
  setPrimaries(at: number, stride: number, baseStationDb: number, handsetDb: number): void;
  leastPowerCosts(secondarySinr: number, secondaryWeight: number, circuitW: number, mayCancel: number): void;
  relayingCosts(at: number, stride: number, secondaryWeight: number): void;
  shortestPaths(arcs: number, nodes: number, tie: number, work: number, stride: number): number;
  logs(at: number, count: number, sign: number): void;
}

let compiled: WebAssembly.Module | undefined;

/** By default each WebAssembly memory reserves 10 GB of addresses, however little it uses. */
export const MEMORY_ADVICE =
  "WebAssembly could not get its memory. Under a limit on virtual memory (ulimit -v), set " +
  "NODE_OPTIONS=--disable-wasm-trap-handler, which needs Node 20.15 or later, or raise the limit.";

function withMemory<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    throw error instanceof RangeError ? new InputError(MEMORY_ADVICE) : error;
  }
}

/** The WebAssembly kernels with a memory of their own. */
export class Workspace {
  readonly kernels = withMemory(() => new WebAssembly.Instance((compiled ??= new WebAssembly.Module(code))))
    .exports as unknown as Kernels;
  doubles: Float64Array = new Float64Array(0);
  integers: Int32Array = new Int32Array(0);

  /** Makes room for `count` doubles. This may replace the two views. */
  reserve(count: number): void {
    if (this.doubles.length >= count) return;
    const { memory } = this.kernels;
    // Even growing by nothing detaches the buffer, after which V8 checks every typed array on every access.
    const missingBytes = 8 * count - memory.buffer.byteLength;
    if (missingBytes > 0) withMemory(() => memory.grow(Math.ceil(missingBytes / 65536)));
    this.doubles = new Float64Array(memory.buffer);
    this.integers = new Int32Array(memory.buffer);
  }

  /** `reserve`, for work that can do without the room. */
  tryToReserve(count: number): boolean {
    try {
      this.reserve(count);
      return true;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }
}

/** The doubles at the start of memory that the kernels keep for their scratch and their tables of constants. */
export const RESERVED = 1024;

/** The kernels take two doubles at a time. */
export function even(count: number): number {
  return count + (count & 1);
}
