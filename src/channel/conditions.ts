// What a drop draws for a link once the link has a position: line of sight, shadowing and fading.
import { fadingDb, type Random } from "../model/fading";
import type { PlacedLink } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { DB_PER_LN } from "../model/units";
import { logDistanceDb } from "./models";
import { ownPathLossDb, type PathLoss } from "./path-loss";
import type { Propagation } from "./propagation";
import { normal, stream } from "./streams";

type Field = "gainDb" | "meanGainDb" | "lineOfSight" | "rician" | "shadow" | "beyond";
export type Writable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };
export type Conditions = Writable<Pick<PlacedLink, Field>>;

/** The links of one side and trial in turn. Each takes the same count of numbers, whatever the other parameters. */
export class LinkDraws {
  private readonly shadows?: Random;
  private readonly sights?: Random;
  private readonly isLogDistance: boolean;

  constructor(
    private readonly side: Propagation,
    private readonly params: CheckedParams,
    trial: number,
    private readonly own?: PathLoss,
    /** Names the streams. */
    links: string = side.role,
  ) {
    const isPrimary = side.role === "primary";
    this.isLogDistance = (isPrimary ? params.primaryChannel : params.secondaryChannel) === "log-distance";
    if (side.isShadowed) this.shadows = stream(params.seed, trial, `shadowing/${links}`);
    if (side.hasStates || side.specular > 0) this.sights = stream(params.seed, trial, `sight/${links}`);
  }

  /** Fills `link`. The logarithms are natural: of its counted length, and of a Rayleigh fading's |h|². */
  next(link: Conditions, lengthM: number, logDistance: number, logFading: number): Conditions {
    const { side, params, shadows, sights, own } = this;
    const distanceM = side.counted(lengthM);
    const isInSight = (sights ? sights() : 0.5) < side.sightChance(distanceM);
    const turn = sights ? sights() : 0;
    let lossDb = own
      ? ownPathLossDb(own, distanceM, side.role, params)
      : this.isLogDistance
        ? logDistanceDb(logDistance, params)
        : side.model.lossDb(distanceM, isInSight);
    if (!this.isLogDistance || sights) link.lineOfSight = isInSight;
    const beyond = own ? undefined : side.model.beyond(distanceM, isInSight);
    // What an earlier use of `link` left is cleared, but a new link gets no empty fields.
    if (beyond !== link.beyond) link.beyond = beyond;
    if (shadows) {
      const deviationDb = side.shadowingDb(distanceM, isInSight);
      link.shadow = { lossDb: deviationDb * normal(shadows), deviationDb };
      lossDb += link.shadow.lossDb;
    }
    lossDb -= side.antennasDb;
    link.meanGainDb = -lossDb;
    link.gainDb = DB_PER_LN * logFading - lossDb;
    const { specular } = side;
    if (specular === 0) return link;
    if (link.rician) link.rician = undefined;
    if (!isInSight) return link;
    // The Rayleigh fading becomes the scattered part, so Rayleigh and Rician fading share their draws.
    const scattered = Math.sqrt((1 - specular * specular) * Math.exp(logFading));
    const angle = 2 * Math.PI * turn;
    link.rician = { specular, re: specular + scattered * Math.cos(angle), im: scattered * Math.sin(angle) };
    link.gainDb = fadingDb(link.rician) - lossDb;
    return link;
  }
}
