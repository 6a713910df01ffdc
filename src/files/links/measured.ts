// A row's measured gain, from whichever columns it fills.
import { LINK_RANGES, NO_PATH_DB } from "../../model/links";
import { linearToDb } from "../../model/units";
import type { LinkColumn } from "./columns";
import { leniently, type LinkRow } from "./row";

/** One way to state a gain in dB. `read` gives undefined for a row that does not use it. */
interface Measurement {
  readonly column: LinkColumn;
  read(row: LinkRow): number | undefined;
}

/** The first that a row fills counts. */
export const MEASUREMENTS: Measurement[] = [
  { column: "gain_db", read: (row) => decibels(row, "gain_db", 1) },
  { column: "path_loss_db", read: (row) => decibels(row, "path_loss_db", -1) },
  { column: "gain", read: linearGain },
  { column: "path_gain_db", read: (row) => decibels(row, "path_gain_db", 1) },
  { column: "rx_power_dbm", read: powerDifference },
];
/** Columns that state one quantity in other units, so where they disagree one is a mistake. */
const MUST_AGREE: LinkColumn[] = ["gain_db", "path_loss_db", "gain"];

/** Two columns may differ by the rounding of their digits. */
const AGREE_DB = 0.1;
/** No real link loses less than 1 dB. Below a hundredth, the number is surely a linear gain. */
const [DOUBTFUL_DB, LINEAR_DB] = [1, 0.01];

/** Undefined for a row that fills none of the file's `measurements`. */
export function measuredGainDb(row: LinkRow, measurements: Measurement[]): number | undefined {
  let first: [LinkColumn, number] | undefined;
  for (const { column, read } of measurements) {
    const isStrict = MUST_AGREE.includes(column);
    const gainDb = first && !isStrict ? leniently(() => read(row)) : read(row);
    if (gainDb === undefined) continue;
    first ??= [column, gainDb];
    if (!(Math.abs(gainDb - first[1]) > AGREE_DB)) continue;
    if (isStrict) {
      row.refuse(
        column,
        `${row.text(column)} gives a gain of ${gainDb.toFixed(2)} dB, which disagrees with ${first[0]} ` +
          `(${first[1].toFixed(2)} dB); leave one out, as with --column ${column}=`,
      );
    }
    row.remark(
      `a ${column} that disagrees with ${first[0]}, which is used`,
      `To use the other, give --column ${first[0]}=`,
    );
  }
  return first && checkedGainDb(row, ...first);
}

export function checkedGainDb(row: LinkRow, column: LinkColumn, gainDb: number): number {
  if (gainDb < LINK_RANGES.gainDb.min && gainDb !== NO_PATH_DB) {
    const hint = column.endsWith("_db")
      ? "; a linear value must be converted to dB, and no path is an infinite loss"
      : "";
    row.refuse(column, `${row.text(column)} gives a gain below ${LINK_RANGES.gainDb.min} dB${hint}`);
  }
  return gainDb;
}

/** Refuses a row that has a received power and nothing to set it against. */
export function checkSentPower(row: LinkRow): void {
  if (row.fills(["rx_power_dbm"]))
    row.refuse(
      "rx_power_dbm",
      "a received power needs the transmit power; give a column tx_power_dbm, or --fill tx_power_dbm=DBM",
    );
}

/** The gain from a column of gains (sign 1) or losses (−1). */
function decibels(row: LinkRow, column: LinkColumn, sign: 1 | -1): number | undefined {
  const value = row.number(column);
  if (value === undefined) return undefined;
  const gainDb = sign * value;
  const size = Math.abs(value);
  const refuse = (cause: string): never => row.refuse(column, `${row.text(column)} ${cause}`);
  const rename = (other: LinkColumn): string =>
    `name the column ${other} (--column ${other}=${row.header(column)})`;
  if (size > 0 && size < (gainDb > 0 ? DOUBTFUL_DB : LINEAR_DB))
    refuse(`is too small for a number of dB, so it is probably a linear gain; if so, ${rename("gain")}`);
  if (gainDb > 0 && size > -LINK_RANGES.gainDb.min)
    refuse("is too large for a number of dB; if it is a linear loss, convert it to dB");
  if (gainDb > 0) {
    refuse(
      sign > 0
        ? `is positive, so it is probably a path loss; if so, and it is no SNR or antenna gain, ${rename("path_loss_db")}`
        : `is negative, so it is probably a gain; if so, ${rename("gain_db")}, or rx_power_dbm if it is a received power`,
    );
  }
  if (size < DOUBTFUL_DB)
    row.remark(
      `a loss of less than ${DOUBTFUL_DB} dB in ${column}`,
      "Is the column linear, or does 0 stand for a missing value? Linear gains go in the column gain.",
    );
  return gainDb;
}

function linearGain(row: LinkRow): number | undefined {
  const value = row.number("gain");
  if (value === undefined) return undefined;
  if (value >= 0 && value <= 1) return linearToDb(value);
  const other = value < 0 ? "gain_db" : "path_loss_db";
  return row.refuse(
    "gain",
    `${row.text("gain")} is not a linear gain from 0 to 1; if it is a ${value < 0 ? "gain" : "loss"} in dB, ` +
      `name the column ${other} (--column ${other}=${row.header("gain")})`,
  );
}

function powerDifference(row: LinkRow): number | undefined {
  const sentDbm = row.number("tx_power_dbm");
  if (sentDbm === undefined) {
    if (row.text("rx_power_dbm")) row.remark("no tx_power_dbm, so rx_power_dbm is not used");
    return undefined;
  }
  const receivedDbm = row.number("rx_power_dbm");
  if (receivedDbm === undefined) return undefined;
  const refuse = (cause: string): never => row.refuse("rx_power_dbm", `${row.text("rx_power_dbm")} ${cause}`);
  if (!Number.isFinite(sentDbm)) row.refuse("tx_power_dbm", "the transmit power must be finite");
  if (receivedDbm !== 0 && Math.abs(receivedDbm) < LINEAR_DB)
    refuse("is too small for a number of dBm; if it is in W or mW, convert it");
  if (receivedDbm > sentDbm) refuse(`is above the transmit power of ${sentDbm} dBm`);
  if (receivedDbm >= 0)
    row.remark("a received power of 0 dBm or more", "Is the sign lost, or does 0 stand for a missing value?");
  if (sentDbm > 0 && sentDbm < 1)
    row.remark("a transmit power between 0 and 1 dBm", "Is it in watts? 0.2 W is 23 dBm.");
  return receivedDbm - sentDbm;
}
