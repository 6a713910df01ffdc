// All that follows from one set of parameters: the radio, and the parts with their checks.
import { gainsOnBlock, onBlock } from "../model/blocks";
import { blamed, InputError, quote } from "../model/errors";
import { checkPairCount } from "../model/limits";
import { linkId, type CrossGain, type Link, type Network, type Role } from "../model/links";
import type { CheckedParams, Params } from "../model/parameters";
import type { AnyMode, ChannelKnowledge, LinkUse, Objective } from "../model/parts";
import { crossGainsOfMode } from "../model/paths";
import { newRadio, type Radio } from "../model/radio";
import type { Sending } from "../model/sending";
import { SplitTables } from "../solver/pair/tables";
import { closedFormsOf, isTimeSplit, modeNames } from "./built-ins";
import { checkParams, pairwiseSetting, unwatched } from "./check-params";
import { CheckedMode, COMMON_FIELDS } from "./checked-mode";
import { knowledgeOf, ownCodeInUse, partNamed } from "./own-parts";

const radios = new WeakMap<Params, Radio>();
const problems = new WeakMap<Params, Problem>();

/** Computes a value once for each set of parameters. */
function once<Value>(
  cache: WeakMap<Params, Value>,
  params: Params,
  make: (params: CheckedParams) => Value,
): Value {
  const original = unwatched.get(params) ?? checkParams(params);
  const value = cache.get(original) ?? make(original);
  cache.set(original, value);
  // Parameters made by hand can change, so only those that are frozen are remembered.
  if (unwatched.has(params)) cache.set(params, value);
  return value;
}

/** The grids and the noise power of `params`. */
export function radioOf(params: Params): Radio {
  return radios.get(params) ?? once(radios, params, newRadio);
}

export function problemOf(params: Params): Problem {
  return problems.get(params) ?? once(problems, params, newProblem);
}

function newProblem(params: CheckedParams): Problem {
  return new Problem(params, partNamed<Objective>(params, "objective", params.objective));
}

export class Problem {
  readonly radio: Radio;
  /** This problem for gains from which the fade margin has been taken already. */
  readonly planning: Problem;
  readonly modes: readonly CheckedMode[];
  /** The steps from the true gains to those that schemes see; none under perfect CSI. */
  readonly knowledge: readonly ChannelKnowledge[];
  /** The cross gains that the modes need. */
  readonly crossGains: readonly CrossGain[];
  /** The setting under which drops have gains for every pair, if there is one. */
  readonly pairwiseSetting: string | undefined;
  /** The fields of the modes' choices, beyond those that every pair has. */
  readonly ownFields: readonly string[];
  /** The most fields that a choice can have. */
  readonly mostFields: number;
  /** Some part is the user's. It may keep a link, or read any parameter. */
  readonly hasOwnCode: boolean;
  /** The only mode is the paper's. */
  readonly isTimeSplit: boolean;
  /** The sum in every score that equals the objective, if there is one. */
  readonly metric: "wspW" | "wseeBitPerJ" | undefined;
  /** A cost is this times the objective's value, so that every search minimises. */
  readonly sign: 1 | -1;
  readonly countsWorstLink: boolean;
  /** The closed forms for a link that sends straight to its receiver, if the objective has them. */
  readonly splitTables: SplitTables | undefined;
  private readonly checkedModes: Map<AnyMode, CheckedMode>;
  private readonly byObjective = new Map<Objective, Problem>();

  constructor(
    readonly params: CheckedParams,
    readonly objective: Objective,
  ) {
    this.radio = radioOf(params);
    this.planning =
      params.fadeMarginDb > 0 ? new Problem(checkParams({ ...params, fadeMarginDb: 0 }), objective) : this;
    this.checkedModes = this.planning.checkedModes ?? new Map();
    const modes = modeNames(params).map((name) => partNamed<AnyMode>(params, "modes", name));
    this.modes = modes.map((mode) => this.checked(mode));
    this.knowledge = knowledgeOf(params);
    this.crossGains = [...new Set(modes.flatMap(crossGainsOfMode))];
    this.pairwiseSetting = pairwiseSetting(params);
    const fields = new Set(this.modes.flatMap((mode) => mode.fields));
    this.ownFields = [...fields].filter((field) => !COMMON_FIELDS.includes(field));
    this.mostFields = Math.max(...this.modes.map((mode) => mode.fields.length));
    this.hasOwnCode = ownCodeInUse(params).length > 0;
    this.isTimeSplit = modes.every(isTimeSplit);
    const closedForms = closedFormsOf(objective);
    this.metric = closedForms?.metric;
    this.sign = objective.goal === "minimise" ? 1 : -1;
    this.countsWorstLink = objective.combine === "worst";
    this.splitTables = closedForms && new SplitTables(closedForms.powerRule, this.radio);
  }

