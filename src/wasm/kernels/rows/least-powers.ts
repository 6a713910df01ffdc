// The least WSP of two links that send at once: the shortcuts of modes/underlay.ts and modes/noma.ts, for a row of pairs.
// The tests hold the two to the same costs.
import { infinities, pinned } from "../lanes";
import { amplifierW, powerGrid, roundUp } from "./budget";
import { currentRow } from "./row";

// A search holds two pairs under one choice of the receivers that cancel. For each link it has the power so far, and two
// demands on that power: each a constant, and a factor on the other link's power.
const PRIMARY = 0;
const SECONDARY = 80;
const POWER = 0;
const HEARD = 16;
const CANCELLED = 48;
const SEARCH_BYTES = 160;
/** So many bytes of a row are searched together, which keeps their searches in the cache. */
const CHUNK = 256;
const RISING = memory.data(4 * 4 * (CHUNK / 16) + 4, 4);

/**
 * Writes the costs of the current row. Its work needs room for 64 searches.
 * @param mayCancel Each receiver may first decode and remove the other link's signal, which makes four ways in all.
 */
export function leastPowerCosts(
  secondarySinr: f64,
  secondaryWeight: f64,
  circuitW: f64,
  mayCancel: bool,
): void {
  const row = currentRow();
  row.readGains();
  const pairBytes = (mayCancel ? 4 : 1) * SEARCH_BYTES;
  for (let from = 0; from < row.stride; from += CHUNK) {
    const to = min(row.stride, from + CHUNK);
    let end = row.work;
    for (let m = from; m < to; m += 16, end += pairBytes) startSearches(end, m, secondarySinr, mayCancel);
    raiseUntilSettled(row.work, end);
    for (let m = from, at = row.work; m < to; m += 16, at += pairBytes) {
      const weights = v128.load(row.primaryWeights + m);
      const costsW = mayCancel
        ? cheapestWayW(at, weights, pinned(secondaryWeight), pinned(circuitW))
        : scoredW(at, weights, pinned(secondaryWeight), pinned(circuitW));
      v128.store(row.costs + m, costsW);
    }
  }
}

/** The ways are: neither receiver cancels, the secondary's does, the base station does, and both do. */
function startSearches(at: i32, m: i32, secondarySinr: f64, mayCancel: bool): void {
  const row = currentRow();
  const none = f64x2.splat(0);
  const primarySinrs = v128.load(row.primarySinrs + m);
  const secondarySinrs = f64x2.splat(secondarySinr);
  const primaryOwn = v128.load(row.primaryOwn + m);
  const secondaryOwn = v128.load(row.secondaryOwn + m);
  const toPrimary = v128.load(row.toPrimary + m);
  const fromPrimary = v128.load(row.fromPrimary + m);
  const primaryQuietW = f64x2.div(primarySinrs, primaryOwn);
  const secondaryQuietW = f64x2.div(secondarySinrs, secondaryOwn);
  const secondaryStartW = roundUp(secondaryQuietW);
  startLink(at + PRIMARY, none, primaryQuietW, toPrimary, none, none);
  startLink(at + SECONDARY, secondaryStartW, secondaryQuietW, fromPrimary, none, none);
  if (!mayCancel) return;
  // The power at which the other link's receiver can decode a link, if that other link is silent.
  const primaryDecodedW = f64x2.div(primarySinrs, fromPrimary);
  const secondaryDecodedW = f64x2.div(secondarySinrs, toPrimary);
  at += SEARCH_BYTES;
  startLink(at + PRIMARY, none, primaryQuietW, toPrimary, primaryDecodedW, secondaryOwn);
  startLink(at + SECONDARY, secondaryStartW, secondaryQuietW, none, none, none);
  at += SEARCH_BYTES;
  startLink(at + PRIMARY, none, primaryQuietW, none, none, none);
  startLink(at + SECONDARY, secondaryStartW, secondaryQuietW, fromPrimary, secondaryDecodedW, primaryOwn);
  at += SEARCH_BYTES;
  startLink(at + PRIMARY, none, primaryQuietW, none, primaryDecodedW, secondaryOwn);
  startLink(at + SECONDARY, secondaryStartW, secondaryQuietW, none, secondaryDecodedW, primaryOwn);
}

