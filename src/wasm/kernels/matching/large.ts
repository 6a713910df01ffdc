// `matchRows` for a large matrix. It takes the same steps, and so finds the same one of equally cheap matchings, but
// does less in each. A test holds the two to the same pairs.
//
// Costs come from a grid of powers, so most steps of a search reach a column at the distance of the step before. Such a
// step needs only its row's pairs of no reduced cost, and the row keeps a shortlist of those. Prices only rise, so the
// pairs that a list leaves out cost at least its `cut` for good. They are read only once a search gets that far.
import { infinities } from "../lanes";
import { copyCosts, largestSize, needsNoCopy, startPrices } from "./common";
import { Frontier, FRONTIER_BYTES } from "./frontier";
import { GROUP_BYTES, relaxListed, writeShortlist } from "./shortlist";

/** Distances this close, as a share of the largest, differ by rounding. This affects the speed, and never the result. */
const ROUNDING = 1e-12;
/** A row whose dual price has held for this many visits will probably keep its next one too. */
const STEADY_VISITS = 2;

@unmanaged
class Row {
  costs: i32;
  list: i32;
  listBytes: i32;
  /** The least cost + price of the pairs that the list leaves out. */
  cut: f64;
  /** The row's dual price at its last visit, and the visits before that at which it was the same. */
  dual: f64;
  steadyVisits: i32;
}

/** A search's visit to a row. */
@unmanaged
class Step {
  row: i32;
  /** In the total cost, if the new row comes in and this row is left without a column. */
  change: f64;
}

/** Every i32 is the address of an array. */
@unmanaged
class Matching {
  columnOf: i32;
  rowOf: i32;
  price: i32;
  /** By column: the cost of its pair; and in the current search, its distance and the row before it. */
  pairCost: i32;
  reachedAt: i32;
  parent: i32;
  steps: i32;
  rows: i32;
  /** The size of the largest first price or distance. */
  scale: f64;
}

const MATCHING = memory.data(offsetof<Matching>(), 8);
const FRONTIER = memory.data(offsetof<Frontier>(), 8);
const ROW_BYTES: i32 = (offsetof<Row>() + 7) & ~7;
const STEP_BYTES: i32 = offsetof<Step>();

function rowAt(row: i32): Row {
  return changetype<Row>(changetype<Matching>(MATCHING).rows + (row >> 3) * ROW_BYTES);
}

function listStride(stride: i32): i32 {
  return ((stride + 31) >> 5) * GROUP_BYTES;
}

/** The room that `startLargeMatching` needs from `work` on. */
export function largeMatchingBytes(columnStep: i32, rows: i32, columns: i32, stride: i32): i32 {
  const copyStride = needsNoCopy(columnStep, columns) ? 0 : stride;
  return 6 * stride + FRONTIER_BYTES + rows * (STEP_BYTES + listStride(stride) + copyStride + ROW_BYTES);
}

/** Takes the arguments of `matchRows`, for at most 8,192 columns. `addRow` must follow for each row in turn. */
export function startLargeMatching(
  source: i32,
  rowStep: i32,
  columnStep: i32,
  rows: i32,
  columns: i32,
  work: i32,
  stride: i32,
): void {
  const matching = changetype<Matching>(MATCHING);
  const frontier = changetype<Frontier>(FRONTIER);
  matching.columnOf = work;
  matching.rowOf = work + stride;
  matching.price = work + 2 * stride;
  matching.pairCost = work + 3 * stride;
  matching.reachedAt = work + 4 * stride;
  matching.parent = work + 5 * stride;
  frontier.first = work + 6 * stride;
  frontier.stride = stride;
  matching.steps = frontier.first + FRONTIER_BYTES;
  const lists = matching.steps + rows * STEP_BYTES;
  matching.rows = lists + rows * listStride(stride);
  let costs = source;
  if (!needsNoCopy(columnStep, columns)) {
    costs = matching.rows;
    copyCosts(source, rowStep, columnStep, rows, columns, costs, stride);
    rowStep = stride;
    matching.rows += rows * stride;
  }

  for (let i = 0; i < rows; i++) {
    const row = rowAt(8 * i);
    row.costs = costs + i * rowStep;
    row.list = lists + i * listStride(stride);
    row.cut = -Infinity;
    row.dual = NaN;
    row.steadyVisits = 0;
  }
  memory.fill(work, 0xff, 2 * stride);
  memory.fill(matching.price, 0, stride);
  frontier.freeAll();
  if (rows == columns) startPrices(matching.price, costs, rowStep, rows, stride);
  matching.scale = largestSize(matching.price, stride);
}

