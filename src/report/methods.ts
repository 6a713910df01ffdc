// A methods paragraph from a report's record. It is plain text, which a page or an export escapes.
import { basename } from "node:path";
import { isSchemePath } from "../model/module-path";
import {
  isParameter,
  PARAMETERS,
  PART_PARAMETERS,
  type CheckedParams,
  type Definitions,
  type ParameterName,
} from "../model/parameters";
import { PAPER } from "../problem/built-ins";
import { joinPartNotes, type PartNote, type PartNotes } from "../problem/part-notes";
import type { ReportRecord } from "./record";

type Value = number | string;

const listed = (items: readonly unknown[], last: string = "and"): string =>
  items.length > 1 ? `${items.slice(0, -1).join(", ")} ${last} ${items.at(-1)}` : String(items[0]);

/** The values that each parameter took, and which of them the paragraph has named. */
class Settings {
  private readonly unsaid = new Set(Object.keys(PARAMETERS));

  readonly notes: PartNotes;
  private readonly definitions: Definitions;

  constructor(private readonly record: ReportRecord) {
    this.notes = joinPartNotes(record.swept?.parts ? [record.swept] : record.models);
    this.definitions = { ...PARAMETERS, ...this.notes.ownParameters };
  }

  values(name: string): Value[] {
    const { swept, models } = this.record;
    const all = swept
      ? (swept.values[name] ?? [])
      : models.flatMap(({ params }) => Reflect.get(params, name) ?? []);
    if (all.length === 0) return [this.definitions[name].value];
    const distinct = [...new Set<Value>(all)];
    // Words keep the order in which they ran.
    return distinct.every((value) => typeof value === "number") ? distinct.sort((a, b) => a - b) : distinct;
  }

  isChanged(name: ParameterName): boolean {
    return this.values(name).some((value) => value !== PARAMETERS[name].value);
  }

  /** "5 to 15", or "250 or 500 m". */
  say(name: string, values: Value[] = this.values(name)): string {
    this.unsaid.delete(name);
    const shown = values.map((value) => {
      if (typeof value === "number") return Number(value.toPrecision(10));
      return name.endsWith("File") ? basename(value) : value || '""';
    });
    const isRange = shown.length > 3 && typeof shown[0] === "number";
    return `${isRange ? `${shown[0]} to ${shown.at(-1)}` : listed(shown, "or")} ${this.definitions[name].range?.unit ?? ""}`.trim();
  }

  /** The words for each value that a choice took. */
  name(name: ParameterName, words: Record<string, string>): string {
    this.unsaid.delete(name);
    return listed(
      this.values(name).map((value) => words[value]),
      "or",
    );
  }

  /** The clause, for a parameter that is not always at its default. */
  ifChanged(name: ParameterName, clause: (said: string) => string): string {
    return this.isChanged(name) ? clause(this.say(name)) : "";
  }

  get others(): string[] {
    const names = [...this.unsaid].filter(isParameter).filter((name) => this.isChanged(name));
    return names.map((name) => `${name} = ${this.say(name)}`);
  }
}

function dataFileNames({ inputs = [], models }: ReportRecord): string[] {
  const rates = models.map(({ params }) => basename(params.rateTableFile ?? ""));
  return inputs
    .map(({ path }) => basename(path))
    .filter((name) => /\.(csv|tsv|txt|dat)$/i.test(name) && !rates.includes(name));
}

