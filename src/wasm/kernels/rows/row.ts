import { toRatios } from "./budget";

/**
 * One secondary beside every primary. Each i32 but `stride` is the address of an array of `stride` bytes, with a slot
 * for each primary. The gains come in dB, and become SNRs for a watt.
 */
@unmanaged
export class Row {
  stride: i32;
  /** Each primary's own SNR for a watt, its weight, and the SINR of its QoS or the address of a list of such SINRs. */
  primaryOwn: i32;
  primaryWeights: i32;
  primarySinrs: i32;
  /** The secondary's own path, that from its transmitter to the base station, and that from the primary to a handset. */
  secondaryOwn: i32;
  toPrimary: i32;
  fromPrimary: i32;
  costs: i32;
  /** Room for the kernel's work. */
  work: i32;
  /** The SNR of a watt over a gain of 0 dB. */
  baseStationDb: f64;
  handsetDb: f64;

  readGains(): void {
    toRatios(this.secondaryOwn, this.stride, this.handsetDb);
    toRatios(this.toPrimary, this.stride, this.baseStationDb);
    toRatios(this.fromPrimary, this.stride, this.handsetDb);
  }
}

const ROW = memory.data(offsetof<Row>(), 8);

export function currentRow(): Row {
  return changetype<Row>(ROW);
}

/** The arrays follow each other from `at`, in the order of `Row`. The primaries' gains are there already. */
export function setPrimaries(at: i32, stride: i32, baseStationDb: f64, handsetDb: f64): void {
  const row = currentRow();
  row.stride = stride;
  row.primaryOwn = at;
  row.primaryWeights = at + stride;
  row.primarySinrs = at + 2 * stride;
  row.secondaryOwn = at + 3 * stride;
  row.toPrimary = at + 4 * stride;
  row.fromPrimary = at + 5 * stride;
  row.costs = at + 6 * stride;
  row.work = at + 7 * stride;
  row.baseStationDb = baseStationDb;
  row.handsetDb = handsetDb;
  toRatios(at, stride, baseStationDb);
}
