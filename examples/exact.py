"""The exact optimum in NumPy and SciPy, for overlay with Shannon's rate and no circuit power."""

import numpy as np
from scipy.optimize import linear_sum_assignment


def least_powers_dbm(batch, side, shares):
    """Each link's lowest power level at each share, by Eqs. (8) and (9): T × links × shares, and inf if there is none."""
    noise_dbm = batch["noise_dbm" if side == "primary" else "secondary_noise_dbm"]
    gain_db = batch[f"{side}_gain_db"] + batch["gain_offset_db"] - batch["fade_margin_db"] - batch["snr_gap_db"]
    with np.errstate(over="ignore"):
        snr_db = 10 * np.log10(np.expm1(np.log(2) * batch[f"{side}_qos"][..., None] / shares))
    levels_dbm = batch["powers_dbm"]
    return np.append(levels_dbm, np.inf)[np.searchsorted(levels_dbm, snr_db + noise_dbm - gain_db[..., None])]


def best_partners(costs):
    """The most pairs, then the least cost, for T × M × N costs with inf where a pair is infeasible."""
    partner = np.full(costs.shape[:2], -1)
    for row, matrix in zip(partner, costs):
        feasible = np.isfinite(matrix)
        penalty = (matrix[feasible].max(initial=0) or 1) * (min(matrix.shape) + 1)
        primaries, secondaries = linear_sum_assignment(np.where(feasible, matrix, penalty))
        row[primaries] = np.where(feasible[primaries, secondaries], secondaries, -1)
    return partner


def allocate(batch):
    thetas = batch["thetas"]
    primary_dbm = least_powers_dbm(batch, "primary", thetas)
    secondary_dbm = least_powers_dbm(batch, "secondary", 1 - thetas)
    primary_mw = batch["primary_weight"][..., None] * thetas * 10 ** (primary_dbm / 10)
    secondary_mw = batch["secondary_weight"][..., None] * (1 - thetas) * 10 ** (secondary_dbm / 10)
    costs = np.stack([(primary_mw[:, m, None] + secondary_mw).min(axis=2) for m in range(primary_mw.shape[1])], axis=1)
    partner = best_partners(costs)

    network, primary = np.indices(partner.shape)
    level = (primary_mw + secondary_mw[network, partner]).argmin(axis=2)
    return {
        "partner": partner,
        "theta": thetas[level],
        "primary_power_dbm": primary_dbm[network, primary, level],
        "secondary_power_dbm": secondary_dbm[network, partner, level],
    }
