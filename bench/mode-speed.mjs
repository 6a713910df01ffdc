// The speed of the modes and objectives beyond the paper.
import assert from "node:assert/strict";
import * as wsp from "wsp-lab";
import { close } from "../test/helpers/oracle.mjs";
import { best, limitRow, range, row, seconds } from "./measure.mjs";

const TRIALS = 2000;

export async function builtInModes(peer) {
  for (const [modes, crossGain] of [
    ["relay", "betweenTransmittersDb"],
    ["noma", "fromPrimaryDb"],
  ]) {
    const params = wsp.parameters("lte", { modes, trials: TRIALS });
    const sweep = () => wsp.sweep({ params, schemes: ["exhaustive"], threads: 1 });
    const drops = range(TRIALS).map((trial) => wsp.drop(params, trial));
    const ofSecondaries = (gainOf) => drops.map(({ secondaries }) => secondaries.map(gainOf));
    const gainsDb = [
      drops.map(({ primaries }) => primaries.map(({ gainDb }) => gainDb)),
      ofSecondaries(({ gainDb }) => gainDb),
      ofSecondaries(({ byPrimary }) => byPrimary.toPrimaryDb[0]),
      ofSecondaries(({ byPrimary }) => byPrimary[crossGain]),
    ];
    const [ours, theirs] = [await sweep(), await peer.ask("mode_trials", params, { gainsDb })];
    assert.deepEqual(ours.samples("pairs", "exhaustive"), theirs.pairs);
    ours.samples("wspW", "exhaustive").forEach((wspW, trial) => close(wspW, theirs.wspW[trial]));
    const times = await best(15, [
      () => seconds(sweep),
      async () => (await peer.ask("mode_trials", params)).seconds,
    ]);
    row(`One trial at 10 × 10 in \`${modes}\``, times[0] / TRIALS, "Numba", times[1] / TRIALS, 1, 3);
  }
}

/** Underlay as a user would write it, with no shortcut: 64 × 64 candidates a pair. */
const ownMode = wsp.defineMode({
  name: "own",
  fields: ["primaryPowerDbm", "secondaryPowerDbm"],
  paths: wsp.MODES.underlay.paths,
  *candidates(_pair, { powersDbm }) {
    for (const primaryPowerDbm of powersDbm)
      for (const secondaryPowerDbm of powersDbm) yield { primaryPowerDbm, secondaryPowerDbm };
  },
  evaluate({ primaryPowerDbm, secondaryPowerDbm }, { primary, secondary, gainsDb }, radio) {
    const outcome = (receiver, gainDb, powerDbm, crossDb, otherDbm) => ({
      se: radio.se(
        wsp.sinrDb(radio.snrDb(gainDb, powerDbm, receiver), radio.snrDb(crossDb, otherDbm, receiver)),
      ),
      airtime: 1,
      radiatedW: wsp.dbmToW(powerDbm),
    });
    return [
      outcome("primaryRx", primary.gainDb, primaryPowerDbm, gainsDb.toPrimaryDb, secondaryPowerDbm),
      outcome("secondaryRx", secondary.gainDb, secondaryPowerDbm, gainsDb.fromPrimaryDb, primaryPowerDbm),
    ];
  },
});

export async function modeWithoutShortcut(peer) {
  const params = wsp.parameters("lte", { modes: ownMode });
  const network = wsp.drop(params);
  const { wspW } = wsp.solve(network, params);
  const times = await best(15, [
    () => seconds(() => wsp.solve(network, params)),
    async () => {
      const answer = await peer.ask("broadcast", params, network);
      close(answer.wspW, wspW);
      return answer.seconds;
    },
  ]);
  row("10 × 10 in a user's mode, 4,096 candidates a pair", times[0], "NumPy's broadcast", times[1], 1, 3);
}

/** `fresh` solves in a process of its own. */
export async function sumRate(fresh) {
  const solving = (objective) => async () => {
    const answer = await fresh("mixed", 100_000, ["calibrated", { objective }]);
    assert.ok(answer.certificate && answer.pairs > 99_000);
    return answer.seconds;
  };
  const [rateS, powerS] = await best(3, [solving("sum-rate"), solving("wsp")]);
  limitRow("100,000 × 100,000 for `sum-rate`", rateS, "the same for the WSP", powerS, 2);
}
