// Timing, and the rows of the benchmark's table.
export const range = (length) => Array.from({ length }, (_, i) => i);
export const digits = (x) => String(Number(x.toPrecision(3)));
export const duration = (s) =>
  s < 1e-3 ? `${digits(s * 1e6)} µs` : s < 1 ? `${digits(s * 1e3)} ms` : `${digits(s)} s`;

export async function seconds(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** Runs the contenders in turn, `rounds` times, and keeps the best time of each: other load only adds to a time. */
export async function best(rounds, contenders) {
  const times = contenders.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) times[i] = Math.min(times[i], await contender());
  }
  return times;
}

export function verdict(holds, target) {
  if (!holds) process.exitCode = 1;
  return `${holds ? "met" : "MISSED"}: ${target}`;
}

export function row(work, oursS, peerName, peerS, must, goal) {
  const ratio = peerS / oursS;
  const target = must
    ? verdict(ratio >= must, `${must}×`) + (goal ? ` (goal ${goal}×${ratio >= goal ? ", met" : ""})` : "")
    : "";
  console.log(
    `| ${work} | ${duration(oursS)} | ${peerName} | ${duration(peerS)} | ${digits(ratio)}× | ${target} |`,
  );
}

/** A row whose target, if it has one, is to take at most `most` times the other time. */
export function limitRow(work, oursS, otherName, otherS, most) {
  const target = most ? verdict(oursS <= most * otherS, `at most ${most}×`) : "";
  console.log(
    `| ${work} | ${duration(oursS)} | ${otherName} | ${duration(otherS)} | ${digits(oursS / otherS)}× the time | ${target} |`,
  );
}

export const SEEDS = 500;

/** Prints how often the intervals of `runs`, each with estimates by name, hold the values of `truth`. */
export function coverageRows(label, runs, truth, isTarget) {
  const holds = ({ low, high }, value) => Number.isFinite(low) && low <= value && value <= high;
  const percents = Object.entries(truth).map(([name, { value }]) => [
    name,
    (100 * runs.filter((run) => holds(run[name], value)).length) / runs.length,
  ]);
  const target = isTarget
    ? verdict(
        percents.length > 0 && percents.every(([, percent]) => percent >= 92 && percent <= 98),
        "92% to 98%",
      )
    : "";
  console.log(
    `| ${label} | ${percents.map(([name, percent]) => `${name}: ${digits(percent)}%`).join("; ")} | ${target} |`,
  );
}
