import type { Link, Network, Role } from "../model/links";
import type { Params } from "../model/parameters";
import { pathLossDb } from "../model/path-loss";
import { checkParams } from "../model/presets";
import { checkRange, type Range } from "../model/range";
import { linearToDb } from "../model/units";
import { stream } from "./streams";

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

/** A link up to a turn about the base station: its transmitter is on the x axis. */
interface Shape {
  readonly transmitterXM: number;
  readonly receiver: Point;
  readonly distanceM: number;
}

const TRIAL: Range = { min: 0, max: 2 ** 32 - 1, integer: true };

/**
 * The network of one trial: positions uniform over the cell's area, and Rayleigh fading. Each side draws link
 * by link from its own stream, so a larger M or N only adds links.
 * @example const { primaries, secondaries } = drop(parameters("calibrated"), 0);
 */
export function drop(params: Params, trial: number = 0): Drop {
  params = checkParams(params);
  checkRange("trial", trial, TRIAL);
  const place = (role: Role): PlacedLink[] => {
    const shapes: Shape[] = [];
    const random = stream(params.seed, trial, `bearing/${role}`);
    return drawSide(role, params, trial, shapes).map((link, i) => {
      const { transmitterXM, receiver, distanceM } = shapes[i];
      const bearing = 2 * Math.PI * random();
      const [cos, sin] = [Math.cos(bearing), Math.sin(bearing)];
      const turn = ({ xM, yM }: Point): Point => ({ xM: xM * cos - yM * sin || 0, yM: xM * sin + yM * cos || 0 });
      return { ...link, transmitter: turn({ xM: transmitterXM, yM: 0 }), receiver: turn(receiver), distanceM };
    });
  };
  return { primaries: place("primary"), secondaries: place("secondary") };
}

/** The links of `drop` without their positions, which a sweep does not need. */
export function dropLinks(params: Params, trial: number): Network {
  return { primaries: drawSide("primary", params, trial), secondaries: drawSide("secondary", params, trial) };
}

function drawSide(role: Role, params: Params, trial: number, shapes?: Shape[]): Link[] {
  const { cellRadiusM, fixedDistanceM } = params;
  const random = stream(params.seed, trial, role);
  const isPrimary = role === "primary";
  const qos = isPrimary ? params.primaryQos : params.secondaryQos;
  const weight = isPrimary ? params.primaryWeight : params.secondaryWeight;
  const links: Link[] = [];
  for (let i = isPrimary ? params.primaryCount : params.secondaryCount; i > 0; i--) {
    let transmitterXM = cellRadiusM * Math.sqrt(random());
    let x = 0;
    let y = 0;
    if (!isPrimary) {
      do {
        x = cellRadiusM * (2 * random() - 1);
        y = cellRadiusM * (2 * random() - 1);
      } while (x * x + y * y > cellRadiusM * cellRadiusM);
    }
    let distanceM = Math.sqrt((x - transmitterXM) * (x - transmitterXM) + y * y);
    if (fixedDistanceM > 0) {
      if (isPrimary) transmitterXM = fixedDistanceM;
      else {
        x = transmitterXM + ((x - transmitterXM) * fixedDistanceM) / distanceM;
        y *= fixedDistanceM / distanceM;
      }
      distanceM = fixedDistanceM;
    }
    const fading = -Math.log(random()); // |h|² is Exp(1).
    links.push({ gainDb: linearToDb(fading) - pathLossDb(distanceM, params), qos, weight });
    shapes?.push({ transmitterXM, receiver: { xM: x, yM: y }, distanceM });
  }
  return links;
}
