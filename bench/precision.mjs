// The time to ±2% on every point of the optimum in Figure 3.
import * as wsp from "wsp-lab";
import { best, range, row, seconds } from "./measure.mjs";

const SHARE = 0.02;
const figure = (changes, options) =>
  wsp.sweep({
    params: wsp.parameters("calibrated", changes),
    schemes: ["exhaustive"],
    values: range(11).map((i) => i + 5),
    threads: 1,
    ...options,
  });

export async function precision() {
  // Plain sampling cannot see its own variance, so that comes from a long weighted run.
  const moments = await figure(
    { sampling: "deep-fades", trials: 300_000, seed: 0 },
    { metrics: { square: ({ wspW }) => wspW ** 2 } },
  );
  const squares = moments.summary("square");
  const plainTrials = Math.max(
    ...moments.summary("wspW").map(({ mean }, i) => (1.96 / SHARE) ** 2 * (squares[i].mean / mean ** 2 - 1)),
  );

  const ours = range(5).map(
    (i) => () =>
      seconds(async () =>
        (await figure({ sampling: "deep-fades", precisionShare: SHARE, trials: 1e8, seed: i + 1 })).summary(
          "wspW",
        ),
      ),
  );
  const [plainS, ...oursS] = await best(5, [
    async () => (await seconds(() => figure({ trials: 16_000 }))) / 16_000,
    ...ours,
  ]);
  const peer = `plain sampling, ${Number(plainTrials.toPrecision(2)).toLocaleString("en")} trials`;
  row("Time to ±2% on Figure 3's optimum", wsp.mean(oursS), peer, plainS * plainTrials, 150, 1000);
}
