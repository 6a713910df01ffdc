// A kernel's interrupt terminates code wherever it stands, as a time-out of vm does. No cache may be left wrong.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { drop, exhaustive, newton, newtonExact, parameters, solve } from "wsp-lab/core";

test("a solve that is terminated changes no later result", () => {
  const models = [
    parameters("calibrated"),
    parameters("lte", { secondaryCount: 7 }),
    parameters("urban-macro"),
  ];
  const solves = models.flatMap((params) =>
    [0, 0.25].flatMap((qosStep) => {
      const withQos = (links) =>
        links.map(({ gainDb, qos }, i) => ({ gainDb, qos: qos * (1 + qosStep * (i % 3)), weight: 1 }));
      const { primaries, secondaries } = drop(params, 0);
      const network = { primaries: withQos(primaries), secondaries: withQos(secondaries) };
      return [exhaustive, newtonExact, newton].map((scheme) => () => solve(network, params, scheme).wspW);
    }),
  );
  const expected = solves.map((each) => each());
  let current = 0;
  const solveForever = () => {
    for (;;) solves[(current = (current + 7) % solves.length)]();
  };
  for (let round = 0; round < 1000; round++) {
    assert.throws(() => runInNewContext("solveForever()", { solveForever }, { timeout: 1 }), /timed out/);
    assert.equal(solves[current](), expected[current], `solve ${current}`);
  }
});