function channelSentences(record: ReportRecord, set: Settings): string[] {
  const [{ swept }, tables] = [record, dataFileNames(record)];
  const read = tables.length > 0 ? [`Data were read from ${listed(tables)}.`] : [];
  if (!swept && tables.length > 0) return read;
  const counts = `There were ${set.say("primaryCount")} primary and ${set.say("secondaryCount")} secondary links`;
  const [lengths, ranges] = [set.values("fixedDistanceM"), set.values("secondaryRangeM")];
  const placements = [
    ...(lengths.includes(0)
      ? [
          `placed uniformly at random in a cell of radius ${set.say("cellRadiusM")}` +
            (ranges.some(Boolean)
              ? `, with each secondary receiver within ${set.say("secondaryRangeM", ranges.filter(Boolean))} of its transmitter${ranges.includes(0) ? " or anywhere in the cell" : ""}`
              : ""),
        ]
      : []),
    ...(lengths.some(Boolean) ? [`each ${set.say("fixedDistanceM", lengths.filter(Boolean))} long`] : []),
  ];
  const own = swept?.own ?? [];
  return [
    ...read,
    `${counts}, ${placements.join(", or ")}.`,
    ...propagationSentences(set),
    ...(own.length > 0
      ? [`Where the notebook supplied its own ${listed(own)}, that took the place of these.`]
      : []),
  ];
}

const CHANNEL_NAMES: Record<CheckedParams["primaryChannel"], string> = {
  "log-distance": "the log-distance law",
  "free-space": "free-space loss",
  uma: "the urban macro model of 3GPP TR 38.901",
  umi: "the urban micro model of 3GPP TR 38.901",
  rma: "the rural macro model of 3GPP TR 38.901",
  inh: "the indoor mixed-office model of 3GPP TR 38.901",
  macro: "the macro model of 3GPP TR 36.814",
  d2d: "the outdoor device-to-device model of 3GPP TR 36.843",
};

const RATE_NAMES: Record<CheckedParams["rateModel"], string> = {
  shannon: "Shannon's formula",
  attenuated: "the attenuated Shannon bound",
  "cqi-64qam": "the 64QAM CQI table of 3GPP TS 36.213 (with the SNR thresholds of wsp-lab)",
  "cqi-256qam": "the 256QAM CQI table of 3GPP TS 38.214 (with the SNR thresholds of wsp-lab)",
};

function propagationSentences(set: Settings): string[] {
  const channels = [...set.values("primaryChannel"), ...set.values("secondaryChannel")];
  const law = (): string =>
    `${set.say("pathLossAt1mDb")} at 1 m with an exponent of ${set.say("pathLossExponent")}`;
  const fading = set.isChanged("losFading")
    ? `${set.name("losFading", { rayleigh: "Rayleigh", rician: "Rician" })} fading in line of sight (K = ${set.say("ricianKDb")}) and Rayleigh fading elsewhere`
    : "Rayleigh fading";
  const shadowing = set.ifChanged("shadowingDb", (deviation) => ` and log-normal shadowing of ${deviation}`);
  const antennas =
    set.isChanged("baseStationGainDbi") || set.isChanged("handsetGainDbi")
      ? `Antenna gains were ${set.say("baseStationGainDbi")} at the base station and ${set.say("handsetGainDbi")} at a handset.`
      : "";
  if (channels.every((name) => name === "log-distance"))
    return [`The path loss was ${law()}, under ${fading}${shadowing}.`, antennas];
  const sight = set.name("lineOfSight", {
    random: "with the chance of its model",
    always: "always",
    never: "never",
  });
  return [
    `Primary links followed ${set.name("primaryChannel", CHANNEL_NAMES)}, and secondary links ${set.name("secondaryChannel", CHANNEL_NAMES)}, at ${set.say("carrierGhz")}.`,
    channels.includes("log-distance") ? `The log-distance law had a loss of ${law()}.` : "",
    `Where a model has two states, a link was in line of sight ${sight}.`,
    `Links had ${fading}${shadowing || (set.values("shadowingScale").some(Boolean) ? ", and the independent log-normal shadowing of their model" : "")}.`,
    antennas,
  ];
}

function rateSentence(set: Settings): string {
  const files = set.values("rateTableFile");
  if (!set.isChanged("rateModel") && !files.some(Boolean) && !set.isChanged("snrGapDb")) return "";
  const sources = [
    ...(files.includes("") ? [set.name("rateModel", RATE_NAMES)] : []),
    ...(files.some(Boolean) ? [`the table ${set.say("rateTableFile", files.filter(Boolean))}`] : []),
  ];
  const bound = set.values("rateModel").includes("attenuated")
    ? ` That bound was ${set.say("attenuation")} of Shannon's rate. Its lowest SNR was ${set.say("attenuatedMinSnrDb")}, and its highest ${set.say("attenuatedMaxSnrDb")}.`
    : "";
  return `Rates followed ${listed(sources, "or")}${set.ifChanged("snrGapDb", (gap) => `, after an SNR gap of ${gap}`)}.${bound}`;
}

