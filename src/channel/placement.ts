// The random numbers of a drop's own links, from wasm/kernels/placing.ts.
import type { CheckedParams } from "../model/parameters";
import { even, RESERVED } from "../wasm/workspace";
import { drawingWorkspace, hashPurpose, streamState } from "./streams";

const [PRIMARY, SECONDARY] = ["primary", "secondary"].map(hashPurpose);
const [PRIMARY_BEARING, SECONDARY_BEARING] = ["bearing/primary", "bearing/secondary"].map(hashPurpose);

/** Where each array starts in `doubles`. An array has the primaries, and then the secondaries. */
export class Placement {
  /** The kernels' memory, which the next drop overwrites. */
  doubles: Float64Array = drawingWorkspace().doubles;
  /** ln|h|² under Rayleigh fading. */
  readonly logFadings: number;
  /** The logarithm of the length, or of `minDistanceM` if that is more. */
  readonly logLengths: number;
  readonly lengthsM: number;
  /** Before the turn about the base station, which puts the transmitter on the x axis. */
  readonly transmitterXsM: number;
  readonly receiverXsM: number;
  readonly receiverYsM: number;
  /** That turn, as a share of a whole one. */
  readonly turns: number;
  private readonly stride: number;

  constructor(private readonly params: CheckedParams) {
    const stride = (this.stride = even(params.primaryCount + params.secondaryCount));
    this.logFadings = RESERVED;
    this.logLengths = RESERVED + stride;
    this.lengthsM = RESERVED + 2 * stride;
    this.transmitterXsM = RESERVED + 3 * stride;
    this.receiverXsM = RESERVED + 4 * stride;
    this.receiverYsM = RESERVED + 5 * stride;
    this.turns = RESERVED + 6 * stride;
  }

  /** Fills all arrays but `turns`. */
  draw(trial: number): void {
    const { seed, primaryCount, secondaryCount } = this.params;
    const { cellRadiusM, secondaryRangeM, fixedDistanceM, minDistanceM } = this.params;
    const workspace = drawingWorkspace();
    workspace.reserve(this.turns + this.stride);
    const { kernels } = workspace;
    const primary = streamState(seed, trial, PRIMARY);
    const secondary = streamState(seed, trial, SECONDARY);
    const at = 8 * RESERVED;
    const stride = 8 * this.stride;
    kernels.placePrimaries(
      primary.a,
      primary.b,
      primary.c,
      at,
      stride,
      primaryCount,
      cellRadiusM,
      fixedDistanceM,
    );
    kernels.placeSecondaries(
      secondary.a,
      secondary.b,
      secondary.c,
      at + 8 * primaryCount,
      stride,
      secondaryCount,
      cellRadiusM,
      secondaryRangeM,
      fixedDistanceM,
    );
    kernels.logFadingsAndLengths(at, stride, minDistanceM);
    this.doubles = workspace.doubles;
  }

  /** It follows `draw`. */
  drawTurns(trial: number): void {
    const { seed, primaryCount, secondaryCount } = this.params;
    const { kernels } = drawingWorkspace();
    const primary = streamState(seed, trial, PRIMARY_BEARING);
    const secondary = streamState(seed, trial, SECONDARY_BEARING);
    kernels.drawUniforms(primary.a, primary.b, primary.c, 8 * this.turns, primaryCount);
    kernels.drawUniforms(
      secondary.a,
      secondary.b,
      secondary.c,
      8 * (this.turns + primaryCount),
      secondaryCount,
    );
  }

  /** Moves the arrays to memory that no other drop overwrites. */
  keep(): void {
    this.doubles = this.doubles.slice(0, this.turns + this.stride);
  }
}
