"""The Python peers. Here is NumPy + SciPy: separable tables, vectorised over trials, then linear_sum_assignment.

Reads one JSON request on each line of stdin, and answers each with a line of JSON.
"""

import json
import sys
import time

import numba
import numpy as np
import scipy
from scipy.optimize import linear_sum_assignment

import numba_modes
import numba_peer

CHUNK_ROWS = 16  # Keeps a block of a large cost matrix in cache.
COLD_SIZE = 64  # Smaller matrices start without prices.


class Model:
    def __init__(self, request):
        self.params = request["params"]
        self.thetas = np.array(request["thetas"])
        self.powers_dbm = np.array(request["powersDbm"], dtype=float)
        self.powers_w = np.append(10 ** (self.powers_dbm / 10 - 3), np.inf)
        self.snr_offset_db = self.params["gainOffsetDb"] - request["noiseDbm"]

    def rate(self, gain_db, power_dbm):
        return np.log2(1 + np.exp((gain_db + power_dbm + self.snr_offset_db) * (np.log(10) / 10)))

    def usable_thetas(self, primary_db, primary_qos, secondary_db, secondary_qos):
        """Leaves out the levels that no link of one side can use."""
        top = self.powers_dbm[-1]
        low = np.min(primary_qos / self.rate(primary_db, top))
        high = 1 - np.min(secondary_qos / self.rate(secondary_db, top))
        return self.thetas[(self.thetas >= low - 1e-9) & (self.thetas <= high + 1e-9)]

    def power_levels(self, gain_db, qos, shares):
        step = self.params["powerStepDb"]
        with np.errstate(over="ignore"):
            needed = np.minimum(10 * np.log10(np.expm1(np.log(2) * qos / shares)), 1e4) / step
        levels = needed - (gain_db + self.powers_dbm[0] + self.snr_offset_db) / step
        return np.ceil(levels, out=levels).astype(np.intp)

    def table(self, gain_db, qos, weight, shares):
        """Each link's cost at each share, shares first. qos and weight are scalars or per link."""
        shares = shares.reshape((-1,) + (1,) * gain_db.ndim)
        costs = self.powers_w.take(self.power_levels(gain_db, qos, shares), mode="clip")
        costs *= weight * shares
        return costs


def min_plus(a, b, out):
    """out[i, j, ...] = the least a[k, i, ...] + b[k, j, ...] over k."""
    out.fill(np.inf)
    scratch = np.empty_like(out)
    for k in range(len(a)):
        np.minimum(out, np.add(a[k][:, None], b[k][None], out=scratch), out=out)


def with_penalty(costs):
    """SciPy needs a full matching, so a forbidden pair costs more than any set of allowed ones."""
    allowed = np.isfinite(costs)
    if allowed.all():
        return costs
    largest = np.max(costs, axis=(-2, -1), where=allowed, initial=1e-300, keepdims=True)
    return np.where(allowed, costs, largest * (min(costs.shape[-2:]) + 1))


def optimal_columns(costs):
    matrices = with_penalty(np.ascontiguousarray(costs.transpose(2, 0, 1)))
    columns = np.array([linear_sum_assignment(matrix)[1] for matrix in matrices]).T
    return columns, np.take_along_axis(costs, columns[:, None], axis=1)[:, 0]


def weakest_first_columns(costs):
    """The guide's matching for all trials at once, with the primaries sorted by gain."""
    trials = np.arange(costs.shape[2])
    columns = np.empty((len(costs), len(trials)), dtype=np.intp)
    chosen = np.empty(columns.shape)
    taken = np.zeros(costs.shape[1:])
    for m, row in enumerate(costs):
        row += taken
        columns[m] = row.argmin(axis=0)
        chosen[m] = row[columns[m], trials]
        served = np.isfinite(chosen[m])
        taken[columns[m][served], trials[served]] = np.inf
    return columns, chosen