/** Under another objective than the paper's, names the built-in schemes that do not follow it. */
function ownAimSentences(schemes: readonly string[], parts: readonly PartNote[]): string[] {
  const objectives = parts.filter(({ kind }) => kind === "objective").map(({ name }) => name);
  if (objectives.every((name) => name === PAPER.objective.name)) return [];
  const ofWsp = schemes.filter((name) => ["newton", "drl", "drl-plain"].includes(name));
  return [
    ofWsp.length > 0
      ? `The time shares and powers of ${listed(ofWsp)} were still chosen for a low weighted sum power.`
      : "",
    schemes.includes("wsee") && objectives.some((name) => name !== "wsee")
      ? "The scheme wsee kept its own objective, the weighted sum energy efficiency."
      : "",
  ];
}

/** Says what differs from the paper's problem: the parts in their own words, and the parameters of the user's own. */
function partSentences({ swept, parameters }: ReportRecord, set: Settings): string[] {
  const { parts, ownParameters } = set.notes;
  for (const name of [...PART_PARAMETERS, "sharing"]) set.say(name);
  const described = (
    kind: PartNote["kind"],
    usual: string | undefined,
    lead: (names: string) => string,
  ): string[] => {
    const ofKind = parts.filter((part) => part.kind === kind);
    if (ofKind.every(({ name }) => name === usual)) return [];
    const names = ofKind.map(({ name, file }) => (file ? `${name} (defined in ${file})` : name));
    return [
      lead(listed(names, kind === "knowledge" ? "and" : "or")),
      ...ofKind.map(({ name, description = "" }) =>
        // Several objectives come from several sweeps, so each sentence must say which one it is about.
        description && kind === "objective" && ofKind.length > 1
          ? `Under ${name}: ${description}`
          : description,
      ),
    ];
  };
  const hasSeveral =
    set.values("sharing").includes("best") ||
    set.values("modes").some((names) => String(names).includes(","));
  const values = Object.entries(ownParameters).map(
    ([name, { meaning }]) => `${name} = ${set.say(name)} (${meaning})`,
  );
  return [
    ...described("mode", PAPER.mode.name, (names) => `A pair shared its block in the mode ${names}.`),
    hasSeveral ? "Where several modes were allowed, each pair took the best one." : "",
    ...described(
      "objective",
      PAPER.objective.name,
      (names) => `After serving the most pairs, the objective was ${names}.`,
    ),
    ...ownAimSentences(swept?.schemes ?? [String(parameters.scheme)], parts),
    ...described(
      "knowledge",
      undefined,
      (names) => `Schemes planned on the channel knowledge ${names}, and were scored on the true gains.`,
    ),
    values.length > 0
      ? `The study also had the parameter${values.length > 1 ? "s" : ""} ${listed(values)}.`
      : "",
  ];
}

function noiseSentence(set: Settings): string {
  const figures = [
    set.ifChanged("noiseFigureDb", (figure) => figure),
    set.isChanged("baseStationNoiseFigureDb") || set.isChanged("handsetNoiseFigureDb")
      ? `${set.say("baseStationNoiseFigureDb")} at the base station and ${set.say("handsetNoiseFigureDb")} at a secondary's receiver`
      : "",
  ].filter(Boolean);
  return `The noise density was ${set.say("noiseDensityDbmPerHz")} over ${set.say("bandwidthHz")}${figures.length > 0 ? `, with a noise figure of ${figures.join(" plus ")}` : ""}.`;
}

