"""The Numba peer for relay and noma: whole trials in one compiled loop, with the shortcuts of src/modes.

It is for the preset lte: Shannon's rate, equal weights, no circuit power, and M <= N.
"""

import numpy as np

from numba_peer import FORBIDDEN_W, assign, compiled, uncounted

BUCKET_SHIFT = 48


@uncounted
def level_for(needed_w, powers_w, starts):
    """The lowest power index that is enough, from a table by the leading bits; past the grid if there is none."""
    if not needed_w <= powers_w[-1]:
        return len(powers_w)
    index = starts[np.float64(needed_w).view(np.int64) >> BUCKET_SHIFT]
    while powers_w[index] < needed_w:
        index += 1
    return index


@uncounted
def noma_pair(own_p, own_s, to_primary, from_primary, sinr_p, sinr_s, powers_w, starts):
    """Returns the WSP and the power indices. The four gains are SNRs for a watt."""
    count, least, best_i, best_j = len(powers_w), FORBIDDEN_W, 0, 0
    quiet = level_for(sinr_s / own_s, powers_w, starts)
    for way in range(4):
        j = quiet
        while j < count:
            needed = sinr_p * (1.0 if way >= 2 else 1 + to_primary * powers_w[j]) / own_p
            if way % 2:
                needed = max(needed, sinr_p * (1 + own_s * powers_w[j]) / from_primary)
            i = level_for(needed, powers_w, starts)
            if i == count or powers_w[i] + powers_w[j] >= least:
                break
            needed = sinr_s * (1.0 if way % 2 else 1 + from_primary * powers_w[i]) / own_s
            if way >= 2:
                needed = max(needed, sinr_s * (1 + own_p * powers_w[i]) / to_primary)
            following = level_for(needed, powers_w, starts)
            if following == j:
                least, best_i, best_j = powers_w[i] + powers_w[j], i, j
                break
            j = following
    return least, best_i, best_j, 0


@uncounted
def relay_copies(snr, decode, direct, forward, powers_w, starts):
    least, best_i, best_j = 2 * powers_w[-1], len(powers_w) - 1, len(powers_w) - 1
    for i in range(level_for(snr / decode, powers_w, starts), len(powers_w)):
        if powers_w[i] + powers_w[0] >= least:
            break
        j = level_for(max(snr - powers_w[i] * direct, 0.0) / forward, powers_w, starts)
        if j < len(powers_w) and powers_w[i] + powers_w[j] < least:
            least, best_i, best_j = powers_w[i] + powers_w[j], i, j
    return least, best_i, best_j


@uncounted
def fill_rests(own, thetas, snrs_s, powers_w, starts, rests):
    """What a secondary spends on its own data at each level, which all its pairs share. Returns the last feasible level."""
    last = len(thetas) - 1
    while last >= 0 and snrs_s[last] > powers_w[-1] * own:
        last -= 1
    for k in range(last + 1):
        rests[k] = (1 - 2 * thetas[k]) * powers_w[level_for(snrs_s[k] / own, powers_w, starts)]
    return last


@uncounted
def relay_pair(direct, forward, decode, last, thetas, snrs_p, powers_w, starts, rests, bounds):
    first = 0
    while first <= last and snrs_p[first] > powers_w[-1] * min(decode, direct + forward):
        first += 1
    if first > last:
        return FORBIDDEN_W, 0, 0, 0
    lowest, price = first, 1 / max(direct, forward)
    for k in range(first, last + 1):
        primary_w = powers_w[level_for(snrs_p[k] / decode, powers_w, starts)]
        missing = max(snrs_p[k] - primary_w * direct - powers_w[0] * forward, 0.0)
        bounds[k] = rests[k] + thetas[k] * (primary_w + powers_w[0] + missing * price)
        if bounds[k] < bounds[lowest]:
            lowest = k
    copies, best_i, best_j = relay_copies(snrs_p[lowest], decode, direct, forward, powers_w, starts)
    least, best_k = rests[lowest] + thetas[lowest] * copies, lowest
    for k in range(first, last + 1):
        if k != lowest and bounds[k] < least:
            copies, i, j = relay_copies(snrs_p[k], decode, direct, forward, powers_w, starts)
            if rests[k] + thetas[k] * copies < least:
                least, best_i, best_j, best_k = rests[k] + thetas[k] * copies, i, j, k
    return least, best_i, best_j, best_k


@compiled
def in_disc(rng, radius):
    while True:
        x, y = 2 * rng.random() - 1, 2 * rng.random() - 1
        if x * x + y * y <= 1:
            return radius * x, radius * y


@compiled
def draw(rng, cell, is_relay, primaries, secondaries, to_primary, cross, places):
    """SNRs for a watt. `cross` runs from each primary to a secondary's transmitter for relay, and else to its receiver."""
    radius, reach, scale, exponent = cell

    def gain(x, y):
        return scale * rng.standard_exponential() * max(x * x + y * y, 1.0) ** (-exponent / 2)

    for m in range(len(primaries)):
        places[m, 0], places[m, 1] = in_disc(rng, radius)
        primaries[m] = gain(places[m, 0], places[m, 1])
    for n in range(len(secondaries)):
        x, y = in_disc(rng, radius)
        dx, dy = in_disc(rng, reach)
        secondaries[n], to_primary[n] = gain(dx, dy), gain(x, y)
        if not is_relay:
            x, y = x + dx, y + dy
        for m in range(len(primaries)):
            cross[n, m] = gain(x - places[m, 0], y - places[m, 1])


