import { isUsersCode } from "../files/package";
import { InputError, usersErrors } from "../model/errors";
import { printable } from "./terminal";

/** An error from a user's file comes with its first line there. */
function describe(error: Error): string {
  const own = (error.stack ?? "").split("\n").find((line) => /^\s+at /.test(line) && isUsersCode(line));
  const where = usersErrors.has(error) && own ? `\n  ${own.trim()}` : "";
  return (error instanceof InputError ? error.message : `${error.name}: ${error.message}`) + where;
}

/** Turns bad input, and an error in a user's file, into a message and the exit code 1. */
export async function reportingFailure(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof InputError || usersErrors.has(error as Error))) throw error;
    console.error(
      `wsp: ${describe(error as Error)
        .split("\n")
        .map(printable)
        .join("\n")}`,
    );
    process.exitCode = 1;
  }
}
