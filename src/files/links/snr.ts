// The column of a measurement file that has each reading's SNR, and what the headers say of the noise in the readings.
import type { PowerClues } from "../../experiment/fit/noise";
import { InputError, quote } from "../../model/errors";
import { inRange } from "../../model/range";
import { linearToDb } from "../../model/units";
import { shellWord } from "../../model/shell-word";
import type { CsvRow } from "../csv-table";
import { isMissing, parseNumber, type DecimalMark } from "../numbers";
import { findChannelColumns } from "./channel";
import { headerWords, parseUnit, plain } from "./columns";
import { findHeaderIndex, unitCells } from "./header";
import { asWarning } from "./remarks";
import type { Layout } from "./row";
import type { Source } from "./source";

// The patterns below match headers as `plain` spells them.
const RATIO = "snr|sinr|snir|cnr|cinr|(signal|carrier)(to)?(interference(plus|and)?)?noise(ratio)?";
const QUALIFIER =
  "lora|l|rx|received|measured|packet|pkt|avg|average|mean|rs|ss|csi|lte|nr|[45]g|wifi|ul|dl|uplink|downlink|gw|gateway|serving|cell|value";
const UNIT = "(in)?(db|lin|linear)";
const SNR = new RegExp(`^((${QUALIFIER})*(${RATIO})(${QUALIFIER})*(${UNIT})?|[sc]n${UNIT})$`);
const MAY_BE_SNR = new RegExp(`${RATIO}|^[sc]n$`);
/** LTE's and NR's reference signal, UMTS's pilot, and LoRa's despread signal: each is measured without the noise. */
const SIGNAL_ALONE = /rsrp|rscp|referencesignal|signalrssi|rssisignal|(estimated|effective)signalpower/;

/** Loggers write 99, 127, −128 and the like for no SNR. */
const SNR_RANGE_DB = { min: -60, max: 90 };

/** Signal plus noise is less than this above the noise where the signal is the weaker one. */
const TWICE_DB = 3;

/** Whether a name after --column or --missing is that of the SNR. */
export const namesSnr = (name: string): boolean => /^si?nr(db|linear)?$/.test(plain(name));

export class SnrColumn {
  /** The index of its cell in a row, or −1 if the file has no such column. */
  readonly place: number;
  private readonly isNamed: boolean;
  private readonly isLinear: boolean;

  /**
   * Must come before `readRows`, which takes the row of units away.
   * @param missing The texts that the user says mean no SNR.
   */
  constructor(
    private readonly source: Source,
    private readonly missing: readonly string[],
  ) {
    const { cells, line } = source.table.header;
    const named = source.columns.filter(([name]) => namesSnr(name));
    if (named.length > 1) throw new InputError("--column names more than one column for the SNR.");
    const [name = "", header] = named[0] ?? [];
    const found = cells.flatMap((cell, place) => (SNR.test(plain(cell)) ? place : []));
    this.isNamed = header !== undefined;
    // Of two SNRs, such as the uplink's and the downlink's, only the user knows which goes with the measurement.
    this.place = this.isNamed ? findHeaderIndex(header, cells) : found.length === 1 ? found[0] : -1;
    const isTaken = source.columns.some(
      ([column, each]) => !namesSnr(column) && this.place >= 0 && findHeaderIndex(each, cells) === this.place,
    );
    const refuse = (cause: string): never => {
      throw new InputError(
        `${source.path}, line ${line}, column ${this.place + 1} (${cells[this.place]}): ${cause}.`,
      );
    };
    if (isTaken && this.isNamed) refuse("it is named as the SNR and as another column");
    if (isTaken) this.place = -1;
    const unit =
      parseUnit(unitCells(source.table)[this.place] ?? "") ??
      parseUnit(headerWords(cells[this.place] ?? "").at(-1) ?? "");
    this.isLinear = unit === "linear" || plain(name).endsWith("linear");
    if (this.isNamed && unit && unit !== "db" && unit !== "linear") refuse("an SNR must be in dB or linear");
  }

  /** Returns the function that gives a row's SNR in dB, or undefined if it has none. `rows` are all of them. */
  reader(rows: readonly CsvRow[], { decimalMark }: Layout): (row: CsvRow) => number | undefined {
    if (this.place < 0) return () => undefined;
    const { remarks, table } = this.source;
    const header = quote(table.header.cells[this.place]);
    if (
      new Set(rows.map(({ cells }) => cells[this.place] ?? "").filter((cell) => !isMissing(cell))).size < 2
    ) {
      remarks.note(`The column ${header} does not vary, so it is not used as the SNR.`);
      return () => undefined;
    }
    remarks.note(`The column ${header} is read as the SNR, ${this.isLinear ? "a linear ratio" : "in dB"}.`);
    const missingValues = this.missing.map((text) => parseDecibels(text, "."));
    return ({ cells, line }) => {
      const text = cells[this.place] ?? "";
      const value = parseDecibels(text, decimalMark);
      const snrDb = this.isLinear ? linearToDb(value) : value;
      const isBlank =
        isMissing(text) || this.missing.includes(text) || missingValues.some((each) => each === value);
      if (!isBlank && inRange(snrDb, SNR_RANGE_DB)) return snrDb;
      if (isBlank) remarks.count("no SNR", line);
      else
        remarks.count(
          `an SNR that is no number from ${SNR_RANGE_DB.min} to ${SNR_RANGE_DB.max} dB`,
          line,
          "It counts as no SNR.",
        );
      return undefined;
    };
  }

  /** Warns of each unused column of SNRs or noise levels that shows readings under the noise, unless the SNR's column is settled. */
  warnOfOtherColumns(rows: readonly CsvRow[], { columnIndices, decimalMark }: Layout): void {
    if (this.isNamed || this.place >= 0) return;
    const decibelsAt = ({ cells }: CsvRow, place: number = -1): number =>
      parseDecibels(cells[place] ?? "", decimalMark);
    this.source.table.header.cells.forEach((header, place) => {
      if (Object.values(columnIndices).includes(place)) return;
      const warn = (advice: string): void =>
        this.source.remarks.note(
          asWarning(
            `The column ${quote(header)} may show readings under the noise, which flatten the line. ${advice}`,
          ),
        );
      const isNearNoise = (row: CsvRow): boolean =>
        Math.abs(decibelsAt(row, columnIndices.rx_power_dbm) - decibelsAt(row, place)) < TWICE_DB;
      if (MAY_BE_SNR.test(plain(header))) {
        if (rows.some((row) => decibelsAt(row, place) < 0))
          warn(`If it is their SNR, give --column snr_db=${shellWord(header)}.`);
      } else if (/noise/.test(plain(header)) && rows.some(isNearNoise))
        warn("Add a column of their SNRs, or give --floor some dB above the noise.");
    });
  }
}

/** NaN for a text that is no number. */
function parseDecibels(text: string, mark: DecimalMark | undefined): number {
  const value = parseNumber(text.replace(/\s*dB$/i, ""), mark, false);
  return typeof value === "number" ? value : NaN;
}

export function powerCluesInHeaders(layout: Layout): PowerClues {
  const { column } = findChannelColumns(layout).measurements[0];
  const header = layout.headers[layout.columnIndices[column] ?? -1] ?? "";
  const isSignal =
    SIGNAL_ALONE.test(plain(header)) || headerWords(header).some((word) => plain(word) === "esp");
  return { signalHeader: isSignal ? header : undefined, isReceivedPower: column === "rx_power_dbm" };
}
