// Release 0.2.0 required the fields that model/later-fields.ts makes optional, and its notebooks must still compile.
import type ts from "@tslab/typescript-for-tslab";
import { isParameter } from "../model/parameters";

/** "Property 'x' is optional in type 'A' but required in type 'B'." */
const OPTIONAL_BUT_REQUIRED = 2327;
const LATER_SCORE_FIELDS = ["secondaryShare", "mode"];

/** Whether a type error says that such a field is optional where another type requires it. */
export function isAboutLaterField({ messageText }: ts.Diagnostic): boolean {
  const says = ({ code, messageText: text, next = [] }: ts.DiagnosticMessageChain): boolean => {
    if (code !== OPTIONAL_BUT_REQUIRED) return next.some(says);
    const field = text.split("'")[1];
    return isParameter(field) || LATER_SCORE_FIELDS.includes(field);
  };
  return typeof messageText !== "string" && says(messageText);
}
