import assert from "node:assert/strict";
import { truncateSync } from "node:fs";
import { test } from "node:test";
import iconv from "iconv-lite";
import { LIMITS, parameters, readLinks } from "wsp-lab";
import { newFile } from "../helpers/files.mjs";
import { close } from "../helpers/oracle.mjs";

const { encode } = iconv;
const CLEAN = "id,role,gain_db,qos,weight\nZoë €,primary,-112.5,10,1.5\nb,secondary,-120,4.5,1\n";
const LINKS = {
  primaries: [{ id: "Zoë €", gainDb: -112.5, qos: 10, weight: 1.5 }],
  secondaries: [{ id: "b", gainDb: -120, qos: 4.5, weight: 1 }],
  notes: [],
};
const load = (content, params) => readLinks(newFile("links.csv", content), params);
const utf16 = (text) => Buffer.from(text, "utf16le");

for (const [name, content] of Object.entries({
  "a clean file": CLEAN,
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16 LE": utf16(`\ufeff${CLEAN}`),
  "UTF-16 BE": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 without a mark": utf16(CLEAN),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replaceAll(".", ","),
  "a sep= line": `sep=;\n${CLEAN.replaceAll(",", ";")}`,
  "quoted decimal commas": CLEAN.replace(/(-?\d+)\.(\d)/g, '"$1,$2"'),
  tabs: CLEAN.replaceAll(",", "\t"),
  "any letter case": CLEAN.replace("id,role,gain_db,qos", "ID,Role,GAIN_DB,QoS").replace(
    "primary",
    "PRIMARY",
  ),
  "units in the header": CLEAN.replace("gain_db,qos", "Gain (dB),QoS [bps/Hz]"),
  "PL and SL": CLEAN.replace("primary", "PL").replace("secondary", "sl"),
  "PU and SU": CLEAN.replace("primary", "pu").replace("secondary", "SU"),
  "the Unicode minus": CLEAN.replaceAll("-", "−"),
  "blank rows": CLEAN.replaceAll("\n", "\n\n,,,,\n"),
  "a title": `Drive test, role of "site 4\n\n${CLEAN}`,
  comments: `# by id, role\n${CLEAN}# the end\n`,
  "spaces and quotes": CLEAN.replace(/[^,\n]+/g, ' "$&"'),
  "UTF-32": encode(`\ufeff${CLEAN}`, "utf-32le"),
  "comments with commas and quotes": CLEAN.replace("\nb,", '\n# second day, "light rain\n% a, b\n// c\nb,'),
  "a comment that names more columns than the header": `# id,role,gain_db,qos,weight,distance_m\n${CLEAN}`,
  "comments at the end of a row": CLEAN.replace("1.5\n", "1.5 # near, indoors\n"),
  "a long preamble": `${"# gain notes\n\n".repeat(300)}${CLEAN}`,
  "a units row": CLEAN.replace("\n", "\n,,[dB],bit/s/Hz,-\n"),
  "a unit that completes its header": CLEAN.replace("gain_db", "gain").replace("\n", "\n,,dB,,\n"),
  "a repeated header": CLEAN.replace("\nb,", "\nid,role,gain_db,qos,weight\nb,"),
  "columns split by spaces": CLEAN.replace("Zoë €", '"Zoë €"')
    .replace("gain_db", "gain (dB)")
    .replaceAll(",", "   "),
  "NumPy's header": `# ${CLEAN.replace("Zoë €", '"Zoë €"').replaceAll(",", " ")}`,
  "R's write.csv":
    '"","id","role","gain_db","qos","weight"\n"1","Zoë €","primary",-112.5,10,1.5\n"2","b","secondary",-120,4.5,1\n',
  "R's write.table":
    '"id" "role" "gain_db" "qos" "weight"\n"7" "Zoë €" "primary" -112.5 10 1.5\n"9" "b" "secondary" -120 4.5 1\n',
  "half a million blank lines": CLEAN.replace("\n", "\n".repeat(500_000)),
  "empty columns": CLEAN.replace(/^(.+)$/gm, ",$1,,"),
})) {
  test(`reads ${name}`, () => assert.deepEqual(load(content), LINKS));
}

test("reads Windows-1252, and says that this is a guess", () => {
  const { notes, ...links } = load(Buffer.from(CLEAN.replace("€", "\x80"), "latin1"));
  assert.deepEqual({ ...links, notes: [] }, LINKS);
  assert.match(notes[0], /Windows-1252/);
});

test("every form of the channel gives the same gain", () => {
  // 34.53 + 38·log10(100) = 110.53
  for (const [columns, cells] of [
    ["gain_db", "-110.53 dB"],
    ["Path loss (dB)", "110.53"],
    ["gain", "8.851156e-12"],
    ["distance_m", "100"],
    ["tx_x_m,tx_y_m,rx_x_m,rx_y_m", "10,-20,70,60"],
    ["tx_x,tx_y", "60,80"],
    ["gain_db,path_loss_db,distance_m", "-110.53,110.5,100"],
    ["gain_db,distance_m", ",100"],
  ]) {
    close(load(`role,${columns}\nprimary,${cells}\n`).primaries[0].gainDb, -110.53, 1e-8);
  }
});

test("thousands are read where they are clear", () => {
  for (const text of [
    'role,distance_m\nPL,"1,000.0"',
    "role;distance_m\nPL;1.000,0",
    "role;distance_m\nPL;1 000",
  ]) {
    close(load(text).primaries[0].gainDb, -148.53);
  }
});

