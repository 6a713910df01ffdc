// One row of a measurement file as a reading, or the cause for which a fit does without it.
import type { Censoring } from "../../experiment/fit/line";
import type { Reading } from "../../experiment/fit/measurements";
import { NO_PATH_DB, type Role } from "../../model/links";
import type { CsvRow } from "../csv-table";
import { isMissing } from "../numbers";
import { readHeights, findChannelColumns } from "./channel";
import type { LinkColumn } from "./columns";
import type { LeftOutCause } from "./left-out";
import { FARTHEST_KM, readSpan, straightM, type Span } from "./lengths";
import { checkSentPower, measuredGainDb } from "./measured";
import { holdsPlaceholder, mayHoldPlaceholder, type MissingValue } from "./placeholders";
import { Remarks } from "./remarks";
import { CellError, leniently, LinkRow, parseRole, type Layout } from "./row";

export interface Omission {
  readonly cause: LeftOutCause;
  readonly detail?: string;
}

const BOUND = /^([<>≤≥])=?\s*(?=[^\d]?\d)/;

/** Takes the sign off a measurement such as "<-140", which bounds the loss. */
function withoutBound(csvRow: CsvRow, place: number | undefined, column?: LinkColumn): [CsvRow, Censoring] {
  const sign = BOUND.exec(csvRow.cells[place ?? -1] ?? "")?.[1];
  if (!sign) return [csvRow, 0];
  const cells = csvRow.cells.with(place!, csvRow.cells[place!].replace(BOUND, ""));
  const isWeaker = "<≤".includes(sign) !== (column === "path_loss_db");
  return [{ ...csvRow, cells }, isWeaker ? 1 : -1];
}

/** Whether an end is where a receiver without a satellite fix puts itself. */
function isAtNullIsland(row: LinkRow): boolean {
  return (["tx", "rx"] as const).some((end) => {
    const [latitude, longitude] = [`${end}_lat` as const, `${end}_lon` as const].map((column) =>
      leniently(() => row.number(column)),
    );
    return latitude === longitude && (latitude === 0 || latitude === -1);
  });
}

/** Returns the function that reads a row of this file. `rows` are all of them. */
export function readingReader(
  rows: readonly CsvRow[],
  layout: Layout,
  missing: readonly MissingValue[],
): (csvRow: CsvRow) => Reading | Omission {
  const { measurements, lengths } = findChannelColumns(layout);
  const { columnIndices, fill } = layout;
  const knowsSentPower = "tx_power_dbm" in columnIndices || "tx_power_dbm" in fill;
  const silent = { ...layout, remarks: new Remarks() };
  // A primary's receiver defaults to (0, 0). In a log of a moving receiver, an empty position is a gap instead.
  const hasMovingReceiver =
    !("role" in columnIndices) && rows.some((row) => new LinkRow(row, silent).fills(["rx_x_m"]));

  function spanIn(row: LinkRow): Span | Omission {
    const role: Role = hasMovingReceiver ? "secondary" : (parseRole(row.text("role")) ?? "primary");
    const mayLackFix = isAtNullIsland(row);
    const ways = mayLackFix ? lengths.filter(({ columns }) => !columns.includes("tx_lat")) : lengths;
    const span = readSpan(row, role, ways) ?? (mayLackFix ? readSpan(row, role, lengths) : undefined);
    if (!span) return { cause: "noLength" };
    // Coordinates may also be relative to a site at 0°, 0°. The other end is then near.
    if (mayLackFix && !(span.groundM > 0 && span.groundM < 1000 * FARTHEST_KM))
      return { cause: "noPositionFix" };
    return span.straightM === 0 ? { cause: "zeroDistance" } : span;
  }

  function read(given: CsvRow): Reading | Omission {
    const written = new LinkRow(given, silent);
    for (const { columns, matches } of missing) {
      const column = columns.find((each) => matches(written, each));
      if (column) return { cause: "placeholder", detail: written.text(column) };
    }
    const column = measurements.find((each) => !isMissing(written.text(each.column)))?.column;
    if (!column) return { cause: "noMeasurement" };
    const [csvRow, censoring] = withoutBound(given, columnIndices[column], column);
    const quiet = new LinkRow(csvRow, silent);
    const blank = [column, ...(column === "rx_power_dbm" ? (["tx_power_dbm"] as const) : [])].find(
      (each) => !isMissing(csvRow.cells[columnIndices[each] ?? -1] ?? "") && holdsPlaceholder(quiet, each),
    );
    if (blank) return { cause: "placeholder", detail: written.text(blank) };
    const mayBePlaceholder = mayHoldPlaceholder(quiet, column) || mayHoldPlaceholder(quiet, "rx_power_dbm");

    const row = new LinkRow(csvRow, layout);
    const gainDb = measuredGainDb(mayBePlaceholder ? quiet : row, measurements);
    if (gainDb === undefined && !knowsSentPower) checkSentPower(row);
    if (gainDb === undefined) return { cause: "noMeasurement" };
    if (gainDb === NO_PATH_DB) return { cause: "noPath" };
    const span = spanIn(row);
    if ("cause" in span) return span;
    return {
      lossDb: -gainDb,
      censoring,
      straightM: straightM(row, span),
      groundM: span.groundM,
      heights: readHeights(row),
      line: csvRow.line,
      text: quiet.text(column),
      receivedDbm: receivedPowerDbm(quiet, gainDb),
      mayBePlaceholder,
    };
  }

  return (csvRow) => {
    try {
      return read(csvRow);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      const [row, { column }] = [new LinkRow(csvRow, silent), error];
      const text = row.text(column);
      if (isMissing(text)) return { cause: "noLength" }; // Half a position.
      const isFill = text !== csvRow.cells[columnIndices[column] ?? -1];
      const isPlaceholder =
        holdsPlaceholder(row, column) || (knowsSentPower && mayHoldPlaceholder(row, column));
      return isPlaceholder && !isFill
        ? { cause: "placeholder", detail: text }
        : { cause: "unreadable", detail: error.message };
    }
  };
}

/** The row's own, or else what its transmit power and its gain give. */
function receivedPowerDbm(row: LinkRow, gainDb: number): number | undefined {
  const [receivedDbm, sentDbm] = (["rx_power_dbm", "tx_power_dbm"] as const).map((column) =>
    holdsPlaceholder(row, column) ? undefined : leniently(() => row.number(column)),
  );
  if (Number.isFinite(receivedDbm)) return receivedDbm;
  return Number.isFinite(sentDbm) ? sentDbm! + gainDb : undefined;
}