/**
 * Matches one more row. Returns what `matchRows` would after that row. V8 optimises a function between two calls alone,
 * so one call for all rows would run unoptimised.
 */
export function addRow(index: i32): f64 {
  const matching = changetype<Matching>(MATCHING);
  const frontier = changetype<Frontier>(FRONTIER);
  frontier.open(matching.price);
  for (let j = 0; j < frontier.stride; j += 16) v128.store(matching.reachedAt + j, infinities());
  let row = 8 * index;
  let change: f64 = 0;
  let bestChange: f64 = 0;
  let end = -1;
  let reach: f64 = 0;
  // The steps from `unread` on may have left out pairs, but none with a distance below `trusted`.
  let unread = matching.steps;
  let trusted = Infinity;

  for (let step = matching.steps; ; step += STEP_BYTES) {
    changetype<Step>(step).row = row;
    changetype<Step>(step).change = change;
    const visited = rowAt(row);
    if (readyShortlist(visited, reach - change, ROUNDING * (matching.scale + abs(reach)))) {
      relaxListed(visited.list, visited.listBytes, change, step, frontier);
      if (visited.cut + change < trusted) trusted = visited.cut + change;
    } else {
      frontier.relaxAll(visited.costs, change, step);
      if (unread == step) unread += STEP_BYTES;
    }
    let least = frontier.leastDistance();
    if (least >= trusted) {
      for (; unread <= step; unread += STEP_BYTES) {
        const earlier = changetype<Step>(unread);
        frontier.relaxAll(rowAt(earlier.row).costs, earlier.change, unread);
      }
      trusted = Infinity;
      least = frontier.leastDistance();
    }
    if (least == Infinity) break;
    reach = least;

    const column = frontier.nearestColumn(reach);
    store<i32>(matching.parent + column, changetype<Step>(frontier.stepTo(column)).row);
    row = load<i32>(matching.rowOf + column);
    if (row < 0) {
      end = column;
      frontier.take(column);
      break;
    }
    store<f64>(matching.reachedAt + column, reach);
    frontier.close(column);
    change = reach - load<f64>(matching.pairCost + column) - load<f64>(matching.price + column);
    if (change < bestChange) {
      bestChange = change;
      end = column;
    }
  }

  raisePrices(matching.price, matching.reachedAt, reach, frontier.stride);
  shiftRows(matching, end);
  matching.scale = max(matching.scale, abs(reach));
  return max(matching.scale, largestSize(matching.price, frontier.stride));
}

/** Whether the row has a list of all its pairs of no reduced cost. A row gets one only if it will probably serve again. */
function readyShortlist(row: Row, dual: f64, rounding: f64): bool {
  const isSteady = abs(dual - row.dual) < rounding;
  if (row.cut < dual + rounding && (isSteady || row.steadyVisits >= STEADY_VISITS)) {
    row.cut = dual + 4 * rounding;
    const price = changetype<Matching>(MATCHING).price;
    row.listBytes = writeShortlist(row.list, row.costs, price, row.cut, changetype<Frontier>(FRONTIER));
  }
  row.steadyVisits = isSteady ? row.steadyVisits + 1 : 0;
  row.dual = dual;
  return row.cut >= dual + rounding;
}

/** Raises the price of each column that a search has reached, by how far the search went past that column. */
function raisePrices(price: i32, reachedAt: i32, reach: f64, stride: i32): void {
  const reaches = f64x2.splat(reach);
  for (let j = 0; j < stride; j += 16) {
    const rise = f64x2.sub(reaches, f64x2.pmin(reaches, v128.load(reachedAt + j)));
    v128.store(price + j, f64x2.add(v128.load(price + j), rise));
  }
}

/** Moves each row on the path to the column `end` on to its next column. */
function shiftRows(matching: Matching, end: i32): void {
  const columnOf = matching.columnOf;
  const rowOf = matching.rowOf;
  if (end >= 0 && load<i32>(rowOf + end) >= 0) store<i32>(columnOf + load<i32>(rowOf + end), -1);
  while (end >= 0) {
    const from = load<i32>(matching.parent + end);
    const released = load<i32>(columnOf + from);
    store<i32>(rowOf + end, from);
    store<i32>(columnOf + from, end);
    store<f64>(matching.pairCost + end, load<f64>(rowAt(from).costs + end));
    end = released;
  }
}
