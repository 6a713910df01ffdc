// The radio that a mode is given.
import { InputError, quote, suggest } from "./errors";
import type { ModeRadio } from "./parts";
import { NODES } from "./paths";
import { overheadW } from "./power";
import type { Radio } from "./radio";
import { Sending } from "./sending";

/** A missing gain is undefined, and a rate table would turn that, or a NaN, into a rate of 0 in silence. */
function checkNumber(method: string, name: string, value: unknown): void {
  if (typeof value !== "number" || Number.isNaN(value))
    throw new InputError(`radio.${method} was given ${name} = ${quote(value)}, which is no number.`);
}

function refuseName(method: string, name: unknown, known: readonly string[]): never {
  throw new InputError(`radio.${method} does not know ${quote(name)}. ${suggest(String(name), known)}`);
}

/**
 * @param isForBuiltIn Our own modes change no grid and keep no outcome. So their grids are not frozen, which V8 reads
 * faster, and `transmit` overwrites its last outcome for the same role.
 */
export function newModeRadio(radio: Radio, isForBuiltIn: boolean): ModeRadio {
  const { params, rate } = radio;
  const [primaryOutcome, secondaryOutcome] = [new Sending(), new Sending()];
  const grid = (levels: Float64Array): readonly number[] =>
    isForBuiltIn ? [...levels] : Object.freeze([...levels]);
  return Object.freeze<ModeRadio>({
    params,
    thetas: grid(radio.thetas),
    powersDbm: grid(radio.powersDbm),
    powersW: grid(radio.powersW.map((drawnW) => drawnW * params.amplifierEfficiency)),
    snrDb(gainDb, powerDbm, receiver) {
      checkNumber("snrDb", "gainDb", gainDb);
      checkNumber("snrDb", "powerDbm", powerDbm);
      if (receiver !== "primaryRx" && receiver !== "secondaryRx" && !NODES.includes(receiver))
        refuseName("snrDb", receiver, NODES);
      // Every node but the base station is a handset.
      const { noiseDbm } = receiver === "primaryRx" ? radio.primary : radio.secondary;
      return powerDbm + gainDb + params.gainOffsetDb - noiseDbm;
    },
    se(sinrDb) {
      checkNumber("se", "sinrDb", sinrDb);
      return rate.se(sinrDb - params.snrGapDb);
    },
    requiredSinrDb(se) {
      checkNumber("requiredSinrDb", "se", se);
      return rate.snrDb(se) + params.snrGapDb;
    },
    drawnW: (airtime, radiatedW) => radiatedW / params.amplifierEfficiency + overheadW(airtime, params),
    transmit(role, gainDb, powerDbm, airtime, noiseRiseDb = 0) {
      checkNumber("transmit", "gainDb", gainDb);
      checkNumber("transmit", "powerDbm", powerDbm);
      checkNumber("transmit", "noiseRiseDb", noiseRiseDb);
      const isPrimary = role === "primary";
      if (!isPrimary && role !== "secondary") refuseName("transmit", role, ["primary", "secondary"]);
      const outcome = !isForBuiltIn ? new Sending() : isPrimary ? primaryOutcome : secondaryOutcome;
      const side = isPrimary ? radio.primary : radio.secondary;
      return outcome.setDirect(side, gainDb, powerDbm, airtime, noiseRiseDb, radio);
    },
  });
}
