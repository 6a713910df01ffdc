// Type errors that the kernel drops or rewords.
import type ts from "@tslab/typescript-for-tslab";
import { NO_PAIR_RULE } from "../compat/scheme-rules";
import { isParameter } from "../model/parameters";

/** "Property 'x' is optional in type 'A' but required in type 'B'." */
const OPTIONAL_BUT_REQUIRED = 2327;
const LATER_SCORE_FIELDS = ["secondaryShare", "mode"];

/** Release 0.2.0 required the fields that model/later-fields.ts makes optional, and its notebooks must still compile. */
export function isAboutLaterField({ messageText }: ts.Diagnostic): boolean {
  const says = ({ code, messageText: text, next = [] }: ts.DiagnosticMessageChain): boolean => {
    if (code !== OPTIONAL_BUT_REQUIRED) return next.some(says);
    const field = text.split("'")[1];
    return isParameter(field) || LATER_SCORE_FIELDS.includes(field);
  };
  return typeof messageText !== "string" && says(messageText);
}

/** The compiler's account of `solvePair` in the place of a pair rule runs over many lines, and names no cure. */
export function reworded(diagnostic: ts.Diagnostic): ts.Diagnostic {
  const { messageText } = diagnostic;
  const text = typeof messageText === "string" ? messageText : messageText.messageText;
  const isAboutSolvePair =
    /^Type '.*=> PairResult' is not assignable to type '.*(PairRule|SchemeContext)/.test(text);
  return isAboutSolvePair ? { ...diagnostic, messageText: NO_PAIR_RULE } : diagnostic;
}
