// The column of a measurement file that tells its carriers apart: a frequency, or a label such as a band.
import { InputError, quote } from "../../model/errors";
import { PARAMETERS } from "../../model/parameters";
import { inRange } from "../../model/range";
import { shellWord } from "../../model/shell-word";
import type { CsvRow } from "../csv-table";
import { isMissing, parseNumber, type DecimalMark } from "../numbers";
import { parseUnit, plain, stemAndUnit } from "./columns";
import { findHeaderIndex, unitCells } from "./header";
import { isSentinel } from "./placeholders";
import { asWarning } from "./remarks";
import type { FileOptions, Source } from "./source";

export interface Carrier {
  /** "800 MHz", or a header with its label, as in "band n78". Empty if the file names no carrier. */
  readonly name: string;
  /** The cell as it is written. */
  readonly text: string;
  /** Undefined for a label. */
  readonly frequencyGhz?: number;
}

const GHZ_PER_UNIT = { ghz: 1, mhz: 1e-3, khz: 1e-6, hz: 1e-9 };
type Unit = keyof typeof GHZ_PER_UNIT;

// The patterns below match headers as `plain` spells them.
const FREQUENCY =
  /^(dl|ul|downlink|uplink|tx|rx|rf)?(carrier|cent(er|re)|channel)?(freq(uency)?|fc)(dl|ul)?(in)?([gmk]?hz)?$|^(carrier|band|f)(in)?[gmk]?hz$/;
const LABEL = /^(carrier|(freq(uency)?)?band|(dl|ul)?(e|u|nr)?arfcn(dl|ul)?)$/;
/** A header is about its last noun: "Serving band" may name carriers, and "Carrier RSSI" or "Frequency offset" does not. */
const ENDS_IN_CARRIER =
  /(freq(uency|uencies|uenz)?|carrier|arfcn|band|chan(nel)?|^ch|^fc)(s|no|nr|num|number|id|idx|index|indicator|name|label|code|value|used|[du]l|(down|up)link|[tr]x|cent(er|re)|serving|[ps]?cell|lte|in|[gmk]?hz|\d)*$/;
/** Other quantities that are of a carrier or a band, and other things that have a frequency. */
const OTHER_QUANTITY =
  /rssi|rsrp|rsrq|si?nr|power|level|loss|gain|noise|offset|error|doppler|sampl|clock|cpu|update|subcarrier|(wide|broad|narrow|base|side|guard)band|^(num|count)/;

function mayNameCarriers(header: string, unit = stemAndUnit(header).unit ?? "hz"): boolean {
  const name = plain(header.replace(/(?<=\S)\s*[([].*?[)\]]/g, ""));
  return ENDS_IN_CARRIER.test(name) && !OTHER_QUANTITY.test(plain(header)) && unit.endsWith("hz");
}

export const namesCarrier = (name: string): boolean => FREQUENCY.test(plain(name)) || LABEL.test(plain(name));
const unitAtEnd = (text: string): Unit | undefined => /[gmk]?hz$/.exec(plain(text))?.[0] as Unit | undefined;

/** What --fill says of the carrier. A name such as carrier_mhz gives the unit. */
type CarrierFill = readonly [name: string, text: string];

/** Takes the carrier's entry out of the fills, since the carrier is no column of a link file. */
export function splitCarrierFill(
  fill: FileOptions["fill"] = {},
): [CarrierFill | undefined, FileOptions["fill"]] {
  const entries = Object.entries(fill);
  const filled = entries.find(([name]) => namesCarrier(name));
  return [
    filled && [filled[0], String(filled[1])],
    Object.fromEntries(entries.filter(([name]) => !namesCarrier(name))),
  ];
}

export function frequencyName(frequencyGhz: number): string {
  const shown = (value: number): number => Number(value.toPrecision(10));
  return frequencyGhz < 10 ? `${shown(1000 * frequencyGhz)} MHz` : `${shown(frequencyGhz)} GHz`;
}

/** The frequency of a text such as "3.5 GHz", or of a bare number in `unit`. */
export function parseFrequencyGhz(text: string, unit?: Unit, mark?: DecimalMark): number | undefined {
  const ownUnit = unitAtEnd(text) ?? unit;
  if (!ownUnit) return undefined;
  const bare = text.replace(/\s*[gmk]?hz$/i, "");
  const values = [parseNumber(bare, mark, false)];
  // Of 3,500 MHz as a decimal and as a thousand, mostly one alone is a radio carrier.
  if (parseNumber(bare, undefined, true) === "ambiguous") {
    const thousands = Number(bare.replace(/[.,]/, ""));
    if (mark && bare.includes(mark)) values.push(thousands);
    else values.unshift(thousands);
  }
  const candidatesGhz = values.flatMap((value) =>
    typeof value === "number" && Number.isFinite(value)
      ? Number((value * GHZ_PER_UNIT[ownUnit]).toPrecision(10))
      : [],
  );
  return (
    candidatesGhz.find((valueGhz) => inRange(valueGhz, PARAMETERS.carrierGhz.range!)) ?? candidatesGhz[0]
  );
}