def choose(model, primary_db, secondary_db, match):
    """Each primary's partner, the pair's cost and its θ, from gains of shape (links, trials), for M <= N."""
    p = model.params
    thetas = model.usable_thetas(primary_db, p["primaryQos"], secondary_db, p["secondaryQos"])
    a = model.table(primary_db, p["primaryQos"], p["primaryWeight"], thetas)
    b = model.table(secondary_db, p["secondaryQos"], p["secondaryWeight"], 1 - thetas)
    trials = primary_db.shape[1]
    costs = np.empty((len(primary_db), len(secondary_db), trials))
    min_plus(a, b, costs)
    columns, chosen = match(costs)
    partners = (columns * trials + np.arange(trials)).ravel()
    pair_costs = b.reshape(len(b), -1).take(partners, axis=1)
    pair_costs += a.reshape(len(a), -1)
    theta = thetas[(pair_costs == chosen.ravel()).argmax(axis=0)].reshape(chosen.shape)
    return columns, chosen, theta, secondary_db.take(partners).reshape(chosen.shape)


def solve_trials(model, primary_db, secondary_db, request):
    """Each trial's sums over its matched pairs."""
    p = model.params
    own = request.get("own")
    if own:
        primary_db = np.sort(primary_db, axis=0)
    _, chosen, theta, partner_db = choose(model, primary_db, secondary_db, weakest_first_columns if own else optimal_columns)
    matched = np.isfinite(chosen)
    sums = {"wspW": chosen.sum(axis=0, where=matched)}
    sums.update(pairs=matched.sum(axis=0), wseeBitPerJ=0)
    if own:
        sums["fairness"] = sums["wspW"] ** 2 / (sums["pairs"] * np.square(chosen).sum(axis=0, where=matched))
    for side, gain_db, share in (("primary", primary_db, theta), ("secondary", partner_db, 1 - theta)):
        level = model.power_levels(gain_db, p[side + "Qos"], share)
        rate = model.rate(gain_db, model.powers_dbm.take(level, mode="clip")) * matched
        sums[side + "Se"] = (share * rate).sum(axis=0)
        efficiency = (rate / model.powers_w.take(level, mode="clip")).sum(axis=0)
        sums["wseeBitPerJ"] += p["bandwidthHz"] * p[side + "Weight"] * efficiency
    return sums


def draw_gains(p, rng, trials):
    def radii(count):
        return p["cellRadiusM"] * np.sqrt(rng.random((count, trials)))

    def gain_db(distance_m):
        loss_db = p["pathLossAt1mDb"] + 10 * p["pathLossExponent"] * np.log10(np.maximum(distance_m, 1))
        return 10 * np.log10(rng.standard_exponential(distance_m.shape)) - loss_db

    tx, rx = radii(p["secondaryCount"]), radii(p["secondaryCount"])
    apart_m = np.sqrt(tx * tx + rx * rx - 2 * tx * rx * np.cos(np.pi * rng.random(tx.shape)))
    return gain_db(radii(p["primaryCount"])), gain_db(apart_m)


def given_trials(model, request):
    """Solves our drops, so that the answers can be compared."""
    gains = tuple(np.array(request[side]) for side in ("primaryDb", "secondaryDb"))
    if request.get("numba"):
        sums = numba_peer.solve(model, len(gains[0]), gains)
    else:
        sums = solve_trials(model, *(side.T.copy() for side in gains), request)
    return {name: values.tolist() for name, values in sums.items()}


def timed_trials(model, request):
    rng = np.random.default_rng(1)
    trials, chunk = request["trials"], request.get("chunkTrials")
    started = time.perf_counter()
    if request.get("numba"):
        numba_peer.solve(model, trials)
    else:
        for done in range(0, trials, chunk):
            solve_trials(model, *draw_gains(model.params, rng, min(chunk, trials - done)), request)
    return {"seconds": time.perf_counter() - started}


def labels(model, primary_db, secondary_db):
    """The optimum's answer and WSP, with a row for each trial."""
    columns, chosen, theta, partner_db = choose(model, primary_db, secondary_db, optimal_columns)
    matched = np.isfinite(chosen)
    answer = {"partner": np.where(matched, columns, -1).T, "theta": theta.T, "wsp_w": chosen.sum(axis=0, where=matched)}
    for side, gain_db, share in (("primary", primary_db, theta), ("secondary", partner_db, 1 - theta)):
        level = model.power_levels(gain_db, model.params[side + "Qos"], share)
        answer[side + "_power_dbm"] = model.powers_dbm.take(level, mode="clip").T
    return answer


