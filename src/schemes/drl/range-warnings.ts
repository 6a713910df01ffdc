import type { Radio } from "../../model/radio";
import type { Channel } from "../../solver/pair/channel";
import { powerSpanDb } from "./environment";
import { STATES, type Agent } from "./state";
import type { TrainedRange } from "./trained-range";

/** A warning, with the command that retrains, if the pairs lie outside what the policy has seen. */
export function rangeWarning(
  agent: Agent,
  primaries: Channel[],
  secondaries: Channel[],
  range: TrainedRange,
  radio: Radio,
): string | undefined {
  const { thetaStep, powerStepDb, minPowerDbm, maxPowerDbm } = radio.params;
  const causes: string[] = [];
  const flags = agent === "drl" ? [] : [`--scheme ${agent}`];
  if (
    thetaStep !== range.thetaStep ||
    powerStepDb !== range.powerStepDb ||
    Math.abs(powerSpanDb(radio) - range.powerSpanDb) > 1e-9
  ) {
    causes.push(
      `θ in steps of ${range.thetaStep} and ${range.powerSpanDb} dB of power in steps of ${range.powerStepDb} dB`,
    );
    const grids = { thetaStep, powerStepDb, minPowerDbm, maxPowerDbm };
    flags.push(...Object.entries(grids).map(([name, value]) => `-p ${name}=${value}`));
  }

  const p = extremes(primaries);
  const s = extremes(secondaries);
  const outside = ({ minQos, maxQos }: Extremes): number | undefined =>
    maxQos > range.maxQos ? maxQos : minQos < range.minQos ? minQos : undefined;
  if (outside(p) || outside(s)) {
    causes.push(
      `a QoS from ${range.minQos} to ${range.maxQos} bps/Hz${radio.isShannon ? "" : " on the smooth curve"}`,
    );
    flags.push(`-p primaryQos=${outside(p) ?? p.maxQos}`, `-p secondaryQos=${outside(s) ?? s.maxQos}`);
  }

  const [mu, nu] =
    p.maxWeight / s.minWeight > s.maxWeight / p.minWeight
      ? [p.maxWeight, s.minWeight]
      : [p.minWeight, s.maxWeight];
  if (Math.max(mu / nu, nu / mu) > range.maxWeightRatio * (1 + 1e-9)) {
    causes.push(`weights within a factor of ${range.maxWeightRatio}`);
    flags.push(`-p primaryWeight=${mu}`, `-p secondaryWeight=${nu}`);
  }

  const snrDb = Math.max(p.maxSnrDb, s.maxSnrDb);
  if (snrDb > range.maxSnrDb) {
    causes.push(`an SNR at the lowest power of up to ${range.maxSnrDb} dB`);
    flags.push(`--max-snr-db ${Math.ceil(snrDb / 50) * 50}`);
  }

  if (causes.length === 0) {
    const isTilted = mu !== nu && radio.params.circuitPowerW !== radio.params.sleepPowerW;
    return isTilted
      ? `${agent}: its state holds no circuit power, which moves the best θ where weights differ.`
      : undefined;
  }
  return (
    `${agent}: these inputs are outside the trained range (${causes.join("; ")}). Its choices meet the QoS but may ` +
    `waste power. Retrain with "wsp train --out policy.json ${flags.join(" ")}", ` +
    `then set ${STATES[agent].parameter}=policy.json.`
  );
}

type Extremes = Record<"minQos" | "maxQos" | "minWeight" | "maxWeight" | "maxSnrDb", number>;

function extremes(channels: Channel[]): Extremes {
  const found = { minQos: Infinity, maxQos: 0, minWeight: Infinity, maxWeight: 0, maxSnrDb: -Infinity };
  for (const { smoothQos: qos, weight, smoothSnrDb } of channels) {
    found.minQos = Math.min(found.minQos, qos);
    found.maxQos = Math.max(found.maxQos, qos);
    found.minWeight = Math.min(found.minWeight, weight);
    found.maxWeight = Math.max(found.maxWeight, weight);
    found.maxSnrDb = Math.max(found.maxSnrDb, smoothSnrDb);
  }
  return found;
}