/** The unit that puts a number between 100 MHz and 100 GHz. */
const likelyUnit = (value: number): Unit =>
  value < 100 ? "ghz" : value < 1e5 ? "mhz" : value < 1e8 ? "khz" : "hz";

export class CarrierColumn {
  /** The index of its cell in a row, or −1 if the file has no such column. */
  readonly place: number;
  private readonly header: string;
  private readonly unit: Unit | undefined;
  private readonly holdsFrequencies: boolean;
  private readonly isNamed: boolean;
  /** The indices of the columns that may tell carriers apart, by their headers. */
  private readonly suspects: number[];

  /** Must come before `readRows`, which takes the row of units away. */
  constructor(
    private readonly source: Source,
    private readonly fill: CarrierFill | undefined,
  ) {
    const { header } = source.table;
    // With its unit, a column "Carrier" in dBm is no label.
    const units = unitCells(source.table).map((cell) => unitAtEnd(cell) ?? parseUnit(cell));
    const headings = header.cells.map(
      (cell, place) => plain(cell) + (unitAtEnd(cell) ? "" : (units[place] ?? "")),
    );
    const columns = source.columns.filter(([name]) => namesCarrier(name));
    if (columns.length > 1) throw new InputError("--column names more than one column for the carrier.");
    const [name = "", named] = columns[0] ?? [];
    this.isNamed = named !== undefined;
    this.suspects = header.cells.flatMap((cell, place) => (mayNameCarriers(cell, units[place]) ? place : []));
    const found = [FREQUENCY, LABEL].map((pattern) => headings.findIndex((heading) => pattern.test(heading)));
    this.place =
      named === undefined ? (found.find((place) => place >= 0) ?? -1) : findHeaderIndex(named, header.cells);
    this.header = header.cells[this.place] ?? "carrier";
    const heading = headings[this.place] ?? "";
    this.unit = unitAtEnd(name) ?? unitAtEnd(heading);
    this.holdsFrequencies = [plain(name), heading].some((each) => FREQUENCY.test(each));
  }

  /** Undefined for a row that names no carrier. */
  read({ cells }: CsvRow, mark: DecimalMark | undefined): Carrier | undefined {
    const text = cells[this.place] ?? "";
    const value = parseNumber(text, mark, false);
    const isBlank =
      isMissing(text) || (typeof value === "number" && (value < 0 || (value > 1e9 && isSentinel(value))));
    if (isBlank) return this.filled();
    const unit =
      this.unit ?? (this.holdsFrequencies && typeof value === "number" ? this.guessUnit(value) : undefined);
    const frequencyGhz = parseFrequencyGhz(text, unit, mark);
    if (frequencyGhz) return { name: frequencyName(frequencyGhz), text, frequencyGhz };
    if (frequencyGhz === 0) return this.filled();
    return { name: `${this.header} ${typeof value === "number" ? value : text}`, text };
  }

  private filled(): Carrier | undefined {
    if (!this.fill) return undefined;
    const [name, text] = this.fill;
    const frequencyGhz = parseFrequencyGhz(text, unitAtEnd(name), ".");
    if (frequencyGhz !== undefined && frequencyGhz > 0)
      return { name: frequencyName(frequencyGhz), text, frequencyGhz };
    throw new InputError(
      `--fill ${name}=${text} must be a frequency with its unit, as in --fill carrier_mhz=800.`,
    );
  }

  private guessUnit(value: number): Unit {
    const unit = likelyUnit(value);
    const advice = `If not, give the unit, as in --column carrier_mhz=${shellWord(this.header)}.`;
    const unitName = unit.toUpperCase().replace("HZ", "Hz").replace("K", "k");
    if (value > 0)
      this.source.remarks.noteOnce(
        asWarning(
          `The column ${quote(this.header)} has no unit, and is taken to be in ${unitName}. ${advice}`,
        ),
      );
    return unit;
  }

  /** Warns of each unused column that may tell carriers apart, unless the user has named the column or none. */
  warnOfOtherColumns(rowsByCarrier: readonly (readonly CsvRow[])[], usedPlaces: readonly number[]): void {
    if (this.isNamed) return;
    this.source.table.header.cells.forEach((header, place) => {
      if (place === this.place || usedPlaces.includes(place) || !this.suspects.includes(place)) return;
      const varies = (rows: readonly CsvRow[]): boolean =>
        new Set(rows.map(({ cells }) => cells[place] ?? "").filter((cell) => !isMissing(cell))).size > 1;
      if (rowsByCarrier.some(varies))
        this.source.remarks.note(
          asWarning(
            `The column ${quote(header)} varies within a fit. If it tells carriers apart, give --column carrier=${shellWord(header)} to fit each.`,
          ),
        );
    });
  }
}
