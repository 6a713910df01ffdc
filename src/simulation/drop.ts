import type { Link, Network, Role } from "../model/links";
import type { Params } from "../model/parameters";
import { logPathLossDb, ownPathLossDb, type PathLoss } from "../model/path-loss";
import { checkParams } from "../model/presets";
import { checkRange, type Range } from "../model/range";
import { DB_PER_LN } from "../model/units";
import { even, RESERVED, Workspace } from "../solver/workspace";
import { complexNormal, stream } from "./streams";

/** A position in metres. The base station is at the origin. */
export interface Point {
  readonly xM: number;
  readonly yM: number;
}

export interface PlacedLink extends Link {
  readonly transmitter: Point;
  readonly receiver: Point;
  readonly distanceM: number;
  /** The gain without fading: path loss and shadowing. */
  readonly meanGainDb: number;
}

export interface DropOptions {
  /** Replaces the log-distance model. */
  readonly pathLossDb?: PathLoss;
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
  meanGainDb: number;
}

let workspace: Workspace | undefined;
const TRIAL: Range = { min: 0, max: 2 ** 32 - 1, integer: true };

/**
 * The network of one trial: positions uniform over the cell's area, and Rayleigh fading. Each side draws link
 * by link from its own stream, so a larger M or N only adds links.
 * @example const { primaries, secondaries } = drop(parameters("calibrated"), 0);
 */
export function drop(params: Params, trial: number = 0, { pathLossDb }: DropOptions = {}): Drop {
  params = checkParams(params);
  checkRange("trial", trial, TRIAL);
  const place = (role: Role): PlacedLink[] => {
    const shapes: Shape[] = [];
    const random = stream(params.seed, trial, `bearing/${role}`);
    return drawSide(role, params, trial, newSide(role, params), shapes, pathLossDb).map(
      ({ gainDb, qos, weight }, i) => {
        const { transmitterXM, receiver, distanceM, meanGainDb } = shapes[i];
        const bearing = 2 * Math.PI * random();
        const [cos, sin] = [Math.cos(bearing), Math.sin(bearing)];
        const turn = ({ xM, yM }: Point): Point => ({
          xM: xM * cos - yM * sin || 0,
          yM: xM * sin + yM * cos || 0,
        });
        return {
          gainDb,
          qos,
          weight,
          transmitter: turn({ xM: transmitterXM, yM: 0 }),
          receiver: turn(receiver),
          distanceM,
          meanGainDb,
        };
      },
    );
  };
  return { primaries: place("primary"), secondaries: place("secondary") };
}

/** A link that the next trial may overwrite. */
type Slot = { -readonly [Field in keyof Link]: Link[Field] };

/**
 * The links of `drop` without their positions, which a sweep does not need. It overwrites `spent`, an earlier
 * result for the same parameters, rather than allocate.
 */
export function dropLinks(params: Params, trial: number, spent?: Network): Network {
  return {
    primaries: drawSide("primary", params, trial, spent?.primaries ?? newSide("primary", params)),
    secondaries: drawSide("secondary", params, trial, spent?.secondaries ?? newSide("secondary", params)),
  };
}

function newSide(role: Role, params: Params): Slot[] {
  const [qos, weight] = [params[`${role}Qos`], params[`${role}Weight`]];
  return Array.from({ length: params[`${role}Count`] }, () => ({ gainDb: NaN, qos, weight }));
}

function drawSide(
  role: Role,
  params: Params,
  trial: number,
  links: readonly Slot[],
  shapes?: Shape[],
  pathLossDb?: PathLoss,
): readonly Link[] {
  const { cellRadiusM, fixedDistanceM, secondaryRangeM } = params;
  const radiusM = secondaryRangeM || cellRadiusM;
  const random = stream(params.seed, trial, role);
  const isPrimary = role === "primary";
  const count = links.length;
  (workspace ??= new Workspace()).reserve(RESERVED + 2 * even(count));
  const { doubles, kernels } = workspace;
  const padded = even(count);
  const lengthsAt = RESERVED + padded;
  for (let i = 0; i < count; i++) {
    let transmitterXM = cellRadiusM * Math.sqrt(random());
    let x = 0;
    let y = 0;
    if (!isPrimary) {
      do {
        x = radiusM * (2 * random() - 1);
        y = radiusM * (2 * random() - 1);
      } while (x * x + y * y > radiusM * radiusM);
      if (secondaryRangeM > 0) x += transmitterXM;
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
    doubles[RESERVED + i] = random();
    doubles[lengthsAt + i] = Math.max(distanceM, params.minDistanceM);
    shapes?.push({ transmitterXM, receiver: { xM: x, yM: y }, distanceM, meanGainDb: NaN });
  }
  kernels.logs(8 * RESERVED, 2 * padded, 1);
  kernels.logs(8 * RESERVED, padded, -1); // |h|² = −ln(u) is Exp(1).
  const shadows = params.shadowingDb > 0 ? stream(params.seed, trial, `shadowing/${role}`) : undefined;
  // A user's function may drop networks of its own, in the same workspace.
  const drawn = pathLossDb ? doubles.slice(0, lengthsAt) : doubles;
  for (let i = 0; i < count; i++) {
    let lossDb = pathLossDb
      ? ownPathLossDb(pathLossDb, shapes![i].distanceM, role, params)
      : logPathLossDb(doubles[lengthsAt + i], params);
    if (shadows) lossDb += params.shadowingDb * complexNormal(2, shadows)[0];
    links[i].gainDb = DB_PER_LN * drawn[RESERVED + i] - lossDb;
    if (shapes) shapes[i].meanGainDb = -lossDb;
  }
  return links;
}
