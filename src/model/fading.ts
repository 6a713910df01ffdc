// The fading coefficient h, with a mean power of 1: a specular component, which Rayleigh fading lacks, and a scattered one.
import type { Fading, PlacedLink } from "./links";
import { dbToLinear, linearToDb } from "./units";

/** Uniform on the open interval (0, 1). */
export type Random = () => number;

/** Under Rayleigh fading the phase is uniform and nothing depends on it, so h is taken as real. */
export function fadingOf(link: Pick<PlacedLink, "gainDb" | "meanGainDb" | "rician">): Fading {
  return link.rician ?? { specular: 0, re: Math.sqrt(dbToLinear(link.gainDb - link.meanGainDb)), im: 0 };
}

/** |h|² */
export const fadingDb = ({ re, im }: Fading): number => linearToDb(re * re + im * im);

/**
 * A fading coefficient that is correlated with another, such as an estimate or the next frame's.
 * @param fading The given coefficient. Its specular component stays.
 * @param slope The factor on its scattered part.
 * @param variance The power of a new Gaussian part, as a share of the scattered part's mean power.
 * @param random Gives two uniform numbers.
 * @returns The new coefficient.
 */
export function correlatedFading(fading: Fading, slope: number, variance: number, random: Random): Fading {
  const { specular, re, im } = fading;
  // A circularly symmetric Gaussian number, by Box and Muller.
  const radius = Math.sqrt(-(Math.max(0, variance) * (1 - specular * specular)) * Math.log(random()));
  const angle = 2 * Math.PI * random();
  return {
    specular,
    re: specular + slope * (re - specular) + radius * Math.cos(angle),
    im: slope * im + radius * Math.sin(angle),
  };
}
