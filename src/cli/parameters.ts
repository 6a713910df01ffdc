import { Command } from "commander";
import { isPartParameter } from "../model/parameters";
import { describeRange } from "../model/range";
import { definitionsOf, PART_KINDS } from "../problem/own-parts";
import { PRESETS } from "../problem/presets";
import { paramOption, paramsFromFlags, presetOption, type ParameterFlags } from "./options";
import { textTable } from "./terminal";

export function parametersCommand(): Command {
  return new Command("parameters")
    .description(
      "list the model's parameters with their values and ranges, and those of any parts that -p names",
    )
    .addOption(presetOption("as-printed"))
    .addOption(paramOption())
    .action((flags: ParameterFlags) => {
      const { preset, params } = paramsFromFlags(flags);
      const rows = Object.entries(definitionsOf(params)).map(([name, { value, meaning, range, choices }]) => [
        name,
        String(Reflect.get(params, name) ?? value),
        meaning,
        range ? describeRange(range) : (choices?.join(" or ") ?? allowedParts(name)),
      ]);
      console.log(
        `${preset}: ${PRESETS[preset].about}\n\n${textTable([["name", "value", "meaning", "allowed"], ...rows], [1])}`,
      );
    });
}

function allowedParts(name: string): string {
  if (!isPartParameter(name)) return "a file name";
  return [...Object.keys(PART_KINDS[name].builtIns), "a .ts or .js file"].join(" or ");
}
