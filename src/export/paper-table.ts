// A report's table as a paper prints it: one precision for each column, each interval beside its value, and no constant column.
import { median } from "../experiment/statistics";
import type { ReportTable } from "./contents";
import { parseEstimate, parseNumber, powerOfTenText, type ShownNumber } from "./shown-number";

/** A value, alone or with the two ends of its interval. */
type Entry = readonly ShownNumber[];

interface Column {
  readonly heading: string;
  readonly texts: readonly string[];
  /** Undefined for a cell that holds no number. */
  readonly entries: readonly (Entry | undefined)[];
  readonly isRightAligned: boolean;
}

/** The power of ten of a number's first digit. */
const leadingPower = (value: number): number => Math.floor(Math.log10(Math.abs(value)) + 1e-12);

function columnsIn({ rows: [headings, ...rows], values, isRightAligned }: ReportTable): Column[] {
  return headings.map((heading, c) => {
    const texts = rows.map((row) => row[c] ?? "");
    const entries = texts.map((text, r) => {
      // A text such as the id "007" is no number, whatever it looks like.
      const number = isRightAligned[c] ? parseNumber(text, values[r + 1]?.[c]) : undefined;
      return number ? [number] : parseEstimate(text);
    });
    return { heading, texts, entries, isRightAligned: isRightAligned[c] };
  });
}

/** Joins each value to the two columns "low …" and "high …" that follow it. */
function withJoinedIntervals(columns: Column[]): Column[] {
  const joined: Column[] = [];
  for (let c = 0; c < columns.length; c++) {
    const [value, low, high] = columns.slice(c, c + 3);
    const isInterval =
      high !== undefined &&
      /^low\b/.test(low.heading) &&
      high.heading === low.heading.replace("low", "high") &&
      [value, low, high].every(({ isRightAligned }) => isRightAligned) &&
      value.entries.every((entry, r) =>
        [low, high].every((end) => (entry && end.entries[r]) || end.texts[r] === "–"),
      );
    if (!isInterval) {
      joined.push(value);
      continue;
    }
    const entries = value.entries.map((entry, r) => {
      const [lowEnd, highEnd] = [low.entries[r], high.entries[r]];
      return entry && lowEnd && highEnd ? [entry[0], lowEnd[0], highEnd[0]] : entry;
    });
    joined.push({ ...value, entries });
    c += 2;
  }
  return joined;
}

/** The significant digits that these numbers were rounded to. A whole number tells nothing, because a report prints it in full. */
const roundedDigits = (numbers: Entry): number =>
  Math.max(1, ...numbers.flatMap(({ digits, isWhole }) => (isWhole ? [] : digits)));

/** The power of ten of the last digit that a column prints, for numbers that have been divided by `10 ** shiftOf(entry)`. */
function lastDigitPower(entries: readonly Entry[], shiftOf: (entry: Entry) => number): number {
  const columnDigits = roundedDigits(entries.flat());
  const numbers = entries.flatMap((entry) =>
    entry
      .filter(({ value }) => value !== 0)
      .map((number) => {
        // A report drops zeros at the end. Each estimate may have been rounded to its own number of digits.
        const knownDigits = Math.max(
          number.digits,
          entry.length === 3 && !number.isExact ? roundedDigits(entry) : columnDigits,
        );
        const lead = leadingPower(number.value) - shiftOf(entry);
        const lastKnown = lead - knownDigits + 1;
        return {
          isExact: number.isExact,
          lead,
          lastKnown,
          lastShown: number.isRounded ? lastKnown : lead - number.digits + 1,
        };
      }),
  );
  const leads = numbers.map(({ lead }) => lead);
  const lastShown = Math.min(...numbers.map((number) => number.lastShown));
  const halfWidths = entries
    .filter((entry) => entry.length === 3 && entry[2].value > entry[1].value)
    .map((entry) => (entry[2].value - entry[1].value) / 2 / 10 ** shiftOf(entry));
  // The typical interval keeps two digits of its half-width, and the narrowest one. Without any, the smallest value keeps three.
  const wanted =
    halfWidths.length > 0
      ? Math.min(leadingPower(median(halfWidths)!) - 1, leadingPower(Math.min(...halfWidths)))
      : Math.max(lastShown, Math.min(Math.max(...leads) - columnDigits + 1, Math.min(...leads) - 2));
  // A digit that the report did not show cannot be made up.
  const knownTo = numbers.flatMap(({ isExact, lastKnown }) => (isExact ? [] : lastKnown));
  return Math.min(0, Math.max(wanted, ...knownTo, Math.max(...leads) - 9));
}

