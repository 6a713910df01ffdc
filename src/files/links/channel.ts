// A link's gain, from whichever columns its row fills.
import { Geodesic } from "geographiclib-geodesic";
import { InputError } from "../../model/errors";
import { LINK_RANGES, NO_PATH_DB, type Role } from "../../model/links";
import type { PathLoss } from "../../channel/path-loss";
import { linearToDb } from "../../model/units";
import type { LinkColumn } from "./columns";
import type { Layout, LinkRow } from "./row";

/** One way to state a channel. `read` gives undefined for a row that does not use it. */
interface Source {
  /** The first one names it. */
  readonly columns: readonly LinkColumn[];
  read(row: LinkRow, role: Role): number | undefined;
}

/** Gains in dB. The first that a row fills counts. */
const MEASUREMENTS: Source[] = [
  { columns: ["gain_db"], read: (row) => decibels(row, "gain_db", 1) },
  { columns: ["path_loss_db"], read: (row) => decibels(row, "path_loss_db", -1) },
  { columns: ["gain"], read: linearGain },
  { columns: ["path_gain_db"], read: (row) => decibels(row, "path_gain_db", 1) },
  { columns: ["rx_power_dbm"], read: powerDifference },
];
/** These say the same in other words, so where they disagree one is a mistake. */
const MUST_AGREE: LinkColumn[] = ["gain_db", "path_loss_db", "gain"];

const POSITIONS = ["tx_x_m", "tx_y_m", "rx_x_m", "rx_y_m"] as const;
const COORDINATES = ["tx_lat", "tx_lon", "rx_lat", "rx_lon"] as const;

/** Lengths in metres, for a row with no measurement. */
const LENGTHS: Source[] = [
  { columns: ["distance_m"], read: (row) => length(row, "distance_m", 1) },
  { columns: POSITIONS, read: betweenPositions },
  { columns: ["distance_km"], read: (row) => length(row, "distance_km", 1000) },
  { columns: COORDINATES, read: betweenCoordinates },
];

/** A file needs one of these. */
export const CHANNEL_COLUMNS: LinkColumn[] = [...MEASUREMENTS, ...LENGTHS].map(({ columns }) => columns[0]);

/** Two columns may differ by the rounding of their digits. */
const AGREE_DB = 0.1;
/** No real link loses less than 1 dB. Below a hundredth, the number is surely a linear gain. */
const [DOUBTFUL_DB, LINEAR_DB] = [1, 0.01];
const FARTHEST_KM = 100;

