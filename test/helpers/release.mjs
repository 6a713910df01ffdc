import assert from "node:assert/strict";
import { join } from "node:path";
import { inspect } from "node:util";
import { parse } from "csv-parse/sync";
import { read, ROOT } from "./files.mjs";

export const VERSIONS = ["0.1.0", "0.2.0", "0.3.0"];

/** The folder with what a user of that release has stored. */
export const releaseFolder = (version) => join(ROOT, "test", "fixtures", `release-${version}`);
export const RELEASE = releaseFolder("0.1.0");
export const stored = (version, name) => JSON.parse(read(releaseFolder(version), name));

/** What `wsp verify` prints first for a report that keeps its numbers. */
export const CONFIRMED = /^(Identical: all [1-9]|The same to rounding)/;

/** The rows of a CSV file, with a number for each cell that is one as we write it. */
export const rowsOf = (...path) =>
  parse(read(...path), {
    columns: true,
    cast: (cell) => (String(Number(cell)) === cell ? Number(cell) : cell),
  });

// The tolerances of `wsp verify`. They are repeated here, so that a change of the product cannot loosen the pins.
const RELATIVE_TOLERANCE = 1e-11;
const COLUMN_TOLERANCE = 1e-13;
const MAX_COLUMN_SCALE = 10;
const MAX_COUNT = 1e14;

/** A later release may say more, or say it in other words. */
const PROSE_FIELDS = ["notes", "warnings", "caveat"];

/** @param columnScale The largest size among the values of the same field in the same list. */
function isSameToRounding(now, then, columnScale) {
  const [gap, size] = [Math.abs(now - then), Math.max(Math.abs(now), Math.abs(then))];
  const areCounts = Number.isInteger(now) && Number.isInteger(then) && size < MAX_COUNT;
  if (areCounts || !Number.isFinite(gap)) return false;
  if (gap <= RELATIVE_TOLERANCE * size) return true;
  if (gap <= COLUMN_TOLERANCE * Math.min(columnScale, MAX_COLUMN_SCALE)) return true;
  // What is left when equal quantities are subtracted is zero, has either sign, or has only a few binary digits.
  const isResidue =
    Math.sign(now) * Math.sign(then) <= 0 || [now, then].every((value) => Math.fround(value) === value);
  return isResidue && Math.max(size, columnScale) <= COLUMN_TOLERANCE;
}

const largestSize = (values) => Math.max(0, ...values.filter(Number.isFinite).map(Math.abs));

/** @param neighbours What stands in the place of `then` in each row of its list. */
function differences(now, then, where, neighbours) {
  if (then === undefined) return [`Nothing is stored for ${where}`];
  const differs = () => [`${where}: ${inspect(now)}, not ${inspect(then)}`];
  if (typeof then !== "object" || then === null) {
    if (now === then) return [];
    const areNumbers = typeof now === "number" && typeof then === "number";
    return areNumbers && isSameToRounding(now, then, largestSize(neighbours)) ? [] : differs();
  }
  if (typeof now !== "object" || now === null) return differs();
  if (Array.isArray(then)) {
    if (now.length !== then.length) return [`${where}: ${now.length} items, not ${then.length}`];
    // A list of bare numbers may mix units, so only the named fields of rows form columns.
    return then.flatMap((item, index) =>
      differences(now[index], item, `${where}[${index}]`, typeof item === "object" ? then : []),
    );
  }
  return Object.entries(then)
    .filter(([field]) => !PROSE_FIELDS.includes(field))
    .flatMap(([field, value]) =>
      differences(
        now[field],
        value,
        `${where}.${field}`,
        neighbours.map((row) => row?.[field]),
      ),
    );
}

/**
 * Every value of `then` is in `now`: whole numbers and text exactly, and other numbers to rounding, as `wsp verify`
 * defines it. An object may have gained fields.
 */
export function assertKept(now, then, where = "") {
  const found = differences(now, then, where, []);
  if (found.length > 0) assert.fail([`${found.length} not kept:`, ...found.slice(0, 20)].join("\n  "));
}
