import { InputError, quote } from "../../model/errors";
import { LINK_RANGES, type Role } from "../../model/links";
import type { Params } from "../../model/parameters";
import { describeRange, inRange } from "../../model/range";
import { shellWord } from "../../model/shell-word";
import type { CsvRow } from "../csv-table";
import { isMissing, parseNumber, type DecimalMark } from "../numbers";
import { plain, unitOfColumn, type LinkColumn, type Places } from "./columns";
import type { Remarks } from "./remarks";

/** What all rows of a link file share. */
export interface Layout {
  readonly source: string;
  readonly headers: readonly string[];
  readonly columnIndices: Places;
  /** The values of columns that the file lacks or leaves empty. */
  readonly fill: Partial<Record<LinkColumn, string | number>>;
  readonly decimalMark: DecimalMark | undefined;
  readonly params: Params;
  readonly remarks: Remarks;
}

const ROLES = new Map<string, Role>([
  ...["primary", "pl", "pu", "p", "primarylink", "primaryuser"].map((name) => [name, "primary"] as const),
  ...["secondary", "sl", "su", "s", "secondarylink", "secondaryuser"].map(
    (name) => [name, "secondary"] as const,
  ),
]);

export function parseRole(text: string): Role | undefined {
  return ROLES.get(text) ?? ROLES.get(plain(text));
}

/** A cell may repeat the unit of its column. */
const UNIT_ENDINGS: Record<string, RegExp> = {
  db: /\s*dB$/i,
  dbm: /\s*dBm$/i,
  m: /\s*m$/,
  km: /\s*km$/,
  deg: /\s*°$/,
};

/** The refusal of one cell. */
export class CellError extends InputError {
  constructor(
    message: string,
    readonly column: LinkColumn,
  ) {
    super(message);
  }
}

/** A column that is only compared with the one in use cannot refuse the file. */
export function leniently<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Reads the fields of one row, and refuses each with its file, line and column. */
export class LinkRow {
  constructor(
    private readonly row: CsvRow,
    readonly layout: Layout,
  ) {}

  refuse(column: LinkColumn, cause: string): never {
    const { source, headers, columnIndices } = this.layout;
    const place = columnIndices[column];
    const where = place === undefined ? `, ${column}` : `, column ${place + 1} (${headers[place]})`;
    throw new CellError(`${source}, line ${this.row.line}${where}: ${cause}.`, column);
  }

  /** Counts this link as one that has `what`. With a `doubt` it is a warning. */
  remark(what: string, doubt?: string): void {
    this.layout.remarks.count(what, this.row.line, doubt);
  }

  /** A cell as it is written, or the column's fill where it has no value. */
  text(column: LinkColumn): string {
    const place = this.layout.columnIndices[column];
    const text = place === undefined ? "" : this.row.cells[place];
    const fill = this.layout.fill[column];
    return fill !== undefined && isMissing(text) ? String(fill) : text;
  }

  /** Whether any of these cells holds a digit. */
  fills(columns: readonly LinkColumn[]): boolean {
    return columns.some((column) => /\d/.test(this.text(column)));
  }

  /** The column's header, as it is typed after --column. */
  header(column: LinkColumn): string {
    return shellWord(this.layout.headers[this.layout.columnIndices[column] ?? -1] ?? column);
  }

  role(): Role {
    const text = this.text("role");
    const role = parseRole(text);
    if (role) return role;
    const cause = text ? `${quote(text)} is not a role` : "the role is missing";
    return this.refuse("role", `${cause}; write primary or secondary (or PL, SL, PU, SU)`);
  }

  /** The QoS or the weight, or else the preset's. */
  setting(column: "qos" | "weight", role: Role): number {
    const value = this.number(column);
    if (value === undefined) {
      const name = `${role}${column === "qos" ? "Qos" : "Weight"}` as const;
      this.remark(`no ${column}, so ${name} = ${this.layout.params[name]} is used`);
      return this.layout.params[name];
    }
    if (inRange(value, LINK_RANGES[column])) return value;
    return this.refuse(
      column,
      `${this.text(column)} is not allowed: it must be above 0, ${describeRange(LINK_RANGES[column])}`,
    );
  }

  /** Undefined for an empty cell, NA and the like. Only a number of dB may be infinite. */
  number(column: LinkColumn): number | undefined {
    const text = this.text(column);
    if (isMissing(text)) return undefined;
    const unit = unitOfColumn(column);
    const bare = unit in UNIT_ENDINGS ? text.replace(UNIT_ENDINGS[unit], "") : text;
    // A fill is not written in the file's decimal mark.
    const isFill = text !== this.row.cells[this.layout.columnIndices[column] ?? -1];
    const mayBeThousands = unit === "m" || unit === "km" || column === "weight";
    const value = parseNumber(bare, isFill ? "." : this.layout.decimalMark, mayBeThousands);
    if (typeof value === "number" && (Number.isFinite(value) || unit.startsWith("db"))) return value;
    if (value !== "ambiguous") this.refuse(column, `${quote(text)} is not a number`);
    const [whole, decimal] = [bare.replace(/[.,]/, ""), `${bare.replace(",", ".")}0`];
    return this.refuse(
      column,
      `${quote(text)} could be a thousand or a decimal; write ${whole} or ${decimal}`,
    );
  }
}
