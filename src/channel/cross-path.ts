// One kind of cross gain in the drops of some parameters.
import { gainNamed } from "../model/blocks";
import type { CrossGain, PairGain, PlacedLink, Point, Role } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { CROSS_ENDS, endsAtBaseStation, isTransmitter, roleOfNode } from "../model/paths";
import { DB_PER_LN } from "../model/units";
import { even, RESERVED } from "../wasm/workspace";
import { logDistanceDb } from "./models";
import { propagationOf, type Propagation } from "./propagation";
import { drawingWorkspace, hashPurpose, streamState } from "./streams";

export type Placed = Record<"primaries" | "secondaries", readonly PlacedLink[]>;
export type PairLists<Item> = Partial<Record<PairGain, Item[]>>;

const STREAM_NAMES: Record<CrossGain, string> = {
  toPrimaryDb: "cross/primary",
  fromPrimaryDb: "cross/secondary",
  betweenTransmittersDb: "cross/transmitters",
  betweenReceiversDb: "cross/receivers",
};

/** Names the stream of secondary `n`'s fading in one frame. */
export const fadingPurpose = (streamName: string, n: number, frame: number): string =>
  `fading/${streamName}/${n}/${frame}`;

/** The kernel takes about this many paths at once, which keeps its memory small. */
const BATCH_PATHS = 4096;

export class CrossPath {
  readonly side: Propagation;
  readonly streamName: string;
  /** The path ends at the base station, so it has one length for all primaries. */
  readonly isOnePath: boolean;
  private readonly isAtTransmitter: Record<Role, boolean>;
  private readonly purposeHashes: number[] = [];

  constructor(
    readonly name: CrossGain,
    private readonly params: CheckedParams,
  ) {
    const ends = CROSS_ENDS[name];
    const isAtTransmitter = (role: Role): boolean =>
      isTransmitter(ends.find((node) => roleOfNode(node) === role)!);
    this.side = propagationOf(params, roleOfNode(ends[1]));
    this.streamName = STREAM_NAMES[name];
    this.isOnePath = endsAtBaseStation(name);
    this.isAtTransmitter = { primary: isAtTransmitter("primary"), secondary: isAtTransmitter("secondary") };
  }

  lengthM(primary: PlacedLink, secondary: PlacedLink): number {
    const from: Point = this.isAtTransmitter.primary ? primary.transmitter : primary.receiver;
    const to: Point = this.isAtTransmitter.secondary ? secondary.transmitter : secondary.receiver;
    const acrossM = from.xM - to.xM;
    const upM = from.yM - to.yM;
    return Math.sqrt(acrossM * acrossM + upM * upM);
  }

  /**
   * Writes this gain to each secondary's `byPrimary`, for the first frame under the log-distance law and Rayleigh fading
   * alone. A test holds these gains to the bits of those of pair-gains.ts.
   * @returns The secondaries for which the kernel has left out a gain, as it does with about one in 30,000.
   */
  drawPlain({ primaries, secondaries }: Placed, trial: number): number[] {
    const { seed, minDistanceM } = this.params;
    const workspace = drawingWorkspace();
    const count = this.isOnePath ? 1 : primaries.length;
    const batchSize = Math.ceil(BATCH_PATHS / count);
    const unfinished: number[] = [];
    for (let first = 0; first < secondaries.length; first += batchSize) {
      const end = Math.min(secondaries.length, first + batchSize);
      const stride = even((end - first) * count);
      workspace.reserve(RESERVED + 3 * stride);
      const { doubles, kernels } = workspace;
      for (let n = first, at = RESERVED; n < end; n++, at += count) {
        for (let m = 0; m < count; m++) {
          const lengthM = this.lengthM(primaries[m], secondaries[n]);
          doubles[at + m] = lengthM > minDistanceM ? lengthM : minDistanceM;
        }
        const purposeHash = (this.purposeHashes[n] ??= hashPurpose(fadingPurpose(this.streamName, n, 0)));
        const { a, b, c } = streamState(seed, trial, purposeHash);
        kernels.drawFadingNumbers(a, b, c, 8 * (at + stride), 8 * stride, count);
      }
      kernels.finishCrossPaths(8 * RESERVED, 8 * stride);
      for (let n = first, at = RESERVED; n < end; n++, at += count) {
        const lists = secondaries[n].byPrimary as PairLists<number>;
        const gainsDb =
          gainNamed(lists, this.name) ?? (lists[this.name] = new Array<number>(primaries.length));
        if (Number.isNaN(this.readGains(doubles, at, stride, gainsDb))) unfinished.push(n);
      }
    }
    return unfinished;
  }

  /** Returns the sum of the gains. */
  private readGains(logs: Float64Array, at: number, stride: number, gainsDb: number[]): number {
    const { params, isOnePath } = this;
    let gainDb = NaN;
    let sumDb = 0;
    for (let m = 0; m < gainsDb.length; m++) {
      if (m === 0 || !isOnePath)
        gainDb = DB_PER_LN * logs[at + stride + m] - logDistanceDb(logs[at + m], params);
      gainsDb[m] = gainDb;
      sumDb += gainDb;
    }
    return sumDb;
  }
}
