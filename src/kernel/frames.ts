// Repairs to danfo, made when a cell loads it, and the display of a bare frame.
import Module from "node:module";
import { inspect } from "node:util";
import { alignRows } from "../display/frame";
import { showTable } from "../display/table";

interface NDFrame {
  readonly $isSeries: boolean;
  readonly columns: string[];
  readonly index: (string | number)[];
  readonly values: unknown[];
}

interface FrameClass {
  readonly prototype: NDFrame & {
    loadObjectIntoNdframe(input: { data: unknown }): void;
    [inspect.custom]?: () => string;
  };
}

/** danfo cuts a printed cell after this many characters. */
const CELL_CHARS = 16;

function fitted(value: unknown): unknown {
  if (typeof value !== "number" || String(value).length <= CELL_CHARS) return value;
  const rounded = Number(value.toPrecision(9));
  return String(rounded).length <= CELL_CHARS ? rounded : rounded.toExponential();
}

/** Whether danfo, which fills by position, would put a value under another of the first row's keys. */
function isMisaligned(rows: object[]): boolean {
  const keys = Object.keys(rows[0]);
  return rows.some((row) => Object.keys(row).some((key, i) => key !== keys[i] && keys.includes(key)));
}

function repair({ prototype }: FrameClass): void {
  const { toString, loadObjectIntoNdframe } = prototype;
  prototype.toString = prototype[inspect.custom] = function (this: NDFrame) {
    const values = (this.values as unknown[][]).map((row) => row.map(fitted));
    return toString.call(Object.create(this, { values: { value: values } }));
  };
  prototype.loadObjectIntoNdframe = function (input) {
    const { data } = input;
    loadObjectIntoNdframe.call(
      this,
      Array.isArray(data) && isMisaligned(data) ? { ...input, data: alignRows(data) } : input,
    );
  };
}

export function repairDanfo(): void {
  const modules = Module.prototype as unknown as { load(this: Module, file: string): void };
  const { load } = modules;
  modules.load = function (file) {
    load.call(this, file);
    if (/danfojs-base[\\/]core[\\/]frame\.js$/.test(file)) repair(this.exports.default);
  };
}

/** Shows a DataFrame or a Series as a table. Returns whether `value` is one. */
export function showIfFrame(value: unknown): boolean {
  if (typeof (value as NDFrame)?.$isSeries !== "boolean") return false;
  const { $isSeries, columns, index, values } = value as NDFrame;
  const rows = values.map((row, i) => [String(index[i]), ...($isSeries ? [row] : (row as unknown[]))]);
  showTable({ columns: ["", ...columns.map(String)], values: rows }, { digits: 6 });
  return true;
}
