// Link files as they come from measurements and other tools.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import iconv from "iconv-lite";
import { loadScheme, parameters, readLinks, SCHEME_NAMES, solve, writeAllocation } from "wsp-lab";
import { EXAMPLE, newFile, newFolder, read, wsp } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const lte = parameters("lte");
const load = (content, options) => readLinks(newFile("links.csv", content), lte, options);
const notesOf = (content, options) => load(content, options).notes.join("\n");
const idsOf = ({ primaries, secondaries }) => [...primaries, ...secondaries].map(({ id }) => id);

// The optima come from an independent brute force.
for (const [name, content, wspW, note] of [
  [
    "a row that is commented out",
    "role,gain_db\nprimary,-110\n# primary,-90\nsecondary,-95",
    "6.3584e-4",
    /Line 3 is left out as a comment/,
  ],
  [
    "the same with ids",
    "id,role,gain_db\na,primary,-110\n#b,primary,-90\nc,secondary,-95",
    "6.3584e-4",
    /Warning: Line 3 .*put that id in quotes/,
  ],
  [
    "the same with numbered ids",
    "id,role,gain_db\n1,primary,-110\n#2,primary,-90\n3,secondary,-95",
    "6.3584e-4",
    /Warning: Line 3/,
  ],
  [
    "ids that all start with #",
    "id,role,gain_db\n#a,primary,-110\n#b,secondary,-95",
    "6.3584e-4",
    /part of its name/,
  ],
  [
    "a totals row",
    "id,role,gain_db\na,primary,-110\nb,secondary,-95\nTotal,,-205",
    "6.3584e-4",
    /Line 4 .* totals/,
  ],
  [
    "a # after an empty cell",
    "note\tid\trole\tgain_db\n\t#a\tprimary\t-110\n\t# rain\nx\tb\tsecondary\t-95",
    "6.3584e-4",
  ],
  ["kilometres", "role,distance_km\nprimary,0.2\nsecondary,0.03", "6.9393e-3"],
  ["a unit below a bare header", "role,Distance\n,km\nprimary,0.2\nsecondary,0.03", "6.9393e-3"],
  [
    "a measured loss beside its distance",
    "role,distance_m,path_loss_db\nprimary,200,112\nsecondary,30,84",
    "7.1462e-4",
    /2 links have a measurement beside/,
  ],
  ["NA and NaN", "id,role,gain_db,qos,weight\nNA,primary,-100,1,NaN\nNA,secondary,-90,NA,#N/A", "8.5732e-5"],
  ["path gains", "role,path_gain_db\nprimary,-100\nsecondary,-90", "8.5732e-5"],
  ["received powers", "role,Rx power (dBm),tx_power_dbm\nprimary,-77,23\nsecondary,-80,10", "8.5732e-5"],
  [
    "heights",
    "role,tx_x,tx_y,tx_z,rx_x,rx_y,rx_z\nprimary,10,0,120,0,0,25\nsecondary,5,5,100,5,5,1.5",
    "2.7070e-3",
  ],
]) {
  test(`solves a file with ${name}`, () => {
    const network = load(content);
    assert.equal(solve(network, lte).wspW.toExponential(4), wspW);
    if (note) assert.match(network.notes.join("\n"), note);
    assert.equal(/Warning/.test(network.notes.join()), /Warning/.test(note?.source));
  });
}

test("latitude and longitude give the distance on the ellipsoid", () => {
  const distanceM = (cells, fill) => {
    const pathLossDb = (metres) => metres / 10;
    return (
      -10 * load(`role,tx_lat,tx_lon,rx_lat,rx_lon\nSL,${cells}`, { pathLossDb, fill }).secondaries[0].gainDb
    );
  };
  const [a, e2, radians] = [6378137, 6.69437999014e-3, (0.001 * Math.PI) / 180];
  const w2 = 1 - e2 * Math.sin((50 * Math.PI) / 180) ** 2;
  close(distanceM("49.9995,10,50.0005,10"), (radians * a * (1 - e2)) / w2 ** 1.5, 1e-7); // Along a meridian.
  close(distanceM("0,179.9995,,", { rx_lat: 0, rx_lon: -179.9995 }), radians * a, 1e-7); // Across the date line.
});

