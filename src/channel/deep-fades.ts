// Importance sampling of the fading. docs/statistics.md has the method.
import { fadingDb } from "../model/fading";
import type { Fading, Link, Network, PlacedLink, Role } from "../model/links";
import type { ChannelKnowledge } from "../model/parts";
import { snrDb, type Radio } from "../model/radio";
import { DB_PER_LN, dbToLinear, linearToDb } from "../model/units";
import { changed, type Drop } from "./drop";
import { stream } from "./streams";

/** The network of a trial, as it is and as the base station knows it. */
export interface Sample {
  readonly truth: Network;
  readonly known: Network;
  /** `weights[n]` is the importance weight with the first n secondaries. Plain sampling has none. */
  readonly weights?: number[];
}

type GaussianEstimate = NonNullable<ChannelKnowledge["gaussianEstimate"]>;

/** The primaries that are forced into a fade in an average trial, and likewise the first M secondaries. */
const FADES_PER_SIDE = 0.5;
const MAX_CHANCE = 0.5;
/** The chance of the secondary at the index n goes as 1/(n + this), so that every N has its share of the fades. */
const INDEX_OFFSET = 6;

/**
 * Forces some links of a sample into a deep fade. Each link is drawn on its own, and knows
 * nothing of later secondaries, so fewer of them are still the first of more.
 * The forced fades and the true distribution form a defensive mixture, so every weight is bounded.
 * @param isOurs The shadowing is that of `drop`, and so can be deepened too.
 * @param estimate Set if `known` holds Gaussian estimates. Otherwise `known` is the truth.
 */
export function withDeepFades(
  { truth, known }: Sample,
  radio: Radio,
  trial: number,
  isOurs: boolean,
  estimate?: GaussianEstimate,
): Sample {
  const side = (role: Role, name: "primaries" | "secondaries"): FadedSide => {
    const links = (truth as Drop)[name];
    return fadeSide(role, links, known[name], isOurs, truth.primaries.length, radio, trial, estimate);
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

interface FadedSide {
  readonly truth: Link[];
  readonly known: Link[];
  /** Each link's true density over its density here. */
  readonly weights: number[];
}

function fadeSide(
  role: Role,
  links: readonly PlacedLink[],
  estimates: readonly Link[],
  isOurs: boolean,
  primaryCount: number,
  radio: Radio,
  trial: number,
  estimate: GaussianEstimate | undefined,
): FadedSide {
  const { params } = radio;
  const { fadeMarginDb, maxPowerDbm } = params;
  const random = stream(params.seed, trial, `deep-fades/${role}`);
  // Powers follow the estimate, so it is the estimate that has to fade.
  const estimatePower = estimate?.meanPower(params) ?? 1;
  const estimateDb = linearToDb(estimatePower);
  // How far each link can fall, from its path loss alone, before p_max no longer carries its QoS.
  let [qos, neededDb] = [NaN, NaN];
  const budgetsDb = links.map((link) => {
    if (link.qos !== qos) neededDb = radio.rate.snrDb((qos = link.qos));
    return (
      snrDb(
        link.meanGainDb + ((isOurs && link.shadow?.lossDb) || 0) + estimateDb - fadeMarginDb,
        maxPowerDbm,
        radio[role],
        radio,
      ) - neededDb
    );
  });
  const limits = budgetsDb.map(limitOf);
  const chances = chancesOf(
    role,
    limits.map((limit, i) => limit * nearZero(links[i].rician)),
    primaryCount,
  );

  const side: FadedSide = { truth: links.slice(), known: estimates.slice(), weights: [] };
  links.forEach((link, i) => {
    // A gain for each block leaves `gainDb` unused.
    if (link.gainDb === -Infinity || link.byPrimary?.gainDb) return void side.weights.push(1);
    const isForced = random() < chances[i];
    let [meanGainDb, limit, density] = [link.meanGainDb, limits[i], 1];
    let { shadow } = link;
    if (isOurs && shadow) {
      const shadowingDb = shadow.deviationDb;
      // Power goes as e^(σ·z), which moves the z that matters by σ, for up to half of the budget.
      const shift = Math.max(0, Math.min(shadowingDb / DB_PER_LN, budgetsDb[i] / 2 / shadowingDb));
      const z = shadow.lossDb / shadowingDb + (isForced ? shift : 0);
      if (isForced)
        [meanGainDb, shadow] = [meanGainDb - shift * shadowingDb, { ...shadow, lossDb: z * shadowingDb }];
      limit = limitOf(budgetsDb[i] - z * shadowingDb);
      density = Math.exp(shift * (z - shift / 2));
    }
    // Unforced, the quantile v = 1 − e^(−|h|²) is uniform. Forced, its density goes as 1/(v + limit).
    const span = Math.log1p(1 / limit);
    const v = isForced
      ? limit * Math.expm1(span * random())
      : -Math.expm1(-dbToLinear(estimates[i].gainDb - meanGainDb - estimateDb));
    let h = (estimates[i] as PlacedLink).rician;
    const forcedDb = isForced ? linearToDb(-Math.log1p(-v)) + estimateDb : NaN;
    if (isForced) {
      const [amplitude, angle] = [Math.sqrt(dbToLinear(forcedDb)), h ? 2 * Math.PI * random() : 0];
      h = { specular: h?.specular ?? 0, re: amplitude * Math.cos(angle), im: amplitude * Math.sin(angle) };
    }
    if (link.rician) density *= rayleighOverRician(h!, estimatePower);
    side.weights.push(1 / (1 - chances[i] + (chances[i] * density) / ((v + limit) * span)));
    if (!isForced) return;
    const faded = (unfaded: Link, fading: Fading, byDb: number): Link =>
      changed(unfaded as PlacedLink, {
        gainDb: meanGainDb + byDb,
        meanGainDb,
        ...(shadow && { shadow }),
        ...(link.rician && { rician: fading }),
      });
    side.known[i] = faded(estimates[i], h!, forcedDb);
    const truth = estimate?.drawTruth(h!, params, random);
    side.truth[i] = truth ? faded(link, truth, fadingDb(truth)) : side.known[i];
  });
  return side;
}

/** A forced h is drawn as for Rayleigh fading. This is that density of an estimate over the Rician one, at h. */
function rayleighOverRician({ specular, re, im }: Fading, power: number): number {
  const scattered = 1 - specular * specular;
  const [fromZero, fromSpecular] = [re * re + im * im, (re - specular) * (re - specular) + im * im];
  return scattered * Math.exp((fromSpecular / scattered - fromZero) / power);
}

/** How much less often than under Rayleigh fading the deepest fades come. The floor keeps every chance above 0. */
function nearZero(rician: Fading | undefined): number {
  return rician ? Math.max(0.01, 1 / rayleighOverRician({ ...rician, re: 0, im: 0 }, 1)) : 1;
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
  const harmonicSum = Math.log1p(Math.max(1, primaryCount) / (INDEX_OFFSET - 0.5));
  let soFar = 0;
  return limits.map((limit, n) => {
    // Past M secondaries, a matching can mostly leave a faded one out.
    const share = Math.min(1, primaryCount / (n + 1)) / ((n + INDEX_OFFSET) * harmonicSum);
    return chance((share * limit * (n + 1)) / (soFar += limit));
  });
}
