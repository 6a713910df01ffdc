import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { parameters, readLinks } from "wsp-lab";
import { newFile, newFolder, read, wsp } from "../helpers/files.mjs";
import { atLeast, close } from "../helpers/oracle.mjs";

const params = parameters("lte", { sharing: "underlay" });
const lawDb = (distanceM) => -34.53 - 38 * Math.log10(distanceM);
const PLACED =
  "id,role,tx_x_m,tx_y_m,rx_x_m,rx_y_m,gain_db\nA,PL,100,0,,,\nB,PL,0,-60,,,-99\nx,SL,0,200,0,180,";
const MEASURED = "id,role,gain_db\nA,PL,-100\nB,PL,-105\nx,SL,-80\ny,SL,-85";
const crossOf = (links, cross) =>
  readLinks(newFile("links.csv", links), params, { crossFile: cross && newFile("cross.csv", cross) });
const listsOf = ({ secondaries }) =>
  secondaries.flatMap(({ byPrimary }) => [...byPrimary.toPrimaryDb, ...byPrimary.fromPrimaryDb]);

test("positions give the cross gains, also beside a measurement, and a second file wins", () => {
  const expected = [200, 200, Math.hypot(100, 180), 240].map(lawDb);
  atLeast(4, listsOf(crossOf(PLACED))).forEach((gainDb, i) => close(gainDb, expected[i]));
  assert.match(
    crossOf(PLACED).notes.join("\n"),
    /2 links have no receiver position[^]*4 cross gains come from the positions/,
  );
  atLeast(4, listsOf(crossOf(PLACED, "from,to,path_loss_db\nB,x,111"))).forEach((gainDb, i) =>
    close(gainDb, expected.with(3, -111)[i]),
  );
});

test("a file of cross gains may name all links of a side, and a row for two links wins", () => {
  const text = "From;To;Gain (dB)\nx;B;-121,5\nx;*;-120\ny;*;-inf\n*;x;-130\nA;y;-131\nB;y;-132";
  assert.deepEqual(listsOf(crossOf(MEASURED, text)), [
    -120,
    -121.5,
    -130,
    -130,
    -Infinity,
    -Infinity,
    -131,
    -132,
  ]);
});

test("what is lacking or wrong is named", () => {
  for (const [cross, message] of [
    [
      undefined,
      /gain from "x" to the receiver of "A", but .*links.csv, line 4 has no positions.*tx_x_m.*--cross/,
    ],
    ["from,to,gain_db\nx,*,-120", /gain from "A" to the receiver of "x".*cross.csv has no such row/],
    ["from,to,gain_db\nx,C,-120", /line 2: no link has the id "C"/],
    ["from,to,gain_db\nA,B,-120", /line 2: "A" and "B" must be a primary and a secondary/],
    ["from,to,gain_db\nx,A,-120\nx,A,-121", /line 3: .* is on line 2 too/],
    ["from,to,gain_db\nx,A,120", /line 2, column 3.*probably a path loss/],
    ["from,to,gain_db\nx,A,", /line 2: the gain is missing/],
    ["from,gain_db\nx,-120", /line 1: the header has no column to/],
    ["from,to,size\nx,A,-120", /line 1: the header has no gain/],
  ])
    assert.throws(() => crossOf(MEASURED, cross), { name: "InputError", message });
  const unread = readLinks(newFile("links.csv", MEASURED), parameters(), { crossFile: "cross.csv" });
  assert.match(unread.notes.join(), /Warning: cross.csv is not read/);
});

test("wsp solve names each pair's mode and share", async () => {
  const [links, out] = [newFile("links.csv", MEASURED), join(newFolder(), "out.csv")];
  const cross = newFile("cross.csv", "from,to,gain_db\nx,*,-inf\n*,x,-inf\ny,*,-60\n*,y,-60");
  const { stdout, stderr } = await wsp(
    "solve",
    links,
    "--preset",
    "lte",
    "-p",
    "sharing=best",
    "-p",
    "primaryQos=4",
    "-p",
    "secondaryQos=4",
    "--cross",
    cross,
    "--out",
    out,
  );
  assert.match(stdout, /x +underlay +1\.00/, stderr);
  assert.match(stdout, /y +overlay +0\./);
  assert.match(read(out), /,mode,noise_rise_db,/);
  const { pairs } = JSON.parse(
    (await wsp("solve", links, "--preset", "lte", "-p", "idle=allowed", "-p", "circuitPowerW=1", "--json"))
      .stdout,
  );
  assert.ok(pairs.length === 2 && pairs.every(({ theta, secondaryShare }) => theta + secondaryShare < 0.6));
});