test("a link with no path is unmatched under every scheme, and changes nothing else", async () => {
  const alone = parameters("lte", { unmatchedPrimary: "alone" });
  const others = "primary,1e-10,,\nprimary,1e-9,,\nsecondary,1e-9,,\n";
  const network = load(
    `role,gain,gain_db,path_loss_db\n${others}secondary,0.0,,\nsecondary,,-inf,\nprimary,,,Inf`,
  );
  for (const name of SCHEME_NAMES) {
    const scheme = await loadScheme(name);
    for (const method of /exact|exhaustive|wsee/.test(name) ? ["dense", "flow"] : [undefined]) {
      for (const params of [lte, alone]) {
        const { wspW, unmatched } = solve(network, params, scheme, { method });
        assert.deepEqual(
          unmatched.filter(({ reason }) => /no path/.test(reason)).map(({ id }) => id),
          ["PL3", "SL2", "SL3"],
        );
        if (name !== "random")
          assert.equal(wspW, solve(load(`role,gain,a,b\n${others}`), params, scheme, { method }).wspW, name);
      }
    }
  }
  const out = join(newFolder(), "allocation.csv");
  writeAllocation(out, network, solve(network, lte), lte);
  assert.deepEqual(readLinks(out).secondaries, network.secondaries);
});

test("doubtful numbers get a warning that counts the links and names the likely cause", () => {
  const clamped = /Warning: 2 links have a length below minDistanceM = 1 m.*km or degrees/;
  assert.match(notesOf("role,distance_m\nprimary,0.2\nsecondary,0.03\nsecondary,40"), clamped);
  assert.match(
    notesOf("role,tx_x,tx_y,rx_x,rx_y\nPL,10,50.0018,10,50\nSL,10.001,50.001,10.001,50.00127"),
    clamped,
  );
  assert.match(notesOf("role,tx_x,tx_y,tx_z,rx_x,rx_y,rx_z\nPL,10,50.0018,2,10,50,30"), /Warning: .*degrees/);
  assert.match(notesOf("role,distance_km\nprimary,200"), /Warning: 1 link has a length of over 100 km/);
  assert.match(notesOf("role,path_loss_db\nprimary,0"), /Warning: .*less than 1 dB/);
  assert.match(
    notesOf("role,gain_db,path_gain_db\nprimary,-90,-95"),
    /Warning: .*path_gain_db that disagrees/,
  );
  assert.match(
    notesOf("role,Dist (km)\nprimary,2", { columns: { distance_m: "dist_km" } }),
    /Warning: .*says km/,
  );
});

test("no hint leads to another unit, sign or quantity", () => {
  for (const header of [
    "lon",
    "height",
    "distance_ft",
    "distance_mi",
    "gain_dbm",
    "tx_gain_db",
    "qos_mbps",
    "rx_power_w",
    "weight_kg",
  ])
    assert.doesNotMatch(
      notesOf(`role,path_loss_db,${header}\nPL,90,1`),
      /Did you mean "(qos|gain|dist|rx)|--column/,
      header,
    );
  assert.doesNotMatch(notesOf("role,gain_db,height\nPL,-90,1"), /Did you mean/);
  assert.match(
    notesOf("role,gain_db,distnace_km\nPL,-90,1"),
    /If it is in km, give --column distance_km=distnace_km\.$/m,
  );
  assert.throws(() => parameters("lte", { cellRadiusKm: 0.5 }), /"cellRadiusM"\? It is in m\./);
});

