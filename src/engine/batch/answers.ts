// From the arrays that another program returned to checked decisions.
import { shapeText, snakeCase } from "../../model/arrays";
import { onBlock } from "../../model/blocks";
import { InputError, nearestOf, quote } from "../../model/errors";
import type { Network } from "../../model/links";
import type { Choice } from "../../model/parts";
import { dbToLinear } from "../../model/units";
import { asSentence, type CheckedMode } from "../../problem/checked-mode";
import { UNMATCHED } from "../../solver/matching/dense";
import type { SchemeRun } from "../context";
import { decisionOf, type Decision } from "../decide";
import { evaluate, type Answer } from "../score";
import { answerFields, answerNames } from "./answer-layout";
import type { BatchReply, BatchRequest } from "./allocator";

const FROM_ONE =
  "A partner is a secondary's index from 0, or −1 for none. If yours count from 1, subtract 1.";
/** Networks on which partners are tried one lower. */
const SHIFT_TRIALS = 20;
/** 23 dBm is often given as 200 mW. */
const ROUNDED_UP = 1.01;

/** Whether the values are a table of this size. An axis of length 1 may be missing, as MATLAB and squeeze drop it. */
export function hasShape(shape: readonly number[], rows: number, columns: number): boolean {
  if (shape.length === 2 && shape[0] === rows && shape[1] === columns) return true;
  const longAxes = (lengths: readonly number[]): string => String(lengths.filter((length) => length !== 1));
  return longAxes(shape) === longAxes([rows, columns]);
}

export interface BatchAnswer extends Answer {
  /** The given values that were taken for the level 0. A few microwatts in watts are that near 0 dBm. */
  readonly nearZero?: Readonly<Record<string, number>>;
}

interface FieldColumn {
  readonly field: string;
  readonly values: Float64Array | undefined;
  readonly isOptional: boolean;
  readonly snapped?: (value: number) => number;
}

/** One scheme's answers to one batch. */
export class BatchAnswers {
  private readonly partners: Float64Array;
  private readonly modeIndices: Float64Array | undefined;
  /** For each of the problem's modes. */
  private readonly columns: FieldColumn[][];
  private readonly primaryCount: number;

  constructor(
    private readonly request: BatchRequest,
    private readonly reply: BatchReply,
    private readonly run: SchemeRun,
  ) {
    const { problem, networks } = request;
    this.primaryCount = networks[0].primaries.length;
    for (const [name, { shape }] of Object.entries(reply.arrays))
      if (!hasShape(shape, networks.length, this.primaryCount))
        this.refuse(
          `${name} has the shape ${shapeText(shape)}, and must be ${networks.length} × ${this.primaryCount}: ` +
            "a row for each network, and a column for each primary.",
        );
    this.partners = reply.arrays.partner?.values ?? this.refuseMissing("partner");
    if (problem.modes.length > 1) this.modeIndices = reply.arrays.mode?.values ?? this.refuseMissing("mode");
    this.columns = problem.modes.map((mode) =>
      answerFields(mode, problem).map((field) => ({
        field,
        values: reply.arrays[snakeCase(field)]?.values,
        snapped: mode.grids.snappingOf(field),
        isOptional: !mode.definition.fields.includes(field),
      })),
    );
    for (const warning of reply.warnings ?? []) run.warnings.add(warning);
    this.checkIndexBase();
  }

  /** The decision for the network in a row of the batch. */
  decision(row: number): Decision {
    const known = this.request.networks[row];
    const primaryOf = new Array<number>(known.secondaries.length).fill(UNMATCHED);
    const secondaryOf = new Array<number>(this.primaryCount).fill(UNMATCHED);
    const answers = new Array<Answer>(primaryOf.length);
    for (let m = 0, at = row * this.primaryCount; m < this.primaryCount; m++, at++) {
      const n = this.partners[at];
      if (n === UNMATCHED) continue;
      if (primaryOf[n] !== UNMATCHED) {
        const hint = n === 0 ? ` ${FROM_ONE}` : "";
        this.refuseAt(at, `partner = ${n}, and so has primary ${primaryOf[n]}.${hint}`);
      }
      primaryOf[n] = m;
      secondaryOf[m] = n | 0;
      answers[n] = this.answerAt(at);
    }
    return decisionOf(known, this.run, primaryOf, secondaryOf, answers);
  }

