// A link file read as measurements of the path loss.
import type { Reading } from "../../experiment/fit/measurements";
import type { PowerClues } from "../../experiment/fit/noise";
import { InputError } from "../../model/errors";
import type { Params } from "../../model/parameters";
import { shellWord } from "../../model/shell-word";
import type { CsvRow } from "../csv-table";
import { CarrierColumn, namesCarrier, splitCarrierFill, type Carrier } from "./carriers";
import { findChannelColumns } from "./channel";
import type { LinkColumn } from "./columns";
import { NEEDED, numbersNeeded } from "./header";
import { LeftOut } from "./left-out";
import { parseMissing, type MissingValue } from "./placeholders";
import { readingReader } from "./reading";
import { asWarning } from "./remarks";
import { LinkRow, type Layout } from "./row";
import { namesSnr, powerCluesInHeaders, SnrColumn } from "./snr";
import { openAll, readRows, type FileOptions, type Source } from "./source";

export interface LossOptions extends FileOptions {
  /** Further placeholders, each as VALUE or COLUMN=VALUE. */
  readonly missing?: readonly string[];
}

export interface CarrierReadings {
  readonly carrier: Carrier;
  /** In the file's order. */
  readonly readings: Reading[];
}

export interface Losses {
  /** At least one. Frequencies ascend, and labels keep the file's order. */
  readonly carriers: CarrierReadings[];
  readonly leftOut: LeftOut;
  readonly powerClues: PowerClues;
  readonly notes: string[];
}

/** More unreadable rows than both of these are a fault of the file's format, and not odd rows. */
const [ODD_ROWS, ODD_FRACTION] = [3, 0.1];
const UNNAMED: Carrier = { name: "", text: "" };

/** The rows that have both a measurement and a length, by carrier, and the count of the others. */
export function readLosses(path: string, params: Params, options: LossOptions): Losses {
  const [missingSnrs, missing] = splitMissing(options.missing ?? []);
  const [carrierFill, fill] = splitCarrierFill(options.fill);
  const [source] = openAll(
    [path],
    { ...options, fill },
    NEEDED,
    (name) => namesCarrier(name) || namesSnr(name),
  );
  const carrierColumn = new CarrierColumn(source, carrierFill);
  const snrColumn = new SnrColumn(source, missingSnrs);
  const unreadable: { line: number; message: string }[] = [];
  const { rows, layout } = readRows(
    source,
    { ...params, minDistanceM: 0 }, // A measured length is used as it is.
    { role: "primary", ...fill },
    {
      ownPlaces: [carrierColumn.place, snrColumn.place],
      onRaggedRow: (line, message) => unreadable.push({ line, message }),
    },
  );
  checkColumnsOfFit(source, layout);

  const leftOut = new LeftOut();
  const read = readingReader(rows, layout, missing);
  const readSnrDb = snrColumn.reader(rows, layout);
  const groups = new Map<string, Group>();
  for (const row of rows) {
    const reading = read(row);
    if (!("cause" in reading)) {
      const carrier = carrierColumn.read(row, layout.decimalMark) ?? UNNAMED;
      if (!groups.has(carrier.name)) groups.set(carrier.name, { carrier, readings: [], rows: [] });
      groups.get(carrier.name)!.readings.push({ ...reading, snrDb: readSnrDb(row) });
      groups.get(carrier.name)!.rows.push(row);
    } else if (reading.cause === "unreadable") unreadable.push({ line: row.line, message: reading.detail! });
    else leftOut.add(reading.cause, row.line, reading.detail);
  }
  const readCount = [...groups.values()].reduce((sum, { readings }) => sum + readings.length, 0);
  leaveOutOddRows(unreadable, readCount, leftOut);
  const carriers = settleUnnamed(groups, source, leftOut);
  carrierColumn.warnOfOtherColumns(
    carriers.map((group) => group.rows),
    Object.values(layout.columnIndices),
  );
  snrColumn.warnOfOtherColumns(rows, layout);
  warnOfUnmatched(missing, rows, layout);
  return {
    carriers: carriers.map(({ carrier, readings }) => ({ carrier, readings })),
    leftOut,
    powerClues: powerCluesInHeaders(layout),
    notes: source.remarks.list(),
  };
}