/** Each INR is for a watt of the other link: at the link's own receiver, and at the other link's. */
function startLink(at: i32, powerW: v128, quietW: v128, ownInr: v128, decodedW: v128, otherInr: v128): void {
  v128.store(at, powerW, POWER);
  v128.store(at, quietW, HEARD);
  v128.store(at, f64x2.mul(quietW, ownInr), HEARD + 16);
  v128.store(at, decodedW, CANCELLED);
  v128.store(at, f64x2.mul(decodedW, otherInr), CANCELLED + 16);
}

/**
 * Each link in turn rises to what the other link's power asks of it. All searches go in step, so that the processor need
 * not wait for one pair's next level.
 */
function raiseUntilSettled(first: i32, end: i32): void {
  let risingEnd = RISING;
  for (let at = first; at < end; at += SEARCH_BYTES, risingEnd += 4) store<i32>(risingEnd, at);
  while (risingEnd > RISING) {
    for (let slot = RISING; slot < risingEnd; slot += 4) {
      const at = load<i32>(slot);
      v128.store(at, raisedW(at + PRIMARY, v128.load(at, SECONDARY + POWER)), PRIMARY + POWER);
    }
    let kept = RISING;
    for (let slot = RISING; slot < risingEnd; slot += 4) {
      const at = load<i32>(slot);
      const primaryW = v128.load(at, PRIMARY + POWER);
      const nextW = raisedW(at + SECONDARY, primaryW);
      const isFeasible = f64x2.lt(f64x2.add(primaryW, nextW), infinities());
      const rises = v128.and(f64x2.gt(nextW, v128.load(at, SECONDARY + POWER)), isFeasible);
      v128.store(at, nextW, SECONDARY + POWER);
      store<i32>(kept, at);
      kept += (<i32>v128.any_true(rises)) << 2;
    }
    risingEnd = kept;
  }
}

function raisedW(link: i32, otherW: v128): v128 {
  const heardW = f64x2.add(v128.load(link, HEARD), f64x2.mul(v128.load(link, HEARD + 16), otherW));
  const cancelledW = f64x2.add(
    v128.load(link, CANCELLED),
    f64x2.mul(v128.load(link, CANCELLED + 16), otherW),
  );
  return f64x2.pmax(v128.load(link, POWER), roundUp(f64x2.pmax(heardW, cancelledW)));
}

// Which of equally cheap matchings is found depends on the last bits of the costs, so each sum keeps its order.

/** Eq. (5), in the order in which a score adds it up. */
function scoredW(at: i32, primaryWeights: v128, secondaryWeights: v128, circuitW: v128): v128 {
  const primaryW = f64x2.mul(primaryWeights, amplifierW(v128.load(at, PRIMARY + POWER)));
  const secondaryW = f64x2.mul(secondaryWeights, amplifierW(v128.load(at, SECONDARY + POWER)));
  return f64x2.add(
    f64x2.add(primaryW, f64x2.mul(primaryWeights, circuitW)),
    f64x2.add(secondaryW, f64x2.mul(secondaryWeights, circuitW)),
  );
}

function cheapestWayW(at: i32, primaryWeights: v128, secondaryWeights: v128, circuitW: v128): v128 {
  let leastW = infinities();
  for (const end = at + 4 * SEARCH_BYTES; at < end; at += SEARCH_BYTES) {
    const primaryW = f64x2.mul(primaryWeights, v128.load(at, PRIMARY + POWER));
    leastW = f64x2.pmin(
      leastW,
      f64x2.add(primaryW, f64x2.mul(secondaryWeights, v128.load(at, SECONDARY + POWER))),
    );
  }
  const drawnW = f64x2.div(leastW, f64x2.splat(powerGrid().amplifierEfficiency));
  return f64x2.add(drawnW, f64x2.mul(f64x2.add(primaryWeights, secondaryWeights), circuitW));
}