test("id, qos and weight come from the preset, and other columns are ignored, with notes", () => {
  const { primaries, secondaries, notes } = load(
    "role,gain_db,wieght\nSL,-100,3\nPL,-90,3\n",
    parameters("as-printed", { secondaryQos: 2 }),
  );
  assert.deepEqual(
    [...primaries, ...secondaries],
    [
      { id: "PL1", gainDb: -90, qos: 10, weight: 1 },
      { id: "SL1", gainDb: -100, qos: 2, weight: 1 },
    ],
  );
  assert.match(notes.join("\n"), /"wieght" is ignored. Did you mean "weight"\?[^]*secondaryQos = 2/);
});

for (const [name, content, message] of [
  ["a duplicate id", `${CLEAN}\nb,primary,-90,1,1`, /line 5, column 1 \(id\).*"b" is a duplicate of line 3/],
  ["a missing gain", CLEAN.replace("-120", ""), /line 3, column 3 \(gain_db\): the gain is missing/],
  ["a zero weight", CLEAN.replace("1.5\n", "0\n"), /line 2, column 5 \(weight\): 0 .* above 0/],
  ["a negative QoS", CLEAN.replace("4.5", "-4.5"), /line 3, column 4 \(qos\): -4.5/],
  ["a positive gain_db", `Title\n${CLEAN.replace("-120", "120")}`, /line 4, column 3 .*probably a path loss/],
  ["a negative path loss", "role,path_loss_db\nPL,-90", /line 2, column 2 .*probably a gain/],
  ["dB in the linear column", "role,gain\nPL,-90", /line 2, column 2 .*gain_db/],
  [
    "columns that disagree",
    "role,gain_db,path_loss_db\nPL,-90,95",
    /line 2, column 3 .*disagrees with gain_db/,
  ],
  ["half a position", "role,tx_x,tx_y,rx_x,rx_y\nSL,1,2,3,", /line 2, column 5 .*incomplete/],
  ["an unknown role", CLEAN.replace("primary", "relay"), /line 2, column 2 .*"relay"/],
  ["text for a number", CLEAN.replace("-120", "0x10"), /line 3, column 3 .*"0x10" is not a number/],
  ["a thousand or a decimal", 'role,distance_m\nPL,"1,250"', /line 2, column 2 .*thousand or a decimal/],
  ["unquoted decimal commas", CLEAN.replaceAll(".", ","), /line 2, column 6.*7 cells.*Decimal commas/],
  ["a cut-off row", CLEAN.slice(0, -8), /line 3, column 4.*3 cells/],
  ["an open quote", CLEAN.replace("\nb,", '\n"b,'), /line 3: a quotation mark/],
  ["a column twice", "role,gain_db,Gain (dB)\nPL,-90,-90", /line 1, column 3 .*column 2/],
  ["no channel column", "role,gain_dbm\nPL,-90", /line 1: .*no channel column/],
  ["no links", "role,gain_db\n", /no links/],
  ["no header", "200,112\n30,84", /has no header row/],
  [
    "a unit that is not the column's",
    "role,distance_m\n,km\nPL,0.2",
    /line 2, column 2 .*"km", but distance_m is read in m/,
  ],
  ["a rate for a QoS", "role,gain_db,qos\n,dB,Mbps\nPL,-90,2", /line 2, column 3 .*"Mbps"/],
  ["NA for the only gain", "role,gain_db\nPL,NA", /line 2, column 2 .*the gain is missing/],
  [
    "a linear gain in gain_db",
    "role,gain_db\nPL,1e-10",
    /line 2, column 2 .*linear gain.*--column gain=gain_db/,
  ],
  ["a linear gain with a minus", "role,gain_db\nPL,-1e-10", /line 2, column 2 .*linear gain/],
  [
    "a linear gain in path_loss_db",
    "role,path_loss_db\nPL,1e-10",
    /line 2, column 2 .*--column gain=path_loss_db/,
  ],
  ["a linear loss", "role,path_loss_db\nPL,1e10", /line 2, column 2 .*linear value must be converted/],
  ["watts in rx_power_dbm", "role,rx_power_dbm,tx_power_dbm\nPL,1e-12,23", /line 2, column 2 .*in W or mW/],
  ["a received power alone", "role,rx_power_dbm\nPL,-80", /line 2, column 2 .*--fill tx_power_dbm/],
  [
    "swapped coordinates",
    "role,tx_lat,tx_lon,rx_lat,rx_lon\nPL,116,40,116,40",
    /line 2, column 2 .*not a latitude/,
  ],
  ["an empty file", "", /is empty/],
  ["a spreadsheet", "PK\x03\x04\x14\x00", /save it as CSV/],
  [
    "too many rows with empty ids",
    `id\trole\tgain_db\n${"\tp\t-9\n".repeat(2 * LIMITS.linksPerSide + 200)}`,
    /limit is 2000000 rows/,
  ],
  [
    "too many rows",
    `role,gain_db\n${"p,-1\n".repeat(2 * LIMITS.linksPerSide + 200)}`,
    /limit is 2000000 rows/,
  ],
]) {
  test(`refuses ${name}`, () => {
    assert.throws(() => load(content), {
      name: "InputError",
      message: new RegExp(`links\\.csv.*${message.source}`),
    });
  });
}

test("refuses a file past the size limit without reading it", () => {
  const path = newFile("huge.csv", "");
  truncateSync(path, LIMITS.fileBytes + 1);
  assert.throws(() => readLinks(path), /huge.csv: it has 268435457 bytes/);
});
