// The rows of a measurement file that a fit does without, by cause.
import { quote } from "../../model/errors";
import { asWarning } from "./remarks";

const IF_TOO_WEAK = "If those were too weak to measure, the fit understates the exponent and the shadowing.";

/** What such a link has, and the doubt or advice that goes with it. */
const CAUSES = {
  noMeasurement: ["no measurement", IF_TOO_WEAK],
  noLength: ["no length", "Is the file whole?"],
  noPath: ["no path", IF_TOO_WEAK],
  placeholder: ["a placeholder", IF_TOO_WEAK],
  noPositionFix: ["a position at 0°, 0°", "A receiver without a satellite fix logs that, or −1°, −1°."],
  zeroDistance: ["a length of 0", "The law has no value there."],
  unreadable: ["a value that cannot be read", ""],
  noCarrier: ["no carrier in a file of several", "--fill carrier_mhz=MHZ gives one."],
  carrierNotFitted: ["a carrier with too few readings", "To pool the carriers, give --column carrier="],
} as const;

export type LeftOutCause = keyof typeof CAUSES;

const LISTED_VALUES = 5;

export class LeftOut {
  private readonly rows = new Map<LeftOutCause, { line: number; detail?: string }[]>();

  /** `detail` is a placeholder as it is written, or what is wrong with the row or its carrier. */
  add(cause: LeftOutCause, line: number, detail?: string): void {
    if (!this.rows.get(cause)?.push({ line, detail })) this.rows.set(cause, [{ line, detail }]);
  }

  /** Has every cause, also with a count of 0. */
  counts(): Record<LeftOutCause, number> {
    const causes = Object.keys(CAUSES) as LeftOutCause[];
    const entries = causes.map((cause) => [cause, this.rows.get(cause)?.length ?? 0]);
    return Object.fromEntries(entries);
  }

  /** A warning for each cause, as a note of the file. */
  notes(): string[] {
    return [...this.rows].map(([cause, rows]) => {
      const [what, advice] = CAUSES[cause];
      const first = rows.reduce((earliest, row) => (row.line < earliest.line ? row : earliest));
      const values = [...new Set(rows.map(({ detail }) => detail))];
      const listed =
        cause === "placeholder"
          ? ` (${values.slice(0, LISTED_VALUES).map(quote).join(", ")}${values.length > LISTED_VALUES ? ", …" : ""})`
          : "";
      const [links, where] =
        rows.length === 1 ? ["1 link has", "line"] : [`${rows.length} links have`, "first on line"];
      const explanation = [cause === "placeholder" ? "" : first.detail, advice].filter(Boolean).join(" ");
      return asWarning(
        `${links} ${what}${listed}, and the fit does without (${where} ${first.line}). ${explanation}`,
      );
    });
  }
}