test("files with their own headers and no role are solved with no editing", async () => {
  const primaries = newFile("a.csv", "n,Distance,Path_Loss\n1,0.2,112\nMean,0.2,112");
  const secondaries = newFile("b.txt", "n dist RSS\n1 0.03 -74");
  const refusal = await wsp("solve", primaries);
  assert.match(
    refusal.stderr,
    /no role and no channel column. The headers are "n", "Distance", "Path_Loss"[^]*--primaries/,
  );

  const solved = (...flags) =>
    wsp("solve", "--primaries", primaries, "--secondaries", secondaries, "--preset", "lte", ...flags);
  const columns = (...settings) => settings.flatMap((setting) => ["--column", setting]);
  const measured = await solved(
    ...columns("id=n", "path_loss_db=Path_Loss", "rx_power_dbm=RSS"),
    "--fill",
    "tx_power_dbm=10",
  );
  assert.match(measured.stdout, /PL:1 +SL:1[^]*WSP 7.1462e-4 W/, measured.stderr);
  assert.match(
    (await solved(...columns("distance_km=Distance", "distance_km=dist"))).stdout,
    /WSP 6.9393e-3 W/,
  );
  for (const [flags, message] of [
    [columns("path_loss_db=PL"), /"PL", but there is none. The headers are "n"/],
    [columns("Path_Loss=path_loss_db"), /no column "Path_Loss". Ours comes first/],
    [columns("path_loss_db"), /name=value/],
    [[primaries], /one link file, or else both/],
    [["--encoding", "klingon"], /Unknown encoding "klingon"/],
    [
      [...columns("distance_km=Distance", "distance_km=dist"), "--out", secondaries],
      /would replace the link file/,
    ],
  ])
    assert.match((await solved(...flags)).stderr, message);
  const mixed = newFile("mixed.csv", "role,gain_db\nSL,-90");
  assert.throws(
    () => readLinks({ primaries: mixed, secondaries: mixed }),
    /line 2, .*secondary link in the file of the other side/,
  );
});

test("a decimal comma is never taken for a row's name", () => {
  assert.throws(() => load("distance_m\n1,5\n2,5", { fill: { role: "primary" } }), /Decimal commas/);
});

test("the example gives the same links with ids in each code page", () => {
  const clean = readLinks(EXAMPLE, lte);
  for (const [encoding, names] of [
    ["gbk", ["手机", "传感器", "摄像头"]],
    ["gbk", ["张三", "李四", "b"]],
    ["shift_jis", ["端末", "センサー", "カメラ"]],
    ["cp949", ["단말", "센서", "카메라"]],
    ["cp1251", ["телефон", "датчик", "камера"]],
    ["big5", ["手機", "感測器", "攝影機"]],
    ["cp1252", ["café", "größe", "ação"]],
  ]) {
    const renamed = (text) =>
      text.replaceAll("phone", names[0]).replaceAll("sensor", names[1]).replace("camera", names[2]);
    const network = load(iconv.encode(renamed(read(EXAMPLE)), encoding));
    assert.deepEqual(idsOf(network), idsOf(clean).map(renamed), encoding);
    assert.equal(solve(network, parameters()).wspW, solve(clean, parameters()).wspW);
    assert.match(network.notes[0], /not UTF-8.*--encoding/);
  }
  const polish = load(iconv.encode("id,role,gain_db,qos,weight\nŁódź,PL,-90,1,1", "cp1250"), {
    encoding: "cp1250",
  });
  assert.deepEqual([idsOf(polish), polish.notes], [["Łódź"], []]);
});

test("one stray byte does not garble a UTF-8 file", () => {
  const network = load(
    Buffer.concat([
      Buffer.from("id,role,gain_db\n東京,PL,-90\ncaf"),
      Buffer.of(0xe9),
      Buffer.from(",SL,-90"),
    ]),
  );
  assert.deepEqual(idsOf(network), ["東京", "café"]);
  assert.match(network.notes[0], /UTF-8 but for one byte on line 3/);
});
