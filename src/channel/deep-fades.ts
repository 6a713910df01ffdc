// Importance sampling of the fading. docs/statistics.md has the method.
import type { Link, Network, PlacedLink, Role } from "../model/links";
import { snrDb, type Radio } from "../model/radio";
import { DB_PER_LN, dbToLinear, linearToDb, requiredSnrDb } from "../model/units";
import { trueFadingDb } from "./csi";
import { shadowsDb, withGain, type Drop } from "./drop";
import { stream } from "./streams";

/** The network of a trial, as it is and as the base station knows it. */
export interface Sample {
  readonly truth: Network;
  readonly known: Network;
  /** At n, the weight of the trial with its first n secondaries. Without them it is 1. */
  readonly weights?: number[];
}

/** The primaries that are forced into a fade in an average trial, and likewise the first M secondaries. */
const FADES_PER_SIDE = 0.5;
const MAX_CHANCE = 0.5;
/** The chance of the secondary at the place n goes as 1/(n + this), so that every N has its share of the fades. */
const FIRST_PLACE = 6;

/**
 * Forces some links of a sample with Rayleigh fading into a deep fade. Each link is drawn on its own, and knows
 * nothing of later secondaries, so fewer of them are still the first of more.
 * @param isOurs The shadowing is that of `drop`, and so can be deepened too.
 */
export function withDeepFades(
  { truth, known }: Sample,
  radio: Radio,
  trial: number,
  isOurs: boolean,
): Sample {
  const side = (role: Role, name: "primaries" | "secondaries"): Side => {
    const links = (truth as Drop)[name];
    const shadows = isOurs ? shadowsDb(role, links.length, radio.params, trial) : undefined;
    return fadeSide(role, links, known[name], shadows, truth.primaries.length, radio, trial);
  };
  const [primaries, secondaries] = [side("primary", "primaries"), side("secondary", "secondaries")];
  const weights = [1];
  for (const weight of primaries.weights) weights[0] *= weight;
  for (const weight of secondaries.weights) weights.push(weights[weights.length - 1] * weight);
  const faded = { primaries: primaries.truth, secondaries: secondaries.truth };
  return {
    truth: faded,
    known: known === truth ? faded : { primaries: primaries.known, secondaries: secondaries.known },
    weights,
  };
}

interface Side {
  readonly truth: Link[];
  readonly known: Link[];
  /** Each link's density in nature over its density here. */
  readonly weights: number[];
}

function fadeSide(
  role: Role,
  links: readonly PlacedLink[],
  estimates: readonly Link[],
  shadows: number[] | undefined,
  primaryCount: number,
  radio: Radio,
  trial: number,
): Side {
  const { params } = radio;
  const { shadowingDb, fadeMarginDb, maxPowerDbm } = params;
  const random = stream(params.seed, trial, `deep-fades/${role}`);
  // Powers follow the estimate, so it is the estimate that has to fade. Its mean power is 1 − σ².
  const estimateDb = linearToDb(1 - params.estimationError);
  // How far each link can fall, from its path loss alone, before p_max no longer carries its QoS.
  let [qos, neededDb] = [NaN, NaN];
  const budgetsDb = links.map((link, i) => {
    if (link.qos !== qos) neededDb = requiredSnrDb((qos = link.qos));
    return (
      snrDb(link.meanGainDb + (shadows?.[i] ?? 0) + estimateDb - fadeMarginDb, maxPowerDbm, radio) - neededDb
    );
  });
  const limits = budgetsDb.map(limitOf);
  const chances = chancesOf(role, limits, primaryCount);

  const side: Side = { truth: links.slice(), known: estimates.slice(), weights: [] };
  links.forEach((link, i) => {
    if (link.gainDb === -Infinity) return void side.weights.push(1);
    const isForced = random() < chances[i];
    let [meanGainDb, limit, density] = [link.meanGainDb, limits[i], 1];
    if (shadows) {
      // Power goes as e^(σ·z), which moves the z that matters by σ, for up to half of the budget.
      const shift = Math.max(0, Math.min(shadowingDb / DB_PER_LN, budgetsDb[i] / 2 / shadowingDb));
      const z = shadows[i] / shadowingDb + (isForced ? shift : 0);
      if (isForced) meanGainDb -= shift * shadowingDb;
      limit = limitOf(budgetsDb[i] - z * shadowingDb);
      density = Math.exp(shift * (z - shift / 2));
    }
    // In nature the share v = 1 − e^(−|h|²) is uniform. Forced, its density goes as 1/(v + limit).
    const span = Math.log1p(1 / limit);
    const v = isForced
      ? limit * Math.expm1(span * random())
      : -Math.expm1(-dbToLinear(estimates[i].gainDb - meanGainDb - estimateDb));
    side.weights.push(1 / (1 - chances[i] + (chances[i] * density) / ((v + limit) * span)));
    if (!isForced) return;
    const fadingDb = linearToDb(-Math.log1p(-v)) + estimateDb;
    side.known[i] = withGain(link, meanGainDb, fadingDb);
    side.truth[i] =
      estimates === links
        ? side.known[i]
        : withGain(link, meanGainDb, trueFadingDb(fadingDb, params, random));
  });
  return side;
}

/** The |h|² at which a link with this budget gives up. */
function limitOf(budgetDb: number): number {
  return dbToLinear(-Math.max(0, Math.min(budgetDb, 300)));
}

/** A link adds to the mean in proportion to its limit, so a weak one is forced more often than its neighbours. */
function chancesOf(role: Role, limits: number[], primaryCount: number): number[] {
  const chance = (share: number): number => Math.min(MAX_CHANCE, FADES_PER_SIDE * share);
  if (role === "primary") {
    const total = limits.reduce((sum, limit) => sum + limit, 0);
    return limits.map((limit) => chance(limit / total));
  }
  const places = Math.log1p(Math.max(1, primaryCount) / (FIRST_PLACE - 0.5));
  let soFar = 0;
  return limits.map((limit, n) => {
    // Past M secondaries, a matching can mostly leave a faded one out.
    const share = Math.min(1, primaryCount / (n + 1)) / ((n + FIRST_PLACE) * places);
    return chance((share * limit * (n + 1)) / (soFar += limit));
  });
}