  /** Any mode under these parameters, also one that they do not name. */
  checked(mode: AnyMode): CheckedMode {
    let checked = this.checkedModes.get(mode);
    if (!checked) this.checkedModes.set(mode, (checked = new CheckedMode(mode, this.planning.radio)));
    return checked;
  }

  /** This problem under another objective. */
  under(objective: Objective): Problem {
    if (objective === this.objective) return this;
    if (!this.byObjective.has(objective))
      this.byObjective.set(objective, new Problem(this.params, objective));
    return this.byObjective.get(objective)!;
  }

  /** A secondary on a primary's block, for the problem's own parts. Ours read no more than its gains, QoS and weight. */
  onBlock(secondary: Link, primaryIndex: number): Link {
    return this.hasOwnCode ? onBlock(secondary, primaryIndex) : gainsOnBlock(secondary, primaryIndex);
  }

  /** What the objective makes of one link that sends, as a cost. */
  linkCost(role: Role, link: Link, sending: Sending): number {
    const { se, airtime, radiatedW } = sending;
    return this.costOfUse({ role, link, se, airtime, radiatedW, drawnW: sending.drawnW(this.radio) });
  }

  costOfUse(use: LinkUse): number {
    try {
      const value = this.objective.linkValue(use, this.params);
      if (Number.isFinite(value)) return this.sign * value;
      throw new InputError(
        `linkValue returned ${quote(value)} for a ${use.role} with se = ${use.se} and drawnW = ${use.drawnW}: it must be a finite number.`,
      );
    } catch (error) {
      throw blamed(error, `Objective "${this.objective.name}"`);
    }
  }

  /** The cost of two groups of links together. */
  combine(cost: number, otherCost: number): number {
    return this.countsWorstLink ? Math.max(cost, otherCost) : cost + otherCost;
  }

  /** Refuses a network that lacks gains which the parameters need. */
  checkGains({ primaries, secondaries }: Network): void {
    if (!this.pairwiseSetting) return;
    checkPairCount(primaries.length, secondaries.length, this.pairwiseSetting);
    secondaries.forEach((link, n) => {
      const name = `link ${quote(linkId(link, "secondary", n))}`;
      this.checkCrossGains(link, name);
      if (this.params.fadingAcrossBlocks === "independent" && !link.byPrimary?.gainDb)
        throw missingGain(
          "fadingAcrossBlocks = independent needs a gain for each block in byPrimary.gainDb",
          name,
        );
    });
  }

  checkCrossGains(secondary: Link, name: string): void {
    const gain = this.crossGains.find(
      (each) => secondary[each] === undefined && !secondary.byPrimary?.[each],
    );
    if (!gain) return;
    const mode = this.modes.find(({ definition }) => crossGainsOfMode(definition).includes(gain))!;
    throw missingGain(`Mode "${mode.name}" needs cross gains in ${gain} or byPrimary.${gain}`, name);
  }
}

function missingGain(need: string, linkName: string): InputError {
  return new InputError(`${need}, and ${linkName} has none. drop gives them under these parameters.`);
}

/**
 * The parts that some parameters name, for a label or a legend.
 * @param params From `parameters`.
 * @returns The modes, the objective, and the steps of knowledge, of which perfect CSI has none.
 * @throws InputError for a bad parameter.
 */
export function problemParts(params: Params): {
  modes: AnyMode[];
  objective: Objective;
  knowledge: ChannelKnowledge[];
} {
  const { modes, objective, knowledge } = problemOf(params);
  return { modes: modes.map(({ definition }) => definition), objective, knowledge: [...knowledge] };
}
