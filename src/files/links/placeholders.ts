// What loggers and people write into a cell that has no reading.
import { InputError } from "../../model/errors";
import { parseNumber } from "../numbers";
import { COLUMNS, type LinkColumn } from "./columns";
import { MEASUREMENTS } from "./measured";
import { leniently, type LinkRow } from "./row";

/** Rows of nines, and the ends of 16- and 32-bit integers. */
export function isSentinel(value: number): boolean {
  const size = Math.abs(value);
  return (
    /^9{3,}(\.9+)?$/.test(String(size)) ||
    [32767, 32768, 65535, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1].includes(size)
  );
}

const among =
  (...values: number[]) =>
  (value: number): boolean =>
    values.includes(value) || isSentinel(value);
const isNoDistance = (value: number): boolean => value < 0 && among(-1, -99)(value);
/** A power that is 26 dB below the thermal noise in 1 Hz. */
const UNMEASURABLE_DBM = -200;

/** No real link has these values. A loss of 127 dB, or a received power of −127 dBm, is real. */
const IS_PLACEHOLDER: Partial<Record<LinkColumn, (value: number) => boolean>> = {
  gain_db: among(0, 127, 255),
  path_gain_db: among(0, 127, 255),
  path_loss_db: among(0, -1),
  gain: among(-1, 127, 255),
  rx_power_dbm: (value) =>
    among(99, 100, 127, 255)(value) || (value <= UNMEASURABLE_DBM && value > -Infinity),
  tx_power_dbm: among(127, -127, -128, 255),
  distance_m: isNoDistance,
  distance_km: isNoDistance,
  tx_lat: isSentinel,
  tx_lon: isSentinel,
  rx_lat: isSentinel,
  rx_lon: isSentinel,
};

/** Common placeholders that a very short link could also have. The other readings decide. */
const DOUBTFUL: Partial<Record<LinkColumn, number[]>> = {
  rx_power_dbm: [0, -1],
  gain_db: [-1],
  path_gain_db: [-1],
};

const valueIn = (row: LinkRow, column: LinkColumn): number | undefined => leniently(() => row.number(column));

/** A word such as NP, or a number that no link has in this column. */
export function holdsPlaceholder(row: LinkRow, column: LinkColumn): boolean {
  const value = valueIn(row, column);
  if (value === undefined) return /^\D+$/.test(row.text(column));
  return IS_PLACEHOLDER[column]?.(value) ?? false;
}

export function mayHoldPlaceholder(row: LinkRow, column: LinkColumn): boolean {
  return DOUBTFUL[column]?.includes(valueIn(row, column) ?? NaN) ?? false;
}

/** One --missing of the user's. */
export interface MissingValue {
  readonly setting: string;
  readonly columns: readonly LinkColumn[];
  matches(row: LinkRow, column: LinkColumn): boolean;
}

/** "VALUE" holds for the measurements alone, since a length or a position may truly have it. "COLUMN=VALUE" names a column. */
export function parseMissing(setting: string): MissingValue {
  const [, name, text] = /^(?:(\w+)=)?(.*)$/s.exec(setting.trim())!;
  if (name !== undefined && !COLUMNS.includes(name as LinkColumn))
    throw new InputError(
      `--missing ${setting}: there is no column "${name}". It is one of ${COLUMNS.join(", ")}.`,
    );
  if (text === "") throw new InputError("--missing needs a value, as in --missing -150.");
  const value = parseNumber(text.replace(/\s*dBm?$/i, ""), ".", false);
  return {
    setting,
    columns: name === undefined ? MEASUREMENTS.map(({ column }) => column) : [name as LinkColumn],
    matches: (row, column) =>
      typeof value === "number"
        ? valueIn(row, column) === value
        : row.text(column).toLowerCase() === text.toLowerCase(),
  };
}
