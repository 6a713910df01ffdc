import { InputError, quote } from "../model/errors";
import { LINK_RANGES, type Role } from "../model/links";
import type { Params } from "../model/parameters";
import { describeRange, inRange } from "../model/range";
import { linearToDb } from "../model/units";
import type { CsvRow } from "./csv-table";
import { GAINS, plain, POSITIONS, type Column } from "./link-columns";
import { parseNumber, type DecimalMark } from "./numbers";

/** What all rows of a link file share. */
export interface Layout {
  readonly source: string;
  readonly headers: readonly string[];
  readonly places: Partial<Record<Column, number>>;
  readonly decimalMark: DecimalMark | undefined;
  readonly params: Params;
  pathLossDb(distanceM: number, role: Role): number;
  /** Counts a row under an assumption that the user should hear of. */
  assume(what: string): void;
}

const ROLES = new Map<string, Role>([
  ...["primary", "pl", "pu", "p", "primarylink", "primaryuser"].map((name) => [name, "primary"] as const),
  ...["secondary", "sl", "su", "s", "secondarylink", "secondaryuser"].map(
    (name) => [name, "secondary"] as const,
  ),
]);

/** Two channel columns may differ by the rounding of their digits. */
const AGREE_DB = 0.1;

/** Reads the fields of one row, and refuses each with its file, line and column. */
export class LinkRow {
  constructor(
    private readonly row: CsvRow,
    private readonly layout: Layout,
  ) {}

  refuse(column: Column, cause: string): never {
    const { source, headers, places } = this.layout;
    const place = places[column];
    const where = place === undefined ? "" : `, column ${place + 1} (${headers[place]})`;
    throw new InputError(`${source}, line ${this.row.line}${where}: ${cause}.`);
  }

  text(column: Column): string {
    const place = this.layout.places[column];
    return place === undefined ? "" : this.row.cells[place];
  }

  role(): Role {
    const text = this.text("role");
    const cause = text ? `${quote(text)} is not a role` : "the role is missing";
    return (
      ROLES.get(plain(text)) ??
      this.refuse("role", `${cause}; write primary or secondary (or PL, SL, PU, SU)`)
    );
  }

  /** The QoS or the weight, or else the preset's. */
  setting(column: "qos" | "weight", role: Role): number {
    const value = this.number(column);
    if (value === undefined) {
      const name = `${role}${column === "qos" ? "Qos" : "Weight"}` as const;
      this.layout.assume(`no ${column}, so ${name} = ${this.layout.params[name]} is used`);
      return this.layout.params[name];
    }
    if (inRange(value, LINK_RANGES[column])) return value;
    return this.refuse(
      column,
      `${this.text(column)} is not allowed: it must be above 0, ${describeRange(LINK_RANGES[column])}`,
    );
  }

  /** The gain from whichever channel columns are filled. They must agree. */
  gainDb(role: Role): number {
    let first: { column: Column; gainDb: number } | undefined;
    for (const column of [...GAINS, "tx_x_m"] as const) {
      const gainDb = column === "tx_x_m" ? this.gainFromPositions(role) : this.gainFrom(column, role);
      if (gainDb === undefined) continue;
      if (!inRange(gainDb, LINK_RANGES.gainDb)) {
        this.refuse(column, `${this.text(column)} gives a gain below ${LINK_RANGES.gainDb.min} dB`);
      }
      first ??= { column, gainDb };
      if (Math.abs(gainDb - first.gainDb) > AGREE_DB) {
        this.refuse(
          column,
          `${column === "tx_x_m" ? "the positions give" : `${this.text(column)} gives`} a gain of ` +
            `${gainDb.toFixed(2)} dB, which disagrees with ${first.column} (${first.gainDb.toFixed(2)} dB); ` +
            "keep one of them, or rename the other",
        );
      }
    }
    const column = [...GAINS, ...POSITIONS].find((name) => name in this.layout.places)!;
    if (!first) return this.refuse(column, "the gain is missing");
    if (first.column === "distance_m" || first.column === "tx_x_m") {
      this.layout.assume("no measured gain, so the path-loss model is used, without fading");
    }
    return first.gainDb;
  }

  private gainFrom(column: (typeof GAINS)[number], role: Role): number | undefined {
    const value = this.number(column);
    if (value === undefined) return undefined;
    const refuse = (cause: string): never => this.refuse(column, `${this.text(column)} ${cause}`);
    switch (column) {
      case "gain_db":
        return value > 0
          ? refuse(
              `is positive, so it is probably a path loss; write ${-value}, or name the column path_loss_db`,
            )
          : value;
      case "path_loss_db":
        return value < 0
          ? refuse(`is negative, so it is probably a gain; write ${-value}, or name the column gain_db`)
          : -value;
      case "gain":
        return value > 0 && value <= 1
          ? linearToDb(value)
          : refuse(
              "is not a linear gain above 0 and up to 1; for dB, name the column gain_db or path_loss_db",
            );
      case "distance_m":
        return value >= 0 ? -this.layout.pathLossDb(value, role) : refuse("is a negative distance");
    }
  }

  private gainFromPositions(role: Role): number | undefined {
    const values = POSITIONS.map((column) => this.number(column));
    if (values.every((value) => value === undefined)) return undefined;
    if (role === "primary" && values[2] === undefined && values[3] === undefined) {
      this.layout.assume("no receiver position, so the base station at (0, 0) is used");
      values.fill(0, 2);
    }
    const [txX, txY, rxX, rxY] = values.map(
      (value, i) =>
        value ?? this.refuse(POSITIONS[i], `${POSITIONS[i]} is missing, so the position is incomplete`),
    );
    return -this.layout.pathLossDb(Math.sqrt((rxX - txX) ** 2 + (rxY - txY) ** 2), role);
  }

  private number(column: Column): number | undefined {
    const text = this.text(column);
    if (text === "") return undefined;
    const inMetres = column.endsWith("_m");
    const bare = column.endsWith("_db")
      ? text.replace(/\s*dB$/i, "")
      : inMetres
        ? text.replace(/\s*m$/, "")
        : text;
    const value = parseNumber(bare, this.layout.decimalMark, inMetres || column === "weight");
    if (typeof value === "number") return value;
    if (value === "not a number") this.refuse(column, `${quote(text)} is not a number`);
    const [whole, decimal] = [bare.replace(/[.,]/, ""), `${bare.replace(",", ".")}0`];
    return this.refuse(
      column,
      `${quote(text)} could be a thousand or a decimal; write ${whole} or ${decimal}`,
    );
  }
}
