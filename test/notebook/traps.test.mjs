// The mistakes of a first notebook each get one message that names the cause.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as wsp from "wsp-lab";
import { newFolder, newNotebook, wsp as command } from "../helpers/files.mjs";

async function errorOf(source) {
  const notebook = newNotebook("trap", [
    `import * as wsp from "wsp-lab";\nconst params = wsp.parameters("lte");`,
    source,
  ]);
  const { status, stderr } = await command("report", notebook, "--out", newFolder());
  assert.equal(status, 1);
  return stderr;
}

test("a wrong option of sweep is named, with no list of overloads", async () => {
  const message = await errorOf(`await wsp.sweep({ params, schemes: ["exhaustive"], equalTerm: true });`);
  assert.match(message, /'equalTerm' does not exist.*Did you mean to write 'equalTerms'/);
  assert.doesNotMatch(message, /overload/i);
});

test("solvePair in place of a pair rule points to the rule, in a cell and at run time", async () => {
  const advice = /wsp\.newtonExact\.solvePair/;
  assert.match(await errorOf(`wsp.defineScheme({ name: "mine", rule: wsp.solvePair });`), advice);
  const params = wsp.parameters("lte", { primaryQos: 9 }); // Some pairs are infeasible.
  const scheme = { name: "mine", solvePair: wsp.solvePair };
  assert.throws(() => wsp.solve(wsp.drop(params), params, scheme), advice);
  const wrapped = {
    name: "mine",
    solvePair: (primary, secondary) => wsp.solvePair(primary, secondary, params),
  };
  assert.throws(() => wsp.solve(wsp.drop(params), params, wrapped), advice);
});

test("meanInterval has its centre as value and as mean", () => {
  const { value, mean } = wsp.meanInterval([1, 2, 6]);
  assert.deepEqual([value, mean], [3, 3]);
});
