/** The columns of a link file, each with the headers that mean it, reduced to lower-case letters and digits. */
const SPELLINGS = {
  id: ["id", "linkid"],
  role: ["role", "linkrole"],
  gain_db: ["gaindb", "channelgaindb", "gainindb"],
  path_loss_db: ["pathlossdb", "pathlossindb"],
  gain: ["gain", "gainlinear", "lineargain"],
  distance_m: ["distancem", "distanceinm"],
  tx_x_m: ["txxm", "txx"],
  tx_y_m: ["txym", "txy"],
  rx_x_m: ["rxxm", "rxx"],
  rx_y_m: ["rxym", "rxy"],
  qos: ["qos", "qosbpshz", "qosbitshz", "qosbpsperhz"],
  weight: ["weight"],
} as const;

export type Column = keyof typeof SPELLINGS;
export const COLUMNS = Object.keys(SPELLINGS) as Column[];
export const POSITIONS = ["tx_x_m", "tx_y_m", "rx_x_m", "rx_y_m"] as const;
export const GAINS = ["gain_db", "path_loss_db", "gain", "distance_m"] as const;

/** Drops case, spaces and punctuation, so that "Gain (dB)" is "gaindb". */
export function plain(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function columnOf(header: string): Column | undefined {
  const name = plain(header);
  return COLUMNS.find((column) => (SPELLINGS[column] as readonly string[]).includes(name));
}