function fixed(value: number, decimals: number): string {
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

/** The column's texts, all to one precision. */
function alignedTexts({ texts, entries }: Column): readonly string[] {
  const present = entries.filter((entry) => entry !== undefined);
  const sizes = present.flatMap(([{ value }]) => Math.abs(value) || []);
  const isWhole = present.every(
    (entry) => entry.length === 1 && Number.isInteger(entry[0].value) && Math.abs(entry[0].value) < 1e6,
  );
  if (isWhole || present.flat().every(({ value }) => value === 0)) return texts;

  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const usesPowers = sizes.length > 0 && (most < 1e-3 || most >= 1e5 || most / least > 1e3);
  const shiftOf = (entry: Entry): number => {
    const size = Math.abs(entry[0].value) || Math.max(...entry.map(({ value }) => Math.abs(value)));
    return usesPowers && size > 0 ? leadingPower(size) : 0;
  };
  const decimals = -lastDigitPower(present, shiftOf);
  // In a column of many magnitudes, those from 0.01 to 99,999 keep their digits and need no power of ten.
  const printedShift = (entry: Entry): number =>
    shiftOf(entry) >= -2 && shiftOf(entry) <= 4 ? 0 : shiftOf(entry);
  const rounded = (entry: Entry): string[] =>
    entry.map(({ value }) =>
      fixed(value / 10 ** printedShift(entry), Math.max(0, decimals - shiftOf(entry) + printedShift(entry))),
    );
  // Where the report showed too few digits for one precision, its own texts are the better ones.
  const keepsUnderTwoDigits = (entry: Entry): boolean =>
    entry[0].value !== 0 && Math.abs(entry[0].value) < 10 ** (shiftOf(entry) + 1 - decimals);
  const isJoined = (entry: Entry | undefined, r: number): boolean =>
    entry?.length === 3 && !texts[r].includes(" to ");
  if (present.some((entry) => !entry[0].isExact && keepsUnderTwoDigits(entry)) && !entries.some(isJoined))
    return texts.map((text, r) => (entries[r] ? text.replace(/\((\S+) to (\S+)\)/, "[$1, $2]") : text));
  return entries.map((entry, r) => {
    if (!entry) return texts[r];
    const [value, ...ends] = rounded(entry);
    const interval = ends.length > 0 ? ` [${ends.join(", ")}]` : "";
    const footnote = texts[r].endsWith("†") ? " †" : "";
    return `${value}${interval}${powerOfTenText(printedShift(entry))}${entry[0].suffix}${footnote}`;
  });
}

export function paperTable(table: ReportTable): ReportTable & { readonly notes: string[] } {
  const columns = withJoinedIntervals(columnsIn(table));
  const printed = columns.map((column) => ({ ...column, texts: alignedTexts(column) }));
  const isConstant = ({ texts, heading }: Column): boolean =>
    heading !== "" && texts.length > 1 && texts.every((text) => text === texts[0] && !text.includes("\n"));
  const constants = printed.every(isConstant) ? [] : printed.filter(isConstant);
  const kept = printed.filter((column) => !constants.includes(column));
  const stated = constants
    .filter(({ texts }) => texts[0] !== "–" && texts[0] !== "")
    .map(({ heading, texts }) => `${heading} = ${texts[0]}`);
  const caption = [
    table.caption,
    printed.some(({ entries, texts }) =>
      entries.some((entry, r) => entry?.length === 3 && texts[r].includes("[")),
    )
      ? "Brackets hold intervals."
      : "",
    stated.length > 0 ? `In every row, ${stated.join("; ")}.` : "",
  ];
  return {
    ...table,
    caption: caption.filter(Boolean).join(" "),
    rows: table.rows.map((_, r) => kept.map(({ heading, texts }) => (r === 0 ? heading : texts[r - 1]))),
    isRightAligned: kept.map(
      ({ isRightAligned, entries }) => isRightAligned || entries.some((entry) => entry?.length === 3),
    ),
    notes: stated.length > 0 ? [`Its caption has what is the same in every row: ${stated.join("; ")}.`] : [],
  };
}