def labelled_file(model, request):
    """Draws, labels and saves the arrays that wsp drops writes, with a counter for a key."""
    rng = np.random.default_rng(1)
    trials, chunk = request["trials"], request["chunkTrials"]
    started = time.perf_counter()
    parts = []
    for done in range(0, trials, chunk):
        primary_db, secondary_db = draw_gains(model.params, rng, min(chunk, trials - done))
        gains = {"primary_gain_db": primary_db.T, "secondary_gain_db": secondary_db.T}
        parts.append({**gains, **labels(model, primary_db, secondary_db)})
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    for side in ("primary", "secondary"):
        for name in ("Qos", "Weight"):
            arrays[f"{side}_{name.lower()}"] = np.full(arrays[side + "_gain_db"].shape, float(model.params[side + name]))
    np.savez(request["path"], key=np.arange(trials), trial_weight=np.ones(trials), **arrays)
    return {"seconds": time.perf_counter() - started}


def check_labels(model, request):
    data = np.load(request["path"])
    own = labels(model, data["primary_gain_db"].T.copy(), data["secondary_gain_db"].T.copy())
    return {"largestError": np.abs(own["wsp_w"] / data["wsp_w"] - 1).max()}


def allocate(batch):
    """This peer as a scheme for wsp-lab."""
    params = {"gainOffsetDb": batch["gain_offset_db"], "powerStepDb": batch["power_step_db"]}
    for side in ("primary", "secondary"):
        params.update({side + name: batch[f"{side}_{name.lower()}"][0, 0] for name in ("Qos", "Weight")})
    model = Model({"params": params, "thetas": batch["thetas"], "powersDbm": batch["powers_dbm"], "noiseDbm": batch["noise_dbm"]})
    return labels(model, batch["primary_gain_db"].T.copy(), batch["secondary_gain_db"].T.copy())


def column_prices(costs, columns):
    """Dual prices of an optimal assignment, by Bellman-Ford over the moves of a row to another column."""
    own = costs[np.arange(len(costs)), columns]
    prices = np.zeros(len(costs))
    moved = np.arange(len(costs))
    while len(moved):
        offers = (costs[moved] + (prices[columns[moved]] - own[moved])[:, None]).min(axis=0)
        fell = offers < prices - 1e-9 * np.median(own)
        prices = np.where(fell, offers, prices)
        moved = np.flatnonzero(fell[columns])
    return prices


def warm_assignment(costs, growth):
    """Each row's column in a square matrix, after subtracting prices from a solve of every `growth`-th link."""
    if len(costs) <= COLD_SIZE:
        return linear_sum_assignment(costs)[1]
    small = np.ascontiguousarray(costs[::growth, ::growth])
    row_prices = (small - column_prices(small, warm_assignment(small, growth))).min(axis=1)
    prices = (costs[::growth] - row_prices[:, None]).min(axis=0)
    return linear_sum_assignment(costs - prices)[1]


def network(model, request):
    primaries, secondaries = (
        [np.array([link[field] for link in request[side]], dtype=float) for field in ("gainDb", "qos", "weight")]
        for side in ("primaries", "secondaries")
    )
    started = time.perf_counter()
    thetas = model.usable_thetas(*primaries[:2], *secondaries[:2])
    a = model.table(*primaries, thetas)
    b = model.table(*secondaries, 1 - thetas)
    costs = np.empty((a.shape[1], b.shape[1]))
    for row in range(0, len(costs), CHUNK_ROWS):
        min_plus(a[:, row : row + CHUNK_ROWS], b, costs[row : row + CHUNK_ROWS])
    chosen = costs[np.arange(len(costs)), warm_assignment(with_penalty(costs), request["growth"])]
    chosen = chosen[np.isfinite(chosen)]
    return {"seconds": time.perf_counter() - started, "wspW": chosen.sum(), "pairs": len(chosen)}


