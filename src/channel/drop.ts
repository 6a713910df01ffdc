import { drawnFor, type Fading, type Network, type PlacedLink, type Point, type Role } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import { checkRange, type Range } from "../model/range";
import { DB_PER_LN } from "../model/units";
import { checkParams } from "../problem/check-params";
import { problemOf, type Problem } from "../problem/problem";
import { even, RESERVED } from "../wasm/workspace";
import { LinkDraws, type Conditions } from "./conditions";
import { logDistanceDb } from "./models";
import { addPairGains } from "./pair-gains";
import type { PathLoss } from "./path-loss";
import { propagationOf, type Propagation } from "./propagation";
import { drawingWorkspace, hashPurpose, streamState } from "./streams";

/** What changes a drop, beside the parameters. */
export interface DropOptions {
  /** Replaces the path loss of the channel models. */
  readonly pathLossDb?: PathLoss;
}

/** A network whose links have positions. */
export interface Drop extends Network {
  readonly primaries: readonly PlacedLink[];
  readonly secondaries: readonly PlacedLink[];
}

const PRIMARY_STREAMS = { placing: hashPurpose("primary"), bearing: hashPurpose("bearing/primary") };
const SECONDARY_STREAMS = { placing: hashPurpose("secondary"), bearing: hashPurpose("bearing/secondary") };
const streamsFor = (role: Role): typeof PRIMARY_STREAMS =>
  role === "primary" ? PRIMARY_STREAMS : SECONDARY_STREAMS;

export const TRIAL: Range = { min: 0, max: 2 ** 32 - 1, integer: true };

/**
 * The network of one trial: positions uniform over the cell's area, and each side's channel. Each side draws link
 * by link from its own stream, so a larger M or N only adds links. It has no weight, and so ignores `sampling`.
 * @param params From `parameters`.
 * @param trial Which trial, from 0.
 * @param options A path loss of your own.
 * @returns The links, with their positions.
 * @throws InputError for a bad parameter or trial, or a path loss that is not in dB.
 * @example const { primaries, secondaries } = drop(parameters("calibrated"), 0);
 */
export function drop(params: Params, trial: number = 0, { pathLossDb }: DropOptions = {}): Drop {
  const checked = checkParams(params);
  checkRange("trial", trial, TRIAL);
  const { primaries, secondaries } = drawDrop(problemOf(checked), trial, pathLossDb);
  return drawnFor({ primaries, secondaries }, trial);
}

/** `drop` for a checked trial. It overwrites `spent`, an earlier result of its own for the same arguments. */
export function drawDrop(problem: Problem, trial: number, pathLossDb?: PathLoss, spent?: Drop): Drop {
  const { params } = problem;
  const primaries =
    spent?.primaries ?? newLinks(params.primaryCount, params.primaryQos, params.primaryWeight);
  const secondaries =
    spent?.secondaries ?? newLinks(params.secondaryCount, params.secondaryQos, params.secondaryWeight);
  placeLinks("primary", primaries, params, trial, pathLossDb);
  placeLinks("secondary", secondaries, params, trial, pathLossDb);
  const placed = { primaries, secondaries, trial };
  addPairGains(secondaries, placed, problem, { trial, frame: 0, pathLossDb });
  return placed;
}

type Open<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

function newLinks(count: number, qos: number, weight: number): PlacedLink[] {
  const links: PlacedLink[] = [];
  while (links.length < count)
    links.push({
      gainDb: NaN,
      qos,
      weight,
      transmitter: { xM: NaN, yM: NaN },
      receiver: { xM: NaN, yM: NaN },
      distanceM: NaN,
      meanGainDb: NaN,
    });
  return links;
}

