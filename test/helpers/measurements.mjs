import { stream } from "wsp-lab";

/** The law that `drawLosses` follows. */
export const LAW = { pathLossAt1mDb: 40, pathLossExponent: 3, shadowingDb: 7 };

/** Links of 20 to 1000 m. With a `correlation` they lie along a route, out and back three times. */
export function drawLosses(seed, count, { correlation = 0, hasFading = false } = {}) {
  const random = stream(seed, 0, "measurements");
  const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  // In dB, Rayleigh fading has the mean −2.507 and the deviation 5.57.
  const shadowingDb = Math.sqrt(LAW.shadowingDb ** 2 - (hasFading ? 5.57 ** 2 : 0));
  let shadow = normal();
  return Array.from({ length: count }, (_, i) => {
    const lengthM = 20 + 980 * (correlation ? Math.abs((((6 * i) / count) % 2) - 1) : random());
    shadow = correlation * shadow + Math.sqrt(1 - correlation ** 2) * normal();
    const fadeDb = hasFading ? -10 * Math.log10(-Math.log(random())) - 2.507 : 0;
    const lossDb =
      LAW.pathLossAt1mDb + 10 * LAW.pathLossExponent * Math.log10(lengthM) + shadowingDb * shadow + fadeDb;
    return { lossDb, straightM: lengthM, groundM: lengthM, heights: [] };
  });
}

/**
 * The losses as a receiver logs them: powers in steps of `stepDb`, from `floorDbm` to `ceilingDbm`, each on
 * `repeats` rows. The rows take the transmit powers `sentDbm` in turn. With `noiseDbm` a power is signal plus noise, and
 * comes with an SNR in quarters of a dB that saturates at 10 dB, as a LoRa receiver's does.
 */
export function logged(losses, options = {}) {
  const { floorDbm = -Infinity, ceilingDbm = Infinity, stepDb = 0.1, sentDbm = [20], repeats = 1 } = options;
  return losses.map((loss, i) => {
    const measured = i - (i % repeats);
    const txDbm = sentDbm[measured % sentDbm.length];
    const signalDbm = txDbm - losses[measured].lossDb;
    const snrDb = signalDbm - options.noiseDbm;
    const hasNoise = options.noiseDbm !== undefined;
    const totalDbm = signalDbm + (hasNoise ? 10 * Math.log10(1 + 10 ** (-snrDb / 10)) : 0);
    const roundedDbm = Math.round(totalDbm / stepDb) / (1 / stepDb);
    const receivedDbm = Math.min(ceilingDbm, Math.max(floorDbm, roundedDbm));
    return {
      ...loss,
      lossDb: txDbm - receivedDbm,
      receivedDbm,
      txDbm,
      snrDb: hasNoise ? Math.min(10, Math.round(4 * snrDb) / 4) : undefined,
      line: i + 2,
      text: String(receivedDbm),
    };
  });
}