def underlay(model, request):
    """The least powers of all pairs at once, iterating on those that still move. Shannon's rate."""
    primaries, secondaries = request["primaries"], request["secondaries"]
    own = [
        [np.array([link[field] for link in side], dtype=float) for field in ("gainDb", "qos", "weight")]
        for side in (primaries, secondaries)
    ]
    cross_db = [np.array([link["byPrimary"][name] for link in secondaries]) for name in ("toPrimaryDb", "fromPrimaryDb")]
    started = time.perf_counter()
    per_w = [10 ** ((gains.ravel() + model.snr_offset_db) / 10 + 3) for gains in cross_db]
    quiet_w = [(2**qos - 1) / 10 ** ((gain_db + model.snr_offset_db) / 10 + 3) for gain_db, qos, _ in own]
    links = np.divmod(np.arange(len(per_w[0])), len(primaries))[::-1]
    powers_w = np.full((2, len(per_w[0])), model.powers_w[0])
    moving = np.arange(len(per_w[0]))
    while len(moving):
        before = powers_w[1, moving]
        for side in (0, 1):
            needed_w = quiet_w[side][links[side][moving]] * (1 + per_w[side][moving] * powers_w[1 - side, moving])
            powers_w[side, moving] = model.powers_w[np.searchsorted(model.powers_w, needed_w)]
        after = powers_w[1, moving]
        moving = moving[(after != before) & np.isfinite(after)]
    costs = sum(own[side][2][links[side]] * powers_w[side] for side in (0, 1)).reshape(cross_db[0].shape)
    costs = costs.T if request["transposed"] else costs
    allowed = with_penalty(costs)
    columns = warm_assignment(allowed, request["growth"]) if request["growth"] else linear_sum_assignment(allowed)[1]
    chosen = costs[np.arange(len(costs)), columns]
    chosen = chosen[np.isfinite(chosen)]
    return {"seconds": time.perf_counter() - started, "wspW": chosen.sum(), "pairs": len(chosen)}


def mode_trials(model, request):
    """Solves our drops if they are given, and else times its own."""
    if "gainsDb" in request:
        gains = [np.array(each) for each in request["gainsDb"]]
        return {name: values.tolist() for name, values in numba_modes.solve(model, len(gains[0]), gains).items()}
    started = time.perf_counter()
    numba_modes.solve(model, model.params["trials"])
    return {"seconds": time.perf_counter() - started}


def broadcast(model, request):
    """Underlay with no shortcut: both rates for all pairs of powers, a secondary at a time so that they stay in cache."""
    per_w = lambda gains_db: 10 ** ((np.array(gains_db) + model.snr_offset_db) / 10 + 3)
    primaries, secondaries = request["primaries"], request["secondaries"]
    started = time.perf_counter()
    primary_w, secondary_w = model.powers_w[:-1, None], model.powers_w[None, :-1]
    own = per_w([link["gainDb"] for link in primaries])[:, None, None]
    costs = np.empty((len(secondaries), len(primaries)))
    for row, link in zip(costs, secondaries):
        to_primary, from_primary = (per_w(link["byPrimary"][name])[:, None, None] for name in ("toPrimaryDb", "fromPrimaryDb"))
        primary_se = np.log2(1 + own * primary_w / (1 + to_primary * secondary_w))
        secondary_se = np.log2(1 + per_w(link["gainDb"]) * secondary_w / (1 + from_primary * primary_w))
        served = (primary_se >= model.params["primaryQos"]) & (secondary_se >= link["qos"])
        row[:] = np.where(served, primary_w + secondary_w, np.inf).min(axis=(1, 2))
    chosen = costs[linear_sum_assignment(with_penalty(costs))]
    return {"seconds": time.perf_counter() - started, "wspW": chosen[np.isfinite(chosen)].sum()}


def versions(*_):
    libraries = f"NumPy {np.__version__}, SciPy {scipy.__version__}, Numba {numba.__version__}"
    return {"versions": f"Python {sys.version.split()[0]}, {libraries}"}


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        works = (given_trials, timed_trials, labelled_file, check_labels, network, underlay, mode_trials, broadcast, versions)
        work = {each.__name__: each for each in works}[request["work"]]
        print(json.dumps(work(Model(request), request)), flush=True)
