// Colours that survive a greyscale printer.
import { colord, extend } from "colord";
import lch from "colord/plugins/lch";
import names from "colord/plugins/names";
import { DIVERGING_SCALE, type ColourScale } from "../plot";

extend([lch, names] as unknown as Parameters<typeof extend>[0]);

/** From 0 for black to 100 for white. */
export const lightness = (colour: string): number => colord(colour).toLch().l;

export const withLightness = (colour: string, l: number): string =>
  colord({ ...colord(colour).toLch(), l }).toRgbString();

/** The colour, dark enough for a thin line. */
export const darkened = (colour: string): string =>
  lightness(colour) > 52 ? withLightness(colour, 52) : colour;

/** The colours in lightnesses that are apart, in the order that they had. */
export function spread(colours: string[]): string[] {
  const sorted = [...colours].sort((a, b) => lightness(a) - lightness(b));
  if (sorted.every((colour, i) => i === 0 || lightness(colour) - lightness(sorted[i - 1]) >= 15))
    return colours;
  return colours.map((colour) =>
    withLightness(colour, 30 + (58 * sorted.indexOf(colour)) / (colours.length - 1)),
  );
}

const evenly = (colours: string): ColourScale =>
  colours.split(" ").map((colour, i, all) => [i / (all.length - 1), colour]);

/** Points of the two published scales, as Plotly has them. */
const CIVIDIS = evenly("#00204c #00326d #38486b #585d6d #727274 #8b8778 #a79d75 #c4b46c #e2cd5b #ffe945");
const VIRIDIS = evenly("#440154 #472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725");

/** A scale whose lightness runs one way, or our diverging one, and whether it is the one that was asked for. */
export function monotoneScale(scale: string | ColourScale = "Cividis"): {
  stops: ColourScale;
  isKept: boolean;
} {
  if (typeof scale === "string")
    return {
      stops: /^viridis$/i.test(scale) ? VIRIDIS : CIVIDIS,
      isKept: /^(viridis|cividis)$/i.test(scale),
    };
  // A signed quantity needs its zero to stand out more than it needs to read in grey.
  if (String(scale) === String(DIVERGING_SCALE)) return { stops: scale, isKept: true };
  const rises = scale.slice(1).map(([, colour], i) => lightness(colour) - lightness(scale[i][1]));
  const span = Math.abs(rises.reduce((sum, rise) => sum + rise, 0));
  if (span >= 30 && (rises.every((rise) => rise >= 0) || rises.every((rise) => rise <= 0)))
    return { stops: scale, isKept: true };
  // Steps stand for classes, which keep their hues.
  const colours = [...new Set(scale.map(([, colour]) => colour))];
  if (colours.length < 2 || !scale.every(([, colour], i) => colour === scale[i ^ 1]?.[1]))
    return { stops: CIVIDIS, isKept: false };
  const shade = (colour: string): string =>
    withLightness(colour, 95 - (62 * colours.indexOf(colour)) / (colours.length - 1));
  return { stops: scale.map(([at, colour]) => [at, shade(colour)]), isKept: true };
}

/** The colour of a scale at `share`, from 0 to 1. */
export function colourAt(stops: ColourScale, share: number): string {
  const above = stops.findIndex(([at]) => at > share);
  if (above <= 0) return stops.at(above)![1];
  const [[start, from], [end, to]] = [stops[above - 1], stops[above]];
  const [a, b] = [colord(from).toRgb(), colord(to).toRgb()];
  const mix = (part: "r" | "g" | "b"): number =>
    a[part] + ((b[part] - a[part]) * (share - start)) / (end - start);
  return colord({ r: mix("r"), g: mix("g"), b: mix("b") }).toHex();
}
