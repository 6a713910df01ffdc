// The guide's code as it is printed, so that the benchmark times what a reader would write.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { transform } from "sucrase";
import * as wsp from "wsp-lab";

const blocks = [...readFileSync("docs/guide.md", "utf8").matchAll(/```(?:ts|typescript)\n([^]*?)```/g)].map(
  (match) => match[1],
);
const blockWith = (text) => blocks.find((block) => block.includes(text));

export function guideParts() {
  const source = blockWith("const weakestFirst") + blockWith("const fairness").split("const measured")[0];
  return new Function(
    "wsp",
    `${transform(source, { transforms: ["typescript"] }).code}; return { mine, fairness };`,
  )(wsp);
}

export function schemeFile() {
  mkdirSync(".wsp", { recursive: true });
  writeFileSync(".wsp/mine.ts", blockWith("export default"));
  return ".wsp/mine.ts";
}
