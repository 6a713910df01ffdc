/** PowerShell makes a list of a bare word with a comma, and bash drops a bare backslash. */
const BARE = /^[\w+=:./-]+$/;
/** Between double quotes, bash or PowerShell would still act on these. A Windows path may start with two backslashes. */
const ACTS_IN_DOUBLE_QUOTES = /["“”$`!]|.\\\\/;

/**
 * A word of a command that we print, quoted alike for bash, PowerShell and cmd, since it may be read on any machine.
 * The three share no spelling of a word with $, `, ! or ". Such a word gets single quotes, which cmd does not know.
 */
export function shellWord(text: string): string {
  if (BARE.test(text)) return text;
  if (ACTS_IN_DOUBLE_QUOTES.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  // A last backslash would escape the quote.
  return `"${text.replace(/\\$/, "\\\\")}"`;
}
