import { drawnFor, type Fading, type Network, type PlacedLink, type Point, type Role } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import { checkRange, type Range } from "../model/range";
import { DB_PER_LN } from "../model/units";
import { checkParams } from "../problem/check-params";
import { problemOf, type Problem } from "../problem/problem";
import { LinkDraws, type Conditions, type Writable } from "./conditions";
import { logDistanceDb } from "./models";
import { addPairGains } from "./pair-gains";
import type { PathLoss } from "./path-loss";
import { Placement } from "./placement";
import { propagationOf, type Propagation } from "./propagation";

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
  const placement = new Placement(params);
  placement.draw(trial);
  placement.drawTurns(trial);
  // A user's path loss may drop networks of its own.
  if (pathLossDb) placement.keep();
  const drawsFor = (role: Role): LinkDraws =>
    new LinkDraws(propagationOf(params, role), params, trial, pathLossDb);
  placeLinks(primaries, 0, placement, drawsFor("primary"));
  placeLinks(secondaries, primaries.length, placement, drawsFor("secondary"));
  const placed = { primaries, secondaries, trial };
  addPairGains(secondaries, placed, problem, { trial, frame: 0, pathLossDb });
  return placed;
}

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

/** `first` is the index of the side's first link in the placement. */
function placeLinks(
  links: readonly Writable<PlacedLink>[],
  first: number,
  placement: Placement,
  draws: LinkDraws,
): void {
  const { doubles, logFadings, logLengths, lengthsM, transmitterXsM, receiverXsM, receiverYsM, turns } =
    placement;
  for (let i = 0, at = first; i < links.length; i++, at++) {
    const link = links[i];
    const bearing = 2 * Math.PI * doubles[turns + at];
    const cos = Math.cos(bearing);
    const sin = Math.sin(bearing);
    setTurned(link.transmitter, doubles[transmitterXsM + at], 0, cos, sin);
    setTurned(link.receiver, doubles[receiverXsM + at], doubles[receiverYsM + at], cos, sin);
    link.distanceM = doubles[lengthsM + at];
    draws.next(link, link.distanceM, doubles[logLengths + at], doubles[logFadings + at]);
  }
}

function setTurned(point: Writable<Point>, xM: number, yM: number, cos: number, sin: number): void {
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
  private readonly placement: Placement;

  constructor(private readonly params: CheckedParams) {
    this.sides = [propagationOf(params, "primary"), propagationOf(params, "secondary")];
    this.placement = new Placement(params);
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
    this.placement.draw(trial);
    this.drawGains(this.sides[0], this.primaries, 0);
    this.drawGains(this.sides[1], this.secondaries, this.primaries.length);
    return this;
  }

  /** `first` is the index of the side's first link in the placement. */
  private drawGains(side: Propagation, links: LazyLink[], first: number): void {
    const { params } = this;
    const { doubles, logFadings, logLengths, lengthsM } = this.placement;
    const draws = side.isPlain ? undefined : new LinkDraws(side, params, this.trial);
    for (let i = 0, at = first; i < links.length; i++, at++) {
      const link = links[i];
      if (draws) draws.next(link, doubles[lengthsM + at], doubles[logLengths + at], doubles[logFadings + at]);
      else {
        const lossDb = logDistanceDb(doubles[logLengths + at], params);
        link.gainDb = DB_PER_LN * doubles[logFadings + at] - lossDb;
        link.meanGainDb = -lossDb;
      }
    }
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
