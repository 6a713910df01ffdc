// `wsp drops NOTEBOOK` runs a notebook whose files of answers note the networks that they are asked about.
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { BatchReply, BatchRequest } from "../engine/batch/allocator";
import { answerNames } from "../engine/batch/answer-layout";
import { sizeOfNetwork } from "../engine/batch/networks";
import { Labels } from "../experiment/labelled";
import type { NetworkSet } from "../files/arrays/array-file";
import { checkFormat } from "../files/arrays/targets";
import { changeFiles } from "../files/write";
import { rowsAt, type ArrayBatch } from "../model/arrays";

/** Names the folder in which the notebook's kernel leaves its batches. */
export const COLLECTING_VARIABLE = "WSP_COLLECT_NETWORKS";
/** Has the command's --out, so that the kernel can refuse early what would not fit there. */
export const COLLECTING_OUT_VARIABLE = "WSP_COLLECT_OUT";

export const collectingFolder = (): string | undefined => process.env[COLLECTING_VARIABLE] || undefined;

/** Stores a batch with its labels. The labels are the answer too, so that the notebook can go on. */
export function collectNetworks(
  { batch, networks, problem }: BatchRequest,
  folder: string,
  isSweep: boolean,
): BatchReply {
  const { params } = problem;
  const { primaryCount, secondaryCount } = sizeOfNetwork(networks[0]);
  const labels = new Labels(params, networks.length, primaryCount);
  const labelled = labels.addTo(batch);
  // A user's networks of other sizes may go to several files.
  const hasAllTrials =
    isSweep && primaryCount === params.primaryCount && secondaryCount === params.secondaryCount;
  const out = process.env[COLLECTING_OUT_VARIABLE];
  if (out) checkFormat(out, { count: hasAllTrials ? params.trials : networks.length, layout: labelled });
  networks.forEach((network, row) => labels.set(row, network));
  const name = `${String(process.hrtime.bigint()).padStart(24, "0")}-${randomUUID()}`;
  changeFiles(new Map([[join(folder, name), serialize(labelled)]]));
  const givenNames = answerNames(problem);
  return { arrays: Object.fromEntries(givenNames.map((each) => [each, labels.byNetwork[each]])), givenNames };
}

function withRows({ byNetwork, shared }: ArrayBatch, rows: readonly number[]): ArrayBatch {
  const kept = Object.entries(byNetwork).map(([name, array]) => [name, rowsAt(array, rows)]);
  return { byNetwork: Object.fromEntries(kept), shared };
}

/** A set for each size and setting, in the order in which they were asked for. No network is there twice. */
export function collectedSets(folder: string): NetworkSet[] {
  const read = (name: string): ArrayBatch => deserialize(readFileSync(join(folder, name)));
  const seenKeys = new Set<number>();
  const bySetting = new Map<string, { name: string; rows: number[] }[]>();
  for (const name of readdirSync(folder).sort()) {
    const { byNetwork, shared } = read(name);
    const rows: number[] = [];
    byNetwork.key.values.forEach((key, row) => {
      if (!seenKeys.has(key)) rows.push(row);
      seenKeys.add(key);
    });
    const setting = JSON.stringify([Object.keys(byNetwork), shared]);
    if (rows.length > 0) bySetting.set(setting, [...(bySetting.get(setting) ?? []), { name, rows }]);
  }
  return [...bySetting.values()].map((parts) => ({
    count: parts.reduce((sum, { rows }) => sum + rows.length, 0),
    layout: withRows(read(parts[0].name), []),
    *batches() {
      for (const { name, rows } of parts) yield withRows(read(name), rows);
    },
  }));
}
