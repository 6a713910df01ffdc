// The flags of the commands that read link files.
import type { Command } from "commander";
import { isWarning, withoutLabel } from "../files/links/remarks";
import type { FileOptions } from "../files/links/source";
import { repeatable, parseSettings } from "./options";
import { printable } from "./terminal";

export interface LinkFlags {
  readonly column?: string[];
  readonly fill?: string[];
  readonly encoding?: string;
}

export function withLinkFlags(command: Command): Command {
  return command
    .addOption(
      repeatable(
        "--column <name=header>",
        "say which header or number is a column, as in path_loss_db=PL or path_loss_db=3",
      ),
    )
    .addOption(repeatable("--fill <name=value>", "a value for links that have none, as in tx_power_dbm=23"))
    .option("--encoding <name>", "of the link files, such as gbk or cp1251 (default: detected)");
}

export function parseFileOptions({ column = [], fill = [], encoding }: LinkFlags): FileOptions {
  const columns = new Map<string, string[]>();
  for (const [name, header] of parseSettings("--column", column, "path_loss_db=PL"))
    columns.set(name, [...(columns.get(name) ?? []), header]);
  return {
    columns: Object.fromEntries(columns),
    fill: Object.fromEntries(parseSettings("--fill", fill, "tx_power_dbm=23")),
    encoding,
  };
}

/** Prints a file's remarks and further warnings on stderr, and returns them apart. */
export function tell(remarks: string[], further: string[]): { notes: string[]; warnings: string[] } {
  const notes = remarks.filter((note) => !isWarning(note));
  const warnings = [...remarks.filter(isWarning).map(withoutLabel), ...further];
  for (const note of notes) console.error(`Note: ${printable(note)}`);
  for (const warning of warnings) console.error(`Warning: ${printable(warning)}`);
  return { notes, warnings };
}
