// The options of an axis environment, and the room that its labels take.
import { LINE_BREAK, wrapped } from "../../display/paper/labels";
import { FONT_PX, PX_PER_PT } from "../../display/paper/page-size";
import { widthEm, type TexWriter } from "../tex-text";
import type { Scale } from "./scale";
import { short } from "./sheet";

export const FONT_PT = FONT_PX / PX_PER_PT;
export const LINE_PT = 9.5;

export const textWidthPt = (label: string): number => FONT_PT * widthEm(label);

/** A title may pass the ends of its axis a little, and Times is narrower than `widthEm` says. */
const titleOf = ({ axis }: Scale, lengthPt: number): string =>
  wrapped(String(axis.title?.text ?? ""), 1.25 * lengthPt, textWidthPt);

/** How far the ticks' labels and the title of a vertical axis reach from it. */
export function depthPt(scale: Scale, lengthPt: number): number {
  if (scale.axis.visible === false) return 0;
  const title = titleOf(scale, lengthPt);
  const labelsPt = Math.max(0, ...scale.ticks(lengthPt).map(({ label }) => textWidthPt(label)));
  return labelsPt + 7 + (title ? LINE_PT * title.split(LINE_BREAK).length + 3 : 0);
}

/** `isLabelled` is false in a panel that shares the axis with another, which has its labels. */
export function axisOptions(
  scale: Scale,
  lengthPt: number,
  isLabelled: boolean,
  writer: TexWriter,
): string[] {
  const { axis, range, isLog, categories } = scale;
  const l = scale.id[0];
  const ticks = scale.ticks(lengthPt);
  const title = titleOf(scale, lengthPt);
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const labels =
    isLabelled && axis.showticklabels !== false ? ticks.map(({ label }) => `{${writer.label(label)}}`) : [];
  const minors = Array.from({ length: isLog && high / low < 1e8 ? 80 : 0 }, (_, i) =>
    Number(`${2 + (i % 8)}e${Math.floor(Math.log10(low)) + Math.floor(i / 8)}`),
  ).filter((value) => value > low && value < high);
  const options = {
    [`${l}mode=log`]: isLog,
    [`${l}min=${short(low)}, ${l}max=${short(high)}`]: true,
    [`${l} dir=reverse`]: range[0] > range[1],
    [`hide ${l} axis`]: axis.visible === false,
    [`${l}tick=${ticks.length > 0 ? `{${ticks.map(({ value }) => short(value))}}` : "\\empty"}`]: true,
    [`minor ${l}tick={${minors}}`]: minors.length > 0,
    [`${l}ticklabels={${labels}}`]: true,
    [`${l}tick pos=${axis.side === "right" || axis.side === "top" ? "upper" : "lower"}`]: true,
    [`${l}ticklabel style={rotate=90, anchor=${axis.side === "top" ? "west" : "east"}}`]:
      scale.slants(lengthPt),
    [`${l}majorgrids`]: axis.showgrid ?? !(axis.overlaying || categories),
    [`${l}label={${writer.label(title)}}`]: isLabelled && title !== "",
  };
  return Object.keys(options).filter((option) => options[option]);
}
