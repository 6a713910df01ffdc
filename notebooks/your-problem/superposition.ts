// A sharing mode. The primary sends in the first half of the subframe, and the secondary's transmitter decodes it.
// In the second half that transmitter sends both links' data at once, with the share α of its power for the primary's.
import * as wsp from "wsp-lab";

const residualShare = wsp.defineParameter("residualShare", {
  value: 0.01,
  meaning: "Share of the signal that cancellation leaves",
  min: 0,
  max: 1,
});

export default wsp.defineMode({
  name: "superposition",
  description:
    "In superposition, the secondary forwarded the primary's data on top of its own in the second half of the subframe.",
  parameters: [residualShare],
  fields: ["primaryPowerDbm", "secondaryPowerDbm", "alpha"],
  paths: {
    toRelayDb: { from: "primaryTx", to: "secondaryTx" },
    relayedDb: { from: "secondaryTx", to: "primaryRx" },
    overheardDb: { from: "primaryTx", to: "secondaryRx" },
  },

  // Which choices exist. α takes the levels of θ.
  *candidates(_pair, { powersDbm, thetas }) {
    for (const primaryPowerDbm of powersDbm)
      for (const secondaryPowerDbm of powersDbm)
        for (const alpha of thetas) yield { primaryPowerDbm, secondaryPowerDbm, alpha };
  },

  // What each link gets and spends for a choice.
  evaluate({ primaryPowerDbm, secondaryPowerDbm, alpha }, { primary, secondary, gainsDb }, radio) {
    const snr = (gainDb: number, powerDbm: number, receiver: wsp.PairNode): number =>
      wsp.dbToLinear(radio.snrDb(gainDb, powerDbm, receiver));
    const halfFrame = (sinr: number, powerDbm: number): wsp.LinkOutcome => {
      const sinrDb = wsp.linearToDb(sinr);
      return { se: radio.se(sinrDb) / 2, airtime: 0.5, radiatedW: wsp.dbmToW(powerDbm) / 2, sinrDb };
    };

    // The base station combines both halves, and the relay must have decoded the first.
    const direct = snr(primary.gainDb, primaryPowerDbm, "primaryRx");
    const relayed = snr(gainsDb.relayedDb, secondaryPowerDbm, "primaryRx");
    const combined = direct + (alpha * relayed) / ((1 - alpha) * relayed + 1);
    const primarySinr = Math.min(combined, snr(gainsDb.toRelayDb, primaryPowerDbm, "secondaryTx"));

    // The secondary's receiver cancels the forwarded signal if it has decoded the first half.
    const overheardSe = radio.se(radio.snrDb(gainsDb.overheardDb, primaryPowerDbm, "secondaryRx")) / 2;
    const uncancelled = overheardSe >= primary.qos ? residualShare.valueIn(radio.params) : 1;
    const own = snr(secondary.gainDb, secondaryPowerDbm, "secondaryRx");
    const secondarySinr = ((1 - alpha) * own) / (uncancelled * alpha * own + 1);

    return [halfFrame(primarySinr, primaryPowerDbm), halfFrame(secondarySinr, secondaryPowerDbm)];
  },

  // Holds a scheme's own choices to the physics.
  refuse: ({ alpha }) => (alpha >= 0 && alpha <= 1 ? undefined : `alpha = ${alpha}: it must be from 0 to 1`),
});
