// Networks with the optimum's answers as their labels.
import { startScheme } from "../compat/scheme-rules";
import { addUp } from "../engine/allocation";
import { answersOf } from "../engine/answers";
import { AnswerArrays } from "../engine/batch/answer-layout";
import { freeName } from "../engine/batch/networks";
import type { SchemeRun } from "../engine/context";
import { decide } from "../engine/decide";
import { addUpOptimum, takesPlainOptimum } from "../engine/optimum-totals";
import { Totals } from "../engine/score";
import { newArray, type ArrayBatch, type NumberArray } from "../model/arrays";
import { InputError } from "../model/errors";
import type { Network } from "../model/links";
import type { CheckedParams } from "../model/parameters";
import { exhaustive } from "../schemes/rules/search";

/** The labels that are no part of an answer. */
const SUMS = ["wsp_w", "objective_value"];

/** The optimum of each network that it is given, on the gains that schemes see. */
export class Labels {
  readonly byNetwork: Readonly<Record<string, NumberArray>>;
  private readonly run: SchemeRun;
  private readonly answers: AnswerArrays;
  private readonly hasShortWay: boolean;
  private readonly totals = new Totals();

  constructor(params: CheckedParams, count: number, primaryCount: number) {
    this.run = startScheme(exhaustive, params);
    this.answers = new AnswerArrays(this.run.problem, count, primaryCount);
    this.hasShortWay = takesPlainOptimum(this.run);
    this.byNetwork = {
      ...this.answers.byNetwork,
      ...Object.fromEntries(SUMS.map((name) => [name, newArray([count])])),
    };
  }

  set(row: number, known: Network): void {
    const { run, totals } = this;
    const answers = answersOf(known, run);
    const chosen = this.hasShortWay && addUpOptimum(answers, known, run, totals);
    if (chosen) this.answers.setChosen(row, chosen, known.secondaries.length);
    else {
      const decision = decide(known, answers, run);
      this.answers.set(row, decision);
      addUp(decision, known, totals);
    }
    this.byNetwork.wsp_w.values[row] = totals.wspW;
    this.byNetwork.objective_value.values[row] = totals.objectiveValue ?? NaN;
  }

  /** The networks and these labels as one batch. */
  addTo({ byNetwork, shared }: ArrayBatch): ArrayBatch {
    const answerNames = Object.keys(this.answers.byNetwork);
    const taken = [...Object.keys(byNetwork), ...Object.keys(shared), ...SUMS];
    const twin = answerNames.find((name) => taken.includes(name));
    if (twin)
      throw new InputError(`A field of your mode would replace the array ${twin}. Rename that field.`);
    const renamed = Object.entries(shared).map(([name, value]) => [
      SUMS.includes(name) ? freeName(name, taken) : name,
      value,
    ]);
    return { byNetwork: { ...byNetwork, ...this.byNetwork }, shared: Object.fromEntries(renamed) };
  }
}
