import { escapeHtml, formatNumber, formatPercent } from "./format";
import { dataOutput, type DataOptions, type Frame } from "./frame";
import { MIME } from "./mime";
import { emit } from "./output";

const UNITS = Object.entries({
  BitPerJ: "bit/J",
  Dbm: "dBm",
  Db: "dB",
  Hz: "Hz",
  Percent: "%",
  W: "W",
  J: "J",
  M: "m",
  S: "s",
});
const WORDS: Record<string, string> = {
  wsp: "WSP",
  wsee: "WSEE",
  se: "SE",
  qos: "QoS",
  theta: "θ",
  snr: "SNR",
  cqi: "CQI",
};
const MAX_ROWS = 200;

/** "meanWspW" reads "mean WSP (W)". A name that is not camelCase stays as it is. */
function heading(name: string): string {
  if (!/^[a-z][a-zA-Z\d]*$/.test(name)) return name;
  const [suffix, unit] = UNITS.find(([ending]) => name.endsWith(ending)) ?? [
    "",
    /(^se|Se|^qos|Qos)$/.test(name) ? "bps/Hz" : "",
  ];
  const words = name
    .slice(0, name.length - suffix.length)
    .split(/(?=[A-Z])/)
    .map((word) => word.toLowerCase());
  return (
    words.map((word) => (Object.hasOwn(WORDS, word) ? WORDS[word] : word)).join(" ") + (unit && ` (${unit})`)
  );
}

/** A verdict at the start of a cell is coloured as well as spelled out. */
const VERDICTS: [RegExp, string][] = [
  [/^✓/, "wsp-yes"],
  [/^✗/, "wsp-no"],
  [/^\? /, "wsp-maybe"],
];

function cellText(value: unknown, name: string, digits: number): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  if (String(value) === "[object Object]") return JSON.stringify(value);
  if (typeof value !== "number") return String(value);
  return name.endsWith("Rate") ? formatPercent(value, digits) : formatNumber(value, digits);
}

/** An HTML table in which all text is escaped. In a wide one, all columns but the first hold `valuesOf`. */
export function tableHtml(
  columns: string[],
  rows: unknown[][],
  caption: string = "",
  digits: number = 4,
  valuesOf?: string,
): string {
  const shown = rows.slice(0, MAX_ROWS);
  const align = columns.map((_, i) => (shown.some((row) => typeof row[i] === "number") ? "right" : "left"));
  const cell = (tag: string, text: string, i: number, value?: unknown): string => {
    const verdict = VERDICTS.find(([start]) => start.test(text));
    const content = escapeHtml(text).replaceAll("\n", "<br>");
    // An export rounds the number anew, to the precision of its column.
    const exact = Number.isFinite(value) ? ` data-value="${value}"` : "";
    return `<${tag} style="text-align:${align[i]}"${exact}${verdict ? ` class="${verdict[1]}"` : ""}>${content}</${tag}>`;
  };
  const head = columns.map((name, i) => cell("th", valuesOf && i > 0 ? name : heading(name), i)).join("");
  const body = shown.map(
    (row) =>
      `<tr>${row.map((value, i) => cell("td", cellText(value, valuesOf && i > 0 ? valuesOf : columns[i], digits), i, value)).join("")}</tr>`,
  );
  const note = [caption, rows.length > MAX_ROWS ? `The first ${MAX_ROWS} of ${rows.length} rows.` : ""]
    .join(" ")
    .trim();
  // The two "ignore" classes keep MathJax in Jupyter away from a $ in a user's text.
  return (
    `<div class="wsp-table tex2jax_ignore mathjax_ignore${rows.length > 30 ? " wsp-long" : ""}">` +
    `<table><thead><tr>${head}</tr></thead><tbody>${body.join("")}</tbody></table></div>` +
    (note && `<p class="wsp-caption">${escapeHtml(note)}</p>`)
  );
}

/** What `showTable` takes beside its frame. */
export interface TableOptions extends DataOptions {
  /** Significant digits. The default is 4. */
  readonly digits?: number;
  /** What the CSV file holds, where the table itself is text for readers. */
  readonly csv?: Frame;
  /** Repeats the table on the front page of the reports. */
  readonly front?: boolean;
}

/**
 * Shows a DataFrame. Headings take their unit from the column's name, and a column that ends in "Rate" is
 * shown in per cent. With a `name` ("" for the notebook's main data), a report also writes it as CSV.
 * @param frame A DataFrame, or the result of `wide`. The first 200 rows are shown.
 * @param options The caption, the digits, and the name of its CSV file.
 * @throws InputError if it is no frame, or the name does not suit a file.
 */
export function showTable(frame: Frame, options: TableOptions = {}): void {
  const data = dataOutput(frame, options);
  emit({
    "text/html": tableHtml(
      data.columns,
      data.rows,
      data.caption,
      options.digits,
      (frame as { valuesOf?: string }).valuesOf,
    ),
    "text/plain": `Table of ${data.rows.length} rows: ${data.columns.join(", ")}`,
    ...(options.front ? { [MIME.front]: data } : {}),
    ...(options.name === undefined ? {} : { [MIME.data]: dataOutput(options.csv ?? frame, options) }),
  });
}
