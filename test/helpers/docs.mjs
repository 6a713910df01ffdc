// The code of the docs, as it is printed.
import { read, ROOT } from "./files.mjs";

export const blocksIn = (page, language) =>
  [...read(ROOT, page).matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, "g"))].map(
    (match) => match[1],
  );

/** A shell script that follows a page from its heading `from` on: it runs the commands, and saves the files that a reader is told to save. */
export function scriptFor(page, from) {
  const text = read(ROOT, page).split(from)[1];
  const steps = [...text.matchAll(/(?:Save this as `([^`]+)`:\n\n)?```(\w+)\n([^]*?)```/g)];
  return steps
    .map(([, file, language, code]) => {
      if (file) return `cat > ${file} <<'END_OF_FILE'\n${code}END_OF_FILE\n`;
      if (language !== "sh") throw new Error(`${page} has a block of ${language} that goes into no file.`);
      return code;
    })
    .join("");
}