/** Returns the function that gives the gain of a row of this file, in dB. */
export function gainReader(
  { places, fill, params }: Layout,
  pathLossDb: PathLoss,
): (row: LinkRow, role: Role) => number {
  const has = (column: LinkColumn): boolean => column in places || column in fill;
  const [measurements, lengths] = [MEASUREMENTS, LENGTHS].map((all) =>
    all.filter(({ columns }) => columns.some(has)),
  );
  const isFilled = (row: LinkRow, columns: readonly LinkColumn[]): boolean =>
    columns.some((column) => /\d/.test(row.text(column)));

  function measured(row: LinkRow, role: Role): [LinkColumn, number] | undefined {
    let first: [LinkColumn, number] | undefined;
    for (const source of measurements) {
      const [column] = source.columns;
      const isStrict = MUST_AGREE.includes(column);
      const gainDb = first && !isStrict ? leniently(source, row, role) : source.read(row, role);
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
    if (first && lengths.some(({ columns }) => isFilled(row, columns)))
      row.remark("a measurement beside a distance or position, so the measurement is used");
    return first;
  }

  function modelled(row: LinkRow, role: Role): [LinkColumn, number] | undefined {
    let first: [LinkColumn, number] | undefined;
    for (const source of lengths) {
      const distanceM = first ? leniently(source, row, role) : source.read(row, role);
      if (distanceM === undefined) continue;
      const [column] = source.columns;
      first ??= [column, distanceM];
      if (Math.abs(distanceM - first[1]) > 0.01 * first[1] + 1)
        row.remark(
          `a length by ${column} that disagrees with the one by ${first[0]}, which is used`,
          `To use the other, give --column ${first[0]}=`,
        );
    }
    if (!first) return undefined;
    const [column, distanceM] = first;
    if (column.startsWith("distance") && isFilled(row, ["tx_z_m", "rx_z_m"]))
      row.remark("heights beside a distance, which is taken as the straight line between the antennas");
    if (distanceM < params.minDistanceM) {
      row.remark(
        `a length below minDistanceM = ${params.minDistanceM} m, and ${params.minDistanceM} m is used instead`,
        "Are the numbers in km or degrees? Those go in the columns distance_km, or tx_lat, tx_lon, rx_lat and rx_lon; --column names them.",
      );
    } else if (distanceM > 1000 * FARTHEST_KM)
      row.remark(`a length of over ${FARTHEST_KM} km`, "Are the unit and the positions of both ends right?");
    row.remark("no measured gain, so the path-loss model is used, without fading");
    return [column, -pathLossDb(distanceM, role)];
  }

  return (row, role) => {
    const found = measured(row, role) ?? modelled(row, role);
    if (!found) {
      if (isFilled(row, ["rx_power_dbm"]))
        row.refuse(
          "rx_power_dbm",
          "a received power needs the transmit power; give a column tx_power_dbm, or --fill tx_power_dbm=DBM",
        );
      const [column] = [...measurements, ...lengths][0].columns;
      const none = { gain: "0", path_loss_db: "inf" }[column as string] ?? "-inf";
      return row.refuse(
        column,
        `the gain is missing${measurements.length > 0 ? `; for a link with no path, write ${none}` : ""}`,
      );
    }
    const [column, gainDb] = found;
    if (gainDb < LINK_RANGES.gainDb.min && gainDb !== NO_PATH_DB) {
      const hint = column.endsWith("_db")
        ? "; a linear value must be converted to dB, and no path is an infinite loss"
        : "";
      row.refuse(column, `${row.text(column)} gives a gain below ${LINK_RANGES.gainDb.min} dB${hint}`);
    }
    return gainDb;
  };
}

/** A column that is only compared with the one in use cannot refuse the file. */
function leniently(source: Source, row: LinkRow, role: Role): number | undefined {
  try {
    return source.read(row, role);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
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

function length(row: LinkRow, column: LinkColumn, metres: number): number | undefined {
  const value = row.number(column);
  if (value === undefined) return undefined;
  return value >= 0 ? value * metres : row.refuse(column, `${row.text(column)} is a negative distance`);
}

/** All four values, or undefined if the row has none. A primary's receiver may be `baseStation`. */
function ends(row: LinkRow, columns: readonly LinkColumn[], baseStation: boolean): number[] | undefined {
  const values = columns.map((column) => row.number(column));
  if (values.every((value) => value === undefined)) return undefined;
  if (baseStation && values[2] === undefined && values[3] === undefined) {
    row.remark("no receiver position, so the base station at (0, 0) is used");
    values.fill(0, 2);
  }
  return values.map(
    (value, i) =>
      value ??
      row.refuse(
        columns[i],
        `${columns[i]} is missing, so the position is incomplete; --fill ${columns[i]}=VALUE gives one for all such links`,
      ),
  );
}

/** The straight line between two antennas whose feet are the root of `groundM2` apart. */
function slantM(row: LinkRow, groundM2: number): number {
  const [txZ, rxZ] = [row.number("tx_z_m"), row.number("rx_z_m")];
  if ((txZ === undefined) !== (rxZ === undefined))
    row.remark(
      "the height of one end only, so the other is at 0 m",
      "Give it in tx_z_m or rx_z_m, or with --fill.",
    );
  return Math.sqrt(groundM2 + ((rxZ ?? 0) - (txZ ?? 0)) ** 2);
}

function betweenPositions(row: LinkRow, role: Role): number | undefined {
  const values = ends(row, POSITIONS, role === "primary");
  if (!values) return undefined;
  const [txX, txY, rxX, rxY] = values;
  const groundM2 = (rxX - txX) ** 2 + (rxY - txY) ** 2;
  const distanceM = slantM(row, groundM2);
  // Heights would hide such a link from the check of its whole length.
  if (groundM2 > 0 && groundM2 < 0.01 && distanceM >= row.layout.params.minDistanceM)
    row.remark(
      "ends less than 0.1 m apart on the ground",
      "Are the positions in km or degrees? Degrees go in tx_lat, tx_lon, rx_lat and rx_lon.",
    );
  return distanceM;
}

function betweenCoordinates(row: LinkRow): number | undefined {
  const values = ends(row, COORDINATES, false);
  if (!values) return undefined;
  values.forEach((degrees, i) => {
    if (Math.abs(degrees) > (i % 2 ? 360 : 90))
      row.refuse(
        COORDINATES[i],
        `${row.text(COORDINATES[i])} is not a ${i % 2 ? "longitude" : "latitude"} in degrees`,
      );
  });
  const [txLat, txLon, rxLat, rxLon] = values;
  return slantM(row, Geodesic.WGS84.Inverse(txLat, txLon, rxLat, rxLon).s12! ** 2);
}
