import { Command } from "commander";
import { join } from "node:path";
import { WIDTHS_PT } from "../display/paper/page-size";
import { InputError, quote, suggest } from "../model/errors";
import { checkRange } from "../model/range";
import { printable } from "./terminal";

interface Flags {
  readonly format: string;
  readonly width: string;
  readonly out: string;
}

export function exportCommand(): Command {
  return new Command("export")
    .description("write a report's figures and tables for a paper; no code of the report is run")
    .argument("<report.html>", "a report that wsp report wrote")
    .option("--format <name>", "pdf, svg, png or pgfplots", "pdf")
    .option("--width <width>", "IEEEtran's column (88.5 mm) or page (181.3 mm), or millimetres", "column")
    .option("--out <dir>", "where to write", "figures")
    .action(write);
}

function parseWidthPt(text: string): number {
  if (text === "column" || text === "page") return WIDTHS_PT[text];
  const mm = /^(-?\d*\.?\d+) ?(mm)?$/.exec(text)?.[1];
  if (!mm) throw new InputError(`--width ${quote(text)} must be column, page, or millimetres such as 120.`);
  return (checkRange("--width", Number(mm), { min: 40, max: 500, unit: "mm" }) * 72) / 25.4;
}

async function write(path: string, flags: Flags): Promise<void> {
  const { exportReport, FORMATS } = await import("../export/export.js");
  const format = FORMATS.find((each) => each === flags.format.toLowerCase());
  if (!format)
    throw new InputError(`There is no --format ${quote(flags.format)}. ${suggest(flags.format, FORMATS)}`);
  const { items, warnings } = await exportReport(path, {
    format,
    widthPt: parseWidthPt(flags.width),
    folder: flags.out,
  });
  for (const { name, files, notes, failure } of items) {
    for (const file of files.keys()) console.log(`✓ ${printable(join(flags.out, file))}`);
    for (const note of notes) console.error(printable(`Note: ${name}: ${note}`));
    if (!failure) continue;
    console.error(printable(`✗ ${name} is not written: ${failure}.`));
    process.exitCode = 1;
  }
  // A figure leaves these behind.
  for (const warning of warnings) console.error(printable(`The report warns: ${warning}`));
}
