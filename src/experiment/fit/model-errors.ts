// The standard channel models against measured losses.
import { modelOf } from "../../channel/modelled";
import { propagationOf } from "../../channel/propagation";
import { noneExtrapolated } from "../../channel/ranges";
import { PARAMETERS, type CheckedParams } from "../../model/parameters";
import { checkParams } from "../../problem/check-params";
import { mean } from "../statistics";
import type { ExpectedLoss } from "./law";

/** The model's loss less the measured one. */
export interface ModelError {
  readonly channel: CheckedParams["primaryChannel"];
  /** For a model with two states. "random" is the likelier one. */
  readonly lineOfSight?: CheckedParams["lineOfSight"];
  readonly meanErrorDb: number;
  readonly rmsErrorDb: number;
  readonly linksOutOfRange: number;
}

/** Every channel model as the primaries' under `params`, the best first. */
export function modelErrors(losses: readonly ExpectedLoss[], params: CheckedParams): ModelError[] {
  const channels = PARAMETERS.primaryChannel.choices as CheckedParams["primaryChannel"][];
  const states =
    params.lineOfSight === "random" ? (["random", "always", "never"] as const) : [params.lineOfSight];
  // A short link keeps its length. Only one right below its mast gets minDistanceM along the ground.
  const minDistanceM = PARAMETERS.minDistanceM.range!.min;
  const links = losses.map((loss) => ({
    ...loss,
    groundM: Math.max(loss.groundM, Math.min(loss.straightM, params.minDistanceM)),
  }));
  return channels
    .flatMap((channel) => {
      const under = (lineOfSight: CheckedParams["lineOfSight"]): CheckedParams =>
        checkParams({ ...params, primaryChannel: channel, lineOfSight, minDistanceM });
      return propagationOf(under("random"), "primary").hasStates
        ? states.map((lineOfSight) => ({ channel, lineOfSight, ...compare(links, under(lineOfSight)) }))
        : { channel, ...compare(links, under("random")) };
    })
    .sort((a, b) => a.rmsErrorDb - b.rmsErrorDb);
}

function compare(losses: readonly ExpectedLoss[], params: CheckedParams): Omit<ModelError, "channel"> {
  const extrapolated = noneExtrapolated();
  const model = modelOf(params, undefined, extrapolated);
  const errorsDb = losses.map((loss) => model("primary", loss, loss.heights).lossDb - loss.lossDb);
  return {
    meanErrorDb: mean(errorsDb),
    rmsErrorDb: Math.sqrt(mean(errorsDb.map((errorDb, i) => errorDb ** 2 + losses[i].varianceDb2))),
    linksOutOfRange: extrapolated.links,
  };
}
