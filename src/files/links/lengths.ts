// How far apart a row's two ends are, from whichever columns it fills.
import { Geodesic } from "geographiclib-geodesic";
import type { Role } from "../../model/links";
import type { LinkColumn } from "./columns";
import { leniently, type LinkRow } from "./row";

/** A distance column gives both lengths. */
export interface Span {
  readonly column: LinkColumn;
  readonly groundM: number;
  /** Between the antennas, with a missing height taken for 0. */
  readonly straightM: number;
}

/** An antenna: x and y in metres, or its latitude and longitude. */
export interface Position {
  readonly isGeographic: boolean;
  readonly first: number;
  readonly second: number;
  readonly heightM?: number;
}

/** A transmitter and its receiver. */
export type Ends = readonly [Position, Position];

/** One way to state a length. `read` gives undefined for a row that does not use it. */
interface Length {
  /** The first one names it. */
  readonly columns: readonly LinkColumn[];
  read(row: LinkRow, role: Role): Span | undefined;
}

const POSITIONS = ["tx_x_m", "tx_y_m", "rx_x_m", "rx_y_m"] as const;
const COORDINATES = ["tx_lat", "tx_lon", "rx_lat", "rx_lon"] as const;

/** The first that a row fills counts. */
export const LENGTHS: Length[] = [
  { columns: ["distance_m"], read: (row) => distance(row, "distance_m", 1) },
  { columns: POSITIONS, read: betweenPositions },
  { columns: ["distance_km"], read: (row) => distance(row, "distance_km", 1000) },
  { columns: COORDINATES, read: betweenCoordinates },
];

export const FARTHEST_KM = 100;

/** Undefined for a row that fills none of the file's `lengths`. */
export function readSpan(row: LinkRow, role: Role, lengths: Length[]): Span | undefined {
  let first: Span | undefined;
  for (const { read } of lengths) {
    const span = first ? leniently(() => read(row, role)) : read(row, role);
    if (span === undefined) continue;
    first ??= span;
    if (Math.abs(span.straightM - first.straightM) > 0.01 * first.straightM + 1)
      row.remark(
        `a length by ${span.column} that disagrees with the one by ${first.column}, which is used`,
        `To use the other, give --column ${first.column}=`,
      );
  }
  return first;
}

/** The length for a path-loss model that takes no heights. */
export function straightM(row: LinkRow, span: Span): number {
  const [hasTx, hasRx] = [row.fills(["tx_z_m"]), row.fills(["rx_z_m"])];
  if (span.column.startsWith("distance") && (hasTx || hasRx))
    row.remark("heights beside a distance, which is taken as the straight line between the antennas");
  else if (hasTx !== hasRx)
    row.remark(
      "the height of one end only, so the other is at 0 m",
      "Give it in tx_z_m or rx_z_m, or with --fill.",
    );
  return warnIfWrongUnit(row, span.straightM);
}

/** Warns of a length that looks like another unit. */
export function warnIfWrongUnit(row: LinkRow, distanceM: number): number {
  const { params } = row.layout;
  if (distanceM < params.minDistanceM) {
    row.remark(
      `a length below minDistanceM = ${params.minDistanceM} m, and ${params.minDistanceM} m is used instead`,
      "Are the numbers in km or degrees? Those go in the columns distance_km, or tx_lat, tx_lon, rx_lat and rx_lon; --column names them.",
    );
  } else if (distanceM > 1000 * FARTHEST_KM)
    row.remark(`a length of over ${FARTHEST_KM} km`, "Are the unit and the positions of both ends right?");
  return distanceM;
}

function distance(row: LinkRow, column: LinkColumn, metres: number): Span | undefined {
  const value = row.number(column);
  if (value === undefined) return undefined;
  if (value < 0) row.refuse(column, `${row.text(column)} is a negative distance`);
  return { column, groundM: value * metres, straightM: value * metres };
}

/** Undefined if the row fills none of the four columns. In metres, a primary's receiver may be left out. */
function endsIn(row: LinkRow, role: Role, columns: readonly LinkColumn[]): Ends | undefined {
  const isGeographic = columns === COORDINATES;
  const values = columns.map((column) => row.number(column));
  if (values.every((value) => value === undefined)) return undefined;
  if (role === "primary" && !isGeographic && values[2] === undefined && values[3] === undefined) {
    row.remark("no receiver position, so the base station at (0, 0) is used");
    values.fill(0, 2);
  }
  columns.forEach((column, i) => {
    if (values[i] === undefined)
      row.refuse(
        column,
        `${column} is missing, so the position is incomplete; --fill ${column}=VALUE gives one for all such links`,
      );
    if (isGeographic && Math.abs(values[i]!) > (i % 2 ? 360 : 90))
      row.refuse(column, `${row.text(column)} is not a ${i % 2 ? "longitude" : "latitude"} in degrees`);
  });
  const place = (at: number, height: LinkColumn): Position => ({
    isGeographic,
    first: values[at]!,
    second: values[at + 1]!,
    heightM: row.number(height),
  });
  return [place(0, "tx_z_m"), place(2, "rx_z_m")];
}

/** The row's positions, in metres if it has both kinds. */
export function readEnds(row: LinkRow, role: Role): Ends | undefined {
  return endsIn(row, role, POSITIONS) ?? endsIn(row, role, COORDINATES);
}

export function spanBetween([from, to]: Ends): Span {
  const groundM2 = from.isGeographic
    ? Geodesic.WGS84.Inverse(from.first, from.second, to.first, to.second).s12! ** 2
    : (to.first - from.first) ** 2 + (to.second - from.second) ** 2;
  const riseM = (to.heightM ?? 0) - (from.heightM ?? 0);
  return {
    column: from.isGeographic ? "tx_lat" : "tx_x_m",
    groundM: Math.sqrt(groundM2),
    straightM: Math.sqrt(groundM2 + riseM ** 2),
  };
}

function betweenPositions(row: LinkRow, role: Role): Span | undefined {
  const ends = endsIn(row, role, POSITIONS);
  const span = ends && spanBetween(ends);
  // Heights would hide such a link from the check of its whole length.
  if (span && span.groundM > 0 && span.groundM < 0.1 && span.straightM >= row.layout.params.minDistanceM)
    row.remark(
      "ends less than 0.1 m apart on the ground",
      "Are the positions in km or degrees? Degrees go in tx_lat, tx_lon, rx_lat and rx_lon.",
    );
  return span;
}

function betweenCoordinates(row: LinkRow, role: Role): Span | undefined {
  const ends = endsIn(row, role, COORDINATES);
  return ends && spanBetween(ends);
}
