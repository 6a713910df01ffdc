// Asks a batch scheme about networks.
import type { ArrayBatch } from "../../model/arrays";
import { hasBlockGains } from "../../model/blocks";
import type { Network } from "../../model/links";
import type { Problem } from "../../problem/problem";
import { UNMATCHED } from "../../solver/matching/dense";
import type { SchemeRun } from "../context";
import { decisionOf, type Decision } from "../decide";
import type { Allocator, BatchRequest } from "./allocator";
import { BatchAnswers } from "./answers";
import { NetworkArrays, sizeOfNetwork } from "./networks";

const hasPairs = ({ primaries, secondaries }: Network): boolean => primaries.length * secondaries.length > 0;

/** A scheme is not asked about a network that lacks one side. */
function withoutPairs(network: Network, run: SchemeRun): Decision {
  const unmatched = (links: readonly unknown[]): number[] => links.map(() => UNMATCHED);
  return decisionOf(network, run, unmatched(network.secondaries), unmatched(network.primaries), []);
}

function requestFor(
  networks: readonly Network[],
  weights: readonly number[],
  problem: Problem,
): BatchRequest {
  const [first] = networks;
  const arrays = new NetworkArrays(problem, networks.length, sizeOfNetwork(first), hasBlockGains(first));
  networks.forEach((network, row) => arrays.set(row, network, weights[row]));
  const batch: ArrayBatch = { byNetwork: arrays.byNetwork, shared: arrays.shared };
  return { batch, networks, problem };
}

export function decideNow(known: Network, allocator: Allocator, run: SchemeRun): Decision {
  if (!hasPairs(known)) return withoutPairs(known, run);
  const request = requestFor([known], [1], run.problem);
  return new BatchAnswers(request, allocator.allocateNow(request), run).decision(0);
}

/** Returns a function that gives the decision for each network. Those of one size make one batch. */
export async function decideAll(
  networks: readonly Network[],
  weights: readonly number[],
  allocator: Allocator,
  run: SchemeRun,
  signal?: AbortSignal,
): Promise<(index: number) => Decision> {
  const indicesBySize = new Map<string, number[]>();
  networks.forEach((network, index) => {
    if (!hasPairs(network)) return;
    const size = `${network.primaries.length} ${network.secondaries.length} ${hasBlockGains(network)}`;
    if (!indicesBySize.has(size)) indicesBySize.set(size, []);
    indicesBySize.get(size)!.push(index);
  });
  const answersOf = new Array<BatchAnswers | undefined>(networks.length);
  const rowOf = new Int32Array(networks.length);
  const ask = async (indices: number[]): Promise<void> => {
    const request = requestFor(
      indices.map((index) => networks[index]),
      indices.map((index) => weights[index]),
      run.problem,
    );
    const answers = new BatchAnswers(request, await allocator.allocate(request, signal), run);
    indices.forEach((index, row) => {
      answersOf[index] = answers;
      rowOf[index] = row;
    });
  };
  await Promise.all([...indicesBySize.values()].map(ask));
  return (index) => answersOf[index]?.decision(rowOf[index]) ?? withoutPairs(networks[index], run);
}
