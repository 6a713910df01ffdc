import { Command } from "commander";
import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { PACKAGE_ROOT } from "../files/package";
import { readText } from "../files/read";
import { EXAMPLE_LINK_FILE } from "../files/links/read";
import { writeFile } from "../files/write";
import { shellWord } from "../model/shell-word";
import { notebooksIn, SHIPPED_NOTEBOOKS } from "../notebook/find";

/** Holds the files that the notebook of this name loads. */
const PARTS_FOLDER = "your-problem";

export function initCommand(): Command {
  return new Command("init")
    .description("copy the notebooks and their example files for editing; existing files are kept")
    .argument("<dir>", "the folder to copy to")
    .action((folder: string) => {
      copyNotebooks(folder);
      const path = shellWord(folder);
      console.log(`Edit them with: npx wsp lab ${path}\nRun them with:  npx wsp report ${path}`);
    });
}

export function copyNotebooks(folder: string): void {
  let copied = 0;
  const files = [...notebooksIn(SHIPPED_NOTEBOOKS), EXAMPLE_LINK_FILE].map((source) => [
    source,
    basename(source),
  ]);
  const parts = readdirSync(join(SHIPPED_NOTEBOOKS, PARTS_FOLDER)).map((file) => join(PARTS_FOLDER, file));
  const examples = readdirSync(join(PACKAGE_ROOT, "examples"))
    .filter((file) => /\.(py|m)$/.test(file))
    .map((file) => join("examples", file));
  files.push(
    ...parts.map((part) => [join(SHIPPED_NOTEBOOKS, part), part]),
    ...examples.map((example) => [join(PACKAGE_ROOT, example), example]),
  );
  for (const [source, name] of files) {
    const target = join(folder, name);
    if (existsSync(target)) console.log(`Kept your ${target}`);
    else {
      writeFile(target, readText(source));
      copied++;
    }
  }
  console.log(`Copied ${copied} files to ${folder}`);
}
