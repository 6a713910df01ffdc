// The cross gains of a link file: from a second file, or else from its positions.
import { modelOf } from "../../channel/modelled";
import type { PathLoss } from "../../channel/path-loss";
import type { Extrapolated } from "../../channel/ranges";
import { InputError, quote } from "../../model/errors";
import { checkPairCount } from "../../model/limits";
import { CROSS_GAINS, type CrossGain, type Link, type Role } from "../../model/links";
import type { CheckedParams } from "../../model/parameters";
import { CROSS_ENDS, isTransmitter, roleOfNode } from "../../model/paths";
import { modesSetting } from "../../problem/check-params";
import { problemOf } from "../../problem/problem";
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
export function readCrossGains(
  sides: Record<Role, Link[]>,
  located: Record<Role, Located[]>,
  params: CheckedParams,
  { crossFile, encoding, pathLossDb }: Options,
  extrapolated: Extrapolated,
): { gains: CrossGains; notes: string[] } {
  const setting = modesSetting(params);
  const needed = problemOf(params).crossGains;
  checkPairCount(sides.primary.length, sides.secondary.length, setting);
  const unknown = (name: CrossGain): Float64Array[] =>
    sides.secondary.map(() => new Float64Array(needed.includes(name) ? sides.primary.length : 0).fill(NaN));
  const gains = Object.fromEntries(CROSS_GAINS.map((name) => [name, unknown(name)])) as CrossGains;
  const notes = crossFile
    ? readCrossFile(crossFile, sides, gains, params, encoding).map((note) => aboutFile(crossFile, note))
    : [];

  const model = modelOf(params, pathLossDb, extrapolated);
  const counted = extrapolated.of;
  const modelledDb = (name: CrossGain, m: number, n: number): number => {
    const [fromNode, toNode] = CROSS_ENDS[name];
    const [fromRole, toRole] = [roleOfNode(fromNode), roleOfNode(toNode)];
    const [from, to] = fromRole === "primary" ? [m, n] : [n, m];
    const [first, second] = [located[fromRole][from], located[toRole][to]];
    const [transmitter, receiver] = [
      first.ends?.[isTransmitter(fromNode) ? 0 : 1],
      second.ends?.[isTransmitter(toNode) ? 0 : 1],
    ];
    if (transmitter && receiver && transmitter.isGeographic === receiver.isGeographic) {
      extrapolated.of++;
      return model(toRole, spanBetween([transmitter, receiver]), [receiver.heightM, transmitter.heightM])
        .gainDb;
    }
    const lack =
      transmitter && receiver
        ? "one has its positions in metres, and the other in degrees"
        : `${(transmitter ? second : first).where} has no positions`;
    const start = `${isTransmitter(fromNode) ? "" : "the receiver of "}${quote(sides[fromRole][from].id)}`;
    const end = `the ${isTransmitter(toNode) ? "transmitter" : "receiver"} of ${quote(sides[toRole][to].id)}`;
    // A row of the second file runs from a transmitter to a receiver.
    const fitsFile = isTransmitter(fromNode) && !isTransmitter(toNode);
    throw new InputError(
      `${setting} needs the gain from ${start} to ${end}, but ${lack}` +
        `${crossFile && fitsFile ? `, and ${crossFile} has no such row` : ""}. Give tx_x_m, tx_y_m, rx_x_m and rx_y_m` +
        `${fitsFile ? ", or a second file with the columns from, to and gain_db (--cross, or the option crossFile)" : ""}.`,
    );
  };
  for (let n = 0; n < sides.secondary.length; n++)
    for (let m = 0; m < sides.primary.length; m++)
      for (const name of needed)
        if (Number.isNaN(gains[name][n][m])) gains[name][n][m] = modelledDb(name, m, n);
  if (extrapolated.of > counted)
    notes.push(
      `${extrapolated.of - counted} cross gains come from the positions and the path-loss model, without shadowing or fading.`,
    );
  return { gains, notes };
}
