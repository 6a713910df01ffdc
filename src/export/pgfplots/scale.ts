import { LINE_PX, FONT_PX, PX_PER_PT } from "../../display/paper/page-size";
import { chooseTicks, type Tick } from "../../display/paper/ticks";
import { dataExtent, type Datum, type PlotAxis } from "../../display/plot";
import { widthEm } from "../tex-text";
import { refuse } from "./expressible";

const isNumeric = (datum: Datum): boolean => datum !== null && datum !== "" && Number.isFinite(Number(datum));
/** TeX computes with about five digits. */
const LEAST_SPAN = 2e-3;
/** And with lengths up to 5.7 m. */
const FARTHEST_SHARE = 25;

/** An axis: what its data mean, where it ends, and its ticks. */
export class Scale {
  readonly isLog: boolean;
  /** The index of each name, on an axis of categories. */
  readonly categories?: Map<string, number>;
  /** From the left or the bottom, in the data's units. Set by `settle`. */
  range: number[] = [];
  private padded: number[] = [];
  private tight: number[] = [];

  /** `data` are the values of its traces, from which Plotly too guesses its type. */
  constructor(
    readonly id: string,
    readonly axis: PlotAxis,
    data: Datum[],
  ) {
    const distinct = [...new Set(data.filter((datum) => datum !== null).map(String))];
    const names = distinct.filter((datum) => !isNumeric(datum));
    const isGuessed = (axis.type ?? "-") === "-";
    if (isGuessed && names.some((name) => /^\d{4}-\d\d?\b/.test(name))) refuse("an axis of dates");
    if (axis.type === "category" || (isGuessed && names.length > 2 * (distinct.length - names.length)))
      this.categories = new Map(distinct.map((name, i) => [name, i]));
    if (axis.labelalias && !this.categories) refuse("labelalias on an axis of numbers");
    this.isLog = axis.type === "log";
  }

  /** NaN where there is none. */
  valueOf(datum: Datum | undefined): number {
    if (datum === null || datum === undefined) return NaN;
    const named = this.categories?.get(String(datum));
    return named ?? (isNumeric(datum) ? Number(datum) : NaN);
  }

  /** Makes the range hold these values, with a margin unless they are `isTight`. */
  include(values: number[], isTight: boolean = false): void {
    const along = dataExtent(values.map((value) => this.along(value)).filter(Number.isFinite));
    (isTight ? this.tight : this.padded).push(...along.filter(Number.isFinite));
  }

  settle(): void {
    const { range = [], autorange, rangemode } = this.axis;
    if (rangemode === "tozero" && !this.isLog) this.include([0], true);
    let [low, high] = dataExtent([...this.padded, ...this.tight]);
    if (low > high) [low, high] = [0, 1];
    if (high - low <= 1e-9 * Math.abs(high)) {
      const half = this.isLog ? 0.5 : Math.abs(high) / 10 || 1;
      [low, high] = [low - half, high + half];
    }
    const margin = 0.05 * (high - low);
    const [least, most] = dataExtent(this.padded);
    const startsAtZero = low === 0 && !this.isLog && rangemode === "tozero";
    const auto = [startsAtZero ? 0 : Math.min(low, least - margin), Math.max(high, most + margin)];
    const ends =
      autorange === "reversed" ? auto.reverse() : auto.map((end, i) => (autorange ? end : (range[i] ?? end)));
    this.range = ends.map((end) => (this.isLog ? 10 ** end : end));
    if (
      !(Math.abs(this.range[1] - this.range[0]) >= LEAST_SPAN * Math.max(...this.range.map(Math.abs), 1e-300))
    )
      refuse(`an axis from ${this.range[0]} to ${this.range[1]}, for TeX has too few digits`);
    if (this.padded.some((along) => Math.abs((along - ends[0]) / (ends[1] - ends[0])) > FARTHEST_SHARE))
      refuse("points that lie far outside their axes");
  }

  /** Where a value lies, from 0 at the start to 1 at the end. */
  shareOf(value: number): number {
    const [start, end] = this.range.map((each) => this.along(each));
    return (this.along(value) - start) / (end - start);
  }

  at(share: number): number {
    const [start, end] = this.range.map((each) => this.along(each));
    const along = start + share * (end - start);
    return this.isLog ? 10 ** along : along;
  }

  ticks(lengthPt: number): Tick[] {
    const { axis, categories, range, isLog } = this;
    const names = axis.tickvals ?? [...(categories?.keys() ?? [])];
    const own = categories && {
      tickvals: names.map((name) => this.valueOf(name)),
      ticktext: axis.ticktext ?? names.map((name) => this.aliasOf(name)),
    };
    const roomPx = (label: string): number =>
      this.id[0] === "x" && !this.slants(lengthPt) ? 0.9 * FONT_PX * widthEm(label) : 0.8 * LINE_PX;
    return chooseTicks({ ...axis, ...own }, { range, isLog, lengthPx: PX_PER_PT * lengthPt, roomPx });
  }

  /** Whether its names are too wide to stand side by side, and are turned. */
  slants(lengthPt: number): boolean {
    const names =
      this.axis.ticktext ?? [...(this.categories?.keys() ?? [])].map((name) => this.aliasOf(name));
    const widest = dataExtent(names.map((name) => widthEm(String(name))))[1];
    return this.id[0] === "x" && 0.8 * FONT_PX * widest * names.length > PX_PER_PT * lengthPt;
  }

  private aliasOf(name: Datum): Datum {
    const { labelalias = {} } = this.axis;
    return Object.hasOwn(labelalias, String(name)) ? labelalias[String(name)] : name;
  }

  private along(value: number): number {
    return this.isLog ? Math.log10(value) : value;
  }
}
