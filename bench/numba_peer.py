"""The Numba peer: a whole trial in one compiled loop, for M <= N and links that share a QoS and a weight."""

import numpy as np
from numba import njit

FORBIDDEN_W = 1e3  # Finite, so that the loops may be reordered and vectorised.
compiled = njit(fastmath=True, error_model="numpy")
# For a function that makes no array. Without it, each call counts the references to every array that it is given.
uncounted = njit(fastmath=True, error_model="numpy", _nrt=False)


@compiled
def draw(rng, p, primary_db, secondary_db):
    radius, loss_db, exponent = p
    for m in range(len(primary_db)):
        square = max(radius * radius * rng.random(), 1.0)
        primary_db[m] = 10 * np.log10(rng.standard_exponential()) - loss_db - 5 * exponent * np.log10(square)
    for n in range(len(secondary_db)):
        x = y = 1.0
        while x * x + y * y > 1:
            x, y = 2 * rng.random() - 1, 2 * rng.random() - 1
        x -= np.sqrt(rng.random())
        square = max(radius * radius * (x * x + y * y), 1.0)
        secondary_db[n] = 10 * np.log10(rng.standard_exponential()) - loss_db - 5 * exponent * np.log10(square)


@compiled
def power_index(needed, floor, top):
    return min(max(np.int32(np.ceil(needed - floor)), np.int32(0)), top)


@uncounted
def fill(table, floors, needed, shares, powers_w, low, high):
    """table[link, k] for the levels from low to high. Floors and needs are in steps of power."""
    top = np.int32(len(powers_w) - 1)
    needed, shares = needed[low:high], shares[low:high]
    for i in range(len(floors)):
        row, floor = table[i], floors[i]
        for k in range(len(needed)):
            row[k] = shares[k] * powers_w[np.uint32(power_index(needed[k], floor, top))]


@uncounted
def assign(costs, row_of, column_of, prices, distances, via, order):
    """The Hungarian method by shortest augmenting paths. Taking out each column's mean first shortens them."""
    rows, columns = costs.shape
    prices[:], row_of[:], column_of[:] = 0, -1, -1
    if rows == columns:
        for row in range(rows):
            for j in range(columns):
                prices[j] += min(costs[row, j], 1.0) / rows
    for start in range(rows):
        for j in range(columns):
            distances[j], order[j] = 1e300, j
        row, offset, left, reach, column = start, 0.0, columns, 0.0, np.uint64(0)
        while row >= 0:
            reach, nearest = 1e300, 0
            for place in range(left):
                j = order[place]
                through = costs[np.uint64(row), j] - prices[j] + offset
                via[j] = row if through < distances[j] else via[j]
                distances[j] = min(through, distances[j])
                nearest = place if distances[j] < reach else nearest
                reach = min(reach, distances[j])
            left -= 1
            column = order[nearest]
            order[nearest], order[left] = order[left], column
            row = row_of[column]
            offset = reach - costs[row, column] + prices[column]
        for place in range(left, columns):
            prices[order[place]] += distances[order[place]] - reach
        free = np.int64(column)
        while free >= 0:
            row = row_of[free] = via[free]
            column_of[row], free = free, column_of[row]


@compiled
def trials(rng, gains_db, draws, cell, needed, shares, weights, powers_w, floor_db, step_db, out):
    """out[t] = WSP, pairs, both SEs and WSEE. Without `draws`, gains_db holds the gains of every trial."""
    size, levels, top = gains_db[0].shape[1], shares.shape[1], np.int32(len(powers_w) - 1)
    columns = gains_db[1].shape[1]
    a, b, costs = np.zeros((size, levels)), np.zeros((columns, levels)), np.empty((size, columns))
    floors = (np.empty(size), np.empty(columns))
    prices, distances, order = np.empty(columns), np.empty(columns), np.empty(columns, np.uint64)
    row_of, column_of, via = np.empty(columns, np.int64), np.empty(size, np.int64), np.empty(columns, np.int64)
    weighted = shares * weights.reshape(2, 1)
    for t in range(len(out)):
        at = 0 if draws else t
        if draws:
            draw(rng, cell, gains_db[0][0], gains_db[1][0])
        for side in range(2):
            for i in range(len(floors[side])):
                floors[side][i] = (gains_db[side][at, i] + floor_db) / step_db
        # Only the levels that the best link of each side can use.
        low, high = 0, levels
        best_primary, best_secondary = floors[0].max() + top - 1, floors[1].max() + top - 1
        while low < high and needed[0, low] > best_primary:
            low += 1
        while low < high and needed[1, high - 1] > best_secondary:
            high -= 1
        fill(a, floors[0], needed[0], weighted[0], powers_w, low, high)
        fill(b, floors[1], needed[1], weighted[1], powers_w, low, high)
        for m in range(size):
            for n in range(columns):
                # Positive doubles order as their bits do, and only a minimum of integers is vectorised.
                best = np.float64(FORBIDDEN_W).view(np.int64)
                for k in range(high - low):
                    best = min(best, np.float64(a[m, k] + b[n, k]).view(np.int64))
                costs[m, n] = np.int64(best).view(np.float64)
        assign(costs, row_of, column_of, prices, distances, via, order)
        for n in range(columns):
            m = row_of[n]
            if m < 0 or costs[m, n] >= FORBIDDEN_W:
                continue
            k = 0
            while a[m, k] + b[n, k] > costs[m, n]:
                k += 1
            out[t, 0] += costs[m, n]
            out[t, 1] += 1
            for side, link in ((0, m), (1, n)):
                index = power_index(needed[side, low + k], floors[side][link], top)
                rate = np.log2(1 + np.exp((floors[side][link] + index) * (step_db * np.log(10) / 10)))
                out[t, 2 + side] += shares[side, low + k] * rate
                out[t, 4] += weights[side] * rate / powers_w[index]


def solve(model, count, gains_db=None):
    """Each trial's sums: of `count` drops of its own, or of the given gains, of shape (trials, links)."""
    p = model.params
    shares = np.array([model.thetas, 1 - model.thetas])
    qos, weights = (np.array([p["primary" + name], p["secondary" + name]], dtype=float) for name in ("Qos", "Weight"))
    with np.errstate(over="ignore"):
        needed = np.minimum(10 * np.log10(np.expm1(np.log(2) * qos[:, None] / shares)), 1e4) / p["powerStepDb"]
    out = np.zeros((count, 5))
    trials(
        np.random.default_rng(1),
        gains_db or (np.empty((1, p["primaryCount"])), np.empty((1, p["secondaryCount"]))),
        gains_db is None,
        tuple(float(p[name]) for name in ("cellRadiusM", "pathLossAt1mDb", "pathLossExponent")),
        needed,
        shares,
        weights,
        np.append(model.powers_w[:-1], FORBIDDEN_W / (weights.min() * shares.min())),
        model.powers_dbm[0] + model.snr_offset_db,
        float(p["powerStepDb"]),
        out,
    )
    out[:, 4] *= p["bandwidthHz"]
    return dict(zip(("wspW", "pairs", "primarySe", "secondarySe", "wseeBitPerJ"), out.T))
