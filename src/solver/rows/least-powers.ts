import type { ModeRadio, RowShortcut } from "../../model/parts";
import { rowMemory } from "./row-memory";

/** The room for the kernel's 64 searches, of 20 doubles each. */
const WORK_SIZE = 64 * 20;

/** The least linear SINR that carries a QoS. */
export type RequiredSinr = (se: number, radio: ModeRadio) => number;

/**
 * The least WSP of two links that send at once, and hear each other.
 * @param mayCancel A receiver first removes the other link's signal, wherever it can decode that signal.
 */
export function leastPowerRows(
  requiredSinr: RequiredSinr,
  { mayCancel }: { mayCancel: boolean },
): RowShortcut<"toPrimaryDb" | "fromPrimaryDb"> {
  return (primaries, radio, amplifierW) => {
    const memory = rowMemory();
    const circuitW = radio.drawnW(1, 0);
    // Most links have the QoS of the link before.
    let lastQos = NaN;
    let lastSinr = NaN;
    function sinrFor({ qos }: { qos: number }): number {
      if (qos !== lastQos) lastSinr = requiredSinr(qos, radio);
      lastQos = qos;
      return lastSinr;
    }

    return function fillRow({ secondary, secondaryGainsDb, gainsDb }, costs) {
      if (memory.owner !== fillRow) memory.setPrimaries(primaries, radio, amplifierW, WORK_SIZE, sinrFor);
      memory.owner = fillRow;
      memory.setGains(primaries.length, secondaryGainsDb, gainsDb.toPrimaryDb, gainsDb.fromPrimaryDb);
      memory.kernels.leastPowerCosts(sinrFor(secondary), secondary.weight, circuitW, +mayCancel);
      memory.readCosts(costs);
    };
  };
}
