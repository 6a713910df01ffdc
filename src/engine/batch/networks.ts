// Networks as the named arrays of a batch.
import {
  LAYOUT_VERSION,
  newArray,
  sizeOf,
  snakeCase,
  snakeCaseNames,
  type ArrayBatch,
  type NamedArrays,
  type NumberArray,
} from "../../model/arrays";
import { InputError } from "../../model/errors";
import type { Link, Network, PairGain } from "../../model/links";
import { isParameter } from "../../model/parameters";
import { definitionsOf } from "../../problem/own-parts";
import type { Problem } from "../../problem/problem";
import { answerNames } from "./answer-layout";
import { KeyHash } from "./key";

/** The arrays of the links hold the first four, `modes` holds `sharing`, and the rest mean nothing to another program. */
const LEFT_OUT = [
  "primaryQos",
  "secondaryQos",
  "primaryWeight",
  "secondaryWeight",
  "sharing",
  "ownParameters",
  "rateTableFile",
  "drlPolicyFile",
  "drlPlainPolicyFile",
];

function single(value: number, isInteger: boolean = false): NumberArray {
  return { shape: [], values: Float64Array.of(value), isInteger };
}

function list(values: ArrayLike<number>): NumberArray {
  return { shape: [values.length], values: Float64Array.from(values) };
}

/** The parameters, the noise, the grids and any table of rates. `taken` are the names of the batch's other arrays. */
function sharedArrays(problem: Problem, size: NetworkSize, taken: readonly string[]): NamedArrays {
  const { radio, modes } = problem;
  const { steps } = radio.rate;
  const arrays: Record<string, NumberArray | string> = {
    format_version: single(LAYOUT_VERSION, true),
    noise_dbm: single(radio.primary.noiseDbm),
    secondary_noise_dbm: single(radio.secondary.noiseDbm),
    thetas: list(radio.thetas),
    powers_dbm: list(radio.powersDbm),
    ...(steps && {
      rate_snr_db: list(steps.map(({ snrDb }) => snrDb)),
      rate_efficiency: list(steps.map(({ efficiency }) => efficiency)),
    }),
  };
  const params = {
    ...problem.params,
    ...size,
    modes: modes.map(({ name }) => name).join(","),
    ...(problem.params.rateTableFile && { rateModel: "table" }),
  };
  const definitions = definitionsOf(problem.params);
  // Which of two such parameters got the prefix would depend on the order in which they were set.
  snakeCaseNames(
    Object.keys(params).filter((name) => !isParameter(name)),
    "parameters",
  );
  for (const [name, value] of Object.entries(params)) {
    if (LEFT_OUT.includes(name)) continue;
    const free = freeName(snakeCase(name), [...taken, ...Object.keys(arrays)]);
    arrays[free] = typeof value === "string" ? value : single(value, definitions[name].range?.integer);
  }
  return arrays;
}

/** The name of a parameter's array, with a prefix if another array has the plain one. */
export function freeName(plain: string, taken: readonly string[]): string {
  const free = [plain, `parameter_${plain}`].find((name) => !taken.includes(name));
  if (free) return free;
  throw new InputError(`Two arrays would have the name parameter_${plain}. Rename a parameter of your own.`);
}

export interface NetworkSize {
  readonly primaryCount: number;
  readonly secondaryCount: number;
}

export function sizeOfNetwork({ primaries, secondaries }: Network): NetworkSize {
  return { primaryCount: primaries.length, secondaryCount: secondaries.length };
}

/** The arrays of one side's links. */
class SideArrays {
  readonly gainDb: NumberArray;
  readonly qos: NumberArray;
  readonly weight: NumberArray;

  constructor(networkCount: number, linkCount: number) {
    [this.gainDb, this.qos, this.weight] = [0, 1, 2].map(() => newArray([networkCount, linkCount]));
  }

  set(row: number, links: readonly Link[]): void {
    for (let i = 0, at = row * links.length; i < links.length; i++, at++) {
      const { gainDb, qos, weight } = links[i];
      this.gainDb.values[at] = gainDb;
      this.qos.values[at] = qos;
      this.weight.values[at] = weight;
    }
  }
}

/** Takes networks of one size, one by one, so that the caller may overwrite each. */
export class NetworkArrays implements ArrayBatch {
  readonly byNetwork: Readonly<Record<string, NumberArray>>;
  readonly shared: NamedArrays;
  private readonly primaries: SideArrays;
  private readonly secondaries: SideArrays;
  private readonly pairGains: { readonly name: PairGain; readonly array: NumberArray }[];
  private readonly hash: KeyHash;
  private readonly keyed: { readonly values: Float64Array; readonly width: number }[];

  /** With `hasBlockGains`, a secondary's gain differs from block to block. */
  constructor(problem: Problem, count: number, size: NetworkSize, hasBlockGains: boolean) {
    const { primaryCount, secondaryCount } = size;
    this.primaries = new SideArrays(count, primaryCount);
    this.secondaries = new SideArrays(count, secondaryCount);
    const names: PairGain[] = [...(hasBlockGains ? (["gainDb"] as const) : []), ...problem.crossGains];
    this.pairGains = names.map((name) => ({ name, array: newArray([count, primaryCount, secondaryCount]) }));
    const seen: Record<string, NumberArray> = {
      primary_gain_db: this.primaries.gainDb,
      primary_qos: this.primaries.qos,
      primary_weight: this.primaries.weight,
      secondary_gain_db: this.secondaries.gainDb,
      secondary_qos: this.secondaries.qos,
      secondary_weight: this.secondaries.weight,
    };
    for (const { name, array } of this.pairGains)
      seen[name === "gainDb" ? "secondary_block_gain_db" : snakeCase(name)] = array;
    this.keyed = Object.values(seen).map(({ values, shape }) => ({ values, width: sizeOf(shape.slice(1)) }));
    this.hash = new KeyHash(problem, primaryCount, secondaryCount);
    this.byNetwork = { key: newArray([count], true), trial_weight: newArray([count]), ...seen };
    this.shared = sharedArrays(problem, size, [...Object.keys(this.byNetwork), ...answerNames(problem)]);
  }

  set(row: number, { primaries, secondaries }: Network, trialWeight: number): void {
    this.primaries.set(row, primaries);
    this.secondaries.set(row, secondaries);
    for (const { name, array } of this.pairGains)
      secondaries.forEach((link, n) => {
        const gainsDb = link.byPrimary?.[name];
        for (let m = 0; m < primaries.length; m++)
          array.values[(row * primaries.length + m) * secondaries.length + n] = gainsDb
            ? gainsDb[m]
            : link[name]!;
      });
    this.byNetwork.trial_weight.values[row] = trialWeight;
    this.byNetwork.key.values[row] = this.hash.keyOf(this.keyed, row);
  }
}
