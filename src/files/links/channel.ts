// A link's gain: the measured one, or else that of its side's channel model.
import { areAboveGround, HEIGHT, modelOf, type Modelled } from "../../channel/modelled";
import type { PathLoss } from "../../channel/path-loss";
import { propagationOf } from "../../channel/propagation";
import type { Extrapolated } from "../../channel/ranges";
import type { Role } from "../../model/links";
import type { CheckedParams } from "../../model/parameters";
import { describeRange } from "../../model/range";
import type { LinkColumn } from "./columns";
import { warnIfWrongUnit, LENGTHS, readSpan, straightM, type Span } from "./lengths";
import { checkedGainDb, checkSentPower, measuredGainDb, MEASUREMENTS } from "./measured";
import type { Layout, LinkRow } from "./row";

/** A file needs one of these. */
export const CHANNEL_COLUMNS: LinkColumn[] = [
  ...MEASUREMENTS.map(({ column }) => column),
  ...LENGTHS.map(({ columns }) => columns[0]),
];

export const MODELLED_REMARK = "no measured gain, so the path-loss model is used";

/** The ways to state a channel that this file has columns for. */
export function findChannelColumns({ columnIndices, fill }: Layout): {
  measurements: typeof MEASUREMENTS;
  lengths: typeof LENGTHS;
} {
  const has = (column: LinkColumn): boolean => column in columnIndices || column in fill;
  return {
    measurements: MEASUREMENTS.filter(({ column }) => has(column)),
    lengths: LENGTHS.filter(({ columns }) => columns.some(has)),
  };
}

/** The heights of the row's receiver and transmitter, as a scenario can take them. */
export function readHeights(row: LinkRow): (number | undefined)[] {
  const heights = [row.number("rx_z_m"), row.number("tx_z_m")];
  if (areAboveGround(heights)) return heights;
  row.remark(
    `a height that is not ${describeRange(HEIGHT)}, so the channel's own heights are used`,
    "A standard channel needs heights above the ground.",
  );
  return [];
}

/** Returns the function that gives the gain of a row of this file, in dB. It counts in `extrapolated`. */
export function gainReader(
  layout: Layout,
  params: CheckedParams,
  own: PathLoss | undefined,
  extrapolated: Extrapolated,
): (row: LinkRow, role: Role) => number {
  const { measurements, lengths } = findChannelColumns(layout);
  const model = modelOf(params, own, extrapolated);

  function remarkOnModel(row: LinkRow, role: Role, span: Span): Modelled {
    const name = params[`${role}Channel`];
    if (own || name === "log-distance") {
      straightM(row, span);
      return model(role, span, []);
    }
    warnIfWrongUnit(row, span.groundM);
    const heights = name === "free-space" ? [row.number("rx_z_m"), row.number("tx_z_m")] : readHeights(row);
    const found = model(role, span, heights);
    const { side, isInSight } = found;
    if (heights.filter((height) => height !== undefined).length === 1)
      row.remark(`the height of one end only, so the other has that of the channel ${name}`);
    if (span.column.startsWith("distance") && side.heights[0] !== side.heights[1])
      row.remark(`a distance that the channel ${name} takes along the ground, and adds the heights to`);
    if (side.hasStates)
      row.remark(
        `the likelier state under lineOfSight = random, which is ${isInSight ? "in" : "out of"} line of sight`,
      );
    return found;
  }

  return (row, role) => {
    extrapolated.of++;
    const { antennasDb, isShadowed } = propagationOf(params, role);
    const gainDb = measuredGainDb(row, measurements);
    if (gainDb !== undefined) {
      if (lengths.some(({ columns }) => row.fills(columns)))
        row.remark("a measurement beside a distance or position, so the measurement is used");
      if (antennasDb !== 0) row.remark("a measurement, which is taken to hold its antennas' gains already");
      return gainDb;
    }
    const span = readSpan(row, role, lengths);
    if (span) {
      const modelledDb = remarkOnModel(row, role, span).gainDb;
      row.remark(`${MODELLED_REMARK}, without ${isShadowed ? "shadowing or " : ""}fading`);
      return checkedGainDb(row, span.column, modelledDb);
    }
    checkSentPower(row);
    const column = measurements[0]?.column ?? lengths[0].columns[0];
    const none = { gain: "0", path_loss_db: "inf" }[column as string] ?? "-inf";
    return row.refuse(
      column,
      `the gain is missing${measurements.length > 0 ? `; for a link with no path, write ${none}` : ""}`,
    );
  };
}
