// Plotly's labels: text with a few HTML tags and entities.

export const LINE_BREAK = /<br\s*\/?>/i;

const ENTITIES = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", nbsp: "\u00a0", mu: "μ", times: "×", plusmn: "±", deg: "°" }),
);

/** A unit in brackets stays whole, and so does all that a tag encloses. */
const WORD = /(?:<(\w+)[^<>]*>.*?<\/\1>|\([^()<>]{0,20}\)|\S)+/gu;

/** The text that HTML with entities and no tags stands for. */
export function unescaped(html: string): string {
  return html.replace(/&(?:#(\d{1,7})|#x([\da-f]{1,6})|(\w+));/gi, (whole, decimal, hex, name) => {
    const code = decimal ? Number(decimal) : parseInt(hex, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? whole);
  });
}

/** A label in pieces: each tag that Plotly knows, and the text between them. */
export function splitLabel(label: string): string[] {
  return label.split(/(<\/?(?:sup|sub|b|i|em|s|u|a|span|br)(?:\s[^<>]*|\/)?>)/i);
}

export const withoutTags = (label: string): string =>
  unescaped(splitLabel(label).reduce((text, piece, i) => (i % 2 ? text : text + piece), ""));

/** The label in as few lines as fit into `room`, which are about equally long. */
export function wrapped(label: string, room: number, widthOf: (label: string) => number): string {
  const full = filled(label, room, widthOf);
  const lines = (text: string): number => text.split("<br>").length;
  const widestWord = Math.max(
    ...label
      .replace(/<span [^<>]*>/g, "")
      .split(/ |<br>/)
      .map(widthOf),
  );
  const narrower = [0.6, 0.7, 0.8, 0.9].map((share) =>
    filled(label, Math.min(room, Math.max(widestWord, share * room)), widthOf),
  );
  return narrower.find((each) => lines(each) === lines(full)) ?? full;
}

/** Breaks lines at spaces, or else inside a word. */
function filled(label: string, room: number, widthOf: (label: string) => number): string {
  const lines: string[] = [];
  for (const paragraph of label.split(LINE_BREAK)) {
    let line = "";
    for (const word of paragraph.match(WORD) ?? []) {
      const parts = widthOf(word) > room ? word.match(/<(\w+)[^<>]*>.*?<\/\1>|&#?\w+;|.\p{M}*/gu)! : [word];
      parts.forEach((part, i) => {
        const longer = line + (line && i === 0 ? " " : "") + part;
        const fits = !line || widthOf(longer) <= room;
        if (!fits) lines.push(line);
        line = fits ? longer : part;
      });
    }
    lines.push(line);
  }
  return lines.join("<br>");
}
