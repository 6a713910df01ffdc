import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "csv-parse/sync";
import { parameters, readLinks, SCHEME_NAMES } from "wsp-lab";
import { EXAMPLE, newFile, newFolder, read, ROOT, run, wsp } from "../helpers/files.mjs";
import { close, validate } from "../helpers/oracle.mjs";

const PAIR = "id,role,gain_db,qos,weight\na,primary,-125,10,1\nb,secondary,-130,5,1\n";
const json = async (...args) => JSON.parse((await wsp("solve", ...args, "--json")).stdout);

test("solve applies no offset by default, and prints a table or JSON", async () => {
  const path = newFile("pair.csv", PAIR);
  close((await json(path)).wspW, 0.0006858660643183881); // The first reference case.
  assert.ok((await json(path, "--preset", "calibrated")).wspW < 1e-6);
  assert.equal((await json(path, "-p", "noiseFigureDb=10")).noiseDbm, -164);
  assert.match(
    (await wsp("solve", path)).stdout,
    /Noise power -174.00 dBm[^]*\na +b +0\.\d\d[^]*WSP 6.8587e-4 W/,
  );
});

test("every scheme solves the example", async () => {
  for (const scheme of SCHEME_NAMES) {
    const allocation = await json(EXAMPLE, "--scheme", scheme);
    assert.equal(allocation.pairs.length, 4);
    if (scheme === "random") assert.ok(allocation.qosViolations > 0);
    else validate(readLinks(EXAMPLE), allocation, parameters());
  }
});

test("with nothing feasible it says what falls short", async () => {
  const { stdout } = await wsp("solve", newFile("far.csv", PAIR.replace("-130", "-200")));
  assert.match(stdout, /No pair is feasible[^]*b +secondary +18.1 dB short of 5 bps\/Hz/);
});

test("--out writes the allocation, and ids stay text", async () => {
  const ids = ["=1+1", "+a", "-2", "@x", "007", "1e5", "3-4", "TRUE", "'q", 'a;=b,"c"', "12", "é\nb"];
  const rows = ids.map((id, i) => `"${id.replaceAll('"', '""')}",${i % 2 ? "SL" : "PL"},${-100 - i}`);
  const path = newFile("ids.csv", `id,role,gain_db\n${rows.join("\n")}`);
  const out = join(newFolder(), "new folder", "allocation.csv");
  const allocation = await json(path, "--out", out);
  const written = parse(read(out), { columns: true, bom: true });
  assert.deepEqual(written.map((row) => row.id).sort(), ids.map((id, i) => (i < 9 ? `'${id}` : id)).sort());
  assert.deepEqual(written.map((row) => row.partner).sort(), written.map((row) => row.id).sort());
  close(
    written.reduce((sum, row) => sum + row.weight * row.share * 10 ** (row.power_dbm / 10 - 3), 0),
    allocation.wspW,
  );
  assert.ok(written.every((row) => Number.parseFloat(row.margin_db) >= 0));
  close((await json(out)).wspW, allocation.wspW);
});

test("mistakes give one line and a failure, and damage nothing", async () => {
  const path = newFile("pair.csv", PAIR);
  for (const [args, message] of [
    [["solve", "absent.csv"], /absent.csv: there is no such file/],
    [["solve", path, "--scheme", "nweton"], /"nweton".*"newton"/],
    [["solve", path, "-p", "bandwidth=5"], /bandwidth = 5.*"bandwidthHz"/],
    [["solve", path, "-p", "thetaStep"], /name=value/],
    [["solve", path, "-p", "thetaStep="], /thetaStep = ""/],
    [["solve", path, "--out", path], /would replace the link file/],
    [["train", "--steps", "0"], /steps = 0/],
  ]) {
    const { status, stderr } = await wsp(...args);
    assert.equal(status, 1);
    assert.match(stderr, message);
    assert.equal(stderr.trim().split("\n").length, 1);
  }
  assert.equal(read(path), PAIR);
});

test("train writes a policy that solve uses", async () => {
  const out = join(newFolder(), "policy.json");
  const { status, stderr } = await wsp("train", "--steps", "5", "--seed", "3", "--out", out);
  assert.equal(status, 0, stderr);
  assert.match(stderr, /Step 1 of 5/);
  assert.equal(JSON.parse(read(out)).settings.seed, 3);
  const barely = await json(EXAMPLE, "--scheme", "drl", "-p", `drlPolicyFile=${out}`);
  assert.ok(barely.wspW > 1.5 * (await json(EXAMPLE, "--scheme", "drl")).wspW);
});

test("importing the library loads neither danfo nor TensorFlow", async () => {
  const script = 'require("wsp-lab"); console.log(Object.keys(require.cache).join("\\n"))';
  const { stdout } = await run(process.execPath, ["-e", script], { cwd: ROOT });
  assert.match(stdout, /seedrandom/);
  assert.doesNotMatch(stdout, /danfo|tensorflow|tslab|plotly/);
});