/** An item of a notebook's parameter. A file is named without its folder, and any other word as it is. */
function itemText(name: string, item: unknown, { inputs = [] }: ReportRecord): string {
  const text = String(item);
  const wasRead = inputs.some(
    ({ parameter, path }) => parameter === name && basename(path) === basename(text),
  );
  const isPath =
    wasRead || (/^schemes?$/.test(name) && isSchemePath(text)) || /^([a-z]:\\|\/[^/]+\/)/i.test(text);
  return isPath ? basename(text) : text;
}

function trialSentences(record: ReportRecord, set: Settings): string[] {
  const { swept, parameters } = record;
  const seed = set.say("seed");
  const [trials, sampling] = [set.say("trials"), set.values("sampling")];
  set.say("sampling");
  if (!swept) {
    // Such a notebook runs its own loops, which only its parameters describe.
    const own = Object.entries(parameters).flatMap(([name, value]) => {
      const items = [value]
        .flat()
        .filter((item) => ["number", "boolean", "string"].includes(typeof item) && item !== "");
      const isSaid = isParameter(name) || name === "preset" || Object.hasOwn(set.notes.ownParameters, name);
      const isOwn = name === "trials" || !(isSaid || name.endsWith("File"));
      return isOwn && items.length > 0
        ? `${name} = ${items.map((item) => itemText(name, item, record)).join(", ")}`
        : [];
    });
    return [
      `The seed of all random draws was ${seed}.`,
      own.length > 0 ? `The notebook ran with ${own.join("; ")}.` : "",
    ];
  }
  const weighted = (events: string): string =>
    `${sampling.length > 1 ? "Some of them" : "They"} used importance sampling of ${events}, with a likelihood weight for each trial.`;
  return [
    `The scheme${swept.schemes.length > 1 ? "s" : ""} ${listed(swept.schemes)} ran in sweeps of ${trials} Monte Carlo trials a point (seed ${seed}), on the same draws within a sweep.`,
    ...(sampling.includes("deep-fades") ? [weighted("deep fades")] : []),
    ...(sampling.includes("adaptive")
      ? [weighted("deep fades and of the networks that a separate pilot run found to carry the mean WSP")]
      : []),
    "The intervals of their means are 95 per cent bootstrap intervals.",
  ];
}

export function writeMethods(record: ReportRecord): string {
  const { versions, models, swept } = record;
  const made = `The results were computed with wsp-lab ${versions["wsp-lab"]} on Node.js ${versions.node}`;
  if (models.length === 0 && !swept) return `${made}.`;
  const set = new Settings(record);
  const presets = [...new Set(models.map(({ preset }) => preset))];
  const hasOtherModes = set.notes.parts.some(({ kind, name }) => kind === "mode" && name !== PAPER.mode.name);
  const sentences = [
    `${made}, in ${hasOtherModes ? "an extension of " : ""}the overlay spectrum sharing model of Yu, Tang and Xie (2025).`,
    `Where a figure does not say otherwise, the settings were these${presets.length > 0 ? `, from the preset ${listed(presets, "or")}` : ""}.`,
    ...channelSentences(record, set),
    set.ifChanged(
      "gainOffsetDb",
      (offset) => `A gain of ${offset}, which is not a parameter of that paper, was added to every link.`,
    ),
    noiseSentence(set),
    rateSentence(set),
    ...partSentences(record, set),
    `${dataFileNames(record).length > 0 ? "By default a" : "A"} primary link required ${set.say("primaryQos")} and a secondary link ${set.say("secondaryQos")}, ` +
      `with weights of ${set.say("primaryWeight")} and ${set.say("secondaryWeight")}.`,
    `The lowest transmit power was ${set.say("minPowerDbm")}, and the highest ${set.say("maxPowerDbm")}.`,
    `Powers had steps of ${set.say("powerStepDb")}, and time shares steps of ${set.say("thetaStep")}.`,
    ...trialSentences(record, set),
  ];
  const { others } = set;
  return [...sentences, others.length > 0 ? `Further settings were ${listed(others)}.` : ""]
    .filter(Boolean)
    .join(" ");
}
