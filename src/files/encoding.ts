import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { decode, encodingExists } from "iconv-lite";
import { InputError, quote } from "../model/errors";

export interface Decoded {
  readonly text: string;
  /** What was guessed or repaired. */
  readonly note?: string;
}

const WESTERN = "Windows-1252";
const CODE_PAGES = ["cp1252", "cp1251", "gb18030", "big5hkscs", "cp932", "euc_jis_2004", "cp949"];

// The patterns below match bytes, read as Latin-1.
const UTF8_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const WORD = /[@-~]{0,20}[\x80-\xff][@-~\x80-\xff]{0,200}/g;
/** Western words have their accents singly or in pairs, among plain letters. */
const NOT_WESTERN = /[\x80-\xff]{3}|(?<![a-z])[\x80-\xff]{2}(?![a-z])|([\x81-\x9f][@-~\x80-\xff]){2}/;
const SAMPLE_BYTES = 20_000;
/** The detector gives a few real words 0.05 to 0.3 in their own code page. */
const UNCONVINCING = 0.03;

/**
 * Text from bytes. Without an `encoding` it is UTF-8, -16 or -32 where the bytes show that, or else the likeliest
 * code page.
 */
export function decodeText(bytes: Buffer, encoding?: string): Decoded {
  if (encoding) {
    if (!encodingExists(encoding)) {
      throw new InputError(
        `Unknown encoding ${quote(encoding)}. Usual ones: utf-8, utf-16le, windows-1252, cp1251, gbk, shift_jis, cp949, big5.`,
      );
    }
    const text = decode(bytes, encoding);
    const at = text.indexOf("\ufffd");
    return { text, note: at < 0 ? undefined : `Line ${lineAt(text, at)} is not valid ${encoding}.` };
  }
  const wide = wideEncoding(bytes);
  if (wide || isUtf8(bytes)) return { text: decode(bytes, wide ?? "utf-8") };
  const raw = bytes.toString("latin1");
  return repairedUtf8(raw) ?? fromCodePage(bytes, raw);
}

function wideEncoding([a, b, c, d]: Buffer): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return "utf-16be";
  return a === 0 && b === 0 && d > 0 ? "utf-32be" : undefined;
}

/** UTF-8 in which a few bytes come from elsewhere. Undefined if such bytes outweigh the rest. */
function repairedUtf8(raw: string): Decoded | undefined {
  let [sound, stray, firstAt] = [0, 0, 0];
  for (const { 0: run, index } of raw.matchAll(UTF8_OR_STRAY)) {
    if (run.length > 1) sound++;
    else if (stray++ === 0) firstAt = index;
    if (stray > sound + SAMPLE_BYTES) break;
  }
  if (stray > sound && !raw.startsWith("\xef\xbb\xbf")) return undefined;
  const text = raw.replace(UTF8_OR_STRAY, (run) =>
    decode(Buffer.from(run, "latin1"), run.length > 1 ? "utf-8" : WESTERN),
  );
  const which = stray === 1 ? "one byte on" : `${stray} bytes from`;
  return {
    text,
    note: `The file is UTF-8 but for ${which} line ${lineAt(raw, firstAt)}, read as ${WESTERN}.`,
  };
}

function fromCodePage(bytes: Buffer, raw: string): Decoded {
  // Digits and delimiters would drown the few words that tell.
  let sample = "";
  for (const [word] of raw.matchAll(WORD)) if ((sample += `${word} `).length > SAMPLE_BYTES) break;
  const [name, second] = NOT_WESTERN.test(sample)
    ? likelyCodePages(Buffer.from(sample, "latin1"))
    : [WESTERN];
  const gives = (page: string): string =>
    `${page}, which gives ${quote(decode(Buffer.from(sample.split(" ", 1)[0], "latin1"), page))}`;
  return {
    text: decode(bytes, name),
    note:
      `The file is not UTF-8, so it is read as ${gives(name)}. If that looks wrong, name it with --encoding` +
      (second ? `; the next guess is ${gives(second)}.` : "."),
  };
}

/** The likeliest first. */
function likelyCodePages(words: Buffer): string[] {
  const { detectAll } = createRequire(__filename)("jschardet") as typeof import("jschardet"); // Loading jschardet takes 0.1 s.
  const scores = new Map<string, number>([[WESTERN, 0]]);
  for (const { encoding, confidence } of detectAll(words, {
    detectEncodings: CODE_PAGES,
    minimumThreshold: 0,
  }))
    if (encoding && encodingExists(encoding)) scores.set(encoding, confidence);
  // Chinese and Korean use the same bytes, and a few names tell the detector little. But Chinese read as Korean
  // mostly has Han characters in it, and where no reading is convincing, the code page with the most users wins.
  if (/\p{Script=Han}/u.test(decode(words, "CP949"))) scores.set("CP949", (scores.get("CP949") ?? 0) / 4);
  if (/^([ -~]|[\xa1-\xf7][\xa1-\xfe])*$/.test(words.toString("latin1")))
    scores.set("GB18030", Math.max(scores.get("GB18030") ?? 0, UNCONVINCING));
  return [...scores].sort((a, b) => b[1] - a[1]).map(([name]) => name);
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}