/** The values of --missing that are for the SNR, and the others. */
function splitMissing(settings: readonly string[]): [string[], MissingValue[]] {
  const isOfSnr = (setting: string): boolean => setting.includes("=") && namesSnr(setting.split("=")[0]);
  return [
    settings.filter(isOfSnr).map((setting) => setting.slice(setting.indexOf("=") + 1).trim()),
    settings.filter((setting) => !isOfSnr(setting)).map(parseMissing),
  ];
}

interface Group extends CarrierReadings {
  readonly rows: CsvRow[];
}

function checkColumnsOfFit({ path, table, remarks }: Source, layout: Layout): void {
  const { measurements, lengths } = findChannelColumns(layout);
  if (measurements.length > 0 && lengths.length > 0) return;
  if (table.isHeaderless)
    throw numbersNeeded(path, table, `a fit needs a ${lengths.length === 0 ? "length" : "measurement"}`);
  const lack =
    lengths.length === 0
      ? "length, such as distance_m, distance_km or positions. Say which header it is, as in --column distance_m=HEADER"
      : "measurement, such as path_loss_db, gain_db or rx_power_dbm. Say which header it is, as in --column path_loss_db=HEADER";
  throw new InputError(
    [`${path}, line ${table.header.line}: a fit needs a ${lack}.`, ...remarks.list()].join("\n  "),
  );
}

/** Counts a few unreadable rows as left out, and refuses the file for many. */
function leaveOutOddRows(
  unreadable: { line: number; message: string }[],
  readCount: number,
  leftOut: LeftOut,
): void {
  const { length } = unreadable;
  if (length === 0) return;
  const [first] = unreadable.sort((a, b) => a.line - b.line);
  if (length > readCount) throw new InputError(first.message);
  // Advice to rename a column is wrong where most of the column is right.
  const withoutAdvice = (message: string): string => message.replace(/(, so it is probably |; if )[^]*/, ".");
  if (length > Math.max(ODD_ROWS, ODD_FRACTION * (length + readCount)))
    throw new InputError(
      `${withoutAdvice(first.message)}\n  ${length} rows cannot be read, beside ${readCount} that can: too many to leave out. ` +
        "Mend them, or name a value that means no reading with --missing.",
    );
  for (const { line, message } of unreadable) leftOut.add("unreadable", line, withoutAdvice(message));
}

/** Rows without a carrier belong to the file's only one. Among several carriers they are left out. */
function settleUnnamed(groups: Map<string, Group>, { remarks }: Source, leftOut: LeftOut): Group[] {
  const unnamed = groups.get(UNNAMED.name) ?? { carrier: UNNAMED, readings: [], rows: [] };
  const named = [...groups.values()].filter((group) => group !== unnamed);
  if (named.length === 0) return [unnamed];
  if (named.length > 1) {
    for (const { line } of unnamed.readings) leftOut.add("noCarrier", line);
    return named.sort((a, b) => (a.carrier.frequencyGhz ?? 0) - (b.carrier.frequencyGhz ?? 0));
  }
  const [{ carrier, readings, rows }] = named;
  for (const { line } of unnamed.readings) remarks.count(`no carrier, so the file's only one is used`, line);
  return [
    {
      carrier,
      readings: readings.concat(unnamed.readings).sort((a, b) => a.line - b.line),
      rows: rows.concat(unnamed.rows),
    },
  ];
}

function warnOfUnmatched(missing: readonly MissingValue[], csvRows: readonly CsvRow[], layout: Layout): void {
  for (const { setting, columns, matches } of missing) {
    const isIn = (column: LinkColumn): boolean =>
      csvRows.some((row) => matches(new LinkRow(row, layout), column));
    if (columns.some(isIn)) continue;
    const other = setting.includes("=")
      ? undefined
      : (Object.keys(layout.columnIndices) as LinkColumn[]).find(isIn);
    const advice = other
      ? ` For the column ${other}, which has that value, give --missing ${shellWord(`${other}=${setting}`)}.`
      : "";
    layout.remarks.note(
      asWarning(`--missing ${setting} matches no ${columns.length > 1 ? "measurement" : "cell"}.${advice}`),
    );
  }
}