  private answerAt(at: number): BatchAnswer {
    const { modes } = this.request.problem;
    const modeIndex = this.modeIndices?.[at] ?? 0;
    const mode: CheckedMode | undefined = modes[modeIndex];
    if (!mode) {
      const allowed = modes.map(({ name }, index) => `${index} for ${name}`).join(", ");
      this.refuseAt(at, `mode = ${modeIndex}: it must be ${allowed}.${this.maskNote("mode")}`);
    }
    const choice: Record<string, number> = {};
    let nearZero: Record<string, number> | undefined;
    for (const { field, values, isOptional, snapped } of this.columns[modeIndex]) {
      if (!values && !isOptional) this.refuseMissing(snakeCase(field));
      if (values && !(isOptional && Number.isNaN(values[at])))
        choice[field] = snapped ? snapped(values[at]) : values[at];
      if (choice[field] === 0 && values![at] !== 0) (nearZero ??= {})[field] = values![at];
    }
    const fault = mode.faultInValues(choice);
    if (fault)
      this.refuseAt(
        at,
        `${asSentence(fault.replace(/^\w+/, snakeCase))}${this.likelyCause(fault, choice)} ` +
          "A primary that cannot be served has the partner −1.",
      );
    return { mode, choice: choice as Choice, mayBeRounded: true, nearZero };
  }

  /** A sentence on the value that a fault starts with, or nothing. */
  private likelyCause(fault: string, choice: Record<string, number>): string {
    const [field] = fault.split(" ");
    if (Number.isNaN(choice[field])) return this.maskNote(snakeCase(field));
    const { maxPowerDbm } = this.request.problem.params;
    const fitsLinearUnit =
      choice[field] > Math.max(0, maxPowerDbm) && choice[field] <= ROUNDED_UP * dbToLinear(maxPowerDbm);
    return field.endsWith("PowerDbm") && fitsLinearUnit ? " If it is in mW or watts, convert it." : "";
  }

  private maskNote(name: string): string {
    return this.reply.maskedNames?.includes(name) ? " A masked value counts as NaN." : "";
  }

  /** Partners that count from 1 mostly reach N. If they do not, they give themselves away by fitting one lower. */
  private checkIndexBase(): void {
    const { networks } = this.request;
    const secondaryCount = networks[0].secondaries.length;
    const bad = this.partners.findIndex(
      (n) => !(Number.isInteger(n) && n >= UNMATCHED && n < secondaryCount),
    );
    if (bad >= 0)
      this.refuseAt(
        bad,
        `partner = ${quote(this.partners[bad])}, and there are ${secondaryCount} secondaries. ${FROM_ONE}`,
      );
    if (this.partners.includes(0)) return;
    const tried = networks.slice(0, SHIFT_TRIALS);
    const missesWith = (shift: number): number =>
      tried.reduce((sum, network, row) => sum + this.secondariesMissed(network, row, shift), 0);
    if (missesWith(0) >= Math.max(2, tried.length / 2) && missesWith(-1) === 0)
      this.refuse(
        `no partner is 0, and the powers fit the secondaries before those that are named. ${FROM_ONE}`,
      );
  }

  private secondariesMissed({ primaries, secondaries }: Network, row: number, shift: number): number {
    return primaries.filter((primary, m) => {
      const at = row * this.primaryCount + m;
      if (this.partners[at] === UNMATCHED) return false;
      const secondary = onBlock(secondaries[this.partners[at] + shift], m);
      return !evaluate(primary, secondary, this.answerAt(at))[1].meetsQos(secondary);
    }).length;
  }

  private refuseMissing(name: string): never {
    const { givenNames } = this.reply;
    const needed = answerNames(this.request.problem);
    const meant = nearestOf(
      name,
      givenNames.filter((given) => !needed.includes(given)),
    );
    this.refuse(
      `the answer has no ${name}${meant ? `, but has ${quote(meant)}` : ""}. Its arrays are ${needed.join(", ")}.`,
    );
  }

  private refuseAt(at: number, fault: string): never {
    const row = Math.floor(at / this.primaryCount);
    const key = this.request.batch.byNetwork.key.values[row];
    this.refuse(`in the network with the key ${key}, primary ${at % this.primaryCount} has ${fault}`);
  }

  private refuse(fault: string): never {
    throw this.run.blame(new InputError(fault));
  }
}
