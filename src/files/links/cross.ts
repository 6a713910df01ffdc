// The cross gains of a link file: from a second file, or else from its positions.
import { modelOf } from "../../channel/modelled";
import type { PathLoss } from "../../channel/path-loss";
import type { Extrapolated } from "../../channel/ranges";
import { checkPairCount } from "../../model/combinations";
import { InputError, quote } from "../../model/errors";
import type { Link, Role } from "../../model/links";
import type { CheckedParams } from "../../model/parameters";
import { readCrossFile, type CrossGains } from "./cross-file";
import { spanBetween, type Ends } from "./lengths";
import { aboutFile } from "./remarks";

/** A link's positions, and where its row is. */
export interface Located {
  readonly ends?: Ends;
  readonly where: string;
}

interface Options {
  readonly crossFile?: string;
  readonly encoding?: string;
  readonly pathLossDb?: PathLoss;
}

/** The gains of every secondary's `byPrimary`, and notes on them. */
export function crossGainsOf(
  sides: Record<Role, Link[]>,
  located: Record<Role, Located[]>,
  params: CheckedParams,
  { crossFile, encoding, pathLossDb }: Options,
  extrapolated: Extrapolated,
): { gains: CrossGains; notes: string[] } {
  const setting = `sharing = ${params.sharing}`;
  checkPairCount(sides.primary.length, sides.secondary.length, setting);
  const unknown = (): Float64Array[] =>
    sides.secondary.map(() => new Float64Array(sides.primary.length).fill(NaN));
  const gains = { toPrimaryDb: unknown(), fromPrimaryDb: unknown() };
  const notes = crossFile
    ? readCrossFile(crossFile, sides, gains, params, encoding).map((note) => aboutFile(crossFile, note))
    : [];

  const model = modelOf(params, pathLossDb, extrapolated);
  const counted = extrapolated.of;
  const modelledDb = (fromRole: Role, from: number, toRole: Role, to: number): number => {
    const [first, second] = [located[fromRole][from], located[toRole][to]];
    const [transmitter, receiver] = [first.ends?.[0], second.ends?.[1]];
    if (transmitter && receiver && transmitter.isGeographic === receiver.isGeographic) {
      extrapolated.of++;
      return model(toRole, spanBetween([transmitter, receiver]), [receiver.heightM, transmitter.heightM])
        .gainDb;
    }
    const lack =
      transmitter && receiver
        ? "one has its positions in metres, and the other in degrees"
        : `${(transmitter ? second : first).where} has no positions`;
    throw new InputError(
      `${setting} needs the gain from ${quote(sides[fromRole][from].id)} to the receiver of ${quote(sides[toRole][to].id)}, but ${lack}` +
        `${crossFile ? `, and ${crossFile} has no such row` : ""}. Give tx_x_m, tx_y_m, rx_x_m and rx_y_m, or a second file ` +
        "with the columns from, to and gain_db (--cross, or the option crossFile).",
    );
  };
  gains.toPrimaryDb.forEach((outward, n) => {
    const inward = gains.fromPrimaryDb[n];
    for (let m = 0; m < outward.length; m++) {
      if (Number.isNaN(outward[m])) outward[m] = modelledDb("secondary", n, "primary", m);
      if (Number.isNaN(inward[m])) inward[m] = modelledDb("primary", m, "secondary", n);
    }
  });
  if (extrapolated.of > counted)
    notes.push(
      `${extrapolated.of - counted} cross gains come from the positions and the path-loss model, without shadowing or fading.`,
    );
  return { gains, notes };
}
