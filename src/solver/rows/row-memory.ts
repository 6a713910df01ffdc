// What the row shortcuts of our modes share: the memory of the kernels in wasm/kernels/rows.
import type { Link } from "../../model/links";
import type { ModeRadio } from "../../model/parts";
import { dbToLinear, wToDbm } from "../../model/units";
import { even, RESERVED, Workspace } from "../../wasm/workspace";

/** The arrays of the kernels' `Row`, in order. */
const [PRIMARY_OWN, PRIMARY_WEIGHTS, PRIMARY_SINRS, SECONDARY_OWN, TO_PRIMARY, FROM_PRIMARY, COSTS, WORK] = [
  0, 1, 2, 3, 4, 5, 6, 7,
];

/** Offsets count doubles. The grid of powers comes first, and then the arrays of a row. */
export class RowMemory extends Workspace {
  /** Stands for the network whose primaries the memory holds. An interrupt may come at any time, so it is set last. */
  owner?: object;
  private params?: ModeRadio["params"];
  private amplifierW?: ArrayLike<number>;
  private rowAt = 0;
  private stride = 0;

  /**
   * Takes the primaries' gains and weights.
   * @param workSize The room that the kernel needs behind the row.
   * @param sinrFor Gives a primary's slot in `primarySinrs`. It is told where the work starts.
   */
  setPrimaries(
    primaries: readonly Link[],
    radio: ModeRadio,
    amplifierW: ArrayLike<number>,
    workSize: number,
    sinrFor: (primary: Link, workAt: number) => number,
  ): void {
    this.owner = undefined;
    if (this.params !== radio.params || this.amplifierW !== amplifierW) this.setGrid(radio, amplifierW);
    const stride = (this.stride = even(primaries.length));
    const { rowAt, workAt } = this;
    this.reserve(workAt + workSize);
    const { doubles } = this;
    for (let m = 0; m < stride; m++) {
      const primary = primaries[Math.min(m, primaries.length - 1)];
      doubles[rowAt + PRIMARY_OWN * stride + m] = primary.gainDb;
      doubles[rowAt + PRIMARY_WEIGHTS * stride + m] = primary.weight;
      doubles[rowAt + PRIMARY_SINRS * stride + m] = sinrFor(primary, workAt);
    }
    const baseStationDb = radio.snrDb(0, WATT_DBM, "primaryRx");
    this.kernels.setPrimaries(8 * rowAt, 8 * stride, baseStationDb, radio.snrDb(0, WATT_DBM, "secondaryRx"));
  }

  get workAt(): number {
    return this.rowAt + WORK * this.stride;
  }

  /** Each list has a gain for each of the `count` primaries. */
  setGains(
    count: number,
    ownDb: ArrayLike<number>,
    toPrimaryDb: ArrayLike<number>,
    fromPrimaryDb: ArrayLike<number>,
  ): void {
    const { doubles, rowAt, stride } = this;
    for (let m = 0; m < stride; m++) {
      const from = m < count ? m : count - 1;
      doubles[rowAt + SECONDARY_OWN * stride + m] = ownDb[from];
      doubles[rowAt + TO_PRIMARY * stride + m] = toPrimaryDb[from];
      doubles[rowAt + FROM_PRIMARY * stride + m] = fromPrimaryDb[from];
    }
  }

  readCosts(costs: Float64Array): void {
    const { doubles } = this;
    const costsAt = this.rowAt + COSTS * this.stride;
    for (let m = 0; m < costs.length; m++) costs[m] = doubles[costsAt + m];
  }

  private setGrid({ params, powersW }: ModeRadio, amplifierW: ArrayLike<number>): void {
    this.params = undefined;
    const listSize = even(powersW.length + 2);
    const amplifiersAt = RESERVED + listSize;
    const bucketsAt = amplifiersAt + listSize;
    this.reserve(bucketsAt);
    this.doubles.fill(Infinity, RESERVED, bucketsAt).set(powersW, RESERVED);
    this.doubles.set(amplifierW, amplifiersAt);
    // With so many binary digits, a bucket spans at most half a step.
    const digits = Math.max(0, Math.ceil(1 - Math.log2(dbToLinear(params.powerStepDb) - 1)));
    this.rowAt =
      this.kernels.setPowerGrid(
        8 * RESERVED,
        powersW.length,
        digits,
        params.amplifierEfficiency,
        8 * bucketsAt,
      ) / 8;
    this.reserve(this.rowAt);
    this.kernels.fillBuckets(8 * amplifiersAt);
    this.amplifierW = amplifierW;
    this.params = params;
  }
}

const WATT_DBM = wToDbm(1);
let shared: RowMemory | undefined;

/** One memory serves all networks in turn. */
export const rowMemory = (): RowMemory => (shared ??= new RowMemory());
