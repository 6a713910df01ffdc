import { Command } from "commander";
import { PARAMETERS, type ParameterName } from "../model/parameters";
import { PRESETS } from "../model/presets";
import { describeRange } from "../model/range";
import { paramsOf, presetOption, type ParameterFlags } from "./options";
import { textTable } from "./terminal";

export function parametersCommand(): Command {
  return new Command("parameters")
    .description("list the model's parameters with their values and ranges")
    .addOption(presetOption("as-printed"))
    .action((flags: ParameterFlags) => {
      const { preset, params } = paramsOf(flags);
      const rows = Object.entries(PARAMETERS).map(([name, { meaning, range, choices }]) => [
        name,
        String(params[name as ParameterName]),
        meaning,
        range ? describeRange(range) : (choices?.join(" or ") ?? "a file name"),
      ]);
      console.log(
        `${preset}: ${PRESETS[preset].about}\n\n${textTable([["name", "value", "meaning", "allowed"], ...rows], [1])}`,
      );
    });
}
