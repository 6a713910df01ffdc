import { Command } from "commander";
import { isDeepStrictEqual } from "node:util";
import { existsSync } from "node:fs";
import { prepareFile } from "../files/write";
import { readPolicy, SHIPPED_POLICY, writePolicy } from "../files/policy-file";
import { parameters } from "../model/presets";
import { trainDrl, TRAINING_DEFAULTS } from "../experiment/training";
import { fileOption, paramOption, paramsOf, parseValue, presetOption, type ParameterFlags } from "./options";
import { StatusLine } from "./terminal";

interface Flags extends ParameterFlags {
  readonly out: string;
  readonly seed?: string;
  readonly steps: string;
  readonly maxSnrDb: string;
}

export function trainCommand(): Command {
  return new Command("train")
    .description("train the Q-network of the scheme drl; the defaults rebuild the shipped weights")
    .option("--out <file>", "where to write the policy", "drl-policy.json")
    .option("--seed <n>", "the same as -p seed=n")
    .option("--steps <n>", "gradient steps", String(TRAINING_DEFAULTS.steps))
    .option("--max-snr-db <dB>", "the highest SNR at the lowest power", String(TRAINING_DEFAULTS.maxSnrDb))
    .addOption(presetOption("as-printed"))
    .addOption(paramOption())
    .addOption(fileOption())
    .action(train);
}

async function train(flags: Flags): Promise<void> {
  const given = paramsOf(flags);
  const seed = flags.seed === undefined ? given.params.seed : (parseValue(flags.seed) as number);
  const params = parameters(given.preset, { ...given.params, seed });
  const steps = parseValue(flags.steps) as number;
  prepareFile(flags.out, [["parameter file", flags.file]]);
  const line = new StatusLine();
  const started = performance.now();
  const policy = await trainDrl(params, {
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
  const isShipped = existsSync(SHIPPED_POLICY) && isDeepStrictEqual(policy.layers, readPolicy().layers);
  writePolicy(flags.out, policy);
  console.log(`Wrote ${flags.out} after ${Math.round((performance.now() - started) / 1000)} s.`);
  console.log(
    isShipped ? "The weights equal the shipped ones." : `Use it with -p drlPolicyFile=${flags.out}`,
  );
}
