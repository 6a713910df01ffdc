import type { Link, Network, Role } from "../model/links";
import type { Params } from "../model/parameters";
import { pathLossDb } from "../model/path-loss";
import { checkParams } from "../model/presets";
import { checkRange, type Range } from "../model/range";
import { linearToDb } from "../model/units";
import { stream, type Random } from "./streams";

/** A position in metres. The base station is at the origin. */
export interface Point {
  readonly xM: number;
  readonly yM: number;
}

export interface PlacedLink extends Link {
  readonly transmitter: Point;
  readonly receiver: Point;
  readonly distanceM: number;
}

export interface Drop extends Network {
  readonly primaries: readonly PlacedLink[];
  readonly secondaries: readonly PlacedLink[];
}

const BASE_STATION: Point = Object.freeze({ xM: 0, yM: 0 });
const TRIAL: Range = { min: 0, max: 2 ** 32 - 1, integer: true };

/**
 * The network of one trial: positions uniform over the cell's area, and Rayleigh fading. Each side draws link
 * by link from its own stream, so a larger M or N only adds links.
 * @example const { primaries, secondaries } = drop(parameters("calibrated"), 0);
 */
export function drop(params: Params, trial: number = 0): Drop {
  params = checkParams(params);
  if (trial >>> 0 !== trial) checkRange("trial", trial, TRIAL);
  return { primaries: dropSide("primary", params, trial), secondaries: dropSide("secondary", params, trial) };
}

function dropSide(role: Role, params: Params, trial: number): PlacedLink[] {
  const random = stream(params.seed, trial, role);
  const isPrimary = role === "primary";
  const links: PlacedLink[] = [];
  for (let i = isPrimary ? params.primaryCount : params.secondaryCount; i > 0; i--) {
    let transmitter = inDisc(params.cellRadiusM, random);
    let receiver = isPrimary ? BASE_STATION : inDisc(params.cellRadiusM, random);
    const dx = receiver.xM - transmitter.xM;
    const dy = receiver.yM - transmitter.yM;
    let distanceM = Math.sqrt(dx * dx + dy * dy);
    if (params.fixedDistanceM > 0) {
      const stretch = params.fixedDistanceM / distanceM;
      if (isPrimary) transmitter = { xM: -dx * stretch, yM: -dy * stretch };
      else receiver = { xM: transmitter.xM + dx * stretch, yM: transmitter.yM + dy * stretch };
      distanceM = params.fixedDistanceM;
    }
    const fading = -Math.log(random()); // |h|² is Exp(1).
    links.push({
      gainDb: linearToDb(fading) - pathLossDb(distanceM, params),
      qos: isPrimary ? params.primaryQos : params.secondaryQos,
      weight: isPrimary ? params.primaryWeight : params.secondaryWeight,
      transmitter,
      receiver,
      distanceM,
    });
  }
  return links;
}

function inDisc(radiusM: number, random: Random): Point {
  for (;;) {
    const x = 2 * random() - 1;
    const y = 2 * random() - 1;
    if (x * x + y * y <= 1) return { xM: radiusM * x, yM: radiusM * y };
  }
}
