// The figures and tables of a report, read as data. Nothing in the page is run.
import { rowsOf } from "../display/mime";
import { unescaped } from "../display/paper/labels";
import { plainFigure } from "../display/plain-figure";
import type { Plot } from "../display/plot";
import { tableHtml } from "../display/table";
import type { Figure } from "../display/theme";
import { InputError, quote } from "../model/errors";
import { readFigures } from "../report/figure-html";
import { csvName, parseRecord } from "../report/record";
import { paperCaption } from "./paper-text";

interface Named {
  /** Of its files, without an ending. */
  name: string;
  readonly caption: string;
}

export interface ReportFigure extends Named {
  /** Undefined if it is damaged. */
  readonly plot?: Plot;
}

export interface ReportTable extends Named {
  /** The text of each cell as readers see it, the headings first. */
  readonly rows: string[][];
  /** The number behind each of those texts, where the report has kept it. */
  readonly values: (number | undefined)[][];
  readonly isRightAligned: boolean[];
}

export interface Contents {
  readonly notebook: string;
  /** Of the file with the captions and the methods, without an ending. */
  readonly textName: string;
  /** Empty for a report of release 0.1.0. */
  readonly methods: string;
  readonly figures: ReportFigure[];
  readonly tables: ReportTable[];
  /** What the report warns its readers of. */
  readonly warnings: string[];
}

const TABLE =
  /<div class="wsp-table[^"]*"><table>((?:(?!<\/?table>)[^])*)<\/table><\/div>(?:<p class="wsp-caption">([^<]*)<\/p>)?(?:<p class="save">Save as <a class="button" download="([^"]*)\.csv")?/g;

function tablesIn(html: string): ReportTable[] {
  return Array.from(html.matchAll(TABLE), ([, table, caption = "", name = ""]) => {
    const rows = table
      .split("<tr>")
      .slice(1)
      .map((row) => [
        ...row.matchAll(/<t[hd] style="text-align:(\w+)"(?: data-value="([^"]*)")?[^>]*>((?:[^<]|<br>)*)</g),
      ]);
    return {
      name: unescaped(name),
      caption: paperCaption(unescaped(caption)),
      rows: rows.map((cells) => cells.map(([, , , text]) => unescaped(text.replaceAll("<br>", "\n")))),
      values: rows.map((cells) =>
        cells.map(([, , value]) => (Number.isFinite(Number(value)) ? Number(value) : undefined)),
      ),
      isRightAligned: rows[0]?.map(([, side]) => side === "right") ?? [],
    };
  }).filter(({ isRightAligned }) => isRightAligned.length > 0);
}

/** With its maths as symbols, which release 0.1.0 did not do. */
function tryParsePlot(json: unknown): Plot | undefined {
  const { data, layout = {} } = (json ?? {}) as Figure;
  const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;
  return Array.isArray(data) && [...data, layout].every(isObject)
    ? (plainFigure({ data, layout }) as unknown as Plot)
    : undefined;
}

/** @throws InputError if `html` is no report, or is cut short. */
export function readContents(html: string, source: string): Contents {
  const record = parseRecord(html, source);
  const figures = readFigures(html).map(({ name, caption, plot }) => ({
    name,
    caption: paperCaption(caption),
    plot: tryParsePlot(plot),
  }));
  if (html.includes("<main>") && !html.includes("</main>"))
    throw new InputError(`${source} is cut short. Make it again, or ask for it again.`);
  if (figures.length === 0 && record.cover && record.data.length === 0)
    figures.push({ name: record.notebook, caption: "", plot: tryParsePlot(record.cover) }); // The explorer's.
  const main = html
    .slice(html.indexOf("<main>"), html.lastIndexOf("</main>"))
    .replace(/<script[^]*?<\/script>|<div class="wsp-preset">[^]*?<\/details>/g, "");
  const tables = tablesIn(main);
  let count = 0;
  for (const table of tables) table.name ||= `${record.notebook}-table-${++count}`;
  // What the page has lost, its record may still have.
  for (const data of record.data) {
    const name = csvName(record, data).slice(0, -".csv".length);
    if ([...figures, ...tables].some((each) => each.name === name)) continue;
    tables.push({ ...tablesIn(tableHtml(data.columns, rowsOf(data), data.caption))[0], name });
  }

  const text = { name: `${record.notebook}-text` };
  const taken = new Set<string>();
  for (const item of [...figures, ...tables, text]) {
    const { name } = item;
    if (!/^[^/\\\p{Cc}]{1,200}$/u.test(name) || (process.platform === "win32" && name.includes(":")))
      throw new InputError(`${source} names a figure or table ${quote(name)}, which is no name for a file.`);
    for (let n = 2; taken.has(item.name.toLowerCase()); n++) item.name = `${name}-${n}`;
    taken.add(item.name.toLowerCase());
  }
  const warnings = Array.from(main.matchAll(/<p class="wsp-warning[^"]*">⚠ ([^<]*)</g), ([, text]) =>
    unescaped(text),
  );
  const methods = unescaped(/<blockquote class="methods">([^<]*)</.exec(html)?.[1] ?? "");
  return {
    notebook: record.notebook,
    textName: text.name,
    methods,
    figures,
    tables: tables.filter(({ rows }) => rows),
    // Reports of releases up to 0.3.0 may show a warning twice.
    warnings: [...new Set(warnings)],
  };
}
