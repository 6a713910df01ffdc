// Schemes, metrics and networks from a user's files.
import assert from "node:assert/strict";
import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { EXAMPLE, newFile, newFolder, recordIn, wsp as command, wspWith } from "../helpers/files.mjs";

const params = wsp.parameters("lte", { trials: 60 });

function newScheme(theta = 0.6) {
  const folder = newFolder();
  newFile("share.ts", `export const theta: number = ${theta};`, folder);
  const source = `import { isMainThread } from "node:worker_threads";
    import * as wsp from "wsp-lab";
    import { theta } from "./share.js";
    require("fs").writeFileSync(__dirname + "/ran", "");
    const rule: wsp.PairRule = (p, s, { params, random }) => wsp.lowestPowers(p, s, theta + 0.01 * random(), params);
    export default wsp.defineScheme({ name: "mine", rule, matchPairs: wsp.greedyMatching });
    export const metrics = { first: ({ pairs }) => pairs[0]?.theta ?? null, onMain: () => isMainThread };
    export const distributions = { thetas: ({ pairs }) => pairs.map((pair) => pair.theta) };
    export const networks = wsp.mixedDrop;`;
  return { folder, path: newFile("mine.ts", source, folder) };
}

test("a file's scheme, metrics and networks run on worker threads, with the same bits", async () => {
  const { path } = newScheme();
  const options = { params, values: [3, 8], distributions: ["se"], networksFile: path };
  const one = await wsp.sweep({ ...options, schemes: ["stable", path], threads: 1 });
  const two = await wsp.sweep({
    ...options,
    schemes: [wsp.stable, await wsp.loadScheme(path)],
    metricsFile: path,
    threads: 2,
  });
  assert.deepEqual(
    [one, two].map((result) => result.summary("onMain")[0].mean),
    [1, 0],
  );
  const numbers = (result) => [
    result.table("wspW", "first"),
    result.cdf("thetas"),
    result.cdf("se"),
    result.warnings,
  ];
  assert.deepEqual(numbers(two), numbers(one));
  assert.deepEqual([two.schemes, /threads/.test(two.warnings)], [["stable", "mine"], false]);
});

test("an edit counts at the next load, and JavaScript works in both module styles", async () => {
  const thetaOf = async (path) =>
    wsp.solve(wsp.drop(params), params, await wsp.loadScheme(path)).pairs[0].theta;
  const { folder, path } = newScheme(0.6);
  const before = await thetaOf(path);
  newFile("share.ts", "export const theta = 0.7;", folder);
  assert.deepEqual(
    [before, await thetaOf(path)].map((theta) => theta.toFixed(1)),
    ["0.6", "0.7"],
  );
  const scheme = "{ solvePair: (p, s, { params }) => lowestPowers(p, s, 0.4, params) }";
  for (const source of [
    `import { lowestPowers } from "wsp-lab/core"; export default ${scheme};`,
    `const { lowestPowers } = require("wsp-lab"); module.exports = ${scheme};`,
  ])
    assert.equal(await thetaOf(newFile("half.js", source)), 0.4);
});

test("wsp solve takes a file, prints its metrics, and names its mistakes", async () => {
  const { folder } = newScheme();
  const { stdout } = await wspWith({ cwd: folder }, "solve", EXAMPLE, "--scheme", "./mine.ts", "--json");
  const { scheme, pairs, metrics } = JSON.parse(stdout);
  assert.deepEqual([scheme, metrics.first], ["mine", pairs[0].theta]);
  for (const [source, message] of [
    [undefined, /Cannot read absent.ts: there is no such file/],
    ["export const scheme = {};", /bad.ts has no scheme as its default export/],
    ["export default { name: 'a' };", /bad.ts: .* is not a scheme/],
    ["\nexport default {", /bad.ts: Unexpected token.*\(2:/],
    ["import x from './gone';\nexport default x;", /bad.ts: it imports ".\/gone", and there is no such file/],
    ["export default await 1;", /await outside a function/],
    [
      "type T = 1;\nexport default {\n  solvePair: (p: any) => p.no.such,\n};",
      /TypeError: Scheme "bad": .*\n +at .*bad.ts:3:/,
    ],
  ]) {
    const { status, stderr } = await command(
      "solve",
      EXAMPLE,
      "--scheme",
      source ? newFile("bad.ts", source) : "absent.ts",
    );
    assert.equal(status, 1);
    assert.match(stderr, message);
    assert.ok(stderr.trim().split("\n").length <= 2, stderr);
  }
});

test("verify runs a scheme's file only if the user gives it, and checks what that imports", async () => {
  const [{ folder }, out, moved] = [newScheme(), newFolder(), newFolder()];
  const settings = newFile(
    "params.json",
    JSON.stringify({ schemes: ["newton", "./mine.ts"], trials: 5, secondaryCounts: [4] }),
    folder,
  );
  const { status, stderr } = await command("report", "fig5", "-f", settings, "--out", out);
  assert.equal(status, 0, stderr);
  assert.deepEqual(
    recordIn(out, "fig5-wsee").inputs.map(({ source }) => /theta/.test(source)),
    [true, true],
  );
  rmSync(join(folder, "ran"));
  const verify = (...flags) => wspWith({ cwd: moved }, "verify", join(out, "fig5-wsee.html"), ...flags);
  assert.match(
    (await verify()).stderr,
    /names the file .*mine.ts, and nothing that a report names is run.*-p "schemes=newton,.\/mine.ts"/,
  );
  assert.equal(existsSync(join(folder, "ran")), false);

  cpSync(folder, moved, { recursive: true });
  rmSync(folder, { recursive: true });
  assert.match((await verify("-p", "schemes=newton,./mine.ts")).stdout, /^Identical/);
  newFile("share.ts", "export const theta = 0.7;", moved);
  assert.match((await verify("-p", "schemes=newton,./mine.ts")).stdout, /^Not run[^]*share.ts has changed/);
});
