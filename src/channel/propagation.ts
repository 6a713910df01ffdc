// A side's channel as the parameters set it: its model, heights, antennas and line of sight.
import { InputError, quote } from "../model/errors";
import type { Role } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import { checkRange } from "../model/range";
import { dbToLinear } from "../model/units";
import { checkParams } from "../problem/check-params";
import { BASE_STATIONS_M, channelModel, type ChannelModel, type Heights } from "./models";

export class Propagation {
  readonly model: ChannelModel;
  readonly heights: Heights;
  /** Of both antennas together. */
  readonly antennasDb: number;
  /** The specular component of h in line of sight; 0 for Rayleigh fading. */
  readonly specular: number;
  /** Whether the side has any shadowing, and whether chance decides the line of sight. */
  readonly isShadowed: boolean;
  readonly hasStates: boolean;
  /** The log-distance law and Rayleigh fading, with nothing added. */
  readonly isPlain: boolean;

  /** `heights`, of the receiver and the transmitter, replace those of the parameters. The higher end is then the base station. */
  constructor(
    readonly role: Role,
    private readonly params: CheckedParams,
    heights: readonly (number | undefined)[] = [],
  ) {
    const { handsetHeightM, handsetGainDbi, shadowingDb, shadowingScale, lineOfSight } = params;
    const name = params[`${role}Channel`];
    const isUplink = role === "primary";
    const receiverM = (isUplink && (params.baseStationHeightM || BASE_STATIONS_M[name])) || handsetHeightM;
    const ends = [heights[0] ?? receiverM, heights[1] ?? handsetHeightM] as const;
    this.heights = heights.length > 0 ? [Math.max(...ends), Math.min(...ends)] : ends;
    this.model = channelModel(name, params, this.heights);
    this.antennasDb = handsetGainDbi + (isUplink ? params.baseStationGainDbi : handsetGainDbi);
    const k = dbToLinear(params.ricianKDb);
    this.specular = params.losFading === "rician" ? Math.sqrt(k / (k + 1)) : 0;
    this.isShadowed = shadowingScale * (shadowingDb || this.model.shadowingDb(1, true)) > 0;
    this.hasStates = lineOfSight === "random" && !["log-distance", "free-space", "macro"].includes(name);
    this.isPlain =
      name === "log-distance" && !this.isShadowed && this.antennasDb === 0 && this.specular === 0;
  }

  /** The distance that the model is given. */
  counted(distanceM: number): number {
    return Math.max(distanceM, this.params.minDistanceM);
  }

  sightChance(distanceM: number): number {
    const { lineOfSight } = this.params;
    return lineOfSight === "random" ? this.model.sightChance(distanceM) : +(lineOfSight === "always");
  }

  isLikelyInSight(distanceM: number): boolean {
    return this.sightChance(distanceM) >= 0.5;
  }

  shadowingDb(distanceM: number, isInSight: boolean): number {
    const { shadowingDb, shadowingScale } = this.params;
    return shadowingScale * (shadowingDb || this.model.shadowingDb(distanceM, isInSight));
  }
}

const known = new WeakMap<Params, Record<Role, Propagation>>();

export function propagationOf(params: Params, role: Role): Propagation {
  let sides = known.get(params);
  if (!sides) {
    const checked = checkParams(params);
    sides = {
      primary: new Propagation("primary", checked),
      secondary: new Propagation("secondary", checked),
    };
    // An object that is not frozen may yet change.
    if (Object.isFrozen(params)) known.set(params, sides);
  }
  if (role === "primary" || role === "secondary") return sides[role];
  throw new InputError(`role = ${quote(role)} must be "primary" or "secondary".`);
}

/**
 * The path loss of a side's channel model, as a positive number of dB. Under `lineOfSight = "random"` it is that of
 * the likelier state.
 * @param distanceM The link's length along the ground. One below `minDistanceM` counts as that.
 * @param params From `parameters`.
 * @param role Whose model it is. The default is the primaries'.
 * @returns The loss in dB, without antennas, shadowing or fading.
 * @throws InputError for a bad parameter or role.
 */
export function pathLossDb(distanceM: number, params: Params, role: Role = "primary"): number {
  const side = propagationOf(params, role);
  const countedM = side.counted(distanceM);
  return side.model.lossDb(countedM, side.isLikelyInSight(countedM));
}

/**
 * The gain of a link without shadowing or fading: its antennas less its `pathLossDb`.
 * @param distanceM The link's length along the ground.
 * @param params From `parameters`.
 * @param role The link's side.
 * @returns A `gainDb`, as a link file's distance gets.
 * @throws InputError for a bad parameter or role.
 */
export function linkGainDb(distanceM: number, params: Params, role: Role): number {
  return -(pathLossDb(distanceM, params, role) - propagationOf(params, role).antennasDb);
}

/**
 * The chance that a link is in line of sight.
 * @param distanceM The link's length along the ground.
 * @param params From `parameters`.
 * @param role Whose model it is. The default is the primaries'.
 * @returns From 0 to 1.
 * @throws InputError for a bad distance, parameter or role.
 */
export function lineOfSightChance(distanceM: number, params: Params, role: Role = "primary"): number {
  const side = propagationOf(params, role);
  return side.sightChance(side.counted(checkRange("distanceM", distanceM, { min: 0, max: 1e9, unit: "m" })));
}
