import { InputError, quote, suggest } from "../model/errors";
import { describeRange, inRange, type Range } from "../model/range";
import { readRateTablesWith, type RateTable } from "../model/rates";
import { parseTable } from "./csv-table";
import { isUnitsRow } from "./links/header";
import { plain } from "./links/columns";
import { detectDecimalMark, isMissing, parseNumber } from "./numbers";
import { DBM_HINT, LEAST_PLAUSIBLE_SNR_DB, MBPS_HINT, rateTableFrom, type RateRow } from "./rate-steps";
import { readText } from "./read";

interface Column {
  readonly spelling: RegExp;
  readonly range: Range;
  /** A cell may repeat the unit. */
  readonly unit: RegExp;
  /** The units that users mistake for this column's, as `plain` spells them, and the advice for those. */
  readonly wrongUnit: RegExp;
  readonly wrongUnitHint: string;
  /** Whether a number outside the range is probably in the wrong unit. */
  suggestsWrongUnit(value: number): boolean;
}

const COLUMNS: Record<string, Column> = {
  snr_db: {
    spelling: /^si?nr(in|threshold)?db$/,
    range: { min: -100, max: 200, unit: "dB" },
    unit: /\s*dB$/i,
    wrongUnit: /dbm$/,
    wrongUnitHint: DBM_HINT,
    suggestsWrongUnit: (value) => value < LEAST_PLAUSIBLE_SNR_DB,
  },
  efficiency: {
    spelling: /^(spectral)?efficiency(bpshz|bitshz|bitsshz|bshz)?$/,
    range: { min: 0, max: 100, unit: "bps/Hz" },
    unit: /\s*(bps|b(its?)?\/s)\/Hz$/i,
    wrongUnit: /[kmg](bps|bits?s|bs)$/,
    wrongUnitHint: MBPS_HINT,
    suggestsWrongUnit: (value) => value > 0,
  },
};
const INDEX_HEADER = /^(i?(cqi|mcs)(index|idx)?(i?mcs)?|index)$/;
/** What the tables of 3GPP hold in place of a rate. */
const NO_RATE = /^(reserved|out[\s_-]*of[\s_-]*range|no transmission)$/i;
const isBlank = (text: string): boolean => isMissing(text) || NO_RATE.test(text);
const MAX_ROWS = 1000;
const NEEDED = "A rate table has the columns snr_db and efficiency.";

/**
 * The steps of a rate table, ascending. Its rows may have any order. Rows without a rate, and rows that another one
 * beats, are left out.
 * @throws InputError with the file, line and cause.
 */
export function readRateTable(path: string): RateTable {
  const isHeading = (cell: string): boolean =>
    Object.values(COLUMNS).some(({ spelling }) => spelling.test(plain(cell)));
  const table = parseTable(readText(path), path, isHeading, MAX_ROWS);
  if (!table) throw new InputError(`${path} is empty. ${NEEDED}`);
  const { header, delimiter } = table;
  const refuse = (line: number, cause: string): never => {
    throw new InputError(`${path}, line ${line}: ${cause}`);
  };
  const units = table.rows.length > 0 && isUnitsRow(table.rows[0]) ? table.rows.shift() : undefined;
  const columnIndices = Object.entries(COLUMNS).map(([name, { spelling, wrongUnit, wrongUnitHint }]) => {
    const found = header.cells.flatMap((cell, place) => (spelling.test(plain(cell)) ? place : []));
    if (found.length > 1) refuse(header.line, `two columns are ${name}.`);
    const unit = units?.cells[found[0]] ?? "";
    if (wrongUnit.test(plain(unit)))
      refuse(units!.line, `the unit of ${name} is ${quote(unit)}. ${wrongUnitHint}`);
    const hint = header.cells.some((cell) => wrongUnit.test(plain(cell)))
      ? wrongUnitHint
      : suggest(name, header.cells.filter(Boolean))
          .replace("Did you mean", "Is it")
          .replace("Known", "It has");
    return found[0] ?? refuse(header.line, `the header has no column ${name}. ${NEEDED} ${hint}`);
  });
  // A spreadsheet's error, such as #DIV/0!, is no comment.
  const failed = table.marked.filter(
    ({ cells }) =>
      /^#[\p{Lu}/][\p{Lu}\d/]*[!?]?$/u.test(cells[0]) && cells.slice(1).some((cell) => /\d/.test(cell)),
  );
  const rows = [...table.rows, ...failed];
  const mark = detectDecimalMark(
    rows.flatMap(({ cells }) => columnIndices.map((place) => cells[place] ?? "")),
    delimiter,
  );
  const indexPlace = header.cells.findIndex((cell) => INDEX_HEADER.test(plain(cell)));
  const rateRows = rows.map(({ line, cells }): RateRow => {
    if (cells.slice(header.cells.length).some((cell) => cell !== "" && !cell.startsWith("#")))
      refuse(line, `the row has ${cells.length} cells, but the header has ${header.cells.length}.`);
    const texts = columnIndices.map((place) => (cells[place] ?? "").replace(/\s+#.*/, ""));
    const index = Number(/^\D*(\d+)([.,]0*)?$/.exec(cells[indexPlace] ?? "")?.[1] ?? NaN);
    const row = { line, index: Number.isNaN(index) ? undefined : index };
    const [snrText, efficiencyText] = texts;
    const isCqiZero = index === 0 && /^cqi/.test(plain(header.cells[indexPlace]));
    const hasNoThreshold = isBlank(snrText) || parseNumber(snrText, mark, false) === -Infinity;
    if (NO_RATE.test(efficiencyText) || (isBlank(efficiencyText) && (hasNoThreshold || isCqiZero)))
      return row;
    if (hasNoThreshold && parseNumber(efficiencyText, mark, false) === 0) return row;
    const [snrDb, efficiency] = Object.entries(COLUMNS).map(
      ([name, { range, unit, wrongUnitHint, suggestsWrongUnit }], i) => {
        const value = parseNumber(texts[i].replace(unit, ""), mark, false);
        if (inRange(value, range)) return value;
        const hint = typeof value === "number" && suggestsWrongUnit(value) ? wrongUnitHint : "";
        return refuse(line, `${name} = ${quote(texts[i])} must be ${describeRange(range)}. ${hint}`.trim());
      },
    );
    return efficiency > 0 ? { ...row, step: { snrDb, efficiency } } : row;
  });
  if (!rateRows.some(({ step }) => step))
    refuse(header.line, "no row below the header has an efficiency above 0.");
  const rateTable = rateTableFrom(rateRows, path, header.cells[indexPlace]);
  const [lowest] = rateTable.steps;
  if (
    rateTable.steps.length === 1 &&
    rateRows.filter(({ step }) => step && step.snrDb > lowest.snrDb).length > 1
  )
    refuse(
      header.line,
      `the efficiency is highest at the lowest SNR, ${lowest.snrDb} dB, so no other row would be used. ` +
        "Have the thresholds lost their signs, or is the column an error rate?",
    );
  return rateTable;
}

readRateTablesWith(readRateTable);