function placeLinks(
  role: Role,
  links: readonly Open<PlacedLink>[],
  params: CheckedParams,
  trial: number,
  pathLossDb?: PathLoss,
): void {
  const stride = even(links.length);
  const inWorkspace = placeSide(role, links.length, params, trial);
  const { a, b, c } = streamState(params.seed, trial, streamsFor(role).bearing);
  drawingWorkspace().kernels.drawUniforms(a, b, c, 8 * (RESERVED + 6 * stride), links.length);
  // A user's path loss may drop networks of its own, which would overwrite the workspace.
  const drawn = pathLossDb ? inWorkspace.slice(0, RESERVED + 7 * stride) : inWorkspace;
  const draws = new LinkDraws(propagationOf(params, role), params, trial, pathLossDb);
  for (let i = 0, at = RESERVED; i < links.length; i++, at++) {
    const link = links[i];
    const bearing = 2 * Math.PI * drawn[at + 6 * stride];
    const cos = Math.cos(bearing);
    const sin = Math.sin(bearing);
    setTurned(link.transmitter, drawn[at + 3 * stride], 0, cos, sin);
    setTurned(link.receiver, drawn[at + 4 * stride], drawn[at + 5 * stride], cos, sin);
    link.distanceM = drawn[at + 2 * stride];
    draws.next(link, link.distanceM, drawn[at + stride], drawn[at]);
  }
}

function setTurned(point: Open<Point>, xM: number, yM: number, cos: number, sin: number): void {
  point.xM = xM * cos - yM * sin || 0;
  point.yM = xM * sin + yM * cos || 0;
}

/** A link of `drop` that works out its position only when asked, which most trials never do. */
class LazyLink implements PlacedLink, Conditions {
  lineOfSight?: boolean;
  rician?: Fading;
  shadow?: PlacedLink["shadow"];
  beyond?: string;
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

  copy(): LazyLink {
    return Object.assign(new LazyLink(NaN, NaN, this.qos, this.weight, this.#side, this.#index), this);
  }
}

/** A copy of the link, at the same position and with other gains. */
export function changed(link: PlacedLink, conditions: Conditions): PlacedLink {
  const copy =
    link instanceof LazyLink ? link.copy() : Object.setPrototypeOf({ ...link }, Object.getPrototypeOf(link));
  return Object.assign(copy, conditions);
}

/** `drop` for checked parameters without gains for each pair, several times faster where nothing asks for a position. `draw` overwrites its links. */
export class LazyDrop implements Drop {
  readonly primaries: LazyLink[];
  readonly secondaries: LazyLink[];
  trial = 0;
  private placed?: Drop;
  private readonly sides: Propagation[];

  constructor(private readonly params: CheckedParams) {
    this.sides = [propagationOf(params, "primary"), propagationOf(params, "secondary")];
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
    drawGains(this.sides[0], this.primaries, this.params, trial);
    drawGains(this.sides[1], this.secondaries, this.params, trial);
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

function drawGains(side: Propagation, links: LazyLink[], params: CheckedParams, trial: number): void {
  const drawn = placeSide(side.role, links.length, params, trial);
  const stride = even(links.length);
  if (side.isPlain) {
    for (let i = 0, at = RESERVED; i < links.length; i++, at++) {
      const link = links[i];
      const lossDb = logDistanceDb(drawn[at + stride], params);
      link.gainDb = DB_PER_LN * drawn[at] - lossDb;
      link.meanGainDb = -lossDb;
    }
    return;
  }
  const draws = new LinkDraws(side, params, trial);
  for (let i = 0, at = RESERVED; i < links.length; i++, at++)
    draws.next(links[i], drawn[at + 2 * stride], drawn[at + stride], drawn[at]);
}

/** Runs `placeLinks` of wasm/kernels/placing.ts. Its six arrays start at RESERVED, with room for one more. */
function placeSide(role: Role, count: number, params: CheckedParams, trial: number): Float64Array {
  const { a, b, c } = streamState(params.seed, trial, streamsFor(role).placing);
  const { cellRadiusM, secondaryRangeM, fixedDistanceM, minDistanceM } = params;
  const workspace = drawingWorkspace();
  workspace.reserve(RESERVED + 7 * even(count));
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
