import { mean } from "../experiment/statistics";
import { formatPercent } from "./format";
import { column, type Frame } from "./frame";

/** For a frame of a sweep whose schemes differ in their outage, a sentence that says so; else "". */
export function serviceNote(frame: Frame): string {
  if (!frame.columns.includes("scheme") || !frame.columns.includes("outageRate")) return "";
  const rates = new Map<string, number[]>();
  const outages = column(frame, "outageRate");
  column<unknown>(frame, "scheme").forEach((scheme, row) => {
    if (!rates.has(String(scheme))) rates.set(String(scheme), []);
    rates.get(String(scheme))!.push(outages[row]);
  });
  const lists = [...rates.values()];
  // Means over different points would differ anyway.
  if (!outages.every(Number.isFinite) || lists.some(({ length }) => length !== lists[0].length)) return "";
  const means = [...rates].map(([scheme, list]) => ({ scheme, rate: mean(list) }));
  const least = Math.min(...means.map(({ rate }) => rate));
  const above = means.filter(({ rate }) => rate > least + 1e-12);
  if (above.length === 0) return "";
  const rest =
    means.length - above.length > 1 ? "the others" : means.find(({ rate }) => rate === least)!.scheme;
  const listed = above.map(({ scheme, rate }) => `${scheme} ${formatPercent(rate)}`).join(", ");
  return `The schemes serve different numbers of pairs. Mean outage: ${listed}; ${rest} ${least > 0 && least < 1e-5 ? "under 0.001%" : formatPercent(least)}.`;
}
