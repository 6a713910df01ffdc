// What the author of a batch scheme must hear of its answers: powers in another unit, missed QoS, and values off the grids.
import { onBlock } from "../../model/blocks";
import type { Link } from "../../model/links";
import { ROUNDING_DB } from "../../model/grids";
import type { Radio } from "../../model/radio";
import type { Sending } from "../../model/sending";
import { UNMATCHED } from "../../solver/matching/dense";
import type { Decision } from "../decide";
import { evaluate } from "../score";
import { PowerUnitCheck } from "./power-unit";

/** The typical shortfall is the median of the first ones. */
const KEPT_SHORTFALLS = 10_000;

export class AnswerReview {
  private links = 0;
  private missed = 0;
  private readonly shortfallsDb: number[] = [];
  private isOffGrid = false;
  private readonly powerUnit = new PowerUnitCheck();

  constructor(private readonly schemeName: string) {}

  /** A miss counts here if it is one on the gains that the scheme saw. `mayMiss` is false if it is known to have none. */
  add({ known, secondaryOf, answers, scorer }: Decision, mayMiss: boolean): void {
    for (let m = 0; m < secondaryOf.length; m++) {
      const n = secondaryOf[m];
      if (n === UNMATCHED) continue;
      this.links += 2;
      this.isOffGrid ||= answers[n].mode.isOffGrid(answers[n].choice);
      if (!mayMiss && this.powerUnit.isFull) continue;
      const [primary, secondary] = [known.primaries[m], onBlock(known.secondaries[n], m)];
      this.powerUnit.add(primary, secondary, answers[n], scorer.problem.radio);
      if (!mayMiss) continue;
      const sendings = evaluate(primary, secondary, answers[n]);
      this.addLink(primary, sendings[0], scorer.problem.radio);
      this.addLink(secondary, sendings[1], scorer.problem.radio);
    }
  }

  get warnings(): string[] {
    const scheme = `Scheme "${this.schemeName}"`;
    const offGrid = `${scheme} answers off the grids of θ and the powers, and so may beat their optimum.`;
    const missed =
      `${scheme} misses the QoS of ${this.missed} of its ${this.links} matched links on the gains that it was given` +
      `${this.typicalShortfall}. They count as outage: rounding explains ${ROUNDING_DB} dB at most.`;
    const unit = this.powerUnit.suspicion;
    return [
      ...(unit ? [`${scheme} ${unit}`] : []),
      ...(this.isOffGrid ? [offGrid] : []),
      ...(this.missed > 0 ? [missed] : []),
    ];
  }

  private get typicalShortfall(): string {
    if (this.shortfallsDb.length === 0) return "";
    const medianDb = Float64Array.from(this.shortfallsDb).sort()[this.shortfallsDb.length >> 1];
    return medianDb === Infinity
      ? ", typically with a share or a gain that no power makes up for"
      : `, typically by ${Number(medianDb.toPrecision(2))} dB`;
  }

  private addLink(link: Link, sending: Sending, radio: Radio): void {
    if (sending.meetsQos(link)) return;
    this.missed++;
    const marginDb = sending.marginDb(link, radio);
    if (marginDb !== null && this.shortfallsDb.length < KEPT_SHORTFALLS) this.shortfallsDb.push(-marginDb);
  }
}
