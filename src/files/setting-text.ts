// The text of a -p setting as a value. What the parameter takes decides: 64 may be a word, and 1,2 or "a b" one item.
// A list may have spaces for its commas, since PowerShell hands 5,10,15 to npm 10's npx as "5 10 15".
import { InputError, quote } from "../model/errors";
import { isArrayFilePath, isCodePath, isSchemePath } from "../model/module-path";
import { isPartParameter } from "../model/parameters";
import { shellWord } from "../model/shell-word";
import { COLUMNS } from "./links/columns";
import { tryStat } from "./read";

/** A value as it was typed, until the type of its parameter is known. */
export class SettingText {
  constructor(readonly text: string) {}

  /** For a message that quotes it. */
  toJSON(): unknown {
    return parseValue(this.text);
  }
}

/** What is known of the parameter that a text is for. */
export interface Wanted {
  /** A value of the right type, such as the default. A list stands for a list. */
  readonly example?: unknown;
  /** Words that it, or an item of it, is known to take. */
  readonly words?: readonly string[];
  /** Several values are swept, though the example is one. */
  readonly isSweepable?: boolean;
}

export type Warn = (warning: string) => void;

const NUMBER = /^[+−-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const insideBrackets = (text: string): string | undefined => /^\[(.*)\]$/s.exec(text)?.[1].trim();

const isScalar = (text: string): boolean => NUMBER.test(text) || text === "true" || text === "false";

/** A number, true or false, a list such as 5,10 or [5,10], or else text. */
export function parseValue(text: string): unknown {
  text = text.trim();
  const json = parseJson(text);
  if (json !== undefined) return json;
  const list = insideBrackets(text);
  if (list !== undefined || text.includes(",")) return (list ?? text).split(",").map(parseValue);
  return NUMBER.test(text) ? Number(text.replace("−", "-")) : text;
}

/** The value that `-p name=text` means. `warn` hears of a text that may have been meant otherwise. */
export function readSetting(name: string, text: string, wanted: Wanted, warn: Warn): unknown {
  const { example, words = [], isSweepable = false } = wanted;
  const isList = Array.isArray(example);
  const [item] = [example].flat();
  // An empty list does not say what it holds.
  const takesWords = typeof item === "string" || (isList && item === undefined && isWords(text));
  if ((name.endsWith("File") && !isList) || (takesWords && words.includes(text))) return text;
  text = text.trim();
  const json = parseJson(text);
  if (typeof json === "string") return json;
  const isOneWord = takesWords && !isList && !isSweepable && !isPartParameter(name);
  if (isOneWord || text === "") return text;

  const list = insideBrackets(text) ?? text;
  // A notebook may also keep names of its own under `schemes`.
  const takesSchemes =
    name === "schemes" && (item === undefined || words.includes(item as string) || isSchemePath(item));
  if (isPartParameter(name) || takesSchemes) {
    if (Array.isArray(json)) return json;
    // `itemsOf` divides such a text, and knows the commas inside a part's path.
    if (isPartParameter(name) && /[\\/]/.test(text) && list === text && text.includes(",")) return text;
    return oneOrList(list.includes(",") ? splitAt(",", list, exists) : splitNamesAndPaths(list, words), text);
  }
  if (takesWords) {
    // In [1.50,2] the items are words as they were typed, and in ["a,b"] as JSON has them.
    if (Array.isArray(json) && !json.some((item) => typeof item === "number")) return json;
    return oneOrList(splitWords(name, list, words, warn), text);
  }
  if (typeof example === "object" && example !== null && !isList)
    return json ?? oneOrList(splitSettings(name, list, Object.keys(example), warn), text);
  if (isList || isSweepable || example === undefined) return readNumbers(name, text, warn);
  return parseValue(text);
}

/** Text that is neither JSON nor a list with a number or a truth value. */
const isWords = (text: string): boolean =>
  parseJson(text) === undefined && !text.split(/[[\], ]/).some(isScalar);

const oneOrList = (items: string[], text: string): unknown =>
  items.length === 1 && items[0] === text ? text : items;

const exists = (path: string): boolean => tryStat(path) !== undefined;

/** How many of the first pieces make one item; 0 if no run of them does. The longest run wins. */
function lengthOfItem(pieces: string[], separator: string, isItem: (text: string) => boolean): number {
  const runs = pieces.map((_, last) => pieces.slice(0, last + 1).join(separator));
  return runs.findLastIndex((run) => isItem(run.trim())) + 1;
}

/** The pieces between the separators. An item that holds the separator stays whole. */
function splitAt(separator: string, list: string, isItem: (text: string) => boolean): string[] {
  const pieces = list.split(separator);
  const items: string[] = [];
  while (pieces.length > 0) {
    const length = lengthOfItem(pieces, separator, isItem) || 1;
    items.push(pieces.splice(0, length).join(separator).trim());
  }
  return separator === " " ? items.filter(Boolean) : items;
}

const STARTS_PATH = /^(\.{1,2}|~|[a-z]:)?[\\/]/i;
const endsPath = (piece: string): boolean =>
  isCodePath(piece) || isArrayFilePath(piece) || /[\\/]$/.test(piece);

/** Schemes or parts with spaces between them. A path that does not exist, such as one of answers to come, runs to its ending. */
function splitNamesAndPaths(list: string, names: readonly string[]): string[] {
  const pieces = list.split(" ");
  const items: string[] = [];
  while (pieces.length > 0) {
    const nextPath = pieces.findIndex((piece, i) => i > 0 && STARTS_PATH.test(piece));
    const run = nextPath < 0 ? pieces : pieces.slice(0, nextPath);
    const length =
      lengthOfItem(pieces, " ", (text) => /[\\/.]/.test(text) && exists(text)) || lengthOfNewItem(run, names);
    items.push(pieces.splice(0, length).join(" ").trim());
  }
  return items.filter(Boolean);
}

function lengthOfNewItem(run: string[], names: readonly string[]): number {
  if (names.includes(run[0])) return 1;
  const ending = run.findIndex(endsPath);
  // A name that a cell defines, or a misspelt one, may stand before a file of code.
  if (!/[\\/]/.test(run[0]))
    return ending < 0 || (isCodePath(run[ending]) && exists(run[ending])) ? 1 : ending + 1;
  if (ending >= 0) return ending + 1;
  const nextName = run.findIndex((piece) => names.includes(piece));
  return nextName < 0 ? run.length : nextName;
}

/** Spaces divide words only where every item is then a known word or a file. */
function splitWords(name: string, list: string, words: readonly string[], warn: Warn): string[] {
  const isKnown = (text: string): boolean => words.includes(text) || exists(text);
  const [byCommas, bySpaces] = [splitAt(",", list, isKnown), splitAt(" ", list, isKnown)];
  if (!byCommas.every(isKnown) && bySpaces.every(isKnown)) return bySpaces;
  if (byCommas.length === 1 && !isKnown(list) && bySpaces.length > 1)
    warn(
      `${name} = ${quote(list)} is read as one item. For a list, write -p ${shellWord(`${name}=${bySpaces}`)} with the quotes.`,
    );
  return byCommas.map(unquoted);
}

function unquoted(item: string): string {
  const json = parseJson(item);
  return typeof json === "string" ? json : item;
}

/** The items of a=1,b=2. A value may hold a comma or a space, as a file's header does. */
function splitSettings(name: string, list: string, ownKeys: string[], warn: Warn): string[] {
  const keys = [...ownKeys, ...COLUMNS].filter((key) => /^\w+$/.test(key));
  if (keys.includes(list.split("=")[0]))
    return list.split(new RegExp(`, *(?=[^ ,=]+=)| (?=(?:${keys.join("|")})=)`));
  const [byCommas, bySpaces] = [list.split(/, *(?=[^,=]+=)/), list.split(/ (?=\w+=)/)];
  if (byCommas.length > 1 || bySpaces.length === 1) return byCommas;
  warn(
    `${name} = ${quote(list)} is read as ${bySpaces.length} settings. To keep a space in a value, use a parameter file.`,
  );
  return bySpaces;
}

/** `parseValue` for a parameter that may take a list. The separator of a list may also have been meant for thousands. */
function readNumbers(name: string, text: string, warn: Warn): unknown {
  const items = (insideBrackets(text) ?? text).split(/ +/);
  const isSpaced = items.length > 1 && items.every(isScalar);
  const advice = "Write a number without separators, and a list with commas, in quotes.";
  if (isSpaced && /\d +0\d/.test(text))
    throw new InputError(`${name} = ${quote(text)} is neither a number nor a list. ${advice}`);
  const value = isSpaced ? items.map(parseValue) : parseValue(text);
  const mayBeThousands = isSpaced ? /(^|[ [+−-])[1-9]\d{0,2} \d{3}\b/ : /(^|[,[+−-])[1-9]\d{0,2},0\d\d\b/;
  if (Array.isArray(value) && mayBeThousands.test(text))
    warn(`${name} = ${quote(text)} is read as the ${value.length} values ${value.join(", ")}. ${advice}`);
  return value;
}
