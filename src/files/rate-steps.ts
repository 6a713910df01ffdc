// From the rows of a rate table to the steps that a link can use, with their CQIs and what is doubtful in them.
import type { RateStep, RateTable } from "../model/rates";
import { capacity } from "../model/units";

export interface RateRow {
  readonly line: number;
  /** The value in the table's own column of CQIs or MCS indices. */
  readonly index?: number;
  /** Undefined for a row without a rate, such as CQI 0 or a reserved MCS. */
  readonly step?: RateStep;
}

type StepRow = RateRow & { readonly step: RateStep };

/** No modulation in use works below this SNR, and no receiver's sensitivity in dBm is above it. */
export const LEAST_PLAUSIBLE_SNR_DB = -40;
export const DBM_HINT = "Are the thresholds received powers in dBm? Subtract the noise power in dBm.";
export const MBPS_HINT = "Are the rates in Mbit/s? Divide them by the bandwidth in MHz to get bps/Hz.";

/** A table of Shannon's own rates may exceed the bound by the rounding of its digits. */
const [ROUNDING_DB, ROUNDING_BPS_PER_HZ] = [0.1, 0.01];
const LISTED_LINES = 10;

const hasStep = (row: RateRow): row is StepRow => row.step !== undefined;

/** `rows` are in the file's order, and at least one has a rate. `indexHeader` names the column of their indices. */
export function rateTableFrom(rows: readonly RateRow[], path: string, indexHeader?: string): RateTable {
  const bySnr = rows
    .filter(hasStep)
    .sort(({ step: a }, { step: b }) => a.snrDb - b.snrDb || b.efficiency - a.efficiency);
  // A row of equal efficiency at a higher SNR stays a step: it has a CQI of its own.
  const used: StepRow[] = [];
  const unused: [row: StepRow, better: StepRow][] = [];
  for (const row of bySnr) {
    const below = used.at(-1);
    if (below && (row.step.snrDb === below.step.snrDb || row.step.efficiency < below.step.efficiency))
      unused.push([row, below]);
    else used.push(row);
  }
  const counted = rowsInCqiOrder(rows, bySnr, used);
  const steps = used.map((row) => ({ ...row.step, cqi: counted.indexOf(row) + 1 }));
  const warnings = [
    shannonBoundWarning(steps),
    unusedRowsWarning(unused),
    gapWarning(counted),
    indexWarning(used, counted, indexHeader),
  ];
  return { steps, warnings: warnings.flatMap((warning) => (warning ? `${path}: ${warning}` : [])) };
}

/** The rows that CQI 1, 2, … stand for. A row that is never used keeps its number, so that no later CQI shifts. */
function rowsInCqiOrder(rows: readonly RateRow[], bySnr: StepRow[], used: StepRow[]): RateRow[] {
  const isIndexed = bySnr.every(({ index }) => index !== undefined);
  const byIndex = rows.filter(({ index }) => index !== undefined).sort((a, b) => a.index! - b.index!);
  // Without an index, a row that has no rate may be a heading or a spacer, and is not counted.
  const inFile = rows.filter(hasStep);
  const orders: RateRow[][] = [...(isIndexed ? [byIndex] : []), inFile, [...inFile].reverse()];
  const keepsStepsRising = (order: RateRow[]): boolean =>
    used.every((row, i) => i === 0 || order.indexOf(used[i - 1]) < order.indexOf(row));
  const order = orders.find(keepsStepsRising) ?? bySnr;
  return order.slice(order.findIndex(hasStep), order.findLastIndex(hasStep) + 1);
}

function shannonBoundWarning(steps: readonly RateStep[]): string | undefined {
  const impossible = steps.filter(
    ({ snrDb, efficiency }) => efficiency > capacity(snrDb + ROUNDING_DB) + ROUNDING_BPS_PER_HZ,
  );
  if (impossible.length === 0) return undefined;
  const { snrDb, efficiency } = impossible[0];
  const hint =
    snrDb < LEAST_PLAUSIBLE_SNR_DB
      ? DBM_HINT
      : `${MBPS_HINT} A sum over MIMO layers, or thresholds of Eb/N0, can exceed the bound too.`;
  return (
    `${impossible.length} of ${steps.length} rates ${impossible.length === 1 ? "is" : "are"} above ` +
    `Shannon's bound, so the powers may be too low: ${efficiency} bps/Hz at an SNR of ${snrDb} dB, ` +
    `where the bound is ${Number(capacity(snrDb).toPrecision(3))}. ${hint}`
  );
}

function listLines(rows: readonly RateRow[]): string {
  const lines = rows.map(({ line }) => line).sort((a, b) => a - b);
  const more = lines.length > LISTED_LINES ? ` and ${lines.length - LISTED_LINES} more` : "";
  return lines.length === 1
    ? `line ${lines[0]} is`
    : `lines ${lines.slice(0, LISTED_LINES).join(", ")}${more} are`;
}

function unusedRowsWarning(unused: [row: StepRow, better: StepRow][]): string | undefined {
  if (unused.length === 0) return undefined;
  const [worse, better] = unused[0].map(
    ({ line, step }) => `line ${line} has ${step.efficiency} bps/Hz from ${step.snrDb} dB`,
  );
  return `${listLines(unused.map(([row]) => row))} never used, since another row is at least as good: ${worse}, and ${better}.`;
}

function gapWarning(counted: RateRow[]): string | undefined {
  const gaps = counted.filter((row) => !hasStep(row));
  return gaps.length > 0 ? `${listLines(gaps)} never used, for lack of a rate.` : undefined;
}

function indexWarning(used: StepRow[], counted: RateRow[], indexHeader?: string): string | undefined {
  const row = used.find((each) => each.index !== undefined && each.index !== counted.indexOf(each) + 1);
  return (
    row &&
    `a reported CQI counts the rows from 1, and is not the value in the column ${indexHeader}: ` +
      `CQI ${counted.indexOf(row) + 1} is ${indexHeader} ${row.index} (line ${row.line}).`
  );
}
