import { distance } from "fastest-levenshtein";
import { shellWord } from "../../model/shell-word";

interface Definition {
  /** As `parseUnit` spells it. Empty for a column that has none. */
  readonly unit: string;
  /** The headers that mean it, as `plain` spells them. */
  readonly spellings: readonly string[];
}

const define = (unit: string, spellings: string): Definition => ({ unit, spellings: spellings.split(" ") });
const height = (end: string): Definition =>
  define("m", `${end}zm ${end}z ${end}heightm ${end}height h${end}m`);
const angle = (end: string, ...names: string[]): Definition =>
  define("deg", names.map((name) => `${end}${name} ${end}${name}deg`).join(" "));

const DEFINITIONS = {
  id: define("", "id linkid"),
  role: define("", "role linkrole"),
  gain_db: define("db", "gaindb channelgaindb gainindb"),
  path_gain_db: define("db", "pathgaindb pathgainindb"),
  path_loss_db: define("db", "pathlossdb pathlossindb"),
  gain: define("linear", "gain gainlinear lineargain"),
  rx_power_dbm: define("dbm", "rxpowerdbm receivedpowerdbm prxdbm rssidbm"),
  tx_power_dbm: define("dbm", "txpowerdbm transmitpowerdbm ptxdbm"),
  distance_m: define("m", "distancem distanceinm"),
  distance_km: define("km", "distancekm distanceinkm"),
  tx_x_m: define("m", "txxm txx"),
  tx_y_m: define("m", "txym txy"),
  tx_z_m: height("tx"),
  rx_x_m: define("m", "rxxm rxx"),
  rx_y_m: define("m", "rxym rxy"),
  rx_z_m: height("rx"),
  tx_lat: angle("tx", "lat", "latitude"),
  tx_lon: angle("tx", "lon", "lng", "long", "longitude"),
  rx_lat: angle("rx", "lat", "latitude"),
  rx_lon: angle("rx", "lon", "lng", "long", "longitude"),
  qos: define("bpshz", "qos qosbpshz qosbitshz qosbpsperhz"),
  weight: define("", "weight"),
};

/** A column of a link file. docs/files.md says what each means. */
export type LinkColumn = keyof typeof DEFINITIONS;
export const COLUMNS = Object.keys(DEFINITIONS) as LinkColumn[];

const BY_SPELLING = new Map(
  COLUMNS.flatMap((column) => DEFINITIONS[column].spellings.map((spelling) => [spelling, column] as const)),
);

/** Drops case, spaces and punctuation, so that "Gain (dB)" is "gaindb". */
export function plain(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function columnForHeader(header: string): LinkColumn | undefined {
  return BY_SPELLING.get(plain(header));
}

/** The units that we read, then others that must not pass for them. */
const UNITS: Record<string, string> = {
  db: "dB",
  dbm: "dBm",
  m: "m meter meters metre metres",
  km: "km kilometer kilometers kilometre kilometres",
  deg: "degrees deg degree",
  bpshz: "bps/Hz bitshz bshz bitsshz bpsperhz",
  linear: "linear lin",
  ...Object.fromEntries(
    "dBW dBi W mW cm mm ft feet mi miles rad bps kbps Mbps Gbps Hz kHz MHz GHz s ms"
      .split(" ")
      .map((unit) => [plain(unit), unit]),
  ),
};
const BY_UNIT_NAME = new Map(
  Object.entries(UNITS).flatMap(([unit, names]) =>
    names.split(" ").map((name) => [plain(name), unit] as const),
  ),
);

/** The unit that a cell names, such as "[km]". */
export function parseUnit(text: string): string | undefined {
  return text.trim() === "°" ? "deg" : BY_UNIT_NAME.get(plain(text));
}

export const unitName = (unit: string): string => UNITS[unit].split(" ")[0];
export const unitOfColumn = (column: LinkColumn): string => DEFINITIONS[column].unit;

export const headerWords = (header: string): string[] =>
  header.split(/[\s_.()[\]-]+|(?<=[a-z]{2})(?=[A-Z])/).filter(Boolean);

/** A header as its name and the unit at its end: "Dist (km)" is "dist" and "km". */
export function stemAndUnit(header: string): { stem: string; unit?: string } {
  const words = headerWords(header);
  const unit = words.length > 1 ? parseUnit(words.at(-1)!) : undefined;
  return { stem: plain((unit ? words.slice(0, -1) : words).join("")), unit };
}

/** Whether `typed` is `name` cut short or with a slip of the keys. Short words are too alike for more. */
function resembles(typed: string, name: string): boolean {
  if (typed[0] !== name[0] || typed.length < 3) return false;
  if ([...typed].sort().join("") === [...name].sort().join("")) return true;
  return (
    typed.length >= 4 &&
    (name.startsWith(typed) || distance(typed, name) <= (name.length > 7 ? 2 : +(name.length > 4)))
  );
}

/** What an unknown header may mean among `absent`. It never offers a column in another unit, and states each unit. */
export function hintFor(header: string, absent: readonly LinkColumn[]): string {
  const { stem, unit } = stemAndUnit(header);
  const same = absent.filter((column) => stemAndUnit(column).stem === stem);
  const near =
    same.length > 0 || /^[tr]x/.test(stem)
      ? same
      : absent.filter((column) => resembles(stem, stemAndUnit(column).stem));
  if (near.length === 0) return "";
  const fitting = near.filter((column) => !unit || unitOfColumn(column) === unit);
  if (fitting.length === 0)
    return `It is in ${unitName(unit!)}, and would have to be converted to become ${near.join(" or ")}.`;
  if (!unitOfColumn(fitting[0])) return `Did you mean "${fitting[0]}"?`;
  const when = (column: LinkColumn): string =>
    column === "gain" ? "If it is linear" : `If it is in ${unitName(unitOfColumn(column))}`;
  return fitting.map((column) => `${when(column)}, give --column ${column}=${shellWord(header)}.`).join(" ");
}

/** The index of each column in a row, from 0. */
export type Places = Partial<Record<LinkColumn, number>>;
