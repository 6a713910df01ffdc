// A report's captions and its methods paragraph, as macros for LaTeX.
import { TexWriter } from "./tex-text";

/** Without the sentences that point to a CSV file, which a paper's reader does not have. */
export function paperCaption(caption: string): string {
  return caption
    .split(/(?<=\.) (?=[\p{Lu}†])/u)
    .filter((sentence) => !/^The (figure's )?CSV file/.test(sentence))
    .join(" ");
}

/** TeX takes other signs in the name of a macro for commands. */
const macroName = (name: string): string => name.replace(/[^\w .-]/g, "-");

/** With a real minus sign, and no line break between a number and its unit. */
function withTypesetNumbers(text: string): string {
  return text
    .replace(/(?<=\s)-(?=\d)/g, "−")
    .replace(/(?<=\d) (?=(m|dB[mi]?|[kMG]?Hz|bps|[mµ]?W)\b)/g, "\u00a0");
}

export function textMacros(
  notebook: string,
  captions: readonly { readonly name: string; readonly caption: string }[],
  methods: string,
): { tex: string; notes: string[] } {
  const writer = new TexWriter();
  const define = (kind: string, name: string, text: string): string =>
    `\\expandafter\\gdef\\csname wsp ${kind} ${macroName(name)}\\endcsname{${writer.text(withTypesetNumbers(text))}}`;
  const accessor = (kind: string): string =>
    `\\providecommand{\\wsp${kind}}[1]{\\ifcsname wsp ${kind} #1\\endcsname\\csname wsp ${kind} #1\\endcsname` +
    `\\else\\PackageError{wsp-lab}{There is no ${kind} with the name #1}{}\\fi}`;
  const lines = [
    `% Input this file once. Then write \\caption{\\wspcaption{${macroName(captions[0].name)}}} or \\wspmethods{${macroName(notebook)}}.`,
    accessor("caption"),
    accessor("methods"),
    ...captions.map(({ name, caption }) => define("caption", name, caption)),
    define("methods", notebook, methods),
  ];
  return { tex: lines.map((line) => `${line}%\n`).join(""), notes: writer.notes };
}
