// Ticks that fit an axis of a given length. Plotly and PGFPlots both get these.
import { format } from "d3-format";
import { dataExtent, type TickOptions } from "../plot";
import { LINE_PX } from "./page-size";

export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** An axis as it is drawn. */
export interface Span {
  /** The axis's ends, in the data's units. */
  readonly range: readonly number[];
  readonly isLog: boolean;
  readonly lengthPx: number;
  /** The room that a label takes along it. */
  roomPx(label: string): number;
}

const clean = (value: number): number => Number(value.toPrecision(12));

function multiples(step: number, low: number, high: number, origin: number = 0): number[] {
  const first = Math.ceil((low - origin) / step - 1e-9);
  const count = Math.floor((high - origin) / step + 1e-9) - first + 1;
  return count <= 1000
    ? Array.from({ length: count }, (_, i) => clean(origin + (first + i) * step) || 0)
    : [];
}

/** Sets of round values in the range, from many to few. */
function roundValues([low, high]: number[], isLog: boolean): number[][] {
  const unit = 10 ** Math.floor(Math.log10(high - low) - 1);
  const linear = [1, 2, 5, 10, 20, 50].map((step) => multiples(step * unit, low, high));
  if (!isLog) return linear;
  const decades = (step: number, leads: number[]): number[] =>
    multiples(step, Math.floor(Math.log10(low)), Math.log10(high))
      .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
      .filter((value) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
  const whole = [1, 2, 3, 5, 10, 20, 50, 100].map((step) => decades(step, [1]));
  if (whole[0].length >= 3) return whole;
  const finer = decades(1, [1, 2, 5]);
  return finer.length >= 3 ? [finer, decades(1, [1, 3]), whole[0]] : linear;
}

function tickLabels(values: number[], axis: TickOptions, isLog: boolean): string[] {
  const [least, most] = dataExtent(values.filter(Boolean).map(Math.abs));
  const usesPowers = axis.exponentformat !== "none" && (most >= 1e5 || (isLog ? least : most) < 1e-3);
  // Along a linear axis all labels share one power.
  const shared = Math.floor(Math.log10(most) + 1e-9);
  const plain = (value: number): string => {
    if (!usesPowers || value === 0)
      return value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 12 });
    const power = isLog ? Math.floor(Math.log10(value) + 1e-9) : shared;
    const lead = clean(value / 10 ** power);
    return `${isLog && lead === 1 ? "" : `${lead}×`}10<sup>${power}</sup>`;
  };
  let write = plain;
  try {
    if (axis.tickformat) write = format(axis.tickformat);
  } catch {
    // Plotly too ignores a format that is none.
  }
  return values.map(
    (value) => (axis.tickprefix ?? "") + write(value).replaceAll("-", "−") + (axis.ticksuffix ?? ""),
  );
}

/** The figure's own ticks, thinned until their labels do not touch, or else round ones. */
export function chooseTicks(axis: TickOptions, { range, isLog, lengthPx, roomPx }: Span): Tick[] {
  const [low, high] = dataExtent(range);
  const along = (value: number): number => (isLog ? Math.log(value) : value);
  const positionPx = ({ value }: Tick): number => (lengthPx * along(value)) / (along(high) - along(low));
  const fits = (ticks: Tick[], gapPx: number): boolean =>
    ticks.every(
      (tick, i) =>
        i === 0 ||
        positionPx(tick) - positionPx(ticks[i - 1]) >=
          (roomPx(tick.label) + roomPx(ticks[i - 1].label)) / 2 + gapPx,
    );
  const labelled = (values: number[]): Tick[] =>
    tickLabels(values, axis, isLog).map((label, i) => ({ value: values[i], label }));

  const step = typeof axis.dtick === "number" && !isLog ? axis.dtick : 0;
  const given = axis.tickvals?.map(Number) ?? (step > 0 ? multiples(step, low, high, axis.tick0) : []);
  const slack = 1e-9 * (isLog ? low : high - low);
  const own = labelled(given)
    .map((tick, i) => ({ ...tick, label: String(axis.ticktext?.[i] ?? tick.label) }))
    .filter(({ value }) => value >= low - slack && value <= high + slack)
    .sort((a, b) => a.value - b.value);
  if (own.length > 0 || axis.tickvals?.length === 0) {
    for (let every = 1; ; every++) {
      const kept = own.filter((_, i) => i % every === 0);
      if (fits(kept, 2)) return kept;
    }
  }
  const choices = roundValues([low, high], isLog)
    .filter(({ length }) => length >= 2)
    .map(labelled);
  return choices.find((ticks) => ticks.length <= 12 && fits(ticks, 0.6 * LINE_PX)) ?? choices.at(-1) ?? [];
}
