import { Command } from "commander";
import { isDeepStrictEqual } from "node:util";
import { existsSync } from "node:fs";
import { trainDrl, TRAINING_DEFAULTS } from "../experiment/training";
import { policyFor, shippedPolicyFile, writePolicy } from "../files/policy-file";
import { parseValue } from "../files/setting-text";
import { prepareFile } from "../files/write";
import { shellWord } from "../model/shell-word";
import { parameters } from "../problem/presets";
import { checkAgent, STATES } from "../schemes/drl/state";
import { needlessForTraining } from "./needless-flags";
import { fileOption, paramOption, paramsFromFlags, presetOption, type ParameterFlags } from "./options";
import { StatusLine } from "./terminal";

interface Flags extends ParameterFlags {
  readonly scheme: string;
  readonly out?: string;
  readonly seed?: string;
  readonly steps: string;
  readonly maxSnrDb: string;
}

export function trainCommand(): Command {
  return new Command("train")
    .description("train the Q-network of drl or drl-plain; the defaults rebuild the shipped weights")
    .option("--scheme <name>", "drl or drl-plain", "drl")
    .option("--out <file>", "where to write the policy (default: SCHEME-policy.json)")
    .option("--seed <n>", "the same as -p seed=n")
    .option("--steps <n>", "gradient steps", String(TRAINING_DEFAULTS.steps))
    .option("--max-snr-db <dB>", "the highest SNR at the lowest power", String(TRAINING_DEFAULTS.maxSnrDb))
    .addOption(presetOption("as-printed"))
    .addOption(paramOption())
    .addOption(fileOption())
    .action(train);
}

async function train(flags: Flags): Promise<void> {
  const scheme = checkAgent(flags.scheme);
  const out = flags.out ?? `${scheme}-policy.json`;
  const given = paramsFromFlags(flags);
  const seed = flags.seed === undefined ? given.params.seed : (parseValue(flags.seed) as number);
  const params = parameters(given.preset, { ...given.params, seed });
  const steps = parseValue(flags.steps) as number;
  prepareFile(out, [
    ["parameter file", flags.file],
    ["rate table", params.rateTableFile],
  ]);
  for (const warning of needlessForTraining(flags)) console.error(`Warning: ${warning}`);
  const line = new StatusLine();
  const started = performance.now();
  const policy = await trainDrl(params, {
    scheme,
    steps,
    maxSnrDb: parseValue(flags.maxSnrDb) as number,
    onPoint({ step, loss, greedyReward }) {
      const leftS = Math.round(((performance.now() - started) / 1000) * (steps / step - 1));
      line.show(
        `Step ${step} of ${steps}: loss ${loss.toFixed(4)}, reward ${greedyReward.toFixed(3)}, ${leftS} s left`,
      );
    },
  });
  line.clear();
  const isShipped =
    existsSync(shippedPolicyFile(scheme)) && isDeepStrictEqual(policy.layers, policyFor(scheme).layers);
  writePolicy(out, policy);
  console.log(`Wrote ${out} after ${Math.round((performance.now() - started) / 1000)} s.`);
  console.log(
    isShipped
      ? "The weights equal the shipped ones."
      : `Use it with -p ${shellWord(`${STATES[scheme].parameter}=${out}`)}`,
  );
}