@compiled
def trials(rng, given, draws, cell, is_relay, thetas, snrs_p, snrs_s, powers_w, starts, out):
    """out[t] = WSP, pairs, both SEs and WSEE. Without `draws`, `given` holds the gains of every trial."""
    size, columns = given[0].shape[1], given[1].shape[1]
    costs, choices = np.empty((size, columns)), np.empty((size, columns, 3), np.int64)
    prices, distances, order = np.empty(columns), np.empty(columns), np.empty(columns, np.uint64)
    row_of, column_of, via = np.empty(columns, np.int64), np.empty(size, np.int64), np.empty(columns, np.int64)
    rests, bounds, places = np.empty(len(thetas)), np.empty(len(thetas)), np.empty((size, 2))
    for t in range(len(out)):
        at = 0 if draws else t
        own_p, own_s, to_primary, cross = given[0][at], given[1][at], given[2][at], given[3][at]
        if draws:
            draw(rng, cell, is_relay, own_p, own_s, to_primary, cross, places)
        for n in range(columns):
            last = fill_rests(own_s[n], thetas, snrs_s, powers_w, starts, rests) if is_relay else 0
            for m in range(size):
                if is_relay:
                    found = relay_pair(own_p[m], to_primary[n], cross[n, m], last, thetas, snrs_p, powers_w, starts, rests, bounds)
                else:
                    found = noma_pair(own_p[m], own_s[n], to_primary[n], cross[n, m], snrs_p[0], snrs_s[0], powers_w, starts)
                costs[m, n], choices[m, n, 0], choices[m, n, 1], choices[m, n, 2] = found
        assign(costs, row_of, column_of, prices, distances, via, order)
        for m in range(size):
            n = column_of[m]
            if costs[m, n] >= FORBIDDEN_W:
                continue
            primary_w, other_w, k = powers_w[choices[m, n, 0]], powers_w[choices[m, n, 1]], choices[m, n, 2]
            if is_relay:
                own_w = powers_w[level_for(snrs_s[k] / own_s[n], powers_w, starts)]
                se_p = thetas[k] * np.log2(1 + min(primary_w * cross[n, m], primary_w * own_p[m] + other_w * to_primary[n]))
                se_s = (1 - 2 * thetas[k]) * np.log2(1 + own_w * own_s[n])
                primary_w *= thetas[k]
            else:
                signal, heard = primary_w * own_p[m], other_w * to_primary[n]
                se_p = np.log2(1 + signal / (1.0 if heard >= snrs_s[0] * (1 + signal) else 1 + heard))
                signal, heard = other_w * own_s[n], primary_w * cross[n, m]
                se_s = np.log2(1 + signal / (1.0 if heard >= snrs_p[0] * (1 + signal) else 1 + heard))
            out[t, 0] += costs[m, n]
            out[t, 1] += 1
            out[t, 2] += se_p
            out[t, 3] += se_s
            out[t, 4] += se_p / primary_w + se_s / (costs[m, n] - primary_w)


def solve(model, count, gains_db=None):
    """Each trial's sums: of `count` drops of its own, or of the four given arrays of gains, with the trials first."""
    p = model.params
    is_relay = p["modes"] == "relay"
    thetas = model.thetas[model.thetas < 0.5] if is_relay else np.ones(1)
    own_shares = 1 - 2 * thetas if is_relay else thetas
    powers_w = model.powers_w[:-1]
    bucket_starts = (np.arange(2**15, dtype=np.int64) << BUCKET_SHIFT).view(np.float64)
    per_w = 10 ** (model.snr_offset_db / 10 + 3)
    size, columns = p["primaryCount"], p["secondaryCount"]
    empty = tuple(np.empty((1, *shape)) for shape in [(size,), (columns,), (columns,), (columns, size)])
    out = np.zeros((count, 5))
    trials(
        np.random.default_rng(1),
        tuple(per_w * 10 ** (gains / 10) for gains in gains_db) if gains_db else empty,
        gains_db is None,
        (float(p["cellRadiusM"]), float(p["secondaryRangeM"]), per_w * 10 ** (-p["pathLossAt1mDb"] / 10), p["pathLossExponent"]),
        is_relay,
        thetas,
        2 ** (p["primaryQos"] / thetas) - 1,
        2 ** (p["secondaryQos"] / own_shares) - 1,
        powers_w,
        np.searchsorted(powers_w, bucket_starts).astype(np.int16),
        out,
    )
    out[:, 4] *= p["bandwidthHz"]
    return dict(zip(("wspW", "pairs", "primarySe", "secondarySe", "wseeBitPerJ"), out.T))
