"""The NumPy + SciPy peer: separable tables, vectorised over trials, then linear_sum_assignment.

Reads one JSON request on stdin and prints one JSON answer. It computes the WSP alone, while wsp-lab also
computes each trial's SE, WSEE and outage.
"""

import json
import sys
import time

import numpy as np
import scipy
from scipy.optimize import linear_sum_assignment

CHUNK_TRIALS = 1024  # The fastest of 32 to 4096 where this was written: the working set stays in cache.
CHUNK_ROWS = 16


class Model:
    def __init__(self, request):
        self.params = request["params"]
        self.thetas = np.array(request["thetas"])
        powers_dbm = np.array(request["powersDbm"], dtype=float)
        self.powers_w = np.append(10 ** (powers_dbm / 10 - 3), np.inf)
        self.floor_snr_db = powers_dbm[0] + self.params["gainOffsetDb"] - request["noiseDbm"]

    def table(self, gain_db, qos, weight, shares):
        """Each link's cost at each level of theta, levels first. qos and weight are scalars or per link."""
        shares = shares.reshape((-1,) + (1,) * gain_db.ndim)
        step = self.params["powerStepDb"]
        with np.errstate(over="ignore"):
            needed = np.minimum(10 * np.log10(np.expm1(np.log(2) * qos / shares)), 1e4) / step
        levels = needed - (gain_db + self.floor_snr_db) / step
        np.ceil(levels, out=levels)
        costs = self.powers_w.take(levels.astype(np.intp), mode="clip")
        costs *= weight * shares
        return costs


def min_plus(a, b, out):
    """out[i, j, ...] = min over k of a[k, i, ...] + b[k, j, ...], skipping levels that nobody can use."""
    usable = np.isfinite(a.reshape(len(a), -1).min(axis=1)) & np.isfinite(b.reshape(len(b), -1).min(axis=1))
    out.fill(np.inf)
    scratch = np.empty_like(out)
    for k in np.flatnonzero(usable):
        np.add(a[k][:, None], b[k][None], out=scratch)
        np.minimum(out, scratch, out=out)


def with_penalty(costs):
    """SciPy needs a full matching, so a forbidden pair costs more than any set of allowed ones."""
    allowed = np.isfinite(costs)
    if allowed.all():
        return costs
    largest = np.max(costs, axis=(-2, -1), where=allowed, initial=1e-300, keepdims=True)
    return np.where(allowed, costs, largest * (min(costs.shape[-2:]) + 1))


def solve_trials(model, primary_db, secondary_db):
    """The WSP of each trial, from gains of shape (links, trials), for M <= N."""
    p = model.params
    a = model.table(primary_db, p["primaryQos"], p["primaryWeight"], model.thetas)
    b = model.table(secondary_db, p["secondaryQos"], p["secondaryWeight"], 1 - model.thetas)
    costs = np.empty((len(primary_db), len(secondary_db), primary_db.shape[1]))
    min_plus(a, b, costs)
    costs = np.ascontiguousarray(costs.transpose(2, 0, 1))
    columns = np.array([linear_sum_assignment(matrix)[1] for matrix in with_penalty(costs)])
    chosen = np.take_along_axis(costs, columns[:, :, None], axis=2)
    return chosen.sum(axis=(1, 2), where=np.isfinite(chosen))


def draw_gains(p, rng, trials):
    def radii(count):
        return p["cellRadiusM"] * np.sqrt(rng.random((count, trials)))

    def gain_db(distance_m):
        loss_db = p["pathLossAt1mDb"] + 10 * p["pathLossExponent"] * np.log10(np.maximum(distance_m, 1))
        return 10 * np.log10(rng.standard_exponential(distance_m.shape)) - loss_db

    tx, rx = radii(p["secondaryCount"]), radii(p["secondaryCount"])
    apart_m = np.sqrt(tx * tx + rx * rx - 2 * tx * rx * np.cos(np.pi * rng.random(tx.shape)))
    return gain_db(radii(p["primaryCount"])), gain_db(apart_m)


def monte_carlo(model, request):
    """Solves the given drops, to compare answers, and then times drops of its own."""
    given = solve_trials(model, np.array(request["primaryDb"]).T.copy(), np.array(request["secondaryDb"]).T.copy())
    rng = np.random.default_rng(1)
    trials = request["trials"]
    started = time.perf_counter()
    for done in range(0, trials, CHUNK_TRIALS):
        solve_trials(model, *draw_gains(model.params, rng, min(CHUNK_TRIALS, trials - done)))
    return {"seconds": time.perf_counter() - started, "wspW": given.tolist()}


def network(model, request):
    primaries, secondaries = (
        [np.array([link[field] for link in request[side]], dtype=float) for field in ("gainDb", "qos", "weight")]
        for side in ("primaries", "secondaries")
    )
    started = time.perf_counter()
    a = model.table(*primaries, model.thetas)
    b = model.table(*secondaries, 1 - model.thetas)
    costs = np.empty((a.shape[1], b.shape[1]))
    usable = np.isfinite(b).any(axis=1)
    a, b = a[usable], b[usable]
    scratch = np.empty((CHUNK_ROWS, b.shape[1]))
    for row in range(0, len(costs), CHUNK_ROWS):
        block, part = costs[row : row + CHUNK_ROWS], a[:, row : row + CHUNK_ROWS]
        block.fill(np.inf)
        for k in np.flatnonzero(np.isfinite(part).any(axis=1)):
            np.minimum(block, np.add(part[k][:, None], b[k], out=scratch[: len(block)]), out=block)
    chosen = costs[linear_sum_assignment(with_penalty(costs))]
    chosen = chosen[np.isfinite(chosen)]
    return {"seconds": time.perf_counter() - started, "wspW": chosen.sum(), "pairs": len(chosen)}


if __name__ == "__main__":
    request = json.load(sys.stdin)
    answer = {"monteCarlo": monte_carlo, "network": network}[request["work"]](Model(request), request)
    print(json.dumps({**answer, "versions": f"NumPy {np.__version__}, SciPy {scipy.__version__}"}))
