import { drawnFor, type Network, type PlacedLink, type Point, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { logPathLossDb, ownPathLossDb, type PathLoss } from "./path-loss";
import { checkParams } from "../model/presets";
import { checkRange, type Range } from "../model/range";
import { DB_PER_LN } from "../model/units";
import { even, RESERVED, Workspace } from "../wasm/workspace";
import { complexNormal, stream, streamState, type Random } from "./streams";

/** What changes a drop, beside the parameters. */
export interface DropOptions {
  /** Replaces the log-distance model. */
  readonly pathLossDb?: PathLoss;
}

/** A network whose links have places. */
export interface Drop extends Network {
  readonly primaries: readonly PlacedLink[];
  readonly secondaries: readonly PlacedLink[];
}

let workspace: Workspace | undefined;
export const TRIAL: Range = { min: 0, max: 2 ** 32 - 1, integer: true };

/**
 * The network of one trial: positions uniform over the cell's area, and Rayleigh fading. Each side draws link
 * by link from its own stream, so a larger M or N only adds links. It has no weight, and so ignores `sampling`.
 * @param params From `parameters`.
 * @param trial Which trial, from 0.
 * @param options A path loss of your own.
 * @returns The links, with their places.
 * @throws InputError for a bad parameter or trial, or a path loss that is not in dB.
 * @example const { primaries, secondaries } = drop(parameters("calibrated"), 0);
 */
export function drop(params: Params, trial: number = 0, { pathLossDb }: DropOptions = {}): Drop {
  params = checkParams(params);
  checkRange("trial", trial, TRIAL);
  const place = (role: Role): PlacedLink[] => {
    const count = params[`${role}Count`];
    // A copy, because a user's path loss may drop networks of its own.
    const drawn = placeSide(role, count, params, trial).slice(RESERVED, RESERVED + 6 * even(count));
    const shadows = shadowStream(role, params, trial);
    const bearings = stream(params.seed, trial, `bearing/${role}`);
    const [qos, weight] = [params[`${role}Qos`], params[`${role}Weight`]];
    return Array.from({ length: count }, (_, i) => {
      const [logFading, logDistance, distanceM, transmitterXM, x, y] = [0, 1, 2, 3, 4, 5].map(
        (array) => drawn[array * even(count) + i],
      );
      const modelDb = pathLossDb
        ? ownPathLossDb(pathLossDb, distanceM, role, params)
        : logPathLossDb(logDistance, params);
      const lossDb = modelDb + shadowDb(shadows, params);
      const bearing = 2 * Math.PI * bearings();
      const [cos, sin] = [Math.cos(bearing), Math.sin(bearing)];
      const turn = (xM: number, yM: number): Point => ({
        xM: xM * cos - yM * sin || 0,
        yM: xM * sin + yM * cos || 0,
      });
      const gainDb = DB_PER_LN * logFading - lossDb;
      return {
        gainDb,
        qos,
        weight,
        transmitter: turn(transmitterXM, 0),
        receiver: turn(x, y),
        distanceM,
        meanGainDb: -lossDb,
      };
    });
  };
  return drawnFor({ primaries: place("primary"), secondaries: place("secondary") }, trial);
}

/** A link of `drop` that works out its place only when asked, which most trials never do. */
class LazyLink implements PlacedLink {
  readonly #side: () => readonly PlacedLink[];
  readonly #index: number;

  constructor(
    public gainDb: number,
    public meanGainDb: number,
    readonly qos: number,
    readonly weight: number,
    side: () => readonly PlacedLink[],
    index: number,
  ) {
    this.#side = side;
    this.#index = index;
  }

  get transmitter(): Point {
    return this.#side()[this.#index].transmitter;
  }

  get receiver(): Point {
    return this.#side()[this.#index].receiver;
  }

  get distanceM(): number {
    return this.#side()[this.#index].distanceM;
  }

  withGain(gainDb: number, meanGainDb: number): LazyLink {
    return new LazyLink(gainDb, meanGainDb, this.qos, this.weight, this.#side, this.#index);
  }
}

/** The link in its place, with another mean gain and fading. */
export function withGain(link: PlacedLink, meanGainDb: number, fadingDb: number): PlacedLink {
  const gainDb = meanGainDb + fadingDb;
  if (link instanceof LazyLink) return link.withGain(gainDb, meanGainDb);
  return Object.setPrototypeOf({ ...link, gainDb, meanGainDb }, Object.getPrototypeOf(link));
}

/** `drop` for checked parameters, several times faster where nothing asks for a place. `draw` overwrites its links. */
export class LazyDrop implements Drop {
  readonly primaries: LazyLink[];
  readonly secondaries: LazyLink[];
  trial = 0;
  private placed?: Drop;

  constructor(private readonly params: Params) {
    const placed = (): Drop => (this.placed ??= drop(params, this.trial));
    this.primaries = lazyLinks(
      params.primaryCount,
      params.primaryQos,
      params.primaryWeight,
      () => placed().primaries,
    );
    this.secondaries = lazyLinks(
      params.secondaryCount,
      params.secondaryQos,
      params.secondaryWeight,
      () => placed().secondaries,
    );
  }

  draw(trial: number): this {
    this.trial = trial;
    this.placed = undefined;
    drawGains("primary", this.primaries, this.params, trial);
    drawGains("secondary", this.secondaries, this.params, trial);
    return this;
  }
}

function lazyLinks(
  count: number,
  qos: number,
  weight: number,
  side: () => readonly PlacedLink[],
): LazyLink[] {
  const links = new Array<LazyLink>(count);
  for (let i = 0; i < count; i++) links[i] = new LazyLink(NaN, NaN, qos, weight, side, i);
  return links;
}

function drawGains(role: Role, links: LazyLink[], params: Params, trial: number): void {
  const drawn = placeSide(role, links.length, params, trial);
  const shadows = shadowStream(role, params, trial);
  const lengthsAt = RESERVED + even(links.length);
  for (let i = 0; i < links.length; i++) {
    const lossDb = logPathLossDb(drawn[lengthsAt + i], params) + shadowDb(shadows, params);
    links[i].gainDb = DB_PER_LN * drawn[RESERVED + i] - lossDb;
    links[i].meanGainDb = -lossDb;
  }
}

/** Runs `placeLinks` of wasm/kernels/placing.ts. Its arrays start at RESERVED, and last until the next call. */
function placeSide(role: Role, count: number, params: Params, trial: number): Float64Array {
  const { a, b, c } = streamState(params.seed, trial, role);
  const { cellRadiusM, secondaryRangeM, fixedDistanceM, minDistanceM } = params;
  (workspace ??= new Workspace()).reserve(RESERVED + 6 * even(count));
  workspace.kernels.placeLinks(
    a,
    b,
    c,
    8 * RESERVED,
    8 * even(count),
    count,
    +(role === "primary"),
    cellRadiusM,
    secondaryRangeM,
    fixedDistanceM,
    minDistanceM,
  );
  return workspace.doubles;
}

/** The shadowing in the loss of each link of a side; undefined if there is none. */
export function shadowsDb(role: Role, count: number, params: Params, trial: number): number[] | undefined {
  const shadows = shadowStream(role, params, trial);
  return shadows && Array.from({ length: count }, () => shadowDb(shadows, params));
}

function shadowStream(role: Role, params: Params, trial: number): Random | undefined {
  return params.shadowingDb > 0 ? stream(params.seed, trial, `shadowing/${role}`) : undefined;
}

function shadowDb(shadows: Random | undefined, params: Params): number {
  return shadows ? params.shadowingDb * complexNormal(2, shadows)[0] : 0;
}
