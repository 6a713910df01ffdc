// The arrays of an answer, and the library's own decisions in that form.
import { newArray, snakeCase, snakeCaseNames, type NumberArray } from "../../model/arrays";
import { fieldValue, type CheckedMode } from "../../problem/checked-mode";
import type { Problem } from "../../problem/problem";
import { UNMATCHED } from "../../solver/matching/dense";
import type { ChosenPairs } from "../../solver/matching/separable";
import type { Decision } from "../decide";

/** The fields of a mode that count under these parameters. */
export function answerFields({ fields, definition }: CheckedMode, { params }: Problem): readonly string[] {
  const mayStopEarly = params.idle === "allowed" || definition.fields.includes("secondaryShare");
  return fields.filter((field) => field !== "secondaryShare" || mayStopEarly);
}

function fieldsOfAllModes(problem: Problem): string[] {
  return [...new Set(problem.modes.flatMap((mode) => answerFields(mode, problem)))];
}

/** Each of these has a row for every network, and a column for every primary. */
export function answerNames(problem: Problem): string[] {
  return [
    "partner",
    ...(problem.modes.length > 1 ? ["mode"] : []),
    ...snakeCaseNames(fieldsOfAllModes(problem), "fields"),
  ];
}

/** An unmatched primary has the partner and the mode −1. A value that its pair's mode lacks is NaN. */
export class AnswerArrays {
  readonly byNetwork: Readonly<Record<string, NumberArray>>;
  private readonly fields: { readonly name: string; readonly values: Float64Array }[];

  constructor(
    private readonly problem: Problem,
    count: number,
    primaryCount: number,
  ) {
    const arrays = answerNames(problem).map((name): [string, NumberArray] => {
      const array = newArray([count, primaryCount], name === "partner" || name === "mode");
      array.values.fill(array.isInteger ? UNMATCHED : NaN);
      return [name, array];
    });
    this.byNetwork = Object.fromEntries(arrays);
    this.fields = fieldsOfAllModes(problem).map((name) => ({
      name,
      values: this.byNetwork[snakeCase(name)].values,
    }));
  }

  /** `set` for the choices of `addUpOptimum`. */
  setChosen(row: number, { integers, start }: ChosenPairs, secondaryCount: number): void {
    const { partner, theta, primary_power_dbm, secondary_power_dbm } = this.byNetwork;
    const { thetas, powersDbm } = this.problem.radio;
    for (let n = 0, from = start; n < secondaryCount; n++, from += 4) {
      if (integers[from] === UNMATCHED) continue;
      const at = row * partner.shape[1] + integers[from];
      partner.values[at] = n;
      theta.values[at] = thetas[integers[from + 1]];
      primary_power_dbm.values[at] = powersDbm[integers[from + 2]];
      secondary_power_dbm.values[at] = powersDbm[integers[from + 3]];
    }
  }

  set(row: number, { secondaryOf, answers }: Decision): void {
    const { partner, mode: modeIndices } = this.byNetwork;
    for (let m = 0, at = row * secondaryOf.length; m < secondaryOf.length; m++, at++) {
      if (secondaryOf[m] === UNMATCHED) continue;
      const { mode, choice } = answers[secondaryOf[m]];
      partner.values[at] = secondaryOf[m];
      if (modeIndices) modeIndices.values[at] = this.problem.modes.indexOf(mode);
      for (const { name, values } of this.fields) values[at] = fieldValue(choice, name) ?? NaN;
    }
  }
}
